"""Puts products or orders in the order of their dependence, and refuses a circle."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from dipso_core.formats.source import Source

# For each name, those that it needs, each with the line that says so.
Needed = dict[str, dict[str, int]]

_SHOWN = 8


def needed_first(source: Source, needed: Needed, what: str, verb: str) -> list[str]:
    """Return all names, each after those that it needs.

    An error reads "closes a circle of `what`: A `verb` B, which `verb` A".
    """
    try:
        return list(TopologicalSorter(needed).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
    lines = [needed[name][other] for name, other in pairwise(circle)]
    first, *others = circle
    if len(others) > _SHOWN:
        others[_SHOWN - 2 : -1] = [f"{len(others) - _SHOWN + 1:,} more in turn"]
    cause = f"closes a circle of {what}: {first} {verb} " + f", which {verb} ".join(others)
    if len(lines) > 1:
        cause += f" ({source.place(*sorted(lines))})"
    raise source.error(max(lines), cause)
