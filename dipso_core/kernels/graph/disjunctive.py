"""A schedule as a disjunctive graph, in which moving one operation is cheap and its effect easy to estimate.

The number of operations stands for "no operation", whose time, head and tail are 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import halves, move
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.sorting import Rows, sort_by

Ticks = NDArray[np.int64]


class Neighbours(NamedTuple):
    """Of each operation, on one side."""

    in_job: Rows
    on_machine: Rows


class Graph(NamedTuple):
    predecessor: Neighbours
    successor: Neighbours
    head: Ticks  # the longest path from the start. It includes the operation's own time, so it is its end
    tail: Ticks  # the longest path to the end, likewise
    job: Rows
    machine: Rows
    time: Ticks
    load: Ticks
    order: Rows  # topological: every operation comes after those that it waits for
    rank: Rows  # in that order
    sequences: Rows  # each machine's operations in turn, with "no operation" at both ends
    sequence_start: Rows
    sequence_end: Rows
    last_of_job: Rows
    buffer: Rows

    @classmethod
    def of(cls, shop: Shop) -> "Graph":
        none, machines = shop.times.shape
        before, after = np.arange(none + 1) - 1, np.arange(none + 1) + 1
        before[shop.first_operation] = after[shop.first_operation[1:] - 1] = after[none] = none
        room = np.cumsum(
            [0, *np.bincount(shop.option_machine, minlength=machines) + 2], dtype=np.uint32
        )

        def rows() -> Rows:
            return np.full(none + 1, none, np.uint32)

        return cls(
            predecessor=Neighbours(before.astype(np.uint32), rows()),
            successor=Neighbours(after.astype(np.uint32), rows()),
            head=np.zeros(none + 1, np.int64),
            tail=np.zeros(none + 1, np.int64),
            job=shop.job,
            machine=rows(),
            time=np.zeros(none + 1, np.int64),
            load=np.zeros(machines, np.int64),
            order=rows()[:none],
            rank=rows(),
            sequences=np.full(room[-1], none, np.uint32),
            sequence_start=room[:-1] + 1,
            sequence_end=room[:-1] + 1,
            last_of_job=shop.first_operation[1:] - 1,
            buffer=rows(),
        )


class Direction(NamedTuple):
    """The graph as it is, or mirrored in time, so that one function serves moves to later places and to earlier."""

    behind: Neighbours
    ahead: Neighbours
    head: Ticks
    tail: Ticks
    is_forward: bool


@kernel
def forward(graph: Graph) -> Direction:
    return Direction(graph.predecessor, graph.successor, graph.head, graph.tail, True)


@kernel
def backward(graph: Graph) -> Direction:
    return Direction(graph.successor, graph.predecessor, graph.tail, graph.head, False)


@routine
def load_particle(shop: Shop, particle: Particle, graph: Graph) -> None:
    """Build the graph of a particle whose machines can all run their operations."""
    none, next_operation = len(particle), graph.buffer
    move(shop.first_operation, 0, next_operation, 0, len(graph.last_of_job))
    for machine in range(len(graph.load)):
        graph.load[machine], graph.sequence_end[machine] = 0, graph.sequence_start[machine]
    for i in range(none):
        job, machine = halves(particle, i)
        operation, slot = next_operation[job], graph.sequence_end[machine]
        next_operation[job] += 1
        graph.order[i], graph.rank[operation] = operation, i
        graph.machine[operation], graph.time[operation] = machine, shop.times[operation, machine]
        graph.load[machine] += graph.time[operation]
        graph.sequences[slot], graph.sequence_end[machine] = operation, slot + 1
        _link(graph, graph.sequences[slot - 1], operation)
        _link(graph, operation, none)
    for machine in range(len(graph.load)):
        graph.sequences[graph.sequence_end[machine]] = none
    _update_heads_and_tails(graph, 0, none - 1)


@kernel
def save_particle(graph: Graph, particle: Particle) -> None:
    for i, operation in enumerate(graph.order):
        particle[i] = gene(graph.job[operation], graph.machine[operation])


@routine
def order_by_time(graph: Graph, space: Rows) -> None:
    """Put the order in step with the clock, so that like positions of two particles mean like times."""
    sort_by(graph.order, graph.head, space)
    for i, operation in enumerate(graph.order):
        graph.rank[operation] = i


@kernel
def point_of(graph: Graph) -> Point:
    makespan = total = largest = 0
    for operation in graph.last_of_job:
        makespan = max(makespan, graph.head[operation])
    for load in graph.load:
        total, largest = total + load, max(largest, load)
    return makespan, total, largest


@kernel
def slot_of(graph: Graph, operation: int) -> int:
    machine = graph.machine[operation]
    low, high = int64(graph.sequence_start[machine]), int64(graph.sequence_end[machine])
    while low < high:
        middle = low + high >> 1
        if graph.rank[graph.sequences[middle]] < graph.rank[operation]:
            low = middle + 1
        else:
            high = middle
    return low


@routine
def relocate(shop: Shop, graph: Graph, operation: int, machine: int, previous: int) -> None:
    """Run the operation on that machine, straight after `previous`. This must not make it wait for itself."""
    none, sequences, old = len(graph.order), graph.sequences, graph.machine[operation]
    slot = slot_of(graph, operation)
    left, right = sequences[slot - 1], sequences[slot + 1]
    _link(graph, left, right)
    move(sequences, slot + 1, sequences, slot, graph.sequence_end[old] - slot)
    graph.sequence_end[old] -= 1
    graph.load[old] -= graph.time[operation]

    slot = (
        int64(graph.sequence_start[machine]) if previous == none else slot_of(graph, previous) + 1
    )
    following = sequences[slot]
    graph.sequence_end[machine] += 1
    move(sequences, slot, sequences, slot + 1, graph.sequence_end[machine] - slot)
    sequences[slot] = operation
    graph.machine[operation], graph.time[operation] = machine, shop.times[operation, machine]
    graph.load[machine] += graph.time[operation]
    _link(graph, previous, operation)
    _link(graph, operation, following)

    start = stop = int64(graph.rank[operation])
    if previous != none and graph.rank[previous] > start:
        stop = int64(graph.rank[previous])
        _carry(graph, graph.predecessor, start, stop, 1)
    elif graph.rank[following] < start:
        stop = int64(graph.rank[following])
        _carry(graph, graph.successor, start, stop, -1)
    _update_heads_and_tails(graph, min(start, stop), max(start, stop))


@kernel
def _link(graph: Graph, first: int, second: int) -> None:
    graph.successor.on_machine[first], graph.predecessor.on_machine[second] = second, first


@kernel
def _carry(graph: Graph, behind: Neighbours, start: int, stop: int, step: int) -> None:
    """Carry the operation at `start` past `stop` in the order, with all those in between that are tied to it."""
    order, rank, held = graph.order, graph.rank, graph.buffer
    carried = len(order) + 1  # as a rank, for the time being
    count, at = 0, start
    for i in range(start, stop + step, step):
        operation = order[uint64(i)]
        if (
            i == start
            or rank[behind.in_job[operation]] == carried
            or rank[behind.on_machine[operation]] == carried
        ):
            held[count], rank[operation] = operation, carried
            count += 1
        else:
            order[at], rank[operation] = operation, at
            at += step
    for i in range(count):
        order[at], rank[held[i]] = held[i], at
        at += step


@kernel
def _update_heads_and_tails(graph: Graph, low: int, high: int) -> None:
    """After a change between these two ranks."""
    for i in range(low, len(graph.order)):
        _update_head(forward(graph), graph.order[uint64(i)], graph.time)
    for i in range(high, -1, -1):
        _update_head(backward(graph), graph.order[uint64(i)], graph.time)


@kernel
def _update_head(direction: Direction, operation: int, time: Ticks) -> None:
    head, behind = direction.head, direction.behind
    head[operation] = (
        max(head[behind.in_job[operation]], head[behind.on_machine[operation]]) + time[operation]
    )
