"""Dates are kept to a millisecond, and a shop's times may be finer or fall between."""

from fractions import Fraction

from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time, exact_time
from dipso_core.model.timetable import Timetable

TOLERANCE = Fraction(2, 1000)  # in seconds


def on_tick(time: Time, shop: Instance) -> Time:
    nearest = exact_time(Fraction(round(time * shop.scale), shop.scale), may_be_negative=True)
    return nearest if _is_near(nearest, time, shop) else time


def restored(entries: list[ScheduledOperation], shop: Instance) -> list[ScheduledOperation]:
    """Where several ticks fit a date, the one at which the operation can first start, and then ends."""
    if shop.clock is None or not _is_near(Fraction(1, 2 * shop.scale), 0, shop):
        return entries
    timetable, exact = Timetable(shop), {}
    for entry in sorted(entries, key=lambda entry: (entry.start, entry.end, entry.operation)):
        if entry.machine in dict(shop.operations[entry.operation]):
            slot = timetable.earliest(
                entry.operation, entry.machine, timetable.job_ready(shop.job_of[entry.operation])
            )
            start = slot.start if _is_near(slot.start, entry.start, shop) else entry.start
            end = shop.calendars[entry.machine].end(start, slot.time)
            timetable.add(slot._replace(start=start, end=end))
            exact[entry] = entry._replace(
                start=start, end=end if _is_near(end, entry.end, shop) else entry.end
            )
    return [exact.get(entry, entry) for entry in entries]


def _is_near(a: Time, b: Time, shop: Instance) -> bool:
    return max(a - b, b - a) * SECONDS[shop.unit or "seconds"] <= TOLERANCE
