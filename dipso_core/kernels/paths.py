"""Critical paths, and estimates of what a move makes of them. Only moves that cannot close a cycle are offered."""

from .graph import Graph, Side
from .jit import kernel, uint64
from .rng import Rng, below
from .sorting import Rows


@kernel
def critical_path(graph: Graph, makespan: int, path: Rows, rng: Rng) -> int:
    """Write one of the longest paths, last operation first, and return its length."""
    none, end = len(graph.order), graph.before.path
    operation, ties, length = none, 0, 0
    for last in graph.last_of_job:
        if end[last] == makespan:
            ties += 1
            operation = last if below(rng, ties) == 0 else operation
    while operation != none:
        path[length] = operation
        length += 1
        in_job, on_machine = graph.before.in_job[operation], graph.before.on_machine[operation]
        operation = in_job if end[in_job] + below(rng, 2) > end[on_machine] else on_machine
    return length


@kernel
def best_place(graph: Graph, operation: int, machine: int) -> tuple[int, int]:
    """On another machine: the shortest path through the operation, less its own time, and the predecessor for that.

    Mastrolilli and Gambardella show that a best place lies after all that end before the operation is ready, and
    before all whose tails are no longer than its job's.
    """
    queue, end, tail, one = graph.queue, graph.before.path, graph.after.path, uint64(1)
    ready, rest = end[graph.before.in_job[operation]], tail[graph.after.in_job[operation]]
    slot, high = uint64(graph.queue_start[machine]), uint64(graph.queue_end[machine])
    while slot < high:
        middle = slot + high >> one
        other = queue[middle]
        if end[other] + (graph.rank[other] > graph.rank[operation]) <= ready:  # ranks settle ties of zero times
            slot = middle + one
        else:
            high = middle
    previous, shortest = queue[slot - one], ready + max(rest, tail[queue[slot]])
    while tail[queue[slot]] > rest:
        through = end[queue[slot]] + max(rest, tail[queue[slot + one]])
        if through < shortest:
            previous, shortest = queue[slot], through
        slot += one
    return shortest, previous


@kernel
def may_pass(graph: Graph, behind: Side, ahead: Side, operation: int, other: int) -> bool:
    """Whether `other` is surely not tied to the operation's job on the side ahead: a tie would show in the paths."""
    time, own = graph.time, ahead.in_job[operation]
    if own == len(graph.order):
        return True
    return other != own and (
        ahead.path[other] > ahead.path[own] - time[own] or behind.path[other] - time[other] < behind.path[own]
    )
