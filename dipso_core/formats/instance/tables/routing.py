"""Reads the route of each job or product, from a routing in any layout."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from dipso_core.formats.instance.draft import check_size_at, no_machine_error, warn_of_placeholder
from dipso_core.formats.names import (
    in_numbered_order,
    look_alike,
    name_key,
    operation_key,
    quoted_list,
)
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.roles import OPERATION_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.times import Time

from .cells import is_unset
from .labels import RowLabels
from .layout import Layout
from .times import TimeReader
from .work import Work, WorkReader

# The shop's size is checked whenever so many more times have been read.
_SIZE_CHECK_INTERVAL = 4096


@dataclass
class RoutedOperation:
    """An operation as the routing gives it, before any order's quantity is applied.

    Attributes:
        name: Its name.
        key: What puts it in its place: its sequence number, or else its name.
        line: The line on which it begins.
        work: What it takes, by the name of the machine and the row's workers and tools.
        wait: How long the next operation must wait after it, if the routing says so.
        family: The name of its family, if the routing gives one.
    """

    name: str
    key: str
    line: int
    work: dict[tuple[str, ...], Work] = field(default_factory=dict)
    wait: Time | None = None
    family: str | None = None


class Routes(NamedTuple):
    """A routing's machines, and the operations of each job or product in their order."""

    machines: list[str]
    operations: dict[str, list[RoutedOperation]]

    def step(self, product: str, label: str, source: Source, line: int) -> int:
        """Return the place of the operation that another sheet gives by its number or its name."""
        route = self.operations[product]
        wanted = operation_key(label)
        steps = [at for at, one in enumerate(route) if operation_key(one.key) == wanted]
        steps = steps or [at for at, one in enumerate(route) if operation_key(one.name) == wanted]
        if len(steps) == 1:
            return steps[0]
        if steps:
            numbers = quoted_list(route[step].key for step in steps)
            cause = f"which {product} has more than once; give one of the numbers {numbers}"
        else:
            cause = f"but {product} has only {quoted_list(one.name for one in route)}"
        raise source.error(line, f"has the operation {label!r}, {cause}")


def read_routes(table: Table, layout: Layout, labels: RowLabels, times: TimeReader) -> Routes:
    reader = _RoutingReader(table, layout, labels, times)
    reader.read_times()
    reader.check_rows_without_times()
    for column in table.used_as("wait", "family"):
        reader.read_property(column)
    reader.check_operations()
    return reader.routes()


class _RoutingReader:
    """Gathers a routing's rows into operations."""

    def __init__(self, table: Table, layout: Layout, labels: RowLabels, times: TimeReader) -> None:
        self._table = table
        self._source = table.source
        self._layout = layout
        self._labels = labels
        self._times = times
        self._is_matrix = layout.is_matrix
        self._has_operations = table.has(*OPERATION_ROLES)
        # Each job's operations, by the keys that put them in order.
        self._jobs: dict[str, dict[str, RoutedOperation]] = {}
        self._operation_count = 0
        # The operations that each row gives times for, by the row's index.
        self._operations_in: dict[int, list[RoutedOperation]] = {}
        # Each machine as it is first spelled, by its name's key.
        self._machines: dict[str, str] = {}
        # A machine may stand in several rows of an operation, if they differ in these.
        self._staff_columns = table.used_as("worker", "crew", "tool")

    def read_times(self) -> None:
        work_reader = WorkReader(self._table, self._times, self._is_matrix)
        first_spelling = cache(self._first_spelling)
        for count, cell in enumerate(self._layout.time_cells, 1):
            line = self._table.lines[cell.row]
            staff = [name_key(column.cells[cell.row]) for column in self._staff_columns]
            way = (first_spelling(cell.machine), *staff)
            operation = self._operation_for(cell.row, line, way)
            if work := work_reader.read(cell, line):
                operation.work[way] = work
            self._operations_in.setdefault(cell.row, []).append(operation)
            if count % _SIZE_CHECK_INTERVAL == 0:
                check_size_at(
                    self._source,
                    line,
                    operations=self._operation_count,
                    options=count,
                    machines=len(self._machines),
                )

    def _first_spelling(self, machine: str) -> str:
        return self._machines.setdefault(name_key(machine), machine)

    def _operation_for(self, row: int, line: int, way: tuple[str, ...]) -> RoutedOperation:
        """Find or add the operation of this row's time. A way is a machine and its staff."""
        job = self._labels.jobs[row]
        if not job:
            raise self._source.error(line, "has no job")
        route = self._jobs.setdefault(job, {})
        key = self._labels.keys[row] if self._has_operations else self._implied_key(row, len(route))
        if not key:
            raise self._source.error(line, "has no operation")
        if key not in route:
            route[key] = RoutedOperation(self._labels.names[row] or key, key, line)
            self._operation_count += 1
        operation = route[key]
        has_one_row = self._is_matrix and not self._staff_columns
        if way in operation.work or (has_one_row and operation.line != line):
            on_machine = "" if self._is_matrix else f" on {way[0]}"
            cause = f"repeats operation {operation.name} of {job}{on_machine}"
            raise self._source.error(line, cause)
        return operation

    def _implied_key(self, row: int, operations_so_far: int) -> str:
        """Number an operation of a table that has no column for them."""
        if self._source.options.format == "parallel":
            return "1"
        # The machines that one row of a long table lists are alternatives.
        if not self._is_matrix and row in self._operations_in:
            return str(operations_so_far)
        return str(operations_so_far + 1)

    def check_rows_without_times(self) -> None:
        """Refuse such a row if it names an operation, and warn of it unless it heads a job."""
        table = self._table
        operation_columns = table.used_as("operation", "sequence")
        remarks = []
        for row, line in enumerate(table.lines):
            if row in self._operations_in:
                continue
            if any(column.cells[row] for column in operation_columns):
                labels = self._labels
                raise no_machine_error(self._source, line, labels.names[row], labels.jobs[row])
            if not self._heads_job(row):
                remarks.append(line)
        if not self._jobs:
            cause = "is a header with no rows of times under it"
            raise self._source.error(table.header_line, cause)
        if remarks:
            place = self._source.place(*remarks)
            self._source.warn(None, f"left out, for want of an operation: {place}")

    def _heads_job(self, row: int) -> bool:
        """Tell whether a row names the job of the rows under it."""
        jobs = self._labels.jobs
        is_first = row == 0 or jobs[row - 1] != jobs[row]
        is_followed = row + 1 < len(jobs) and jobs[row + 1] == jobs[row]
        return is_first and is_followed and jobs[row] in self._jobs

    def read_property(self, column: Column) -> None:
        """Read the waits or the families. An operation has one, however many rows it has."""
        table = self._table
        attribute = table.used[column]
        for row, operations in self._operations_in.items():
            line = table.lines[row]
            value = self._property_value(column, row)
            if value is None:
                continue
            for operation in operations:
                earlier = getattr(operation, attribute)
                if earlier is None:
                    setattr(operation, attribute, value)
                elif name_key(str(earlier)) != name_key(str(value)):
                    raise self._source.error(
                        line,
                        f"gives operation {operation.name} another {attribute} than a row above, "
                        "but it can have only one",
                    )

    def _property_value(self, column: Column, row: int) -> Time | str | None:
        cell = column.cells[row]
        if column.role == "family":
            return cell or None
        if is_unset(cell):
            return None
        return self._times.duration(self._table, column, cell, self._table.lines[row])

    def check_operations(self) -> None:
        """Refuse an operation that no machine can run, and warn of likely slips."""
        typed_times = []
        for job, route in self._jobs.items():
            for operation in route.values():
                if not operation.work:
                    raise no_machine_error(self._source, operation.line, operation.name, job)
                typed_times.append([work.typed for work in operation.work.values()])
        warn_of_placeholder(self._source, typed_times)
        _warn_of_look_alikes(self._source, self._jobs, "jobs")
        _warn_of_look_alikes(self._source, self._machines.values(), "machines")

    def routes(self) -> Routes:
        """Sort all that is numbered. A matrix keeps its order of jobs and of machines."""
        jobs = list(self._jobs)
        if not self._is_matrix:
            self._warn_of_unnumbered_operations()
            jobs = _sorted_if_numbered(jobs)
        operations = {}
        for job in jobs:
            route = self._jobs[job]
            operations[job] = [route[key] for key in _sorted_if_numbered(list(route))]
        machines = self._layout.machines or _sorted_if_numbered(list(self._machines.values()))
        return Routes(machines, operations)

    def _warn_of_unnumbered_operations(self) -> None:
        for job, route in self._jobs.items():
            if not in_numbered_order(list(route)):
                self._source.warn(
                    None,
                    f"the operations of {job} are not numbered, "
                    "so they run in the order of their rows",
                )
                return


def _sorted_if_numbered(labels: list[str]) -> list[str]:
    return in_numbered_order(labels) or labels


def _warn_of_look_alikes(source: Source, names: Iterable[str], what: str) -> None:
    if pair := look_alike(names):
        source.warn(
            None,
            f"{quoted_list(pair)} are read as two {what}, though they differ only in punctuation",
        )
