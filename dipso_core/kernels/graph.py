"""A schedule as a graph, in which moving one operation is cheap and its effect easy to estimate.

The number of operations stands for "no operation", whose time and path lengths are 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .dominance import Point
from .intrinsics import halves, move
from .jit import int64, kernel, routine, uint64
from .particle import JOB_SHIFT, Particle, gene
from .shop import Shop
from .sorting import Rows, sort_by


class Side(NamedTuple):
    """Each operation's neighbours towards one end of the schedule."""

    in_job: Rows
    on_machine: Rows
    path: NDArray[np.int64]  # the longest one from that end, the operation's own time included


class Graph(NamedTuple):
    before: Side  # its paths are the operations' end times
    after: Side
    job: Rows
    machine: Rows
    time: NDArray[np.int64]
    load: NDArray[np.int64]
    order: Rows  # every operation comes after those that it waits for
    rank: Rows  # in that order
    queue: Rows  # each machine's operations in turn, with "no operation" at both ends
    queue_start: Rows
    queue_end: Rows
    last_of_job: Rows
    held: Rows  # scratch space

    @classmethod
    def of(cls, shop: Shop) -> "Graph":
        none, machines = shop.times.shape
        before, after = np.arange(none + 1) - 1, np.arange(none + 1) + 1
        before[shop.first_operation] = after[shop.first_operation[1:] - 1] = after[none] = none
        room = np.cumsum([0, *np.bincount(shop.option_machine, minlength=machines) + 2], dtype=np.uint32)

        def rows() -> Rows:
            return np.full(none + 1, none, np.uint32)

        return cls(
            Side(before.astype(np.uint32), rows(), np.zeros(none + 1, np.int64)),
            Side(after.astype(np.uint32), rows(), np.zeros(none + 1, np.int64)),
            (shop.in_job_order >> JOB_SHIFT).astype(np.uint32),
            rows(),
            np.zeros(none + 1, np.int64),
            np.zeros(machines, np.int64),
            rows()[:none],
            rows(),
            np.full(room[-1], none, np.uint32),
            room[:-1] + 1,
            room[:-1] + 1,
            shop.first_operation[1:] - 1,
            rows(),
        )


@routine
def load_particle(shop: Shop, particle: Particle, graph: Graph) -> None:
    """Build the graph of a particle whose machines can all run their operations."""
    none, next_operation = len(particle), graph.held
    move(shop.first_operation, 0, next_operation, 0, len(graph.last_of_job))
    for machine in range(len(graph.load)):
        graph.load[machine], graph.queue_end[machine] = 0, graph.queue_start[machine]
    for i in range(none):
        job, machine = halves(particle, i)
        operation, slot = next_operation[job], graph.queue_end[machine]
        next_operation[job] += 1
        graph.order[i], graph.rank[operation] = operation, i
        graph.machine[operation], graph.time[operation] = machine, shop.times[operation, machine]
        graph.load[machine] += graph.time[operation]
        graph.queue[slot], graph.queue_end[machine] = operation, slot + 1
        _link(graph, graph.queue[slot - 1], operation)
        _link(graph, operation, none)
    for machine in range(len(graph.load)):
        graph.queue[graph.queue_end[machine]] = none
    _measure(graph, 0, none - 1)


@kernel
def save_particle(graph: Graph, particle: Particle) -> None:
    for i, operation in enumerate(graph.order):
        particle[i] = gene(graph.job[operation], graph.machine[operation])


@routine
def order_by_time(graph: Graph, space: Rows) -> None:
    """Put the order in step with the clock, so that like positions of two particles mean like times."""
    sort_by(graph.order, graph.before.path, space)
    for i, operation in enumerate(graph.order):
        graph.rank[operation] = i


@kernel
def point_of(graph: Graph) -> Point:
    makespan = total = largest = 0
    for operation in graph.last_of_job:
        makespan = max(makespan, graph.before.path[operation])
    for load in graph.load:
        total, largest = total + load, max(largest, load)
    return makespan, total, largest


@kernel
def slot_of(graph: Graph, operation: int) -> int:
    machine = graph.machine[operation]
    low, high = int64(graph.queue_start[machine]), int64(graph.queue_end[machine])
    while low < high:
        middle = low + high >> 1
        if graph.rank[graph.queue[middle]] < graph.rank[operation]:
            low = middle + 1
        else:
            high = middle
    return low


@routine
def relocate(shop: Shop, graph: Graph, operation: int, machine: int, previous: int) -> None:
    """Run the operation on that machine, straight after `previous`. This must not make it wait for itself."""
    none, queue, old = len(graph.order), graph.queue, graph.machine[operation]
    slot = slot_of(graph, operation)
    left, right = queue[slot - 1], queue[slot + 1]
    _link(graph, left, right)
    move(queue, slot + 1, queue, slot, graph.queue_end[old] - slot)
    graph.queue_end[old] -= 1
    graph.load[old] -= graph.time[operation]

    slot = int64(graph.queue_start[machine]) if previous == none else slot_of(graph, previous) + 1
    following = queue[slot]
    graph.queue_end[machine] += 1
    move(queue, slot, queue, slot + 1, graph.queue_end[machine] - slot)
    queue[slot], graph.machine[operation], graph.time[operation] = operation, machine, shop.times[operation, machine]
    graph.load[machine] += graph.time[operation]
    _link(graph, previous, operation)
    _link(graph, operation, following)

    start = stop = int64(graph.rank[operation])
    if previous != none and graph.rank[previous] > start:
        stop = int64(graph.rank[previous])
        _carry(graph, graph.before, start, stop, 1)
    elif graph.rank[following] < start:
        stop = int64(graph.rank[following])
        _carry(graph, graph.after, start, stop, -1)
    _measure(graph, min(start, stop), max(start, stop))


@kernel
def _link(graph: Graph, first: int, second: int) -> None:
    graph.after.on_machine[first], graph.before.on_machine[second] = second, first


@kernel
def _carry(graph: Graph, behind: Side, start: int, stop: int, step: int) -> None:
    """Carry the operation at `start` past `stop` in the order, with all those in between that are tied to it."""
    order, rank, held = graph.order, graph.rank, graph.held
    carried = len(order) + 1  # as a rank, for the time being
    count, at = 0, start
    for i in range(start, stop + step, step):
        operation = order[uint64(i)]
        if i == start or rank[behind.in_job[operation]] == carried or rank[behind.on_machine[operation]] == carried:
            held[count], rank[operation] = operation, carried
            count += 1
        else:
            order[at], rank[operation] = operation, at
            at += step
    for i in range(count):
        order[at], rank[held[i]] = held[i], at
        at += step


@kernel
def _measure(graph: Graph, low: int, high: int) -> None:
    """Renew the paths after a change between these two ranks."""
    for i in range(low, len(graph.order)):
        _extend(graph.before, graph.order[uint64(i)], graph.time)
    for i in range(high, -1, -1):
        _extend(graph.after, graph.order[uint64(i)], graph.time)


@kernel
def _extend(side: Side, operation: int, time: NDArray[np.int64]) -> None:
    path = side.path
    path[operation] = max(path[side.in_job[operation]], path[side.on_machine[operation]]) + time[operation]
