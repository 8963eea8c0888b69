"""Lengths of time and dates in any of a shop's tables, as times in its one unit."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from fractions import Fraction

from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import Date, DateReader, is_date, may_be_serial
from dipso_core.formats.spreadsheet.grid import Midnight
from dipso_core.formats.spreadsheet.numbers import shows_unit
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.clock import SECONDS, Clock, iso
from dipso_core.model.times import Time, exact_time

from .choices import CANNOT_RUN
from .settings import Settings

Placed = tuple[Table, Column]


class Times:
    """`lengths` begin with the processing times. `moments` may hold dates, or times from the start."""

    def __init__(
        self,
        source: Source,
        settings: Settings,
        lengths: Sequence[Column],
        moments: Sequence[Placed],
        needs_unit: bool = False,
    ) -> None:
        self.source = source
        cells = [cell for _, column in moments for cell in column.cells]
        self._read_date = DateReader(
            source.options.dates, [*cells, *([settings.start.text] if settings.start else [])]
        )
        self._serial_columns = {
            column
            for table, column in moments
            if _holds_serials(table, column, bool(settings.start))
        }
        self.start = settings.start and self._read_date(*settings.start).moment
        if self.start is None:
            self.start = self._earliest_release(moments)
        columns = [*lengths, *(column for _, column in moments)]
        self.unit = settings.unit or self._stated_unit(
            lengths, columns, needs_unit or self.start is not None
        )
        self._lengths: dict[tuple[Column, type, str], Time] = {}
        since = (
            f", from {iso(self.start)}{'' if settings.start else ', the earliest release'}"
            if self.start
            else ""
        )
        self.description = (
            f"times are in {self.unit}{since}" if self.unit else "no unit of time is given"
        )

    @property
    def clock(self) -> Clock | None:
        return Clock(self.start, self.unit) if self.start and self.unit else None

    def length(
        self, table: Table, column: Column, cell: str, line: int, may_be_negative: bool = False
    ) -> Time:
        if (key := (column, type(cell), cell)) not in self._lengths:
            value, unit = table.number.length(cell, line, may_be_negative)
            if (unit := unit or column.heading.unit) and self.unit and unit != self.unit:
                value = exact_time(
                    value * Fraction(SECONDS[unit], SECONDS[self.unit]), may_be_negative=True
                )
            self._lengths[key] = value
        return self._lengths[key]

    def moment(self, table: Table, column: Column, cell: str, line: int) -> Time:
        """A date with no time of day is the beginning of that day, or its end where it is due or a closure ends."""
        date = self._date(table, column, cell, line)
        if date is None or self.clock is None:
            if self.clock and ":" in cell:
                raise table.source.error(
                    line, f"has {cell[:40]!r} under {column.name!r}, in place of a date"
                )
            return self.length(table, column, cell, line, may_be_negative=True)
        if column.role == "due" and isinstance(
            cell, Midnight
        ):  # as a typed day shows in a column of dates and times
            date = date._replace(is_whole_day=True)
        return self.clock.time(date.end if column.role in ("due", "to") else date.moment)

    def _date(self, table: Table, column: Column, cell: str, line: int) -> Date | None:
        is_serial = column in self._serial_columns and cell[:1].isdigit()
        return self._read_date(cell, table.source, line) if is_serial or is_date(cell) else None

    def _earliest_release(self, moments: Sequence[Placed]) -> datetime | None:
        dates = [
            (column.role == "release", date.moment, table, line)
            for table, column in moments
            for cell, line in dict(zip(column.cells[::-1], table.lines[::-1], strict=True)).items()
            if (date := self._date(table, column, cell, line))
        ]
        if releases := [moment for is_release, moment, _, _ in dates if is_release]:
            return min(releases)
        if dates:
            _, moment, table, line = min(dates, key=lambda found: found[1])
            example = option(
                "start", iso(moment.replace(hour=0, minute=0, second=0, microsecond=0))
            )
            raise table.source.error(
                line,
                f"has a date, but nothing says when the plan starts. Set that, as in {example}",
            )
        return None

    def _stated_unit(
        self, lengths: Sequence[Column], columns: Sequence[Column], is_needed: bool
    ) -> str | None:
        """That of the processing times, or minutes where something must be converted."""
        times = [column for column in lengths if column.role not in ("wait", "setup")]
        stated = (
            column.heading.unit
            for column in [*times, *(column for column in lengths if column.role == "setup")]
        )
        if unit := next(filter(None, stated), None):
            return unit
        if not is_needed and not any(
            column.heading.unit or any(map(shows_unit, set(column.cells))) for column in columns
        ):
            return None
        if not all(
            shows_unit(cell) or CANNOT_RUN.fullmatch(cell)
            for column in times
            for cell in set(column.cells)
        ):
            hint = option("unit", "hours")
            self.source.warn(
                None,
                f"nothing gives the unit of the times, so they are taken as minutes. Set another as in {hint}",
            )
        return "minutes"


def _holds_serials(table: Table, column: Column, has_start: bool) -> bool:
    """Spreadsheets store a date as a count of days, which a CSV file or a lost format may show."""
    cells: Iterable[str] = {cell for cell in column.cells if not CANNOT_RUN.fullmatch(cell)}
    numbers = sorted(cell for cell in cells if not is_date(cell))
    if (
        (chosen := table.source.options.dates) in ("serial", "none")
        or not numbers
        or not all(map(may_be_serial, numbers))
    ):
        return chosen == "serial"
    if has_start or any(map(is_date, cells)):
        hint = option("dates", "none")
        table.source.warn(
            None,
            f"numbers such as {numbers[0]} under {column.name!r} are read as dates. If they are times, set {hint}",
        )
        return True
    choices = (
        f"If it is a date, set {option('dates', 'serial')}; if a time, {option('dates', 'none')}"
    )
    line = table.lines[column.cells.index(numbers[0])]
    raise table.source.error(
        line,
        f"has {numbers[0]} under {column.name!r}, which may be a date stored as a number. {choices}",
    )
