"""Rewrites a routing that has a row for each job as a long table.

Each step of such a job is a pair of a machine and a time. The two stand side by side in the row, or
at the same place in a grid of machines and a grid of times.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from dipso_core.formats.names import name_key
from dipso_core.formats.spreadsheet.files import Sheets
from dipso_core.formats.spreadsheet.grid import (
    Grid,
    GridRow,
    check_cells,
    count_distinct,
    warn_of_hidden,
)
from dipso_core.formats.spreadsheet.headings import Heading, meanings_of, words_of
from dipso_core.formats.spreadsheet.roles import JOB_ROLES, OPERATION_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table

from .cells import has_value

_MACHINE_MEANINGS = {"machine", "machines", "route"}
# Only so many blocks are compared, each with each other.
_MAX_BLOCKS = 30


class _Pair(NamedTuple):
    """One step of a job, with the index of the job's row."""

    row: int
    operation: str
    machine: str
    time: str


class _JobGrid(NamedTuple):
    """A block of cells with blanks or an edge all round, whose rows begin with a job's name."""

    grid: Grid
    titles: list[str]
    header: GridRow
    rows: list[GridRow]

    @property
    def width(self) -> int:
        return len(self.header.cells)

    @property
    def jobs(self) -> list[str]:
        return [row.cells[0] for row in self.rows]

    @property
    def steps(self) -> list[list[str]]:
        """The cells after each job's name."""
        return [row.cells[1:] for row in self.rows]

    @property
    def title_meanings(self) -> set[str]:
        texts = [text for title in self.titles for text in (title, *words_of(title))]
        return {meaning for text in texts for meaning in meanings_of(text)}

    def matches(self, other: "_JobGrid") -> bool:
        """Tell whether the two have the same jobs, and as many steps."""
        if self.width != other.width:
            return False
        return sorted(map(name_key, self.jobs)) == sorted(map(name_key, other.jobs))


def side_by_side(table: Table) -> Table | None:
    """Rewrite a table that has no operations, and as many columns of machines as of times."""
    if not table.has(*JOB_ROLES) or table.has(*OPERATION_ROLES):
        return None
    machines = [column for column in table.columns if _meanings(column) & _MACHINE_MEANINGS]
    times = [column for column in table.columns if "time" in _meanings(column)]
    if len(machines) < 2 or len(machines) != len(times):
        return None
    pairs: list[_Pair] = []
    for row in range(len(table.lines)):
        machine_cells = [column.cells[row] for column in machines]
        time_cells = [column.cells[row] for column in times]
        pairs += _pairs(row, machine_cells, time_cells)
    note = f"{len(machines)} steps, each with a column for its machine and one for its time"
    table.source.notes.append(note)
    others = [column for column in table.columns if column not in (*machines, *times)]
    return _long_table(replace(table, columns=others), pairs, times[0].heading.unit)


def two_grids(sheets: Sheets) -> Table | None:
    """Join a grid of machines and one of times, if the sheets hold just one such couple."""
    grids = [grid for sheet in sheets.values() for grid in sheet]
    for delimiter in dict.fromkeys(grid.delimiter for grid in grids):
        blocks = [
            block for grid in grids if grid.delimiter == delimiter for block in _job_grids(grid)
        ]
        couples = []
        for one, other in combinations(blocks[:_MAX_BLOCKS], 2):
            if one.matches(other):
                couples += [(one, other), (other, one)]
        fitting = [(machines, times) for machines, times in couples if _is_routing(machines, times)]
        if len(fitting) == 1:
            return _joined(*fitting[0])
    return None


def _meanings(column: Column) -> set[str]:
    """Return what a heading such as "Machine 2" means without its number, or else its group."""
    if column.role == "ignore":
        return set()
    own = Heading.of(re.sub(r"\d+", " ", column.name))
    if column.role or own.means(*_MACHINE_MEANINGS, "time"):
        return set(own.meanings)
    return set(Heading.of(column.group).meanings)


def _pairs(row: int, machines: Sequence[str], times: Sequence[str]) -> Iterator[_Pair]:
    for number, (machine, time) in enumerate(zip(machines, times, strict=True), 1):
        if has_value(machine) or has_value(time):
            yield _Pair(row, str(number), machine, time)


def _long_table(jobs: Table, pairs: list[_Pair], unit: str | None) -> Table:
    """Repeat each row of the jobs' table for each of its pairs, with three more columns."""
    columns = [
        replace(column, cells=[column.cells[pair.row] for pair in pairs]) for column in jobs.columns
    ]
    columns += [
        _new_column("operation", [pair.operation for pair in pairs]),
        _new_column("machine", [pair.machine for pair in pairs]),
        _new_column("time", [pair.time for pair in pairs], unit),
    ]
    return replace(jobs, lines=[jobs.lines[pair.row] for pair in pairs], columns=columns)


def _new_column(role: str, cells: list[str], unit: str | None = None) -> Column:
    return Column(index=-1, heading=Heading(role, {role: 0}, unit), role=role, rank=0, cells=cells)


def _job_grids(grid: Grid) -> Iterator[_JobGrid]:
    """Cut a grid at its empty rows, and each part at its empty columns."""
    by_line = {row.line: row for row in grid.rows() if any(row.cells)}
    for lines in _runs(list(by_line)):
        rows = [by_line[line] for line in lines]
        filled = {k for row in rows for k, cell in enumerate(row.cells) if cell}
        for columns in _runs(sorted(filled)):
            block = [GridRow(row.line, [row.cell(k) for k in columns]) for row in rows]
            titles = [grid.source.sheet or ""]
            while block and count_distinct(block[0].cells) < 2:
                titles += block.pop(0).cells
            if len(block) > 1 and len(columns) > 2:
                header, *below = block
                titles.append(header.cells[0])
                yield _JobGrid(grid, titles, header, [row for row in below if any(row.cells)])


def _runs(numbers: list[int]) -> list[list[int]]:
    """Group numbers into runs of consecutive ones."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return runs


def _is_routing(machines: _JobGrid, times: _JobGrid) -> bool:
    """Tell whether the first grid holds the machines, and the second their times."""
    if "time" in machines.title_meanings:
        return False
    has_names = all(re.search(r"[^\W\d]", cell) for row in machines.steps for cell in row if cell)
    if has_names:
        return True
    # Of two grids of numbers, two of these three signs must agree.
    signs = [
        not machines.title_meanings.isdisjoint(_MACHINE_MEANINGS),
        "time" in times.title_meanings,
        all(_is_route(row, machines.width) for row in machines.steps),
    ]
    return signs.count(True) >= 2


def _is_route(cells: list[str], width: int) -> bool:
    """Tell whether the cells are different numbers, none higher than the number of steps."""
    values = [cell for cell in cells if has_value(cell)]
    if len(set(values)) < len(values):
        return False
    return all(cell.isdecimal() and len(cell) < 5 and int(cell) < width for cell in values)


def _joined(machines: _JobGrid, times: _JobGrid) -> Table:
    _check_and_note(machines, "machines")
    _check_and_note(times, "times")
    routes = dict(zip(map(name_key, machines.jobs), machines.steps, strict=True))
    pairs: list[_Pair] = []
    for row, (job, time_cells) in enumerate(zip(times.jobs, times.steps, strict=True)):
        pairs += _pairs(row, routes[name_key(job)], time_cells)
    jobs = Table(
        source=times.grid.source,
        header_line=times.header.line,
        lines=[row.line for row in times.rows],
        columns=[_new_column("job", times.jobs)],
        delimiter=times.grid.delimiter,
    )
    units = [Heading.of(title).unit for title in times.titles]
    return _long_table(jobs, pairs, next((unit for unit in units if unit), None))


def _check_and_note(block: _JobGrid, what: str) -> None:
    source = block.grid.source
    for line, cells in block.rows:
        check_cells(source, [line] * len(cells), cells)
    warn_of_hidden(source, block.grid.hidden, [row.line for row in block.rows], {})
    place = f"from {source.place(block.header.line)}"
    if source.sheet:
        place = f"sheet {source.sheet!r}, {place}"
    source.notes.append(f"a grid of {what}, with a row a job: {place}")
