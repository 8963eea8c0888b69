"""Where an earlier plan had each operation, and how many a new one has moved."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .given import as_time, is_index, is_list
from .limits import InstanceError
from .times import Time


class Place(NamedTuple):
    """An operation's place in the previous plan."""

    machine: int | None  # None if the shop no longer has it
    start: Time  # It only gives the order on the machine, and so is never scaled to ticks.


def as_place(given: Any, place: str) -> Place:
    pair = list(given) if is_list(given) else []
    if len(pair) != 2 or not (pair[0] is None or is_index(pair[0])):
        raise InstanceError(
            f"{place} has {given!r:.40} in place of a [machine, start], with machines from 0"
        )
    machine, start = pair
    start = as_time(start, place, may_be_negative=True)
    return Place(None if machine is None else int(machine), start)


def staying(old_starts: Sequence[Time]) -> list[int]:
    """The places in a machine's work list of the longest sequence that keeps its old order."""
    ends: list[int] = []  # for each length, the sequence that ends with the earliest old start
    before: list[int | None] = []
    for at, old_start in enumerate(old_starts):
        length = bisect_right(ends, old_start, key=old_starts.__getitem__)
        before.append(ends[length - 1] if length else None)
        ends[length : length + 1] = [at]
    sequence = []
    last = ends[-1] if ends else None
    while last is not None:
        sequence.append(last)
        last = before[last]
    return sequence[::-1]


def moved_operations(
    previous: Sequence[Place | None],
    is_unlimited: Sequence[bool],
    placed: Iterable[tuple[int, int, Time]],
) -> list[int]:
    """The fewest operations that must be taken out of the old work lists and put back.

    `placed` gives each scheduled operation with its machine and start. Two that start together may
    count in either order, and on an unlimited machine there is no order.
    """
    moved = set()
    work_lists: dict[int, list[tuple[Time, Time, int]]] = {}
    for operation, machine, start in placed:
        old = previous[operation]
        if old is None:
            continue
        if old.machine != machine:
            moved.add(operation)
        elif not is_unlimited[machine]:
            work_lists.setdefault(machine, []).append((start, old.start, operation))
    for work_list in work_lists.values():
        _, old_starts, operations = zip(*sorted(work_list), strict=True)
        moved |= set(operations) - {operations[at] for at in staying(old_starts)}
    return sorted(moved)
