"""Decoding an activity list again after an edit, for only as long as that can matter."""

from typing import NamedTuple

from dipso_core.kernels.annealing.energy import EnergyWeights, machine_energy
from dipso_core.kernels.compiler.intrinsics import copy_range, rarely, same
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.placing import occupy, try_mode
from dipso_core.kernels.previous import count_moved, counts_moves, note
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.staff import unit_bit
from dipso_core.kernels.terms import TermArrays
from dipso_core.model.limits import MAX_NEEDS

from .activity_list import ActivityList, ready_of, set_mode
from .settings import ListSettings


class Redecoded(NamedTuple):
    end: int  # the rank at which it stopped
    is_within: bool  # whether the energy rose by no more than the allowance


@routine
def redecode(
    shop: ShopArrays,
    decoder: StaffedDecoder,
    listing: ActivityList,
    weights: EnergyWeights,
    settings: ListSettings,
    ceiling: float,
) -> Redecoded:
    """Work out the times that the edit changes, unless the energy seems sure to rise too much.

    The machines' energy, with the rise in the jobs', must stay below the ceiling.
    """
    frontier = decoder.frontier
    operations = len(listing.order)
    row = listing.edit.first // listing.stride
    copy_range(listing.kept_checkpoints.free[row], 0, frontier.free, 0, len(frontier.free))
    copy_range(listing.kept_checkpoints.family[row], 0, frontier.family, 0, len(frontier.family))
    room = ceiling
    is_past_edit = False
    changeover = 0
    while True:
        end = min(operations, (row + 1) * listing.stride)
        for rank in range(row * listing.stride, end):
            operation = listing.order[uint64(rank)]
            new_end = _place(shop, decoder, listing, operation, settings)
            job = shop.job[operation]
            if operation + 1 == shop.first_operation[uint64(job + 1)]:
                room -= _job_energy(decoder.terms, weights, job, new_end)
                room += _job_energy(decoder.terms, weights, job, listing.kept[operation].end)
        row += 1
        copy_range(frontier.free, 0, listing.checkpoints.free[row], 0, len(frontier.free))
        copy_range(frontier.family, 0, listing.checkpoints.family[row], 0, len(frontier.family))
        if end <= listing.edit.last:
            continue
        if is_past_edit:
            room -= weights.changeover * (listing.sums.changeover - changeover)
        else:
            _recount_moved(decoder, listing, weights)
            room -= machine_energy(listing, weights)
        is_past_edit = True
        changeover = listing.sums.changeover
        delay = _mean_delay(listing, row)
        if end == operations or (delay == 0 and _is_as_before(decoder, listing, row)):
            return Redecoded(end, settings.finish * weights.makespan * delay <= room)
        expected = settings.foresight * listing.prices.after[row] * delay
        if expected > room and delay >= 0:
            return Redecoded(end, False)


@kernel
def _recount_moved(decoder: StaffedDecoder, listing: ActivityList, weights: EnergyWeights) -> None:
    """Go by the ranks, so that a move can be judged before all its times are worked out."""
    previous = decoder.terms.previous
    if weights.moved and counts_moves(previous):
        for operation in range(len(listing.order)):
            machine = decoder.staff.modes[listing.activities[operation].mode].machine
            note(previous, operation, machine, int64(listing.rank[operation]))
        listing.sums.moved = count_moved(previous)


@kernel
def _place(
    shop: ShopArrays,
    decoder: StaffedDecoder,
    listing: ActivityList,
    operation: int,
    settings: ListSettings,
) -> int:
    """Run the operation next, and return its end."""
    terms, staff, frontier = decoder[:3]
    activity = listing.activities[operation]
    ready = ready_of(decoder, listing, operation)
    if rarely(activity.is_loose != 0):
        activity.is_loose = 0
        best = _best_option(shop, decoder, int64(operation), ready, settings)
        set_mode(staff, listing, int64(operation), best)
    mode = int64(activity.mode)
    start, end, changeover = try_mode(terms, staff, frontier, int64(operation), mode, ready)
    occupy(terms, staff, frontier, int64(operation), mode, end)
    listing.sums.changeover += changeover - activity.changeover
    activity.start = start
    activity.end = end
    activity.changeover = changeover
    way = staff.modes[uint64(mode)]
    activity.units = unit_bit(way.machine)
    for i in range(MAX_NEEDS):
        if i == way.needs:
            break
        activity.units |= unit_bit(frontier.crew[i].unit)
    return end


@routine
def _best_option(
    shop: ShopArrays, decoder: StaffedDecoder, operation: int, ready: int, settings: ListSettings
) -> int:
    terms, staff, frontier = decoder[:3]
    best = 0
    least = 0.0
    first = int64(shop.first_option[operation])
    for mode in range(first, shop.first_option[operation + 1]):
        _, end, changeover = try_mode(terms, staff, frontier, operation, mode, ready)
        score = end + settings.thrift * (staff.modes[mode].time + changeover)
        if mode == first or score < least:
            best = mode
            least = score
    return best


@kernel
def _mean_delay(listing: ActivityList, row: int) -> float:
    """Return how much later than before the units are free at that checkpoint."""
    new = listing.checkpoints.free[row]
    old = listing.kept_checkpoints.free[row]
    delay = 0
    for unit in range(len(new)):
        delay += new[unit] - old[unit]
    return delay / len(new)


@kernel
def _is_as_before(decoder: StaffedDecoder, listing: ActivityList, row: int) -> bool:
    """Return whether the edit has no effect beyond that checkpoint."""
    new = listing.checkpoints
    old = listing.kept_checkpoints
    for unit in range(new.free.shape[1]):
        if new.free[row, unit] != old.free[row, unit]:
            return False
    if not same(new.family[row], old.family[row]):
        return False
    end = row * listing.stride
    successors = decoder.staff.successors
    for operation in listing.order[listing.edit.first : end]:
        if listing.activities[operation].end != listing.kept[operation].end:
            for arc in range(successors.first[operation], successors.first[operation + 1]):
                if listing.rank[successors.items[uint64(arc)]] >= end:
                    return False
    return True


@kernel
def _job_energy(terms: TermArrays, weights: EnergyWeights, job: int, end: int) -> float:
    late_by = max(0, end - terms.due[job])
    energy = weights.tardiness * late_by + weights.flow_time * end
    if weights.late_jobs and late_by:
        # A job counts for less the nearer it is to being on time, which leads the way there.
        energy += weights.late_jobs * (1 - weights.near_miss / (2 * (weights.near_miss + late_by)))
    return terms.weight[job] * energy + weights.makespan * max(0, end - weights.makespan_threshold)
