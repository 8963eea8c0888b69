"""Recovers exact times from dates.

A date is kept to a millisecond, and a shop's times may be finer or fall between two of those.
"""

from fractions import Fraction

from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time, exact_time
from dipso_core.model.timetable import Timetable, in_order_of_time, option_with

_TOLERANCE_SECONDS = Fraction(2, 1000)


def on_tick(time: Time, shop: Instance) -> Time:
    """Round a time to the shop's nearest tick, if a date could not tell the two apart."""
    nearest = exact_time(Fraction(round(time * shop.scale), shop.scale), may_be_negative=True)
    return nearest if is_near(nearest, time, shop) else time


def restored(entries: list[ScheduledOperation], shop: Instance) -> list[ScheduledOperation]:
    """Where several ticks fit a date, take those at which the operation can first start and end."""
    half_tick = Fraction(1, 2 * shop.scale)
    if shop.clock is None or not is_near(half_tick, 0, shop):
        return entries
    timetable = Timetable(shop)
    exact = {}
    for entry in in_order_of_time(shop, entries):
        option = option_with(shop, entry.operation, entry.machine, entry.resources)
        if option is None:
            continue
        slot = timetable.slot(entry.operation, option, entry.resources)
        start = slot.start if is_near(slot.start, entry.start, shop) else entry.start
        end, let_go = shop.staffing.course(option, entry.resources, start)
        timetable.add(slot._replace(start=start, end=end, let_go=let_go))
        if not is_near(end, entry.end, shop):
            end = entry.end
        exact[entry] = entry._replace(start=start, end=end)
    return [exact.get(entry, entry) for entry in entries]


def is_near(a: Time, b: Time, shop: Instance) -> bool:
    """Tell whether a date could not tell two times apart."""
    distance = max(a - b, b - a)
    return distance * SECONDS[shop.unit or "seconds"] <= _TOLERANCE_SECONDS
