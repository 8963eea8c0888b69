"""Turns weekly shifts, overtime and closures into closed periods."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import midnight_of
from dipso_core.model.clock import SECONDS, Clock
from dipso_core.model.times import Time, exact_time
from dipso_core.model.values import Downtime

from .closures import PeriodRow
from .shifts import WEEK, WeeklyShifts, breaks, merged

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


def open_periods(hours: Hours, clock: Clock | None, within: Period) -> list[Period]:
    """Return the open parts of a period, which may lie before the start."""
    since, until = within
    weeks = math.ceil((until - since) / (WEEK * a_minute(clock.unit))) if clock else 0
    return merged(outside(within, _closed(hours, clock, weeks, since)))


def _closed(hours: Hours, clock: Clock | None, weeks: int, first: Time = 0) -> list[Period]:
    periods = [(closure.since, closure.until) for closure in hours.closures]
    if hours.shifts and clock:
        overtime = merged((one.since, one.until) for one in hours.overtime)
        for period in _breaks(hours.shifts, clock, weeks, first):
            periods += outside(period, overtime)
    return merged((max(first, since), until) for since, until in periods)


def outside(period: Period, others: list[Period]) -> Iterator[Period]:
    """Yield what these sorted periods leave of another. Some of the pieces may be empty."""
    since, until = period
    at = bisect_right(others, since, key=lambda other: other[1])
    while at < len(others) and others[at][0] < until:
        yield since, others[at][0]
        since = others[at][1]
        at += 1
    yield since, until


def _monday(clock: Clock, time: Time = 0) -> Time:
    """Return the beginning of the week in which a time lies."""
    date = clock.date(time)
    return clock.time(midnight_of(date) - timedelta(days=date.weekday()))


def _breaks(shifts: WeeklyShifts, clock: Clock, weeks: int, first: Time) -> list[Period]:
    """Return the breaks as the shop's times, from the Monday before the first."""
    monday = _monday(clock, first)
    minute = a_minute(clock.unit)
    # The first week begins before the start, and the last has no break after its last shift.
    return [
        (monday + since * minute, monday + until * minute)
        for since, until in breaks(shifts, weeks + 2)
    ]
