"""Reads the rows of a schedule, from a CSV file or from each work list of a workbook."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from dipso_core.formats.names import name_key, operation_key
from dipso_core.formats.options import ReadOptions, option_hint
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import DateReader, is_date, may_be_serial, time_of_day
from dipso_core.formats.spreadsheet.files import Sheets, is_workbook, sheets_of, tables_in
from dipso_core.formats.spreadsheet.grid import TITLE_ROWS
from dipso_core.formats.spreadsheet.roles import JOB_ROLES, MACHINE_ROLES, OPERATION_ROLES, has_any
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, exact_entries, on_grid
from dipso_core.model.times import Time, exact_time

from .crews import HEADING, names_in
from .days import with_days
from .precision import is_near, on_tick
from .records import RECORD, Record, record_cells, record_in

# A schedule's columns, each with the roles that may serve as it.
_ROLES_BY_COLUMN = {
    "job": JOB_ROLES,
    "operation": OPERATION_ROLES,
    "machine": MACHINE_ROLES,
    "start": ("start",),
    "end": ("end",),
}
COLUMNS = tuple(_ROLES_BY_COLUMN)

# The cells of a workbook's hidden sheet, by job and operation.
_Records = dict[tuple[str, str], list[str]]


class ScheduleRow(NamedTuple):
    """One row of a schedule, with names as they were typed.

    Attributes:
        place: Its line, for messages.
        resources: Its workers and tools, or None if its table has no column for them.
        record: What dipso noted when it wrote the row, which may have been edited since.
        family: What a plan without records shows of its family: that, its product or its job.
    """

    job: str
    operation: str
    machine: str
    start: Time
    end: Time | None
    place: str = ""
    resources: tuple[str, ...] | None = None
    record: Record | None = None
    family: str | None = None

    @property
    def is_as_written(self) -> bool:
        """Whether it has a record, with the same machine, start and end."""
        record = self.record
        if record is None or (record.start, record.end) != (self.start, self.end):
            return False
        return name_key(record.machine) == name_key(self.machine)


def rows_of(schedule: Schedule, old: Instance, instance: Instance) -> list[ScheduleRow]:
    """Return the rows of a schedule of the old instance, with times from the new one's start."""

    def shifted(time: Time) -> Time:
        if old.clock and instance.clock:
            return on_tick(instance.clock.time(old.clock.date(time)), instance)
        return time

    rows = [
        ScheduleRow(
            job=old.job_names[old.job_of[entry.operation]],
            operation=old.operation_names[entry.operation],
            machine=old.machine_names[entry.machine],
            start=shifted(entry.start),
            end=shifted(entry.end),
            resources=tuple(old.resource_names[resource] for resource in entry.resources),
        )
        for entry in exact_entries(old, schedule)
    ]
    if bool(old.clock) != bool(instance.clock):
        return rows
    cells = zip(rows, record_cells(old, schedule), strict=True)
    return [
        _with_record(row, [cell], instance, Source(Path(), ReadOptions())) for row, cell in cells
    ]


def read_rows(source: Source, instance: Instance) -> list[ScheduleRow]:
    # The other options describe the instance's file, and not this one.
    options = ReadOptions(decimal=source.options.decimal, dates=source.options.dates)
    source = replace(source, options=options)
    roles = [role for group in _ROLES_BY_COLUMN.values() for role in group]
    sheets, records = _sheets_and_records(source)
    tables = tables_in(sheets, roles, _is_header).values()
    if not tables:
        wanted = "job, operation, machine, start and end"
        raise source.error(None, f"none of lines 1 to {TITLE_ROWS} is a header with {wanted}")
    moments = [cell for table in tables for cell in (*table.cells("start"), *table.cells("end"))]
    dates = DateReader(options.dates, moments)
    return [
        _with_record(row, cells, instance, source)
        for table in tables
        for row, cells in _rows(table, instance, dates, records)
    ]


def moment_in(
    instance: Instance, value: str | float | date, name: str, dates: str | None = None
) -> Time:
    """Read the argument `name`, a date or a time, as a time from the instance's start."""
    source = Source(Path(name), ReadOptions(), subject="it ")
    if is_date(str(value)):
        moment = DateReader(dates, []).read(str(value), source, None).moment
        return _time_of(moment, instance, source, None)
    try:
        return exact_time(value, "time or a date such as 2027-01-31 14:00")
    except ValueError as error:
        raise source.error(None, f"has {error}") from None


def _sheets_and_records(source: Source) -> tuple[Sheets, _Records]:
    sheets = sheets_of(source, also=RECORD)
    records: _Records = {}
    for grid in sheets.get(RECORD, ()) if is_workbook(source) else ():
        for row in grid.rows():
            records.setdefault(_key(row.cell(0), row.cell(1)), []).append(row.cell(2))
    return sheets, records


def _key(job: str, operation: str) -> tuple[str, str]:
    return name_key(job), operation_key(operation)


def _cells_under(table: Table, heading: str) -> dict[int, str]:
    """Return, by line, the cells of a column that dipso has written."""
    for column in table.columns:
        if name_key(column.name) == heading:
            return dict(zip(table.lines, column.cells, strict=True))
    return {}


def _with_record(
    row: ScheduleRow, cells: Sequence[str], instance: Instance, source: Source
) -> ScheduleRow:
    """Add the record, and take its exact times for those that are still the same as dates.

    There are several cells if operations of a job share a name.
    """
    try:
        records = [record_in(cell, instance) for cell in cells if cell]
    except ValueError:
        source.warn(None, f"{row.place}: what it has under {RECORD!r} is damaged, and is left out")
        return row
    if not records:
        return row
    record = min(records, key=lambda record: abs(float(record.start - row.start)))
    if is_near(record.start, row.start, instance):
        row = row._replace(start=record.start)
    if row.end is not None and is_near(record.end, row.end, instance):
        row = row._replace(end=record.end)
    return row._replace(record=record)


def _is_header(roles: Collection[str]) -> bool:
    needed = [group for column, group in _ROLES_BY_COLUMN.items() if column != "end"]
    return all(has_any(roles, group) for group in needed)


def _rows(
    table: Table, instance: Instance, dates: DateReader, records: _Records
) -> Iterator[tuple[ScheduleRow, list[str]]]:
    """Yield each row with the cells that may hold its record."""
    source = table.source
    sheet = name_key(source.sheet or "")
    is_work_list = sheet in map(name_key, instance.machine_names)
    has_serials = instance.clock is not None and source.options.dates == "serial"

    def time(cell: str, line: int) -> Time:
        if is_date(cell) or (has_serials and may_be_serial(cell)):
            return _time_of(dates.read(cell, source, line).moment, instance, source, line)
        return on_grid(table.numbers.read(cell, line, may_be_negative=True), instance)

    crews = _crews(table, instance)
    columns = [table.cells(*group) for group in _ROLES_BY_COLUMN.values()]
    families = _cells_under(table, "family")
    products = _cells_under(table, "product")
    own_records = _cells_under(table, RECORD)
    rows = zip(table.lines, crews, *columns, strict=True)
    for line, crew, job, operation, machine, start, end in rows:
        filled = list(filter(None, (job, operation, machine, start, end)))
        if not filled:
            continue
        if len(filled) == 1 or not any((machine, start, end)):
            source.warn(line, f"is left out, as it has only {' '.join(filled)[:60]!r}")
            continue
        if not start:
            raise source.error(line, "has no start. Type one, or delete the row")
        cells = records.get(_key(job, operation)) or [own_records.get(line, "")]
        if instance.clock and (time_of_day(start), time_of_day(end)) != (None, None):
            start, end = with_days(start, end, cells, instance, source, line)
        if is_work_list and not machine:
            machine = source.sheet or ""
        if is_work_list and name_key(machine) != sheet:
            source.warn(
                line,
                f"is on {machine}, as its cell says, though the sheet is that of another machine",
            )
        row = ScheduleRow(
            job,
            operation,
            machine,
            start=time(start, line),
            end=time(end, line) if end else None,
            place=f"sheet {source.sheet!r}, row {line}" if source.sheet else f"line {line}",
            resources=crew,
            family=families.get(line) or products.get(line) or job,
        )
        yield row, cells


def _crews(table: Table, instance: Instance) -> Sequence[tuple[str, ...] | None]:
    """Claim the column of resources. With no other for the machine, that heading means machines."""
    candidates = table.having(*MACHINE_ROLES)
    named = [column for column in candidates if name_key(column.name) == HEADING]
    if not instance.resources or not named or len(named) == len(candidates):
        return [None] * len(table.lines)
    column = table.use(named[0], HEADING)
    column.role = HEADING
    return list(map(names_in, column.cells))


def _time_of(moment: datetime, instance: Instance, source: Source, line: int | None) -> Time:
    if instance.clock is None:
        hint = option_hint("start", "2027-01-04 06:00")
        cause = f"has a date, but the shop has no start. Give it one, as in {hint}"
        raise source.error(line, cause)
    return on_tick(instance.clock.time(moment), instance)
