"""Numbers and lists in sentences."""

from collections.abc import Iterable, Sequence
from typing import Any

from .model.times import format_number


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], limit: int = 8) -> str:
    shown = [*items[:limit], f"{len(items) - limit} more"] if len(items) > limit + 1 else items
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def in_words(objective: str) -> str:
    return objective.replace("_", " ")


def described(objectives: Iterable[str], values: Iterable[Any]) -> str:
    """As in "makespan 11, total workload 32"."""
    return ", ".join(
        f"{in_words(name)} {format_number(value)}"
        for name, value in zip(objectives, values, strict=True)
    )


def percent(share: float) -> str:
    """Rounding never turns "nearly all" into 100%."""
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
