"""A schedule as a disjunctive graph, in which it is cheap to move one operation.

The number of operations stands for "no operation", whose time, end and tail are 0.
"""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.carrying import CARRIED, carrier
from dipso_core.kernels.compiler.intrinsics import copy_range, halves
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.shop import Point, ShopArrays, Ticks
from dipso_core.kernels.sorting import Rows, sort_by

ONE = uint64(1)  # adding a plain 1 would make an unsigned index signed


class Neighbours(NamedTuple):
    """Each operation's two predecessors, or its two successors."""

    in_job: Rows
    on_machine: Rows


class Graph(NamedTuple):
    # By operation:
    predecessor: Neighbours
    successor: Neighbours
    end: Ticks  # the longest path up to the operation's end
    tail: Ticks  # the longest path from the operation's start on
    job: Rows
    machine: Rows
    time: Ticks
    rank: Rows  # its place in `order`
    # By machine:
    load: Ticks
    sequence_start: Rows  # its first slot in `sequences`
    sequence_end: Rows  # the slot after its last

    order: Rows  # topological: every operation comes after those that it waits for
    sequences: Rows  # each machine's operations in turn, with "no operation" at both ends
    last_of_job: Rows
    buffer: Rows

    @classmethod
    def of(cls, shop: ShopArrays) -> "Graph":
        operations, machines = shop.times.shape
        none = operations
        last_of_job = shop.first_operation[1:] - 1
        before = np.arange(operations + 1) - 1
        after = np.arange(operations + 1) + 1
        before[shop.first_operation] = after[last_of_job] = after[none] = none
        slots = np.bincount(shop.option_machine, minlength=machines) + 2
        first_slot = np.cumsum([0, *slots], dtype=np.uint32)

        def all_none() -> Rows:
            return np.full(operations + 1, none, np.uint32)

        return cls(
            predecessor=Neighbours(before.astype(np.uint32), all_none()),
            successor=Neighbours(after.astype(np.uint32), all_none()),
            end=np.zeros(operations + 1, np.int64),
            tail=np.zeros(operations + 1, np.int64),
            job=shop.job,
            machine=all_none(),
            time=np.zeros(operations + 1, np.int64),
            rank=all_none(),
            load=np.zeros(machines, np.int64),
            sequence_start=first_slot[:-1] + 1,
            sequence_end=first_slot[:-1] + 1,
            order=all_none()[:operations],
            sequences=np.full(first_slot[-1], none, np.uint32),
            last_of_job=last_of_job,
            buffer=all_none(),
        )


class Orientation(NamedTuple):
    """The graph as it is, or mirrored in time, which swaps its ends and its tails.

    So one function serves both the moves to later places and those to earlier ones.
    """

    behind: Neighbours
    ahead: Neighbours
    end: Ticks
    tail: Ticks
    is_forward: bool


@kernel
def forward(graph: Graph) -> Orientation:
    return Orientation(graph.predecessor, graph.successor, graph.end, graph.tail, True)


@kernel
def backward(graph: Graph) -> Orientation:
    return Orientation(graph.successor, graph.predecessor, graph.tail, graph.end, False)


@routine
def load_particle(shop: ShopArrays, particle: Particle, graph: Graph) -> None:
    """Build the graph of a particle whose machines can all run their operations."""
    none = len(particle)
    next_operation = graph.buffer
    copy_range(shop.first_operation, 0, next_operation, 0, len(graph.last_of_job))
    for machine in range(len(graph.load)):
        graph.load[machine] = 0
        graph.sequence_end[machine] = graph.sequence_start[machine]
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        operation = next_operation[job]
        next_operation[job] += 1
        graph.order[i] = operation
        graph.rank[operation] = i
        graph.machine[operation] = machine
        graph.time[operation] = shop.times[operation, machine]
        graph.load[machine] += graph.time[operation]
        slot = graph.sequence_end[machine]
        graph.sequences[slot] = operation
        graph.sequence_end[machine] = slot + 1
        _link(graph, graph.sequences[slot - 1], operation)
        _link(graph, operation, none)
    for machine in range(len(graph.load)):
        graph.sequences[graph.sequence_end[machine]] = none
    _update_ends_and_tails(graph, 0, len(particle) - 1)


@kernel
def save_particle(graph: Graph, particle: Particle) -> None:
    for i, operation in enumerate(graph.order):
        particle[i] = gene(graph.job[operation], graph.machine[operation])


@routine
def order_by_time(graph: Graph, space: Rows) -> None:
    """Sort the order by end, so that equal positions in two particles stand for similar times."""
    sort_by(graph.order, graph.end, space)
    for i, operation in enumerate(graph.order):
        graph.rank[operation] = i


@kernel
def point_of(graph: Graph) -> Point:
    makespan = total_workload = max_workload = 0
    for operation in graph.last_of_job:
        makespan = max(makespan, graph.end[operation])
    for load in graph.load:
        total_workload += load
        max_workload = max(max_workload, load)
    return makespan, total_workload, max_workload


@kernel
def slot_of(graph: Graph, operation: int) -> int:
    """Find the operation in `sequences`."""
    machine = graph.machine[operation]
    low = int64(graph.sequence_start[machine])
    high = int64(graph.sequence_end[machine])
    while low < high:
        middle = (low + high) >> 1
        if graph.rank[graph.sequences[middle]] < graph.rank[operation]:
            low = middle + 1
        else:
            high = middle
    return low


@routine
def relocate(shop: ShopArrays, graph: Graph, operation: int, machine: int, previous: int) -> None:
    """Run the operation on that machine, straight after `previous`. This must close no cycle."""
    none = len(graph.order)
    sequences = graph.sequences

    # Take it off its old machine.
    old = graph.machine[operation]
    slot = slot_of(graph, operation)
    _link(graph, sequences[slot - 1], sequences[slot + 1])
    copy_range(sequences, slot + 1, sequences, slot, graph.sequence_end[old] - slot)
    graph.sequence_end[old] -= 1
    graph.load[old] -= graph.time[operation]

    # Put it on the new one.
    is_first = previous == none
    slot = int64(graph.sequence_start[machine]) if is_first else slot_of(graph, previous) + 1
    following = sequences[slot]
    graph.sequence_end[machine] += 1
    copy_range(sequences, slot, sequences, slot + 1, graph.sequence_end[machine] - slot)
    sequences[slot] = operation
    graph.machine[operation] = machine
    graph.time[operation] = shop.times[operation, machine]
    graph.load[machine] += graph.time[operation]
    _link(graph, previous, operation)
    _link(graph, operation, following)

    # Make the order topological again.
    start = stop = int64(graph.rank[operation])
    if not is_first and graph.rank[previous] > start:
        stop = int64(graph.rank[previous])
        _carry(graph.order, graph.rank, graph.buffer, graph.predecessor, start, stop, 1)
    elif graph.rank[following] < start:
        stop = int64(graph.rank[following])
        _carry(graph.order, graph.rank, graph.buffer, graph.successor, start, stop, -1)
    _update_ends_and_tails(graph, min(start, stop), max(start, stop))


@kernel
def _link(graph: Graph, first: int, second: int) -> None:
    graph.successor.on_machine[first] = second
    graph.predecessor.on_machine[second] = first


@kernel
def _is_tied(behind: Neighbours, rank: Rows, operation: int) -> bool:
    in_job = rank[behind.in_job[operation]]
    return in_job == CARRIED or rank[behind.on_machine[operation]] == CARRIED


_carry = carrier(_is_tied)


@kernel
def _update_ends_and_tails(graph: Graph, low: int, high: int) -> None:
    """Work out those that a change between these two ranks can affect."""
    for i in range(low, len(graph.order)):
        _update_end(forward(graph), graph.order[uint64(i)], graph.time)
    for i in range(high, -1, -1):
        _update_end(backward(graph), graph.order[uint64(i)], graph.time)


@kernel
def _update_end(orientation: Orientation, operation: int, time: Ticks) -> None:
    end = orientation.end
    behind = orientation.behind
    start = max(end[behind.in_job[operation]], end[behind.on_machine[operation]])
    end[operation] = start + time[operation]
