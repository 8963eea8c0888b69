"""The operations of each job or product, from a table in any layout."""

import re
from collections.abc import Collection, Iterable, Set
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from dipso_core.formats.instance.draft import check_size_at, warn_of_placeholder
from dipso_core.formats.names import in_numbered_order, listed, look_alike, name_key
from dipso_core.formats.options import option
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.times import Time, format_number

from .choices import CANNOT_RUN, Choice, Layout
from .labels import Labels
from .times import Times


class Work(NamedTuple):
    """What an operation takes on one machine."""

    line: int
    typed: Time  # the number in its cell
    fixed: Time
    per_unit: Time
    cost: Time | None
    quantity: Time | None  # in place of its order's


@dataclass
class Operation:
    name: str
    line: int
    work: dict[str, Work] = field(default_factory=dict)  # by machine
    wait: Time | None = None
    family: str | None = None


class Routing(NamedTuple):
    machines: list[str]
    operations: dict[str, list[Operation]]  # by job or product


def number_column(table: Table, role: str) -> Column | None:
    """One that need not be there. With no digit in it, it is about something else."""
    for column in table.having(role)[:1]:
        cells = [cell for cell in set(column.cells) if not CANNOT_RUN.fullmatch(cell)]
        if column.is_named or not cells or any(re.search(r"[\d#=]", cell) for cell in cells):
            return table.use(column, role.replace("_", " "))
        table.leave_out(column, ", as it holds no numbers")
    return None


def is_blank(cell: str) -> bool:
    return bool(CANNOT_RUN.fullmatch(cell)) or cell.lower() in ("none", "null")


def read_routing(table: Table, layout: Layout, labels: Labels, times: Times) -> Routing:
    source, read_work, is_matrix = (
        table.source,
        _WorkReader(table, layout, times),
        layout.machines is not None,
    )
    has_operations, in_series = (
        bool(table.having("operation", "sequence")),
        source.options.format != "parallel",
    )
    jobs: dict[str, dict[str, Operation]] = {}
    of_row: dict[int, list[Operation]] = {}
    machines: dict[str, str] = {}
    spelled, size = cache(lambda name: machines.setdefault(name_key(name), name)), 0
    for count, choice in enumerate(layout.choices, 1):
        row, line, machine = choice.row, table.lines[choice.row], spelled(choice.machine)
        job, key = labels.jobs[row], labels.operations[row]
        operations = jobs.setdefault(job, {})
        if not has_operations:
            key = str(max(1, len(operations) + (in_series and (is_matrix or row not in of_row))))
        if not job or not key:
            raise source.error(line, f"has no {'operation' if job else 'job'}")
        if (operation := operations.get(key)) is None:
            operation, size = (
                operations.setdefault(key, Operation(labels.names[row] or key, line)),
                size + 1,
            )
        if machine in operation.work or (is_matrix and operation.line != line):
            on_machine = "" if is_matrix else f" on {machine}"
            raise source.error(line, f"repeats operation {operation.name} of {job}{on_machine}")
        if work := read_work(choice, line):
            operation.work[machine] = work
        of_row.setdefault(row, []).append(operation)
        if count % 4096 == 0:
            check_size_at(source, line, operations=size, options=count, machines=len(machines))
    _check_rows_without_times(table, labels, jobs, of_row.keys())
    _add_waits_and_families(table, of_row, times)
    steps = [(job, step) for job in jobs for step in jobs[job].values()]
    for job, step in steps:
        if not step.work:
            raise source.error_in(step.line, f"operation {step.name} of {job} has no machine")
    warn_of_placeholder(source, [[work.typed for work in step.work.values()] for _, step in steps])
    for what, names in (("jobs", jobs), ("machines", machines.values())):
        if pair := look_alike(names):
            source.warn(
                None,
                f"{listed(pair)} are read as two {what}, though they differ only in punctuation",
            )
    return _in_order(table, layout, jobs, list(machines.values()))


class _WorkReader:
    def __init__(self, table: Table, layout: Layout, times: Times) -> None:
        self.table, self.times, self.is_matrix = table, times, layout.machines is not None
        self.setups, self.costs, self.quantities = map(self._values, ("setup", "cost", "quantity"))

    def __call__(self, choice: Choice, line: int) -> Work | None:
        """None where the machine cannot run it."""
        row, _, cell, column = choice
        if (typed := self._typed(cell, line)) is None:
            return None
        time, setup = self.times.length(self.table, column, cell, line), self.setups[row] or 0
        if column.role == "time_per_unit":
            return Work(line, typed, setup, time, self.costs[row], self.quantities[row])
        return Work(line, typed, setup + time, 0, self.costs[row], None)

    def _typed(self, cell: str, line: int) -> Time | None:
        source = self.table.source
        if CANNOT_RUN.fullmatch(cell):
            return None
        typed, _ = self.table.number.length(cell, line, may_be_negative=True)
        if typed == source.options.placeholder:
            return None
        if typed == 0 and self.is_matrix and source.options.cannot_run is None:
            choices = f"set {option('cannot_run', 0)}; if zero times are real, {option('cannot_run', 'none')}"
            raise source.error(line, f'has a 0, which may mean "cannot run". If it does, {choices}')
        if typed < 0:
            hint = option("cannot_run", format_number(typed))
            raise source.error(
                line, f'has a negative time, {cell}. If it means "cannot run", set {hint}'
            )
        return typed

    def _values(self, what: str) -> list[Time | None]:
        """By row."""
        table, values = self.table, list[Time | None]([None] * len(self.table.lines))
        for column in (column for column, use in table.used.items() if use == what):
            for row, (line, cell) in enumerate(zip(table.lines, column.cells, strict=True)):
                if not is_blank(cell):
                    values[row] = (
                        self.times.length(table, column, cell, line)
                        if what == "setup"
                        else table.number(cell, line, what)
                    )
        return values


def _check_rows_without_times(
    table: Table, labels: Labels, jobs: Collection[str], with_times: Set[int]
) -> None:
    """Such a row may name the job of those under it, or be a remark."""
    steps = [column for column, what in table.used.items() if what in ("operation", "sequence")]
    remarks = []
    for row in sorted(set(range(len(table.lines))) - with_times):
        line, job = table.lines[row], labels.jobs[row]
        if any(column.cells[row] for column in steps):
            raise table.source.error_in(
                line, f"operation {labels.names[row]} of {job} has no machine"
            )
        heads_job = labels.jobs[row + 1 : row + 2] == [job] and labels.jobs[row - 1 : row] != [job]
        if job not in jobs or not heads_job:
            remarks.append(line)
    if not jobs:
        raise table.source.error(table.header, "is a header with no rows of times under it")
    if remarks:
        table.source.warn(
            None, f"left out, for want of an operation: {table.source.place(*remarks)}"
        )


def _add_waits_and_families(table: Table, of_row: dict[int, list[Operation]], times: Times) -> None:
    for column, what in table.used.items():
        for row, operations in of_row.items() if what in ("wait", "family") else ():
            line, cell = table.lines[row], column.cells[row]
            if not cell or (what == "wait" and is_blank(cell)):
                continue
            value = times.length(table, column, cell, line) if what == "wait" else cell
            for operation in operations:
                if (earlier := getattr(operation, what)) is None:
                    setattr(operation, what, value)
                elif name_key(str(earlier)) != name_key(str(value)):
                    cause = f"gives operation {operation.name} another {what} than a row above, but it can have only one"
                    raise table.source.error(line, cause)


def _in_order(
    table: Table, layout: Layout, jobs: dict[str, dict[str, Operation]], machines: list[str]
) -> Routing:
    """By their numbers, where they have them. A matrix keeps its order of jobs and machines."""

    def numbered(labels: Iterable[str]) -> list[str]:
        return in_numbered_order(listing := list(labels)) or listing

    is_long = layout.machines is None
    if is_long and (
        job := next((job for job in jobs if not in_numbered_order(list(jobs[job]))), "")
    ):
        table.source.warn(
            None,
            f"the operations of {job} are not numbered, so they run in the order of their rows",
        )
    operations = {
        job: [jobs[job][key] for key in numbered(jobs[job])]
        for job in (numbered(jobs) if is_long else jobs)
    }
    return Routing(layout.machines or numbered(machines), operations)
