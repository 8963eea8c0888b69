"""The random edits of an activity list."""

import numpy as np

from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.rng import Rng, below, chance, uniform
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.staff import StaffArrays, unit_bit

from .activity_list import ActivityList, carry, set_mode, touch
from .leaps import leap, put_back
from .settings import ListSettings

NOBODY = -1
REDRAWS = 8  # the most, in search of an operation that has a choice
FAMILY_REACH = 12  # how many places along a machine an operation looks for its family


@routine
def make_move(
    shop: ShopArrays,
    decoder: StaffedDecoder,
    listing: ActivityList,
    settings: ListSettings,
    rng: Rng,
) -> None:
    """Edit the list at random. The edit may be empty."""
    staff = decoder.staff
    operation = _draw(listing, settings, rng)
    if settings.put_back and chance(rng, settings.put_back):
        put_back(decoder, listing, rng)
    elif settings.leap and chance(rng, settings.leap):
        leap(shop, decoder, listing, operation, settings, rng)
    elif chance(rng, settings.reassign):
        _reassign(shop, staff, listing, settings, rng)
    elif chance(rng, settings.join_family):
        _join_family(shop, decoder, listing, operation, rng)
    elif chance(rng, settings.move_job):
        ranks = _job_distance(settings, rng)
        _move_job(shop, staff, listing, operation, ranks, chance(rng, settings.loosen))
    elif chance(rng, settings.swap_jobs):
        _swap_jobs(shop, staff, listing, operation, settings, rng)
    elif chance(rng, settings.nudge):
        _nudge(staff, listing, operation, int64(settings.nudge_spread), rng)
    else:
        _shift(staff, listing, operation, settings, rng)


@kernel
def _nudge(staff: StaffArrays, listing: ActivityList, operation: int, ranks: int, rng: Rng) -> None:
    rank = int64(listing.rank[operation])
    low = _within_ties(staff, listing, operation, rank - ranks)
    high = _within_ties(staff, listing, operation, rank + ranks)
    target = low + below(rng, high - low + 1)
    if target != rank:
        carry(staff, listing, operation, target)


@kernel
def _shift(
    staff: StaffArrays, listing: ActivityList, operation: int, settings: ListSettings, rng: Rng
) -> None:
    """Pass an operation that has a unit in common with this one, and perhaps further ones."""
    step = _direction(rng)
    units = listing.activities[operation].units
    passed = _next_with(listing, int64(listing.rank[operation]), step, units)
    while passed != NOBODY and chance(rng, settings.further):
        following = _next_with(listing, passed, step, units)
        if following == NOBODY:
            break
        passed = following
    if passed != NOBODY:
        carry(staff, listing, operation, passed)


@kernel
def _reassign(
    shop: ShopArrays, staff: StaffArrays, listing: ActivityList, settings: ListSettings, rng: Rng
) -> None:
    """Give an operation another mode, at about the same time."""
    modes = staff.first_pinned if chance(rng, settings.pin) else shop.first_option
    operation = mode = NOBODY
    for _ in range(REDRAWS):
        operation = _draw(listing, settings, rng)
        count = int64(modes[operation + 1]) - int64(modes[operation])
        if count > 0:
            mode = int64(modes[operation]) + below(rng, count)
            if mode != listing.activities[operation].mode:
                break
        mode = NOBODY
    if mode == NOBODY:
        return
    set_mode(staff, listing, operation, mode)
    rank = int64(listing.rank[operation])
    if chance(rng, settings.exchange):
        neighbour = _next_with(listing, rank, _direction(rng), unit_bit(staff.modes[mode].machine))
        if neighbour != NOBODY:
            listing.activities[listing.order[neighbour]].is_loose = 1
            touch(listing, neighbour)
            carry(staff, listing, operation, min(rank, neighbour))
            return
    ranks = int64((2 * uniform(rng) - 1) * settings.spread)
    carry(staff, listing, operation, _within_ties(staff, listing, operation, rank + ranks))


@kernel
def _join_family(
    shop: ShopArrays, decoder: StaffedDecoder, listing: ActivityList, operation: int, rng: Rng
) -> None:
    """Put the operation next to one of its family, on one of its machines."""
    staff = decoder.staff
    family = decoder.terms.family
    first = int64(shop.first_option[operation])
    mode = first + below(rng, shop.first_option[operation + 1] - first)
    machine = staff.modes[mode].machine
    step = _direction(rng)
    rank = int64(listing.rank[operation])
    has_left_batch = machine != staff.modes[listing.activities[operation].mode].machine
    for _ in range(FAMILY_REACH):
        rank = _next_with(listing, rank, step, unit_bit(machine))
        if rank == NOBODY:
            return
        if family[listing.order[rank]] != family[operation]:
            has_left_batch = True
        elif has_left_batch:
            set_mode(staff, listing, operation, mode)
            carry(staff, listing, operation, rank - step * below(rng, 2))
            return


@kernel
def _swap_jobs(
    shop: ShopArrays,
    staff: StaffArrays,
    listing: ActivityList,
    operation: int,
    settings: ListSettings,
    rng: Rng,
) -> None:
    rank = _clipped(listing, int64(listing.rank[operation]) + _job_distance(settings, rng))
    other = int64(listing.order[rank])
    if shop.job[other] != shop.job[operation]:
        ranks = _mean_rank(shop, listing, other) - _mean_rank(shop, listing, operation)
        is_loose = chance(rng, settings.loosen)
        _move_job(shop, staff, listing, operation, ranks, is_loose)
        _move_job(shop, staff, listing, other, -ranks, is_loose)


@routine
def _move_job(
    shop: ShopArrays,
    staff: StaffArrays,
    listing: ActivityList,
    member: int,
    ranks: int,
    is_loose: bool,
) -> None:
    """Move all operations of the member's job by so many ranks, the one in front first."""
    first = int64(shop.first_operation[shop.job[member]])
    end = int64(shop.first_operation[shop.job[member] + 1])
    for i in range(end - first):
        operation = end - 1 - i if ranks > 0 else first + i
        carry(staff, listing, operation, _clipped(listing, int64(listing.rank[operation]) + ranks))
        listing.activities[operation].is_loose = is_loose


@kernel
def _mean_rank(shop: ShopArrays, listing: ActivityList, member: int) -> int:
    first = int64(shop.first_operation[shop.job[member]])
    end = int64(shop.first_operation[shop.job[member] + 1])
    total = 0
    for operation in range(first, end):
        total += int64(listing.rank[operation])
    return total // (end - first)


@kernel
def _job_distance(settings: ListSettings, rng: Rng) -> int:
    return _direction(rng) * (1 + int64(-settings.job_spread * np.log(1 - uniform(rng))))


@kernel
def _draw(listing: ActivityList, settings: ListSettings, rng: Rng) -> int:
    prices = listing.prices
    if prices.used.rows and chance(rng, settings.critical):
        return int64(prices.critical[below(rng, prices.used.rows)])
    return int64(below(rng, len(listing.order)))


@kernel
def _direction(rng: Rng) -> int:
    return 2 * int64(below(rng, 2)) - 1


@kernel
def _next_with(listing: ActivityList, rank: int, step: int, units: int) -> int:
    """Return the nearest rank in that direction whose operation holds one of the units."""
    rank += step
    while 0 <= rank < len(listing.order):
        if listing.activities[listing.order[uint64(rank)]].units & units:
            return rank
        rank += step
    return NOBODY


@kernel
def _clipped(listing: ActivityList, rank: int) -> int:
    return max(0, min(len(listing.order) - 1, rank))


@kernel
def _within_ties(staff: StaffArrays, listing: ActivityList, operation: int, rank: int) -> int:
    """Return the nearest rank that passes none of the operation's predecessors and successors."""
    before = staff.predecessors
    after = staff.successors
    for arc in range(before.first[operation], before.first[operation + 1]):
        rank = max(rank, int64(listing.rank[before.items[arc]]) + 1)
    for arc in range(after.first[operation], after.first[operation + 1]):
        rank = min(rank, int64(listing.rank[after.items[arc]]) - 1)
    return _clipped(listing, rank)
