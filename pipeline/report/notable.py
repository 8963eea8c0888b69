"""Which schedules of a long front to show."""

from typing import Any

from numpy.typing import NDArray

from dipso_core.support import best_balanced


def notable(front: NDArray[Any], limit: int) -> list[int]:
    """The lowest makespan, the best balanced and the least total workload, then others evenly along the front."""
    rows = dict.fromkeys([0, best_balanced(front), int(front[:, 1].argmin())][:limit])
    others = [row for row in range(len(front)) if row not in rows]
    wanted = min(limit - len(rows), len(others))
    return sorted([*rows, *(others[(2 * i + 1) * len(others) // (2 * wanted)] for i in range(wanted))])
