"""Keeps a long calendar from making a small shop's model large."""

from dataclasses import replace

from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time


def without_late_closures(shop: Instance) -> Instance:
    """Those go that begin after any schedule without needless idle time has ended."""
    if not any(shop.closed):
        return shop
    last = max(closed[-1][0] for closed in shop.closed if closed)
    longest = dict(
        sorted(
            (option for options in shop.operations for option in options),
            key=lambda option: option[1],
        )
    )
    changeover = {k: max(map(max, shop.changeover[k] or [[0]])) for k in longest}
    end, wait = max(shop.release), max(shop.wait_after)
    for _ in shop.operations:  # each may have to wait for all before it
        end = max(_end(shop, k, end + wait, changeover[k], time) for k, time in longest.items())
        if end >= last:
            return shop
    return replace(
        shop,
        closed=tuple(
            Closures(period for period in closed if period[0] <= end) for closed in shop.closed
        ),
    )


def _end(shop: Instance, machine: int, ready: Time, changeover: Time, time: Time) -> Time:
    calendar = shop.calendars[machine]
    start = calendar.open_time(ready) + changeover
    return calendar.end(
        calendar.clock(start if shop.pausing else calendar.unbroken_from(start, time)), time
    )
