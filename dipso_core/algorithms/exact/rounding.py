"""Keeps a shop's numbers within what CP-SAT solves reliably."""

import math
from collections.abc import Callable

from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

# In ticks. From about ten times this on, presolve has called feasible models infeasible.
MAX_HORIZON = 10**9
# A shop that must be rounded gets about this horizon, sum of weights and highest total cost.
ROUNDED_HORIZON = 10**5
ROUNDED_WEIGHTS = 10**3
ROUNDED_COSTS = 10**5


def within_solvers_range(instance: Instance) -> tuple[Instance, bool]:
    """Return the shop in ticks that are coarse enough, and whether that took rounding."""
    shop = instance.in_ticks
    if _fits(shop):
        return shop, False
    common_divisor = math.gcd(*map(int, shop.all_times()))
    coarser = shop.rescaled(_in_units_of(common_divisor), _in_units_of(1), _in_units_of(1))
    if _fits(coarser):
        return coarser, False
    span = max([shop.horizon, *(shop.horizon - date for date in shop.due if date)])
    costs = shop.upper_bound("cost") if shop.cost else 0
    rounded = shop.rescaled(
        _in_units_of(span // ROUNDED_HORIZON),
        _in_units_of(sum(shop.weight) // ROUNDED_WEIGHTS),
        _in_units_of(costs // ROUNDED_COSTS),
    )
    return rounded, True


def _fits(shop: Instance) -> bool:
    return max(shop.horizon, *map(shop.upper_bound, shop.objectives)) <= MAX_HORIZON


def _in_units_of(unit: Time) -> Callable[[Time], Time]:
    """Return a conversion to that unit. It rounds up, so that nothing comes to take no time."""
    return lambda number: -(-number // max(1, unit))
