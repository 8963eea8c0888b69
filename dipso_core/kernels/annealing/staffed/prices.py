"""What delays would cost, and which operations hold up jobs that have a price.

Both only guide the search, so they are renewed now and then, and not after every move.
"""

from dipso_core.kernels.annealing.energy import EnergyWeights, job_price
from dipso_core.kernels.compiler.jit import routine, uint64
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.shop import ShopArrays

from .activity_list import ActivityList, ready_of
from .settings import ListSettings


@routine
def update_prices(
    shop: ShopArrays,
    decoder: StaffedDecoder,
    listing: ActivityList,
    weights: EnergyWeights,
    settings: ListSettings,
) -> None:
    """Go back through the list, from the jobs' ends along their critical paths."""
    terms = decoder.terms
    predecessors = decoder.staff.predecessors
    prices = listing.prices
    is_critical = listing.buffer
    for operation in range(len(is_critical)):
        is_critical[operation] = 0
    prices.used.rows = 0
    awaited = uint64(0)  # the units for which a critical operation waits
    price = settings.finish * weights.makespan
    for rank in range(len(listing.order) - 1, -1, -1):
        operation = listing.order[rank]
        activity = listing.activities[operation]
        job = shop.job[operation]
        if operation + 1 == shop.first_operation[job + 1]:
            own_price = job_price(terms, weights, job, activity.end)
            price += own_price
            is_late = activity.end > terms.due[job] and terms.weight[job] > 0
            is_critical[operation] |= is_late or own_price > terms.weight[job] * weights.flow_time
        prices.after[rank // listing.stride] = price
        if not is_critical[operation] and not activity.units & awaited:
            continue
        prices.critical[prices.used.rows] = operation
        prices.used.rows += 1
        awaited &= ~activity.units
        ready = ready_of(decoder, listing, operation)
        if activity.start > ready:
            awaited |= activity.units
            continue
        for arc in range(predecessors.first[operation], predecessors.first[operation + 1]):
            other = predecessors.items[arc]
            is_critical[other] |= listing.activities[other].end + terms.wait[other] == ready
