"""Numbers and lists in sentences."""

from collections.abc import Sequence


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], limit: int = 8) -> str:
    shown = [*items[:limit], f"{len(items) - limit} more"] if len(items) > limit + 1 else items
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)
