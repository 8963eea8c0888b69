"""Keeps a shop's numbers within what CP-SAT solves reliably."""

import math
from collections.abc import Callable

from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

MAX_HORIZON = (
    10**9
)  # in ticks. From about ten times this, presolve has called feasible models infeasible
ROUNDED_HORIZON, ROUNDED_WEIGHTS, ROUNDED_COSTS = 10**5, 10**3, 10**5  # each of the last two in all


def within_solvers_range(instance: Instance) -> tuple[Instance, bool]:
    """The shop in ticks that are coarse enough, and whether its numbers had to be rounded for that."""
    if _fits(shop := instance.in_ticks):
        return shop, False
    coarser = shop.rescaled(
        _in_units_of(math.gcd(*map(int, shop.all_times()))), _in_units_of(1), _in_units_of(1)
    )
    if _fits(coarser):
        return coarser, False
    weights, costs = sum(shop.weight), shop.upper_bound("cost") if shop.cost else 0
    span = max([shop.horizon, *(shop.horizon - date for date in shop.due if date)])
    units = span // ROUNDED_HORIZON, weights // ROUNDED_WEIGHTS, costs // ROUNDED_COSTS
    return shop.rescaled(*map(_in_units_of, units)), True


def _fits(shop: Instance) -> bool:
    return max(shop.horizon, *map(shop.upper_bound, shop.objectives)) <= MAX_HORIZON


def _in_units_of(unit: Time) -> Callable[[Time], Time]:
    """Rounded up, so that nothing comes to take no time."""
    return lambda number: -(-number // max(1, unit))
