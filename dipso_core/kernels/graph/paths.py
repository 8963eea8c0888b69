"""Critical paths, and the places to which an operation can move without closing a cycle."""

from dipso_core.kernels.compiler.jit import kernel, uint32, uint64
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.sorting import Rows

from .disjunctive import ONE, Graph, Orientation


@kernel
def critical_path(graph: Graph, makespan: int, path: Rows, rng: Rng) -> int:
    """Write a random one of the longest paths, last operation first, and return its length."""
    end = graph.end
    none = uint32(len(graph.order))
    operation = none
    ties = 0
    for last in graph.last_of_job:
        if end[last] == makespan:
            ties += 1
            if below(rng, ties) == 0:
                operation = last
    length = 0
    while operation != none:
        path[uint64(length)] = operation
        length += 1
        in_job = graph.predecessor.in_job[operation]
        on_machine = graph.predecessor.on_machine[operation]
        tie_break = below(rng, 2)
        operation = in_job if end[in_job] + tie_break > end[on_machine] else on_machine
    return length


@kernel
def best_place(graph: Graph, operation: int, machine: int) -> tuple[int, int]:
    """Find the place on another machine at which the path through the operation is shortest.

    Return that path's length without the operation's own time, and the predecessor there.
    Mastrolilli and Gambardella show that a best place lies after all that end before the operation
    is ready, and before all whose tails are no longer than that of the rest of its job.
    """
    sequences = graph.sequences
    tail = graph.tail
    ready = graph.end[graph.predecessor.in_job[operation]]
    rest = tail[graph.successor.in_job[operation]]
    slot = first_after(graph, operation, machine)
    previous = sequences[slot - ONE]
    shortest = ready + max(rest, tail[sequences[slot]])
    while tail[sequences[slot]] > rest:
        through = graph.end[sequences[slot]] + max(rest, tail[sequences[slot + ONE]])
        if through < shortest:
            previous = sequences[slot]
            shortest = through
        slot += ONE
    return shortest, previous


@kernel
def first_after(graph: Graph, operation: int, machine: int) -> int:
    """Return the slot of the machine's first operation that ends after this one is ready."""
    end = graph.end
    rank = graph.rank
    ready = end[graph.predecessor.in_job[operation]]
    low = uint64(graph.sequence_start[machine])
    high = uint64(graph.sequence_end[machine])
    while low < high:
        middle = (low + high) >> ONE
        other = graph.sequences[middle]
        # Ranks settle the ties that come of times of zero.
        if end[other] < ready or (end[other] == ready and rank[other] <= rank[operation]):
            low = middle + ONE
        else:
            high = middle
    return low


@kernel
def may_pass(graph: Graph, orientation: Orientation, operation: int, other: int) -> bool:
    """Return whether ends and tails rule out a path to `other` from the job's next operation."""
    _, ahead, end, tail, _ = orientation
    in_job = ahead.in_job[operation]
    if in_job == len(graph.order):
        return True
    if other == in_job:
        return False
    time = graph.time
    return tail[other] > tail[in_job] - time[in_job] or end[other] - time[other] < end[in_job]
