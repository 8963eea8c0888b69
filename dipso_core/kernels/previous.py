"""The objective `moved`: the operations that have left their places in the previous work lists.

Whoever holds a schedule notes where each operation stands, and then has them counted. Those that
stay are, on each machine, the longest sequence in the old order whose positions never fall.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.model.values import Operation

from .compiler.intrinsics import choose, rarely
from .compiler.jit import int64, kernel, routine, uint64
from .rng import Rng, below

NO_MACHINE = 2**32 - 1
NONE = -1

PLACE = np.dtype(
    [
        ("machine", np.uint32),  # the old one
        ("is_ordered", np.uint32),  # an unlimited machine has no order
        ("row", np.int64),  # in `listed`, or NONE for a new operation
        ("position", np.int64),  # on the old machine, or NONE on any other
        ("length", np.uint32),  # of the longest sequence that ends with it
        ("stays", np.uint32),
        ("free", np.uint32),  # the first rows list the new operations, and then those that moved
    ],
    align=True,
)
LISTED = np.dtype(
    [
        ("operation", np.uint32),
        ("machine", np.uint32),
        ("is_tied", np.uint32),  # it had the same start as the one before it
        ("tail", np.int64),  # row k has the least position at which a sequence of k + 1 can end
    ],
    align=True,
)


class PreviousArrays(NamedTuple):
    """Both are empty where moves are not counted."""

    places: NDArray[Any]  # by operation
    listed: NDArray[Any]  # the old work lists, one after another

    @classmethod
    def empty(cls) -> "PreviousArrays":
        return cls(np.zeros(0, PLACE), np.zeros(0, LISTED))

    @classmethod
    def of(cls, instance: Instance) -> "PreviousArrays":
        steps = instance.values.operations
        old = sorted(
            (_old_machine(step), step.previous.start, operation)
            for operation, step in enumerate(steps)
            if step.previous
        )
        listed = np.zeros(len(old), LISTED)
        listed["machine"] = [machine for machine, _, _ in old]
        listed["operation"] = operations = [operation for _, _, operation in old]
        listed["is_tied"][1:] = [old[row][:2] == old[row - 1][:2] for row in range(1, len(old))]
        places = np.zeros(len(steps), PLACE)
        places["machine"] = NO_MACHINE
        places["row"] = NONE
        places["machine"][operations] = listed["machine"]
        places["row"][operations] = np.arange(len(old))
        places["is_ordered"] = ~np.isin(places["machine"], instance.unlimited)
        new = np.flatnonzero(places["row"] == NONE)
        places["free"][: len(new)] = new
        return cls(places, listed)


def _old_machine(step: Operation) -> int:
    """Return its machine in the previous plan, or NO_MACHINE if that can no longer run it."""
    old = step.previous.machine if step.previous else None
    return next((option.machine for option in step.options if option.machine == old), NO_MACHINE)


@kernel
def counts_moves(previous: PreviousArrays) -> bool:
    """Without the hint, decoding a shop that has no previous plan takes up to 10% longer."""
    return rarely(len(previous.listed) > 0)


@kernel
def note(previous: PreviousArrays, operation: int, machine: int, position: int) -> None:
    """Say where an operation stands. Its position is its start, or anything in the same order."""
    place = previous.places[operation]
    place.position = choose(place.machine == machine, position * place.is_ordered, int64(NONE))


@routine
def count_moved(previous: PreviousArrays) -> int:
    """Count by patience sorting, from what has been noted."""
    places, listed = previous
    moved = len(listed)
    longest = 0
    for row in range(len(listed)):
        if row > 0 and listed[row].machine != listed[row - 1].machine:
            longest = 0
        if row + 1 < len(listed) and listed[row + 1].is_tied > listed[row].is_tied:
            _sort_ties(previous, row)
        place = places[listed[row].operation]
        place.length = 0
        if place.position == NONE:
            continue
        # In a plan that has moved little, most go at the end, so this beats bisecting.
        at = longest
        while at > 0 and listed[uint64(at - 1)].tail > place.position:
            at -= 1
        listed[uint64(at)].tail = place.position
        place.length = at + 1
        moved -= at == longest
        longest += at == longest
    return moved


@routine
def list_free(previous: PreviousArrays) -> None:
    """After a count, mark the operations that stay, and list the others as free to move."""
    places, listed = previous
    free = len(places) - len(listed)
    end = len(listed)
    while end > 0:
        first = end
        length = 0
        while first > 0 and listed[first - 1].machine == listed[end - 1].machine:
            first -= 1
            length = max(length, int64(places[listed[first].operation].length))
        for row in range(end - 1, first - 1, -1):
            place = places[listed[row].operation]
            place.stays = place.length == length and length > 0
            length -= int64(place.stays)
            if not place.stays:
                places[free].free = listed[row].operation
                free += 1
        end = first


@kernel
def draw_free(previous: PreviousArrays, moved: int, rng: Rng) -> int:
    """Draw an operation that is new, or among so many that have moved. Without any, draw 0."""
    places, listed = previous
    return int64(places[below(rng, len(places) - len(listed) + moved)].free)


@kernel
def rank_in_old_place(previous: PreviousArrays, operation: int, ranks: NDArray[np.uint32]) -> int:
    """Return the nearest rank in a list of all operations that lies between its old neighbours."""
    rank = int64(ranks[operation])
    before = _old_neighbour(previous, operation, -1)
    after = _old_neighbour(previous, operation, 1)
    if before != NONE:
        rank = max(rank, int64(ranks[before]))
    if after != NONE:
        rank = min(rank, int64(ranks[after]))
    return rank


@kernel
def _old_neighbour(previous: PreviousArrays, operation: int, step: int) -> int:
    """Return the nearest one that stays, in that direction in its old work list, or NONE."""
    places, listed = previous
    row = places[operation].row + step
    while 0 <= row < len(listed) and listed[row].machine == places[operation].machine:
        if places[listed[row].operation].stays:
            return int64(listed[row].operation)
        row += step
    return int64(NONE)


@kernel
def _sort_ties(previous: PreviousArrays, first: int) -> None:
    """Those that once started together had no order, so give them the one that they have now."""
    places, listed = previous
    row = first + 1
    while row < len(listed) and listed[row].is_tied:
        operation = listed[row].operation
        at = row
        while at > first and places[listed[at - 1].operation].position > places[operation].position:
            listed[at].operation = listed[at - 1].operation
            at -= 1
        listed[at].operation = operation
        row += 1
