"""A disjunctive graph with an arc for each unit that two operations hold one after the other.

The number of operations stands for "no operation", whose time, end and tail are 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.carrying import CARRIED, carrier, leads_to_carried
from dipso_core.kernels.compiler.intrinsics import copy_range
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder, run_all
from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.staff import Adjacency
from dipso_core.model.limits import MAX_NEEDS

REACH = 10  # how many operations on each side of a lifted one get new lengths
Table = NDArray[np.uint32]  # a column for the machine, and one for each need


class Side(NamedTuple):
    """What comes before each operation or, mirrored in time, what comes after it."""

    ties: Adjacency  # in its job or its assembly
    neighbour: Table  # on each of its units
    by_ties: Ticks  # the longest path that leads to it through one of its ties
    length: Ticks  # the longest path up to its far end: its end, or its tail
    without: Ticks  # `length`, but lower near an operation that has been lifted out


class Places(NamedTuple):
    """Room for weighing places. All but `lifted` have an entry for each unit of a mode."""

    slot: Rows  # of the operation that it would come before
    previous: Rows
    best_previous: Rows
    lifted: NDArray[np.uint32]  # on each side, those whose lengths have been lowered

    @classmethod
    def empty(cls) -> "Places":
        slot, previous, best_previous = np.zeros((3, 1 + MAX_NEEDS), np.uint32)
        return cls(slot, previous, best_previous, np.zeros((2, REACH), np.uint32))


class StaffedGraph(NamedTuple):
    before: Side
    after: Side
    # By mode:
    units: Table  # filled up with the number of units
    # By operation:
    end: Ticks
    tail: Ticks
    job: Rows
    mode: Rows
    machine: Rows  # the column of its mode
    time: Ticks
    rank: Rows
    # By unit:
    load: Ticks
    sequence_start: Rows
    sequence_end: Rows

    by_time: Rows  # the options of each operation, the quickest first
    order: Rows  # topological
    sequences: Rows  # each unit's operations in turn, with "no operation" at both ends
    last_of_job: Rows
    buffer: Rows
    places: Places
    decoder: StaffedDecoder

    @classmethod
    def of(cls, shop: ShopArrays, decoder: StaffedDecoder) -> "StaffedGraph":
        staff = decoder.staff
        none = len(shop.job)
        count = len(decoder.frontier.free)
        units = np.full((len(staff.modes), 1 + staff.modes["needs"].max()), count, np.uint32)
        units[:, 0] = staff.modes["machine"]
        for need in range(units.shape[1] - 1):
            has_it = staff.modes["needs"] > need
            rows = staff.modes["first_need"][has_it] + need
            units[has_it, 1 + need] = staff.needs["stand_in"][rows]
        slots = np.bincount(units.ravel(), minlength=count)[:count].clip(max=none) + 2
        first_slot = np.cumsum([0, *slots], dtype=np.uint32)
        operation = np.repeat(np.arange(none), np.diff(shop.first_option))

        def side(ties: Adjacency) -> Side:
            neighbour = np.full((none + 1, units.shape[1]), none, np.uint32)
            return Side(ties, neighbour, *np.zeros((3, none + 1), np.int64))

        before = side(staff.predecessors)
        after = side(staff.successors)
        mode, machine, rank, order, buffer = np.full((5, none + 1), none, np.uint32)
        return cls(
            before=before,
            after=after,
            units=units,
            end=before.length,
            tail=after.length,
            job=shop.job,
            mode=mode,
            machine=machine,
            time=np.zeros(none + 1, np.int64),
            rank=rank,
            load=np.zeros(count, np.int64),
            sequence_start=first_slot[:-1] + 1,
            sequence_end=first_slot[:-1] + 1,
            by_time=np.lexsort((staff.modes["time"][: len(operation)], operation)).astype(
                np.uint32
            ),
            order=order[:none],
            sequences=np.full(first_slot[-1], none, np.uint32),
            last_of_job=shop.first_operation[1:] - 1,
            buffer=buffer,
            places=Places.empty(),
            decoder=decoder,
        )


@kernel
def units_of(graph: StaffedGraph, mode: int) -> int:
    """Return how many units the mode holds."""
    return 1 + int64(graph.decoder.staff.modes[mode].needs)


@routine
def load_particle(shop: ShopArrays, particle: Particle, graph: StaffedGraph) -> None:
    """Build the graph of a particle that needs no repair."""
    run_all(shop, particle, graph.decoder)
    for unit in range(len(graph.load)):
        graph.load[unit] = 0
        graph.sequence_end[unit] = graph.sequence_start[unit]
        graph.sequences[graph.sequence_start[unit]] = len(particle)
    for rank, operation in enumerate(graph.decoder.order):
        graph.order[rank] = operation
        graph.rank[operation] = rank
        mode = graph.decoder.placed[operation].mode
        _set_mode(graph, operation, mode)
        for i in range(units_of(graph, mode)):
            _insert(graph, int64(operation), i, int64(graph.sequence_end[graph.units[mode, i]]))
    _update_lengths(graph, 0, len(particle) - 1)


@routine
def relocate(graph: StaffedGraph, operation: int, mode: int, previous: Rows) -> None:
    """Run the operation in that mode, after `previous` on each unit. This must close no cycle."""
    none = len(graph.order)
    for i in range(units_of(graph, graph.mode[operation])):
        _remove(graph, operation, i)
    _set_mode(graph, operation, mode)

    # The order is made topological for the arcs into the operation, and then for those out of it.
    low = high = int64(graph.rank[operation])
    for i in range(units_of(graph, mode)):
        if previous[i] != none:
            high = max(high, int64(graph.rank[previous[i]]))
    _carry(graph.order, graph.rank, graph.buffer, graph.before, low, high, 1)
    first_successor = start = int64(graph.rank[operation])
    for i in range(units_of(graph, mode)):
        unit = graph.units[mode, i]
        slot = int64(graph.sequence_start[unit])
        if previous[i] != none:
            slot = _slot_of(graph, unit, previous[i]) + 1
        first_successor = min(first_successor, int64(graph.rank[graph.sequences[slot]]))
        _insert(graph, operation, i, slot)
    _carry(graph.order, graph.rank, graph.buffer, graph.after, start, first_successor, -1)
    _update_lengths(graph, min(low, first_successor), high)


@kernel
def column_of(graph: StaffedGraph, operation: int, unit: int) -> int:
    """Return which of the operation's units this is."""
    column = 0
    if operation != len(graph.order):
        while graph.units[graph.mode[operation], column] != unit:
            column += 1
    return column


@kernel
def _set_mode(graph: StaffedGraph, operation: int, mode: int) -> None:
    way = graph.decoder.staff.modes[mode]
    graph.mode[operation] = mode
    graph.machine[operation] = way.column
    graph.time[operation] = way.time
    for i in range(graph.units.shape[1]):
        graph.before.neighbour[operation, i] = len(graph.order)
        graph.after.neighbour[operation, i] = len(graph.order)


@kernel
def _slot_of(graph: StaffedGraph, unit: int, operation: int) -> int:
    low = int64(graph.sequence_start[unit])
    high = int64(graph.sequence_end[unit])
    while low < high:
        middle = (low + high) >> 1
        if graph.rank[graph.sequences[uint64(middle)]] < graph.rank[operation]:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def _remove(graph: StaffedGraph, operation: int, column: int) -> None:
    unit = graph.units[graph.mode[operation], column]
    sequences = graph.sequences
    slot = _slot_of(graph, unit, operation)
    _link(graph, unit, sequences[slot - 1], sequences[slot + 1])
    copy_range(sequences, slot + 1, sequences, slot, graph.sequence_end[unit] - slot)
    graph.sequence_end[unit] -= 1
    graph.load[unit] -= graph.time[operation]


@kernel
def _insert(graph: StaffedGraph, operation: int, column: int, slot: int) -> None:
    unit = graph.units[graph.mode[operation], column]
    sequences = graph.sequences
    graph.sequence_end[unit] += 1
    copy_range(sequences, slot, sequences, slot + 1, graph.sequence_end[unit] - slot)
    sequences[slot] = operation
    _link(graph, unit, sequences[slot - 1], sequences[slot])
    _link(graph, unit, sequences[slot], sequences[slot + 1])
    graph.load[unit] += graph.time[operation]


@kernel
def _link(graph: StaffedGraph, unit: int, first: int, second: int) -> None:
    graph.after.neighbour[first, column_of(graph, first, unit)] = second
    graph.before.neighbour[second, column_of(graph, second, unit)] = first


@kernel
def _is_tied(behind: Side, rank: Rows, operation: int) -> bool:
    is_tied = leads_to_carried(behind.ties, rank, operation)
    for column in range(behind.neighbour.shape[1]):
        is_tied |= rank[behind.neighbour[operation, column]] == CARRIED
    return is_tied


_carry = carrier(_is_tied)


@kernel
def _update_lengths(graph: StaffedGraph, low: int, high: int) -> None:
    """Work out the ends and tails that a change between these two ranks can affect."""
    for i in range(low, len(graph.order)):
        _update_length(graph.before, graph.order[uint64(i)], graph.time)
    for i in range(high, -1, -1):
        _update_length(graph.after, graph.order[uint64(i)], graph.time)


@kernel
def _update_length(side: Side, operation: int, time: Ticks) -> None:
    longest = 0
    arc = side.ties.first[operation]
    while arc < side.ties.first[operation + 1]:
        longest = max(longest, side.length[side.ties.items[uint64(arc)]])
        arc += 1
    side.by_ties[operation] = longest
    longest = max(longest, side.length[side.neighbour[operation, 0]])
    column = 1
    while column < side.neighbour.shape[1]:
        longest = max(longest, side.length[side.neighbour[operation, uint64(column)]])
        column += 1
    side.length[operation] = side.without[operation] = longest + time[operation]
