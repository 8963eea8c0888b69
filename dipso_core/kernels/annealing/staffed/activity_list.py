"""A schedule as a list of all operations, with a mode for each. Its edits can be undone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.carrying import carrier, leads_to_carried
from dipso_core.kernels.compiler.intrinsics import copy_range
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.archive import Used
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder, run_all
from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.staff import Records, StaffArrays
from dipso_core.kernels.terms import Sums

ACTIVITY = np.dtype(
    [
        ("start", np.int64),
        ("end", np.int64),
        ("changeover", np.int64),  # before it
        ("units", np.uint64),  # a bit for its machine and each of its crew
        ("mode", np.uint32),
        ("is_loose", np.uint32),  # the next decoding is to give it the option that suits it best
    ],
    align=True,
)
MIN_STRIDE = 12


class ListEdit(Struct):
    """All operations whose places or modes the edit under way changed lie between these ranks."""

    first: int = 0
    last: int = 0


class Checkpoints(NamedTuple):
    """The frontier before every so many ranks, and after the last."""

    free: Ticks
    family: NDArray[np.uint32]

    @classmethod
    def of(cls, decoder: StaffedDecoder, rows: int) -> "Checkpoints":
        free = np.zeros((rows, len(decoder.frontier.free)), np.int64)
        return cls(free, np.tile(decoder.terms.set_up_for, (rows, 1)))


class Prices(NamedTuple):
    after: NDArray[np.float64]  # by checkpoint, what a tick's delay of all later jobs costs
    critical: Rows  # the operations that hold up a job that has a price
    used: Used  # of `critical`


class ActivityList(NamedTuple):
    order: Rows  # topological
    activities: Records
    checkpoints: Checkpoints
    # The same before the edit:
    kept_order: Rows
    kept: Records
    kept_checkpoints: Checkpoints

    stride: int  # ranks from one checkpoint to the next
    prices: Prices
    rank: Rows
    load: Ticks
    sums: Sums
    edit: ListEdit
    buffer: Rows

    @classmethod
    def of(cls, decoder: StaffedDecoder) -> "ActivityList":
        operations = len(decoder.order)
        stride = max(MIN_STRIDE, len(decoder.frontier.free) // 3)
        rows = 2 + (operations - 1) // stride
        return cls(
            order=np.zeros(operations, np.uint32),
            activities=np.zeros(operations, ACTIVITY),
            checkpoints=Checkpoints.of(decoder, rows),
            kept_order=np.zeros(operations, np.uint32),
            kept=np.zeros(operations, ACTIVITY),
            kept_checkpoints=Checkpoints.of(decoder, rows),
            stride=stride,
            prices=Prices(np.zeros(rows), np.zeros(operations, np.uint32), Used()),
            rank=np.zeros(operations, np.uint32),
            load=decoder.load.copy(),
            sums=Sums(),
            edit=ListEdit(),
            buffer=np.zeros(operations, np.uint32),
        )


@routine
def load_particle(
    shop: ShopArrays, decoder: StaffedDecoder, particle: Particle, listing: ActivityList
) -> None:
    """Take a particle's order and modes, as one edit of the whole list."""
    run_all(shop, particle, decoder)
    copy_range(decoder.load, 0, listing.load, 0, len(listing.load))
    listing.sums.cost = decoder.sums.cost
    for rank, operation in enumerate(decoder.order):
        put(listing, operation, rank)
        listing.activities[operation].mode = decoder.placed[operation].mode
    listing.edit.first = 0
    listing.edit.last = len(particle) - 1


@kernel
def save_particle(
    shop: ShopArrays, staff: StaffArrays, listing: ActivityList, particle: Particle
) -> None:
    for i, operation in enumerate(listing.order):
        column = staff.modes[listing.activities[operation].mode].column
        particle[i] = gene(shop.job[operation], column)


@kernel
def ready_of(decoder: StaffedDecoder, listing: ActivityList, operation: int) -> int:
    """Return when the operation's predecessors and its earliest start let it begin."""
    predecessors = decoder.staff.predecessors
    ready = decoder.staff.earliest[operation]
    arc = uint64(predecessors.first[operation])
    while arc < predecessors.first[uint64(operation + 1)]:
        other = predecessors.items[arc]
        ready = max(ready, listing.activities[other].end + decoder.terms.wait[other])
        arc += uint64(1)
    return ready


@kernel
def begin_edit(listing: ActivityList) -> None:
    listing.edit.first = len(listing.order)
    listing.edit.last = -1


@kernel
def put(listing: ActivityList, operation: int, rank: int) -> None:
    listing.order[uint64(rank)] = operation
    listing.rank[operation] = rank


@kernel
def touch(listing: ActivityList, rank: int) -> None:
    listing.edit.first = min(listing.edit.first, int64(rank))
    listing.edit.last = max(listing.edit.last, int64(rank))


@routine
def set_mode(staff: StaffArrays, listing: ActivityList, operation: int, mode: int) -> None:
    activity = listing.activities[operation]
    old = staff.modes[activity.mode]
    new = staff.modes[mode]
    if not staff.is_unlimited[old.machine]:
        listing.load[old.machine] -= old.time
    if not staff.is_unlimited[new.machine]:
        listing.load[new.machine] += new.time
    listing.sums.cost += new.cost - old.cost
    activity.mode = mode


_carry = carrier(leads_to_carried)


@routine
def carry(staff: StaffArrays, listing: ActivityList, operation: int, target: int) -> None:
    """Move the operation past that rank, with all in between that must stay beyond it."""
    source = int64(listing.rank[operation])
    step = 1 if target > source else -1
    ties = staff.predecessors if target > source else staff.successors
    _carry(listing.order, listing.rank, listing.buffer, ties, source, target, step)
    touch(listing, source)
    touch(listing, target)


@routine
def sort_by_start(listing: ActivityList) -> None:
    """Sort the list by insertion, which keeps it topological, as an edit."""
    activities = listing.activities
    for i in range(1, len(listing.order)):
        operation = listing.order[i]
        start = activities[operation].start
        at = i
        while at > 0 and activities[listing.order[uint64(at - 1)]].start > start:
            put(listing, listing.order[uint64(at - 1)], at)
            at -= 1
        if at < i:
            put(listing, operation, at)
            touch(listing, at)
            touch(listing, i)


@routine
def commit(listing: ActivityList, end: int) -> None:
    """Keep the edit, which has been decoded up to that rank."""
    for rank in range(listing.edit.first, end):
        operation = listing.kept_order[rank] = listing.order[uint64(rank)]
        listing.kept[operation] = listing.activities[operation]
    first_row = listing.edit.first // listing.stride + 1
    for row in range(first_row, (end - 1) // listing.stride + 2):
        for unit in range(listing.checkpoints.free.shape[1]):
            listing.kept_checkpoints.free[row, unit] = listing.checkpoints.free[row, unit]
        for machine in range(len(listing.load)):
            listing.kept_checkpoints.family[row, machine] = listing.checkpoints.family[row, machine]


@kernel
def undo(staff: StaffArrays, listing: ActivityList, end: int) -> None:
    """Take back the edit, which has been decoded up to that rank."""
    for rank in range(listing.edit.first, end):
        operation = listing.kept_order[uint64(rank)]
        put(listing, operation, rank)
        kept = listing.kept[operation]
        if listing.activities[operation].mode != kept.mode:
            set_mode(staff, listing, int64(operation), int64(kept.mode))
        listing.sums.changeover += kept.changeover - listing.activities[operation].changeover
        listing.activities[operation] = kept
