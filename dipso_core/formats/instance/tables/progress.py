"""Reads a planner's sheet of progress."""

from datetime import datetime
from functools import partial

from dipso_core.formats.names import nearest, quoted_list
from dipso_core.formats.progress.afternoons import HALF_A_DAY, Fit, fit_of
from dipso_core.formats.progress.columns import ProgressColumns, state_in
from dipso_core.formats.progress.entries import Entry, EntryReader
from dipso_core.formats.progress.faults import Faults, Line
from dipso_core.formats.progress.joining import Joiner, Subject
from dipso_core.formats.progress.moments import Moments
from dipso_core.formats.progress.rows import ProgressRow, ReportedWork
from dipso_core.formats.spreadsheet.grid import ERROR, check_cells
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES, OPERATION_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.clock import iso
from dipso_core.model.limits import InstanceError
from dipso_core.model.needs import NO_NEEDS, Need
from dipso_core.model.values import Option, setup_share

from .cells import is_blank
from .presence import Presence
from .subjects import Known, Labels, SubjectFinder
from .times import TimeReader


def read_progress(
    table: Table, known: Known, times: TimeReader, presence: Presence
) -> ReportedWork:
    """Nothing here refuses the workbook, as only planning again needs the sheet."""
    try:
        return _SheetReader(table, known, times, presence).read()
    except InstanceError as error:
        return ReportedWork(faults=(str(error),))


class _SheetReader:
    def __init__(self, table: Table, known: Known, times: TimeReader, presence: Presence) -> None:
        self._table = table
        self._source = table.source
        self._known = known
        self._presence = presence
        self._now = times.now
        self._faults = Faults()
        self._finder = SubjectFinder(known, self._faults)
        self._drop_rows_with_errors()
        self._columns = ProgressColumns(table)
        dates = [cell for row in self._columns.rows for cell in row] + times.date_cells
        self._moments = Moments(times.clock, times.now, table.source.options.dates, dates)

    def read(self) -> ReportedWork:
        by_subject = self._entries()
        entries = [entry for own in by_subject.values() for entry in own]
        joiner = Joiner(self._faults, self._columns.count, entries)
        rows = []
        for subject, own in by_subject.items():
            row = joiner.row(subject, own)
            if row is None or (row.operation is None and row.machine is None):
                continue
            if row.is_finished or row.machine is not None:
                rows.append(self._with_routing(row))
            else:
                self._ask_for_machine(subject, own)
        self._warn_of_days(entries)
        self._warn_of_mornings(entries)
        self._warn_of_departed()
        return ReportedWork(tuple(rows), self._faults.sentences())

    def _drop_rows_with_errors(self) -> None:
        """A cell such as #REF! must not hide the faults of other rows."""
        table = self._table
        # A look-up of the product fails once the order has left.
        for column in table.having("product", "family"):
            column.cells = ["" if ERROR.fullmatch(cell) else cell for cell in column.cells]
        columns = [column for column in table.columns if column.role not in (None, "ignore")]
        lines = [Line(self._source, number) for number in table.lines]
        for row, line in enumerate(lines):
            with self._faults.caught(line):
                cells = [column.cells[row] for column in columns]
                check_cells(self._source, [line.number] * len(cells), cells)
        table.drop_rows({row for row, line in enumerate(lines) if self._faults.has(line)})

    def _entries(self) -> dict[Subject, list[Entry]]:
        reader = EntryReader(self._table, self._columns, self._moments, self._faults)
        by_subject: dict[Subject, list[Entry]] = {}
        silent = []
        for row, labels in enumerate(self._labels()):
            entry = reader.read(row)
            if entry.has_begun or self._faults.has(entry.line):
                with self._faults.caught(entry.line):
                    by_subject.setdefault(self._finder.subject(labels, entry), []).append(entry)
            elif not any(map(state_in, self._columns.rows[row])):
                silent.append(entry.line.number)
        if silent:
            place = self._source.place(*silent)
            self._source.warn(None, f"with no time or count, and so taken as not begun: {place}")
        return by_subject

    def _labels(self) -> list[Labels]:
        table = self._table
        workers = table.cells("worker")
        if any(workers) and not self._known.staff.rows:
            self._source.warn(None, "the workers are left out, as no operation needs any")
            workers = [""] * len(workers)
        columns = (
            table.cells("order", "job"),
            table.cells(*OPERATION_ROLES),
            table.cells(*MACHINE_ROLES),
            workers,
            table.cells("product"),
            table.cells("family"),
        )
        rows = zip(*columns, strict=True)
        return [Labels(*("" if is_blank(cell) else cell for cell in cells)) for cells in rows]

    def _ask_for_machine(self, subject: Subject, entries: list[Entry]) -> None:
        entry = next(entry for entry in reversed(entries) if len(entry.machines) != 1)
        names = quoted_list(self._known.machines.names[machine] for machine in entry.machines)
        cause = f"has {subject.title} under way, but does not say on which machine"
        self._faults.add(entry.line, f"{cause}: {names}" if names else cause)

    def _with_routing(self, row: ProgressRow) -> ProgressRow:
        machine = row.machine
        if row.operation is None or machine is None:
            return row
        order, all_ways = self._finder.ways(row.operation)
        ways = [way for way in all_ways if way.machine == machine]
        options = []
        for way in ways:
            time = order.time_for(way.work)
            if time is not None:
                share = setup_share(way.work.setup, time)
                options.append(Option(way.machine, time, None, way.needs, share))
        row = row._replace(routed=tuple(options))
        if row.is_finished or row.done is not None or row.started is None or row.started >= 0:
            return row
        needs = [_met_by(need, row.workers) for need in (ways[0].needs if ways else NO_NEEDS)]
        periods = self._presence.of_work(machine, needs, (row.started, 0))
        return row._replace(worked_before_start=sum(until - since for since, until in periods))

    def _warn_of_days(self, entries: list[Entry]) -> None:
        dated = [entry for entry in entries if entry.started or entry.finished]
        if lines := sorted(entry.line.number for entry in dated if entry.had_no_day):
            place = self._source.place(*lines)
            self._source.warn(None, f"times of day with no date are taken as today's: {place}")

    def _warn_of_mornings(self, entries: list[Entry]) -> None:
        """No plan helps to tell what 2:40 means here, so it stays as it was typed."""
        clock = self._presence.clock
        for entry in entries:
            if clock is None or not entry.machines:
                continue
            is_open = partial(self._is_any_open, entry.machines)
            for morning in map(clock.date, entry.mornings):
                afternoon = morning + HALF_A_DAY
                is_past = self._now is None or clock.time(afternoon) <= self._now
                if is_past and fit_of(morning, is_open) == Fit.CLOSED < fit_of(afternoon, is_open):
                    entry.line.warn(
                        f"has {iso(morning)}, when its machine is closed. "
                        f"If you mean {afternoon:%H:%M}, type that"
                    )

    def _is_any_open(self, machines: tuple[int, ...], since: datetime, until: datetime) -> bool:
        clock = self._presence.clock
        assert clock
        period = clock.time(since), clock.time(until)
        return any(self._presence.of_work(machine, (), period) for machine in machines)

    def _warn_of_departed(self) -> None:
        departed = self._finder.departed
        if not departed:
            return
        lines = sorted(entry.line.number for own in departed.values() for entry in own)
        self._source.warn(
            None,
            f"not in the orders, and so taken to have left the shop: {quoted_list(departed, 8)}, "
            f"in {self._source.place(*lines)}",
        )
        for name, entries in departed.items():
            if not entries[-1].has_ended and entries[-1].started:
                close = nearest(name, (order.name for order in self._known.orders))
                entries[-1].line.warn(
                    f"has {name!r} under way, but that is no order, so its machine is taken as "
                    f"free; did you mean {close!r}?"
                )


def _met_by(need: Need, workers: tuple[int, ...]) -> Need:
    named = [worker for worker in workers if worker in need.any_of]
    return need._replace(any_of=named or need.any_of)
