"""Turns weekly shifts, overtime and closures into closed periods."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.source import Source
from dipso_core.model.clock import SECONDS, Clock
from dipso_core.model.times import Time, exact_time
from dipso_core.model.values import Downtime

from .closures import PeriodRow
from .shifts import WEEK, WeeklyShifts, breaks, merged
from .times import midnight_of

Period = tuple[Time, Time]


class Hours(NamedTuple):
    """When a machine is open, or a worker or tool is there. With no shifts, that is always."""

    shifts: WeeklyShifts | None
    closures: list[PeriodRow]
    overtime: list[PeriodRow]

    @property
    def downtime(self) -> tuple[Downtime, ...]:
        return tuple(sorted(Downtime(one.since, one.until, one.reason) for one in self.closures))

    def long_closure(self, clock: Clock | None) -> PeriodRow | None:
        """Return a closure from the start for over a year, which is taken to mean out of use."""
        if clock is None:
            return None
        year = a_year(clock)
        return next((one for one in self.closures if one.since <= 0 and one.until > year), None)

    def with_overtime(self, clock: Clock | None) -> WeeklyShifts | None:
        """Return the shifts as they would be if all overtime came every week."""
        if not self.shifts or clock is None:
            return self.shifts
        monday = _monday(clock)
        minute = a_minute(clock.unit)
        periods = list(self.shifts)
        for since, until, *_ in self.overtime:
            if until <= 0:
                continue
            first = math.floor((max(0, since) - monday) / minute)
            length = min(WEEK, math.ceil((until - monday) / minute) - first)
            first %= WEEK
            periods += [(first, min(WEEK, first + length)), (0, first + length - WEEK)]
        shifts = merged(periods)
        return None if shifts == [(0, WEEK)] else shifts


def a_minute(unit: str | None) -> Time:
    return exact_time(Fraction(60, SECONDS[unit or "minutes"]))


def a_year(clock: Clock) -> Time:
    return 365 * 24 * 60 * a_minute(clock.unit)


def closed_periods(
    source: Source, owners: Sequence[Hours], clock: Clock | None, weeks: int
) -> list[list[Period]]:
    """Return each one's closures, joined with the breaks that overtime leaves in so many weeks."""
    shifts_a_week = sum(len(hours.shifts or ()) for hours in owners)
    check_size_at(source, None, closures=weeks * shifts_a_week)
    # Those with the same hours share their periods.
    keys = [tuple(tuple(part or ()) for part in hours) for hours in owners]
    closed: dict[object, list[Period]] = {}
    for key, hours in zip(keys, owners, strict=True):
        if key not in closed:
            closed[key] = _closed(hours, clock, weeks)
    return [closed[key] for key in keys]


def _closed(hours: Hours, clock: Clock | None, weeks: int) -> list[Period]:
    periods = [(closure.since, closure.until) for closure in hours.closures]
    if hours.shifts and clock:
        overtime = merged((one.since, one.until) for one in hours.overtime)
        for period in _breaks(hours.shifts, clock, weeks):
            periods += _without(period, overtime)
    return merged((max(0, since), until) for since, until in periods)


def _without(period: Period, overtime: list[Period]) -> Iterator[Period]:
    """Yield what is left of a break. Some of the pieces may be empty."""
    since, until = period
    at = bisect_right(overtime, since, key=lambda extra: extra[1])
    while at < len(overtime) and overtime[at][0] < until:
        yield since, overtime[at][0]
        since = overtime[at][1]
        at += 1
    yield since, until


def _monday(clock: Clock) -> Time:
    """Return the beginning of the week in which the shop starts."""
    return clock.time(midnight_of(clock.start) - timedelta(days=clock.start.weekday()))


def _breaks(shifts: WeeklyShifts, clock: Clock, weeks: int) -> list[Period]:
    """Return the breaks as the shop's times, from the Monday of the week in which it starts."""
    monday = _monday(clock)
    minute = a_minute(clock.unit)
    # The first week begins before the start, and the last has no break after its last shift.
    return [
        (monday + since * minute, monday + until * minute)
        for since, until in breaks(shifts, weeks + 2)
    ]
