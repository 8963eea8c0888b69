"""The edits of an activity list that annealing adds where `moved` has a weight."""

import numpy as np

from dipso_core.kernels.annealing.leaps import OF_FREE, OTHER_MACHINE
from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.previous import NO_MACHINE, draw_free, rank_in_old_place
from dipso_core.kernels.rng import Rng, below, chance, uniform
from dipso_core.kernels.shop import ShopArrays

from .activity_list import ActivityList, carry, set_mode
from .settings import ListSettings


@kernel
def put_back(decoder: StaffedDecoder, listing: ActivityList, rng: Rng) -> None:
    """Put an operation back where the previous plan had it."""
    previous = decoder.terms.previous
    staff = decoder.staff
    operation = draw_free(previous, listing.sums.moved, rng)
    machine = previous.places[operation].machine
    if machine == NO_MACHINE:
        return
    if staff.modes[listing.activities[operation].mode].machine != machine:
        set_mode(staff, listing, operation, int64(staff.option_at[operation, machine]))
    carry(staff, listing, operation, rank_in_old_place(previous, operation, listing.rank))


@kernel
def leap(
    shop: ShopArrays,
    decoder: StaffedDecoder,
    listing: ActivityList,
    operation: int,
    settings: ListSettings,
    rng: Rng,
) -> None:
    """Move by a distance of any magnitude, and push the rest of the job as far as it must go."""
    staff = decoder.staff
    if chance(rng, OF_FREE):
        operation = draw_free(decoder.terms.previous, listing.sums.moved, rng)
    job = shop.job[operation]
    step = 2 * int64(below(rng, 2)) - 1
    longest = np.log(len(listing.order) / settings.spread)
    ranks = step * int64(settings.spread * np.exp(uniform(rng) * longest))
    rank = max(0, min(len(listing.order) - 1, int64(listing.rank[operation]) + ranks))
    start = listing.activities[listing.order[rank]].start
    if step < 0:
        first = int64(shop.first_operation[job])
        soonest = staff.earliest[first]
        for before in range(first, operation):
            soonest += shop.quickest[before] + decoder.terms.wait[before]
        start = max(start, soonest)
    while True:
        carry(staff, listing, operation, _rank_at(listing, operation, start, step))
        listing.activities[operation].is_loose = chance(rng, OTHER_MACHINE)
        neighbour = operation + step
        if not shop.first_operation[job] <= neighbour < shop.first_operation[job + 1]:
            return
        earlier = min(operation, neighbour)
        start += step * (shop.quickest[earlier] + decoder.terms.wait[earlier])
        operation = neighbour
        if step * listing.activities[operation].start >= step * start:
            return


@kernel
def _rank_at(listing: ActivityList, operation: int, start: int, step: int) -> int:
    """Go in that direction, to where the operation would stand if it had that start."""
    rank = int64(listing.rank[operation])
    while 0 <= rank + step < len(listing.order):
        if step * listing.activities[listing.order[uint64(rank + step)]].start >= step * start:
            break
        rank += step
    return rank
