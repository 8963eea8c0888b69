"""Keeps a long calendar from making a small shop's model large."""

from dataclasses import replace
from itertools import chain

from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time


def without_late_closures(shop: Instance) -> Instance:
    """Drop the closures that begin after every schedule without needless idle time has ended."""
    if not any(shop.closed):
        return shop
    last_closure = max(closed[-1][0] for closed in shop.closed if closed)
    longest: dict[int, Time] = {}  # by machine
    for machine, time in chain.from_iterable(shop.operations):
        longest[machine] = max(time, longest.get(machine, 0))
    changeover = {machine: _longest_changeover(shop, machine) for machine in longest}
    wait = max(shop.wait_after)
    end = shop.values.last_release
    for _ in shop.operations:  # each may have to wait for all before it
        end = max(
            _end(shop, machine, end + wait, changeover[machine], time)
            for machine, time in longest.items()
        )
        if end >= last_closure:
            return shop
    kept = (Closures(period for period in closed if period[0] <= end) for closed in shop.closed)
    return replace(shop, closed=tuple(kept))


def _longest_changeover(shop: Instance, machine: int) -> Time:
    matrix = shop.changeover[machine]
    return max(map(max, matrix)) if matrix else 0


def _end(shop: Instance, machine: int, ready: Time, changeover: Time, time: Time) -> Time:
    calendar = shop.calendars[machine]
    start = calendar.open_time(ready) + changeover
    if not shop.pausing:
        start = calendar.unbroken_from(start, time)
    return calendar.end(calendar.clock(start), time)
