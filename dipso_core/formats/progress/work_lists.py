"""Reads what was typed under started, finished and quantity done in a plan's work lists."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from dipso_core.formats.names import first_of_several, name_key, nearest, operation_key
from dipso_core.formats.options import ReadOptions
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import DateReader, is_date, without_weekday
from dipso_core.formats.spreadsheet.files import sheets_of, tables_in
from dipso_core.formats.spreadsheet.roles import JOB_ROLES, has_any
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

from .columns import Cells, ProgressColumns
from .entries import Entry, EntryReader, check_order
from .faults import Faults, Line
from .joining import Joiner, Subject
from .moments import Moments, Planned
from .rows import ProgressRow, ReportedWork

# The planned times come first, as "start" would otherwise be taken for "started".
_PLANNED_ROLES = ("start", "end", "from", "to")
_TYPED_ROLES = ("started", "finished", "quantity_done", "percent_done")
_ROLES = (*JOB_ROLES, "operation", "machine", "worker", "family", *_PLANNED_ROLES, *_TYPED_ROLES)
# What two lists must agree on, with its heading.
_COMPARED = {
    "started": "started",
    "finished": "finished",
    "pieces": "quantity done",
    "share": "quantity done",
    "machines": "machine",
}
_WEEK = timedelta(weeks=1)


class _Row(NamedTuple):
    """What a list says of an operation, apart from its progress."""

    job: str
    operation: str
    machine: str
    worker: str
    family: str
    start: str
    end: str
    attends: str


def read_typed_progress(
    source: Source, instance: Instance, now: Time | None
) -> ReportedWork | None:
    """Return what the lists of an old plan say of this shop, or None if nothing was typed."""
    # The other options describe the instance's file, and not this one.
    options = ReadOptions(decimal=source.options.decimal, dates=source.options.dates)
    source = replace(source, options=options)
    tables = list(tables_in(sheets_of(source), _ROLES, _is_header).values())
    typed = [column for table in tables for column in table.having(*_TYPED_ROLES)]
    if not any(any(column.cells) for column in typed):
        return None
    cells = [cell for column in typed for cell in column.cells]
    moments = Moments(instance.clock, now, options.dates, cells)
    progress = _ListReader(instance, tables, moments).read()
    return progress if progress.rows or progress.faults else None


def _is_header(roles: Collection[str]) -> bool:
    names_work = has_any(roles, JOB_ROLES) and "operation" in roles and "machine" in roles
    return names_work and has_any(roles, ("start", "from")) and has_any(roles, _TYPED_ROLES)


class _ListReader:
    def __init__(self, shop: Instance, tables: list[Table], moments: Moments) -> None:
        self._shop = shop
        self._moments = moments
        self._faults = Faults()
        self._set_up: set[str] = set()  # the places of rows on which a setter has finished
        self._rows = {table: list(_rows_of(table)) for table in tables}
        self._machines = _numbers(shop.machine_names) | first_of_several(shop.machine_names)
        self._workers = _numbers(shop.resource_names) | first_of_several(shop.resource_names)
        self._families = _numbers(shop.values.family_names)
        self._jobs = _numbers(shop.job_names)
        self._namesakes: dict[tuple[str, str], list[int]] = {}
        for number, step in enumerate(shop.values.operations):
            key = _key(shop.job_names[step.job], step.name)
            self._namesakes.setdefault(key, []).append(number)

    def read(self) -> ReportedWork:
        by_subject: dict[Subject, list[Entry]] = {}
        for table in self._rows:
            for row, entry in self._entries(table):
                with self._faults.caught(entry.line):
                    subject = self._subject(row, entry.line)
                    self._look_up_names(row, entry, is_gone=subject.operation is None)
                    by_subject.setdefault(subject, []).append(entry)
        self._tell_dates([entry for entries in by_subject.values() for entry in entries])

        joiner = Joiner(self._faults)
        joined = [joiner.row(one, [self._agreed(one, own)]) for one, own in by_subject.items()]
        rows = [self._with_options(row) for row in joined if row and row.machine is not None]
        return ReportedWork(tuple(rows), self._faults.sentences())

    def _entries(self, table: Table) -> Iterator[tuple[_Row, Entry]]:
        columns = ProgressColumns(table)
        reader = EntryReader(table, columns, self._moments, self._faults)
        for at, (row, cells) in enumerate(zip(self._rows[table], columns.rows, strict=True)):
            if not any(cells):
                continue
            line = Line(table.source, table.lines[at])
            if not any(row) and _is_remark(cells):
                line.warn("is left out, as it has only a remark")
                continue
            with self._faults.caught(line):
                entry = reader.read(at, self._planned(row, line))
                # A setter who has finished says only that the set-up is done.
                if row.attends and entry.has_ended:
                    end = entry.finished.time if entry.finished else None
                    entry = replace(entry, finished=None, state="under_way", set_up_end=end)
                    self._set_up.add(line.place)
                if entry.has_begun:
                    yield row, entry

    def _planned(self, row: _Row, line: Line) -> Planned | None:
        start, end = map(without_weekday, (row.start, row.end))
        if not is_date(start):
            return None
        cells = [start, end if is_date(end) else start]
        dates = DateReader(line.source.options.dates, cells)
        since, until = (dates.read(cell, line.source, line.number).moment for cell in cells)
        machine = self._machines.get(name_key(row.machine))
        return Planned(since, until, partial(self._is_open, machine))

    def _is_open(self, machine: int | None, since: datetime, until: datetime) -> bool:
        clock = self._shop.clock
        if machine is None or clock is None:
            return True
        # Calendars begin at the shop's start, and shifts repeat every week.
        later = max(0, -((since - clock.start) // _WEEK)) * _WEEK
        open_time = self._shop.calendars[machine].open_time
        return open_time(clock.time(until + later)) > open_time(clock.time(since + later))

    def _subject(self, row: _Row, line: Line) -> Subject:
        shop = self._shop
        if not row.job or not row.operation:
            raise line.error(f"has progress, but no {'operation' if row.job else 'order'}")
        namesakes = self._namesakes.get(_key(row.job, row.operation))
        if not namesakes:
            title = f"operation {row.operation} of {row.job}"
            if name_key(row.job) in self._jobs:
                line.warn(f"has progress for {title}, which the routing does not have")
            return Subject(title, None, self._families.get(name_key(row.family)))
        number = namesakes[0] if len(namesakes) == 1 else self._namesake(row, namesakes)
        job = shop.values.jobs[shop.job_of[number]]
        title = shop.values.operation_name(number)
        return Subject(title, number, shop.family_of[number], job.quantity)

    def _namesake(self, row: _Row, namesakes: list[int]) -> int:
        """Tell operations of one name apart by their starts. Finished ones may be missing."""
        key = _key(row.job, row.operation)
        everything = (one for rows in self._rows.values() for one in rows)
        starts = {one.start for one in everything if _key(one.job, one.operation) == key}
        later = sum(_sortable(start) > _sortable(row.start) for start in starts)
        return namesakes[max(0, len(namesakes) - 1 - later)]

    def _look_up_names(self, row: _Row, entry: Entry, is_gone: bool) -> None:
        machine = self._machines.get(name_key(row.machine))
        if machine is not None:
            entry.machines = (machine,)
        elif not row.machine:
            raise entry.line.error("has progress, but no machine")
        elif not is_gone:
            close = nearest(row.machine, self._shop.machine_names)
            cause = f"has the machine {row.machine!r}, which the shop does not have"
            raise entry.line.error(f"{cause}; did you mean {close!r}?")
        if name_key(row.worker) in self._workers:
            entry.workers = (self._workers[name_key(row.worker)],)
        elif row.worker:
            entry.line.warn(f"has the worker {row.worker!r}, who is left out, as the shop has none")

    def _agreed(self, subject: Subject, entries: list[Entry]) -> Entry:
        """Make one entry of those on the lists of a machine and its workers."""
        first, *others = entries
        agreed = replace(first)
        for other in others:
            for field, heading in _COMPARED.items():
                own = getattr(other, field)
                if getattr(agreed, field) is None:
                    setattr(agreed, field, own)
                elif own is not None and own != getattr(agreed, field):
                    giver = next(entry for entry in entries if getattr(entry, field) is not None)
                    place = giver.line.seen_from(other.line)
                    cause = f"differs from {place} under {heading}, though both are {subject.title}"
                    self._faults.add(other.line, cause)
            agreed.workers = tuple(dict.fromkeys(agreed.workers + other.workers))
        set_up_ends = [entry.set_up_end for entry in entries if entry.set_up_end is not None]
        agreed.set_up_end = max(set_up_ends, default=None)
        agreed.is_stopped = any(entry.is_stopped for entry in entries)
        states = {entry.state for entry in entries} - {None}
        if len(entries) > 1:
            agreed.state = "finished" if "finished" in states else None
        faulty = [entry.line for entry in entries if self._faults.has(entry.line)]
        if faulty:
            agreed.line = faulty[0]
        else:
            check_order(agreed, self._moments, self._faults)
        setters = [entry.line for entry in entries if entry.line.place in self._set_up]
        if setters and not agreed.has_ended:
            setters[0].warn(
                "is finished, which is taken to mean the set-up. "
                "If the whole operation is, type that on the machine's list"
            )
        return agreed

    def _with_options(self, row: ProgressRow) -> ProgressRow:
        if row.operation is None:
            return row
        options = self._shop.values.operations[row.operation].options
        return row._replace(routed=tuple(one for one in options if one.machine == row.machine))

    def _tell_dates(self, entries: list[Entry]) -> None:
        by_sheet: dict[str | None, list[str]] = {}
        for entry in entries:
            stamps = [stamp for stamp in (entry.started, entry.finished) if stamp]
            if entry.had_no_day and stamps:
                line = entry.line
                times = " to ".join(self._moments.shown(stamp.time) for stamp in stamps)
                reading = f"{line.source.place(line.number)} as {times}"
                by_sheet.setdefault(line.source.sheet, []).append(reading)
        if not by_sheet:
            return
        lines = [
            "times of day are read by the planned dates. "
            "Where work was done on another day, type the date too:"
        ]
        for sheet, readings in by_sheet.items():
            lines.append((f"{sheet!r}: " if sheet else "") + ", ".join(readings))
        replace(entries[0].line.source, sheet=None).warn(None, "\n  ".join(lines))


def _rows_of(table: Table) -> Iterator[_Row]:
    # On a worker's list, this column marks work that goes on after the worker has left.
    attends = [column.cells for column in table.columns if column.name == "attends"]
    return map(
        _Row,
        table.cells(*JOB_ROLES),
        table.cells("operation"),
        table.cells("machine"),
        table.cells("worker"),
        table.cells("family") if table.has("family") else table.cells("product"),
        table.cells("start", "from"),
        table.cells("end", "to"),
        attends[0] if attends else [""] * len(table.lines),
    )


def _is_remark(cells: Cells) -> bool:
    """A time or a count begins with a digit, and may have slipped from the row above."""
    return all(cell[0].isalpha() and " " in cell for cell in cells if cell)


def _key(job: str, operation: str) -> tuple[str, str]:
    return name_key(job), operation_key(operation)


def _numbers(names: Sequence[str]) -> dict[str, int]:
    return {name_key(name): number for number, name in enumerate(names)}


def _sortable(start: str) -> tuple[float, str]:
    """A plan's dates are in ISO form, and so sort as text."""
    try:
        return float(start), ""
    except ValueError:
        return 0, without_weekday(start)
