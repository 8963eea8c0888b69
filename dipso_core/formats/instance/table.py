"""A spreadsheet: a long table with one row a choice, or a matrix with one column a machine."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from dipso_core.formats.names import name_key, operation_key
from dipso_core.formats.source import Source, option
from dipso_core.formats.spreadsheet.cells import TimeReader, in_numbered_order
from dipso_core.formats.spreadsheet.sheet import Sheet, heading, read_sheet

from .draft import Draft, Step, check_size_at

_CANNOT_RUN = re.compile(r"(?i)|x|×|[-–—−]+|n/?a|inf|∞")
_NOT_MACHINES = re.compile(r"note|comment|remark|description|customer|due(date)?|deadline|quantity|qty|priority|total")


class Cell(NamedTuple):
    line: int
    job: str
    operation: str
    machine: str
    time: str


def read_table(source: Source) -> Draft:
    wanted = "job, operation, machine and time, or with job, operation and one column a machine"
    sheet = read_sheet(source, _is_header, wanted)
    is_long = "machine" in sheet.columns
    for name in ("operation", "time") if is_long else ():
        if name not in sheet.columns:
            raise source.error(sheet.header.line, f"has a machine column, but none named {name}")
    machine_columns = {} if is_long else _machine_columns(source, sheet)
    cells = _one_spelling(list(_cells(source, sheet, machine_columns)))
    if not cells:
        raise source.error(sheet.header.line, "is a header with no rows under it")
    machines = list(machine_columns) or list(dict.fromkeys(cell.machine for cell in cells))
    check_size_at(source, None, machines=len(machines))
    draft = Draft((is_long and in_numbered_order(machines)) or machines)
    index = {name: k for k, name in enumerate(draft.machine_names)}
    read_time = TimeReader(source, sheet.delimiter, (cell.time for cell in cells))
    jobs: dict[str, dict[str, Step]] = {}
    for line, job, operation, machine, text in cells:
        step = jobs.setdefault(job, {}).setdefault(operation, Step(operation, line, {}))
        if (index.get(machine) in step.times) if is_long else step.line != line:
            on_machine = f" on {machine}" if is_long else ""
            raise source.error(line, f"repeats operation {operation} of {job}{on_machine}")
        if not _CANNOT_RUN.fullmatch(text):
            step.times[index[machine]] = time = read_time(text, line)
            if time == 0 and not is_long and source.options.cannot_run is None:
                choices = (
                    f"If it does, set {option('cannot_run', 0)}; if zero times are real, {option('cannot_run', 'none')}"
                )
                raise source.error(line, f'has a 0, which may mean "cannot run". {choices}')
    for job in (is_long and in_numbered_order(list(jobs))) or jobs:
        draft.jobs[job] = [jobs[job][name] for name in in_numbered_order(list(jobs[job])) or jobs[job]]
    if is_long and (job := next((job for job in jobs if not in_numbered_order(list(jobs[job]))), "")):
        source.warn(None, f"the operations of {job} are not numbered, so they run in the order of their rows")
    return draft


def _is_header(columns: dict[str, int]) -> bool:
    return "job" in columns and ("operation" in columns or {"machine", "time"} <= columns.keys())


def _machine_columns(source: Source, sheet: Sheet) -> dict[str, int]:
    line, names = sheet.header
    labels = sheet.columns["job"], sheet.columns["operation"]
    if "time" in sheet.columns:
        raise source.error(line, "has a time column, but none named machine")
    columns: dict[str, int] = {}
    taken: set[str] = set()
    for column, name in enumerate(names):
        if column in labels or (not name and (column < max(labels) or not any(names[column:]))):
            continue
        if _NOT_MACHINES.fullmatch(heading(name)) or heading(name) in ("job", "operation"):
            source.warn(line, f"has the column {name!r}, which is taken for no machine and is left out")
        elif name_key(name) in taken:
            raise source.error(line, f"has the machine {name!r} twice")
        else:
            label = name or f"column {column + 1}"
            columns[label] = column
            taken.add(name_key(label))
    if not columns:
        raise source.error(line, "has no machine columns")
    check_size_at(source, line, machines=len(columns))
    return columns


def _cells(source: Source, sheet: Sheet, machine_columns: dict[str, int]) -> Iterator[Cell]:
    """Each time in the table, and at least one cell a row. A blank job, or long table's operation, is the one above."""
    job = operation = ""
    seen, count = set(), 0
    for line, row in sheet.rows:
        named = {name: row[column] for name, column in sheet.columns.items()}
        operation = named["operation"] or (operation if named["job"] in ("", job) and not machine_columns else "")
        job = named["job"] or job
        required = {"job": job, "operation": operation}
        if machine_columns:
            times = [
                (name, row[column])
                for name, column in machine_columns.items()
                if not _CANNOT_RUN.fullmatch(row[column])
            ]
        else:
            times = [(named["machine"], named["time"])]
            required |= {"machine": named["machine"], "time": named["time"]}
        if missing := [name for name, value in required.items() if not value]:
            raise source.error(line, f"has no {missing[0]}")
        seen.add((job, operation))
        check_size_at(source, line, operations=len(seen), options=(count := count + len(times)))
        yield from (Cell(line, job, operation, machine, time) for machine, time in times or [("", "")])


def _one_spelling(cells: list[Cell]) -> list[Cell]:
    """Names that differ only in how they are typed are one name, spelled as it first appears."""
    jobs: dict[str, str] = {}
    operations: dict[tuple[str, str], str] = {}
    machines: dict[str, str] = {}

    @cache  # a row's names come again for each of its machines
    def step(job: str, operation: str) -> tuple[str, str]:
        job = jobs.setdefault(name_key(job), job)
        return job, operations.setdefault((job, operation_key(operation)), operation)

    return [
        Cell(line, *step(job, operation), machines.setdefault(name_key(machine), machine), time)
        for line, job, operation, machine, time in cells
    ]
