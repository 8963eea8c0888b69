"""Reads when work began and ended. People often type only the day, or only the time of day."""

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

from .faults import Line

# A date, a time of day, or a time from the start in a shop that has no dates.
Typed = Date | timedelta | Time

_DAY = timedelta(days=1)
# Work that ends at an earlier hour than it began is taken to pass midnight, if it is this short.
_LONGEST_NIGHT = timedelta(hours=12)
# Work begins late more often than early.
_MOST_AHEAD_OF_PLAN = timedelta(hours=8)


class Stamp(NamedTuple):
    """A time. If only the day was given, it is that day's beginning or its end."""

    time: Time
    is_day: bool = False


class Planned(NamedTuple):
    start: datetime
    end: datetime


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
            wanted = "a date such as 2027-01-31 14:00"
            raise line.error(f"has {cell[:40]!r} under {heading}, in place of {wanted}")
        return numbers.read(cell, line.number, may_be_negative=True)

    def start(
        self, started: Typed, finished: Typed | None, day: Planned | Date | None, line: Line
    ) -> Typed:
        """Give a time of day its date, by the row's planned times, its day or its end."""
        if not isinstance(started, timedelta):
            return started
        if isinstance(day, Planned):
            return _exact(self._near_plan(started, day.start))
        if day:
            return _exact(midnight_of(day.moment) + started)
        if isinstance(finished, Date):
            moment = midnight_of(finished.moment) + started
            passes_midnight = moment - finished.end >= _DAY - _LONGEST_NIGHT
            return _exact(moment - _DAY if passes_midnight else moment)
        return _exact(self._on_first_day(started, line))

    def end(
        self, finished: Typed, started: Typed | None, day: Planned | Date | None, line: Line
    ) -> Typed:
        """Give a time of day its date, by the row's planned times, its start or its day."""
        if not isinstance(finished, timedelta):
            return finished
        if isinstance(day, Planned):
            if isinstance(started, Date):
                return _exact(self._after(finished, started.moment, day.end - day.start))
            return _exact(self._near_plan(finished, day.end))
        known = started if isinstance(started, Date) else day
        if known is None:
            return _exact(self._on_first_day(finished, line))
        moment = midnight_of(known.moment) + finished
        passes_midnight = known.moment - moment >= _DAY - _LONGEST_NIGHT
        return _exact(moment + _DAY if passes_midnight else moment)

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

    def _near_plan(self, hour: timedelta, planned: datetime) -> datetime:
        now = self._now
        if now is not None and planned > now:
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


def _exact(moment: datetime) -> Date:
    return Date(moment, is_whole_day=False)
