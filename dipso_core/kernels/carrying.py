"""Moving an operation along a topological order, with all that must stay beyond it."""

from collections.abc import Callable
from typing import Any

from .compiler.jit import kernel, uint64
from .sorting import Rows
from .staff import Adjacency

CARRIED = 2**32 - 1  # stands for the rank of an operation that is being carried


def carrier(is_tied: Callable[[Any, Rows, int], bool]) -> Callable[..., None]:
    """Make the kernel for one way of holding arcs.

    `is_tied(arcs, rank, operation)` says whether an arc ties it to one whose rank is CARRIED.
    """

    @kernel
    def carry(
        order: Rows, rank: Rows, held: Rows, arcs: Any, start: int, stop: int, step: int
    ) -> None:
        """Carry the operation at rank `start` past `stop`, with all in between that are tied."""
        count = 0
        at = start
        for i in range(start, stop + step, step):
            operation = order[uint64(i)]
            if i == start or is_tied(arcs, rank, operation):
                held[count] = operation
                rank[operation] = CARRIED
                count += 1
            else:
                order[uint64(at)] = operation
                rank[operation] = at
                at += step
        for i in range(count):
            order[uint64(at)] = held[i]
            rank[held[i]] = at
            at += step

    return carry


@kernel
def leads_to_carried(arcs: Adjacency, rank: Rows, operation: int) -> bool:
    is_tied = False
    for arc in range(arcs.first[operation], arcs.first[operation + 1]):
        is_tied |= rank[arcs.items[uint64(arc)]] == CARRIED
    return is_tied
