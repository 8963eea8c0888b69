"""The rows of a schedule, from a CSV file or from each work list of a workbook."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from dipso_core.formats.names import name_key
from dipso_core.formats.options import ReadOptions, option
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import DateReader, is_date, may_be_serial
from dipso_core.formats.spreadsheet.files import sheets_of, table_in
from dipso_core.formats.spreadsheet.grid import TITLE_ROWS
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, exact_entries, on_grid
from dipso_core.model.times import Time, exact_time

from .precision import on_tick

COLUMNS = ("job", "operation", "machine", "start", "end")
_ROLES = (
    ("job", "order", "product"),
    ("operation", "sequence"),
    ("machine", "machines"),
    ("start",),
    ("end",),
)


class Row(NamedTuple):
    job: str
    operation: str
    machine: str
    start: Time
    end: Time | None
    place: str = ""


def rows_of(schedule: Schedule, old: Instance, instance: Instance) -> list[Row]:
    """The schedule is one of the old instance; its times are counted from the new one's start."""

    def time(value: Time) -> Time:
        return (
            on_tick(instance.clock.time(old.clock.date(value)), instance)
            if old.clock and instance.clock
            else value
        )

    return [
        Row(
            old.job_names[old.job_of[operation]],
            old.operation_names[operation],
            old.machine_names[machine],
            time(start),
            time(end),
        )
        for operation, machine, start, end, _ in exact_entries(old, schedule)
    ]


def read_rows(source: Source, instance: Instance) -> list[Row]:
    source = replace(
        source, options=ReadOptions(decimal=source.options.decimal, dates=source.options.dates)
    )
    roles = [role for choices in _ROLES for role in choices]
    tables = [
        table
        for grids in sheets_of(source).values()
        if (table := table_in(grids, roles, _is_header))
    ]
    if not tables:
        raise source.error(
            None,
            f"none of lines 1 to {TITLE_ROWS} is a header with job, operation, machine, start and end",
        )
    dates = DateReader(
        source.options.dates,
        (cell for table in tables for role in COLUMNS[3:] for cell in table.cells(role)),
    )
    return [row for table in tables for row in _rows(table, instance, dates)]


def moment_in(
    instance: Instance, value: str | float | date, name: str, dates: str | None = None
) -> Time:
    """A date, or a time from the start, that the user gives as an argument."""
    source = Source(Path(name), ReadOptions(), subject="it ")
    if is_date(text := str(value)):
        return _time_of(DateReader(dates, [])(text, source, None).moment, instance, source, None)
    try:
        return exact_time(value, "time or a date such as 2027-01-31 14:00")
    except ValueError as error:
        raise source.error(None, f"has {error}") from None


def _is_header(found: Collection[str]) -> bool:
    return all(not set(choices).isdisjoint(found) for choices in _ROLES[:4])


def _rows(table: Table, instance: Instance, dates: DateReader) -> Iterator[Row]:
    source, machines = table.source, set(map(name_key, instance.machine_names))

    def time(cell: str, line: int) -> Time:
        if is_date(cell) or (
            instance.clock and source.options.dates == "serial" and may_be_serial(cell)
        ):
            return _time_of(dates(cell, source, line).moment, instance, source, line)
        return on_grid(table.number(cell, line, may_be_negative=True), instance)

    for line, job, operation, machine, start, end in zip(
        table.lines, *(table.cells(*roles) for roles in _ROLES), strict=True
    ):
        if any((job, operation, machine, start, end)):
            place = f"sheet {source.sheet!r}, row {line}" if source.sheet else f"line {line}"
            if name_key(source.sheet or "") in machines - {name_key(machine)}:
                source.warn(
                    line,
                    f"is on {machine}, as its cell says, though the sheet is that of another machine",
                )
            yield Row(
                job, operation, machine, time(start, line), time(end, line) if end else None, place
            )


def _time_of(moment: datetime, instance: Instance, source: Source, line: int | None) -> Time:
    if instance.clock is None:
        hint = option("start", "2027-01-04 06:00")
        raise source.error(
            line, f"has a date, but the shop has no start. Give it one, as in {hint}"
        )
    return on_tick(instance.clock.time(moment), instance)
