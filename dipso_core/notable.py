"""Which schedules of a long front to show."""

from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from dipso_core.words import in_words

from .model.objectives import PAPER_OBJECTIVES
from .result import best_balanced


def pointed_out(front: NDArray[Any], objectives: Sequence[str]) -> dict[str, int]:
    """The rows that stand out, by the words for what sets them apart."""
    if tuple(objectives) == PAPER_OBJECTIVES:
        return {"lowest makespan": 0, "best balanced": best_balanced(front)}
    lowest = zip(objectives, front.argmin(axis=0).tolist(), strict=True)
    rows = {_lowest(name): row for name, row in lowest}
    if len(front) > len(objectives) and "moved" not in objectives:
        rows["best compromise"] = best_balanced(front, objectives)
    return rows


def _lowest(objective: str) -> str:
    return "fewest moves" if objective == "moved" else f"lowest {in_words(objective)}"


def notable(
    front: NDArray[Any], objectives: Sequence[str], limit: int, first: int | None = None
) -> list[int]:
    """The row `first`, those that stand out or end the front, and then others evenly along it."""
    firsts = [] if first is None else [first]
    ends = front[:, :2].argmin(axis=0).tolist()
    rows = list(dict.fromkeys([*firsts, *pointed_out(front, objectives).values(), *ends]))[:limit]
    others = [row for row in range(len(front)) if row not in rows]
    parts = min(limit - len(rows), len(others))
    middles = [(2 * part + 1) * len(others) // (2 * parts) for part in range(parts)]
    return sorted(rows + [others[at] for at in middles])
