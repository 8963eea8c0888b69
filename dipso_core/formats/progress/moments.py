"""Reads when work began and ended. People often type only the day, or only the time of day."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from dipso_core.formats.options import option_hint
from dipso_core.formats.spreadsheet.dates import (
    Date,
    DateReader,
    is_date,
    may_be_serial,
    midnight_of,
    time_of_day,
    without_weekday,
)
from dipso_core.formats.spreadsheet.grid import MidnightCell
from dipso_core.formats.spreadsheet.numbers import NumberReader
from dipso_core.model.clock import Clock, iso
from dipso_core.model.times import Time, format_number

from .afternoons import HALF_A_DAY, Fit, IsOpen, fit_of, may_be_afternoon, means_afternoon
from .faults import Line

# A date, a time of day, or a time from the start in a shop that has no dates.
Typed = Date | timedelta | Time

_DAY = timedelta(days=1)
# Work that ends at an earlier hour than it began is taken to pass midnight, if it is this short.
_LONGEST_NIGHT = timedelta(hours=12)
# Work begins late more often than early.
_MOST_AHEAD_OF_PLAN = timedelta(hours=8)
# 11.30, which a workbook turns into 11.3, or 1130.
_TIME_WITHOUT_COLON = re.compile(r"([01]?\d|2[0-3])(?:[.,]([0-5]\d?)|([0-5]\d))?")


class Stamp(NamedTuple):
    """A time. If only the day was given, it is that day's beginning or its end."""

    time: Time
    is_day: bool = False


class Planned(NamedTuple):
    """A row of a work list: its planned times, and the hours of its machine."""

    start: datetime
    end: datetime
    is_open: IsOpen


class Moments:
    """Turns cells into times from the shop's start.

    Args:
        clock: The shop's, if it has one.
        now: The present time, if it is known.
        dates_option: The option `dates`.
        cells: Dates that may show whether the day or the month comes first.
    """

    def __init__(
        self, clock: Clock | None, now: Time | None, dates_option: str | None, cells: Iterable[str]
    ) -> None:
        self._clock = clock
        self._now = clock.date(now) if clock and now is not None else None
        self._dates = DateReader(dates_option, map(without_weekday, cells))
        self._numbers_are_times = clock is None or dates_option == "none"

    @property
    def has_dates(self) -> bool:
        return not self._numbers_are_times

    def typed(self, cell: str, heading: str, line: Line, numbers: NumberReader) -> Typed:
        text = without_weekday(cell)
        hour = time_of_day(cell)
        is_dated = is_date(text) or hour is not None
        if is_dated and self._clock is None:
            hint = option_hint("start", "2027-01-04 06:00")
            raise line.error(f"has {cell}, but the shop has no start. Give it one, as in {hint}")
        if hour is not None:
            return hour
        if is_dated or (self.has_dates and may_be_serial(cell)):
            date = self._dates.read(text, line.source, line.number)
            # A day that is typed into a column of dates and times shows as its midnight.
            return Date(date.moment, date.is_whole_day or isinstance(cell, MidnightCell))
        if self.has_dates:
            wanted = f"a time such as {_with_colon(cell)} or a date such as 2027-01-31 14:00"
            raise line.error(f"has {cell[:40]!r} under {heading}, in place of {wanted}")
        return numbers.read(cell, line.number, may_be_negative=True)

    def start(self, started: Typed, finished: Typed | None, day: Date | None, line: Line) -> Typed:
        """Give a time of day its date, by the row's day or its end."""
        if not isinstance(started, timedelta):
            return started
        if day:
            return _exact(midnight_of(day.moment) + started)
        if isinstance(finished, Date):
            moment = midnight_of(finished.moment) + started
            passes_midnight = moment - finished.end >= _DAY - _LONGEST_NIGHT
            return _exact(moment - _DAY if passes_midnight else moment)
        return _exact(self._on_first_day(started, line))

    def end(self, finished: Typed, started: Typed | None, day: Date | None, line: Line) -> Typed:
        """Give a time of day its date, by the row's start or its day."""
        if not isinstance(finished, timedelta):
            return finished
        known = started if isinstance(started, Date) else day
        if known is None:
            return _exact(self._on_first_day(finished, line))
        moment = midnight_of(known.moment) + finished
        passes_midnight = known.moment - moment >= _DAY - _LONGEST_NIGHT
        return _exact(moment + _DAY if passes_midnight else moment)

    def by_plan(
        self, cell: str, started: Typed | None, planned: Planned, line: Line, is_end: bool
    ) -> Date:
        """Give a time of day on a work list its date, and its half of the day."""
        hour = time_of_day(cell)
        assert hour is not None
        since = started.moment if isinstance(started, Date) else None
        length = planned.end - planned.start
        if since is None:
            expected = planned.end if is_end else planned.start
            moment = self._near_plan(hour, expected)
            afternoon = self._near_plan(hour + HALF_A_DAY, expected)
        else:
            expected = since + length
            moment = self._after(hour, since, length)
            afternoon = self._after(hour + HALF_A_DAY, since, length)

        has = f"has {_on_the_clock(moment)} under {'finished' if is_end else 'started'}"
        if may_be_afternoon(cell):
            morning_fit = self._fit(moment, since, planned)
            afternoon_fit = self._fit(afternoon, since, planned)
            is_nearer = abs(afternoon - expected) < abs(moment - expected)
            if means_afternoon(morning_fit, afternoon_fit, is_nearer):
                line.warn(
                    f"{has}, which is read as {iso(afternoon)}, as that fits the plan and the "
                    "machine's hours better. If you mean the morning, type the date too"
                )
                return _exact(afternoon)
            if is_nearer and afternoon_fit >= morning_fit > Fit.IMPOSSIBLE:
                line.warn(
                    f"{has}, which is read as {iso(moment)}. If you mean "
                    f"{_on_the_clock(afternoon)}, which is nearer to the plan, type that"
                )
        if self._now is not None and moment > self._now:
            raise line.error(
                f"{has}, and {iso(moment)} is later than now. Correct it or --now, "
                f"or if it was on an earlier day, type the date too, as in {iso(moment - _DAY)}"
            )
        return _exact(moment)

    def stamp(self, typed: Typed, is_end: bool) -> Stamp:
        assert not isinstance(typed, timedelta)
        if not isinstance(typed, Date):
            return Stamp(typed)
        assert self._clock
        moment = typed.moment
        if is_end and typed.is_whole_day:
            # A day that is still to come stays so, to be refused.
            moment = max(moment, min(typed.end, self._now or typed.end))
        # Fractions of a second would make the shop's ticks tiny.
        moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0)
        return Stamp(self._clock.time(moment), typed.is_whole_day)

    def shown(self, time: Time) -> str:
        return iso(self._clock.date(time)) if self._clock else format_number(time)

    def _on_first_day(self, hour: timedelta, line: Line) -> datetime:
        """With nothing else to go by, the day is beyond doubt only if the plan began today."""
        assert self._clock
        today = midnight_of(self._now or self._clock.start)
        if self._now is None or today != midnight_of(self._clock.start) or today + hour > self._now:
            is_to_come = self._now is not None and today + hour > self._now
            example = iso(today + hour - _DAY if is_to_come else today + hour)
            raise line.error(f"has a time of day, but no day. Type both, as in {example}")
        return today + hour

    def _fit(self, moment: datetime, since: datetime | None, planned: Planned) -> Fit:
        is_possible = (since or moment) <= moment <= (self._now or moment)
        return fit_of(moment, planned.is_open) if is_possible else Fit.IMPOSSIBLE

    def _near_plan(self, hour: timedelta, planned: datetime) -> datetime:
        now = self._now
        if now is not None and planned >= now:
            return _first_at(hour, now - _DAY + timedelta.resolution)
        moment = _first_at(hour, planned - _MOST_AHEAD_OF_PLAN)
        on_planned_day = midnight_of(planned) + hour
        return on_planned_day if now is not None and moment > now else moment

    def _after(self, hour: timedelta, started: datetime, length: timedelta) -> datetime:
        """Of the days on which the work can have ended, take the one that best fits its length."""
        first = _first_at(hour, started)
        if self._now is not None and first > self._now:
            return midnight_of(started) + hour
        days = max(0, round((started + length - first) / _DAY))
        if self._now is not None:
            days = min(days, (self._now - first) // _DAY)
        return first + days * _DAY


def _first_at(hour: timedelta, earliest: datetime) -> datetime:
    moment = midnight_of(earliest) + hour
    return moment if moment >= earliest else moment + _DAY


def _with_colon(cell: str) -> str:
    """Return the time of day that a cell may be meant as, or else an example."""
    match = _TIME_WITHOUT_COLON.fullmatch(cell)
    if not match:
        return "14:00"
    return f"{match[1]}:{match[2] or match[3] or '':0<2}"


def _on_the_clock(moment: datetime) -> str:
    return f"{moment.hour}:{moment:%M}"


def _exact(moment: datetime) -> Date:
    return Date(moment, is_whole_day=False)
