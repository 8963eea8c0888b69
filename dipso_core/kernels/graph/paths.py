"""Critical paths, and estimates of what a move makes of them. Only moves that cannot close a cycle are offered."""

from dipso_core.kernels.compiler.jit import kernel, uint32, uint64
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.sorting import Rows

from .disjunctive import Direction, Graph


@kernel
def critical_path(graph: Graph, makespan: int, path: Rows, rng: Rng) -> int:
    """Write one of the longest paths, last operation first, and return its length."""
    none, head = uint32(len(graph.order)), graph.head
    operation, ties, length = none, 0, 0
    for last in graph.last_of_job:
        if head[last] == makespan:
            ties += 1
            operation = last if below(rng, ties) == 0 else operation
    while operation != none:
        path[uint64(length)] = operation
        length += 1
        in_job, on_machine = (
            graph.predecessor.in_job[operation],
            graph.predecessor.on_machine[operation],
        )
        operation = in_job if head[in_job] + below(rng, 2) > head[on_machine] else on_machine
    return length


@kernel
def best_place(graph: Graph, operation: int, machine: int) -> tuple[int, int]:
    """On another machine: the shortest path through the operation, less its own time, and the predecessor for that.

    Mastrolilli and Gambardella show that a best place lies after all that end before the operation is ready, and
    before all whose tails are no longer than its job's.
    """
    sequences, head, tail, one = graph.sequences, graph.head, graph.tail, uint64(1)
    ready, rest = head[graph.predecessor.in_job[operation]], tail[graph.successor.in_job[operation]]
    slot = first_after(graph, operation, machine)
    previous, shortest = sequences[slot - one], ready + max(rest, tail[sequences[slot]])
    while tail[sequences[slot]] > rest:
        through = head[sequences[slot]] + max(rest, tail[sequences[slot + one]])
        if through < shortest:
            previous, shortest = sequences[slot], through
        slot += one
    return shortest, previous


@kernel
def first_after(graph: Graph, operation: int, machine: int) -> int:
    """The slot of the machine's first operation that ends after this one is ready."""
    head, ready, one = graph.head, graph.head[graph.predecessor.in_job[operation]], uint64(1)
    slot, high = uint64(graph.sequence_start[machine]), uint64(graph.sequence_end[machine])
    while slot < high:
        middle = slot + high >> one
        other = graph.sequences[middle]
        # Ranks settle ties of zero times. Adding 0 or 1 keeps this bisection, the hottest loop, free of branches.
        if head[other] + (graph.rank[other] > graph.rank[operation]) <= ready:
            slot = middle + one
        else:
            high = middle
    return slot


@kernel
def may_pass(graph: Graph, direction: Direction, operation: int, other: int) -> bool:
    """Whether there is surely no path to `other` from the next operation of this one's job: heads and tails show it."""
    time, head, tail, own = (
        graph.time,
        direction.head,
        direction.tail,
        direction.ahead.in_job[operation],
    )
    if own == len(graph.order):
        return True
    return other != own and (
        tail[other] > tail[own] - time[own] or head[other] - time[other] < head[own]
    )
