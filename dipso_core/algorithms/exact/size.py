"""How many choices a shop's CP-SAT model has, beyond that of a machine for each operation."""

import math
from collections import Counter

from dipso_core.model.instance import Instance

from .pools import Pools

MAX_MODEL_SIZE = 300_000


def model_size(shop: Instance) -> int:
    return _size_of_machines(shop) + size_of_crews(shop)


def _size_of_machines(shop: Instance) -> int:
    """Count the pairs on each machine: two operations, or an operation and a closure."""
    counts = Counter(machine for options in shop.operations for machine, _ in options)
    size = 0
    for machine, operations in counts.items():
        size += operations * len(shop.closed[machine])
        if shop.changeover[machine]:
            size += operations**2
    return size


def size_of_crews(shop: Instance) -> int:
    """Count the pools of each need, and the closures in each combination of their calendars."""
    pools = Pools(shop)
    resources = shop.values.resources
    options = (option for step in shop.values.operations for option in step.options)
    counts = Counter((option.machine, option.needs) for option in options if option.needs)
    size = 0
    for (machine, needs), count in counts.items():
        calendars = [pools.by_calendar(need) for need in needs]
        closures = len(shop.closed[machine])
        for stand_ins in calendars:
            closures += max(len(resources[stand_in].closed) for stand_in in stand_ins)
        size += count * math.prod(map(len, calendars)) * (1 + closures)
        size += count * sum(len(pools.of(need)) for need in needs)
    return size
