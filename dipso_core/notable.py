"""Which schedules of a long front to show."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from dipso_core.words import in_words

from .model.terms import PAPER_OBJECTIVES
from .result import best_balanced


def pointed_out(front: NDArray[Any], objectives: Sequence[str]) -> dict[str, int]:
    """Rows, by what sets them apart."""
    if tuple(objectives) == PAPER_OBJECTIVES:
        return {"lowest makespan": 0, "best balanced": best_balanced(front)}
    ends = {
        f"lowest {in_words(name)}": int(row)
        for name, row in zip(objectives, front.argmin(axis=0), strict=True)
    }
    return (
        ends | {"best compromise": best_balanced(front, objectives)}
        if len(front) > len(objectives)
        else ends
    )


def notable(front: NDArray[Any], objectives: Sequence[str], limit: int) -> list[int]:
    """Those that are pointed out and the best in each objective, then others evenly along the front."""
    first = dict.fromkeys(
        [*pointed_out(front, objectives).values(), *front[:, :2].argmin(axis=0).tolist()]
    )
    rows = list(first)[:limit]
    others = [row for row in range(len(front)) if row not in rows]
    wanted = min(limit - len(rows), len(others))
    return sorted(
        [*rows, *(others[(2 * i + 1) * len(others) // (2 * wanted)] for i in range(wanted))]
    )
