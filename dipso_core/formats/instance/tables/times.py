"""Reads the durations and dates in all of a shop's tables as times in its one unit."""

from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from dipso_core.formats.options import option_hint
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import (
    Date,
    DateReader,
    is_date,
    may_be_serial,
    midnight_of,
)
from dipso_core.formats.spreadsheet.grid import MidnightCell
from dipso_core.formats.spreadsheet.numbers import shows_unit
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.clock import SECONDS, Clock, iso
from dipso_core.model.limits import InstanceError
from dipso_core.model.times import Time, exact_time

from .cells import has_value
from .settings import Settings


class TimedColumns(NamedTuple):
    """The columns that bear on a shop's unit and start.

    Attributes:
        durations: The columns of durations, with the processing times first.
        moments: The columns that hold dates, or times from the start, each with its table.
        needs_unit: Whether anything else, such as a shift, must be converted to the shop's unit.
    """

    durations: Sequence[Column]
    moments: Sequence[tuple[Table, Column]]
    needs_unit: bool


class TimeReader:
    """Settles a shop's unit and start, and then reads its cells by them.

    Attributes:
        start: The date of time 0, if the shop has one.
        unit: The unit of all its times, if one is given or needed.
        date_cells: The cells that show whether the day or the month comes first.
        now: The present time, when planning again.
    """

    def __init__(
        self, source: Source, settings: Settings, columns: TimedColumns, now: object
    ) -> None:
        self._source = source
        self._is_start_given = settings.start is not None
        self._durations: dict[tuple[Column, type, str], Time] = {}

        self.date_cells = [cell for _, column in columns.moments for cell in column.cells]
        if settings.start:
            self.date_cells.append(settings.start.text)
        self._dates = DateReader(source.options.dates, self.date_cells)
        self._serial_columns = {
            column
            for table, column in columns.moments
            if _holds_serials(table, column, self._is_start_given)
        }

        self.start: datetime | None
        if settings.start:
            self.start = self._dates.read(*settings.start).moment
        else:
            self.start = self._earliest_release(columns.moments)
        self.unit = settings.unit or _stated_unit(columns.durations) or self._default_unit(columns)
        self.now = None if now is None else self._present(str(now))

    @property
    def clock(self) -> Clock | None:
        return Clock(self.start, self.unit) if self.start and self.unit else None

    @property
    def description(self) -> str:
        """A note for the user on the unit and the start."""
        if not self.unit:
            return "no unit of time is given"
        note = f"times are in {self.unit}"
        if self.start:
            note += f", from {iso(self.start)}"
            if not self._is_start_given:
                note += ", the earliest release"
        return note

    def duration(
        self, table: Table, column: Column, cell: str, line: int, may_be_negative: bool = False
    ) -> Time:
        """Read a duration. Its unit is the cell's, or else the heading's, or else the shop's."""
        # A workbook's number may be read otherwise than the same text.
        key = (column, type(cell), cell)
        if key not in self._durations:
            value, unit = table.numbers.read_duration(cell, line, may_be_negative)
            self._durations[key] = self._converted(value, unit or column.heading.unit)
        return self._durations[key]

    def moment(self, table: Table, column: Column, cell: str, line: int) -> Time:
        """Read a date, or a time from the start.

        A date with no time of day is the day's beginning, or its end for a due date or a "to".
        """
        date = self._date(table, column, cell, line)
        clock = self.clock
        if date is None or clock is None:
            if clock and ":" in cell:
                cause = f"has {cell[:40]!r} under {column.name!r}, in place of a date"
                raise table.source.error(line, cause)
            return self.duration(table, column, cell, line, may_be_negative=True)
        # A day that is typed into a column of dates and times shows as its midnight.
        if column.role == "due" and isinstance(cell, MidnightCell):
            date = date._replace(is_whole_day=True)
        return clock.time(date.end if column.role in ("due", "to") else date.moment)

    def _present(self, text: str) -> Time | None:
        """Whoever plans again reads this too, and says what is wrong with it."""
        try:
            if self.clock and is_date(text):
                return self.clock.time(self._dates.read(text, self._source, None).moment)
            return exact_time(text)
        except (InstanceError, ValueError):
            return None

    def _converted(self, value: Time, unit: str | None) -> Time:
        if unit is None or self.unit is None or unit == self.unit:
            return value
        return exact_time(value * Fraction(SECONDS[unit], SECONDS[self.unit]), may_be_negative=True)

    def _date(self, table: Table, column: Column, cell: str, line: int) -> Date | None:
        is_serial = column in self._serial_columns and cell[:1].isdigit()
        return self._dates.read(cell, table.source, line) if is_serial or is_date(cell) else None

    def _earliest_release(self, moments: Sequence[tuple[Table, Column]]) -> datetime | None:
        """Return the earliest release date. Other dates are an error if there is none."""
        releases = []
        others = []
        for table, column in moments:
            first_lines = dict(zip(reversed(column.cells), reversed(table.lines), strict=True))
            for cell, line in first_lines.items():
                date = self._date(table, column, cell, line)
                if date and column.role == "release":
                    releases.append(date.moment)
                elif date:
                    others.append((date.moment, table.source, line))
        if releases:
            return min(releases)
        if others:
            earliest, source, line = min(others, key=lambda other: other[0])
            hint = option_hint("start", iso(midnight_of(earliest)))
            cause = f"has a date, but nothing says when the plan starts. Set that, as in {hint}"
            raise source.error(line, cause)
        return None

    def _default_unit(self, columns: TimedColumns) -> str | None:
        """Take minutes if anything must be converted, and warn if that is a guess."""
        all_columns = [*columns.durations, *(column for _, column in columns.moments)]
        is_needed = columns.needs_unit or self.start is not None
        if not is_needed and not any(map(_mentions_unit, all_columns)):
            return None
        if any(map(_has_bare_numbers, _main_durations(columns.durations))):
            self._source.warn(
                None,
                "nothing gives the unit of the times, so they are taken as minutes. "
                f"Set another as in {option_hint('unit', 'hours')}",
            )
        return "minutes"


def _main_durations(durations: Sequence[Column]) -> list[Column]:
    """Return the columns of processing times and changeovers."""
    return [column for column in durations if column.role not in ("wait", "setup", "attended")]


def _stated_unit(durations: Sequence[Column]) -> str | None:
    """Return the unit in the heading of the processing times, the changeovers or the set-ups."""
    setups = [column for column in durations if column.role == "setup"]
    for column in _main_durations(durations) + setups:
        if column.heading.unit:
            return column.heading.unit
    return None


def _mentions_unit(column: Column) -> bool:
    return column.heading.unit is not None or any(map(shows_unit, set(column.cells)))


def _has_bare_numbers(column: Column) -> bool:
    return any(has_value(cell) and not shows_unit(cell) for cell in set(column.cells))


def _holds_serials(table: Table, column: Column, has_start: bool) -> bool:
    """Tell whether a column's numbers are dates, as a CSV file or a lost format may show them."""
    source = table.source
    if source.options.dates in ("serial", "none"):
        return source.options.dates == "serial"
    values = [cell for cell in set(column.cells) if has_value(cell)]
    numbers = [cell for cell in values if not is_date(cell)]
    if not numbers or not all(map(may_be_serial, numbers)):
        return False

    example = min(numbers)
    has_other_dates = has_start or len(numbers) < len(values)
    if not has_other_dates:
        raise source.error(
            table.lines[column.cells.index(example)],
            f"has {example} under {column.name!r}, which may be a date stored as a number. "
            f"If it is a date, set {option_hint('dates', 'serial')}; "
            f"if a time, {option_hint('dates', 'none')}",
        )
    source.warn(
        None,
        f"numbers such as {example} under {column.name!r} are read as dates. "
        f"If they are times, set {option_hint('dates', 'none')}",
    )
    return True
