"""One row a job, with a machine and a time for each step: side by side, or as a grid of machines and one of times."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby
from typing import NamedTuple

from dipso_core.formats.names import name_key
from dipso_core.formats.spreadsheet.files import Sheets
from dipso_core.formats.spreadsheet.grid import Grid, Row, check_cells, warn_of_hidden
from dipso_core.formats.spreadsheet.headings import Heading, meanings_of, words_of
from dipso_core.formats.spreadsheet.table import Column, Table

from .choices import CANNOT_RUN
from .labels import JOB_ROLES

_MACHINES = {"machine", "machines", "route"}


class Block(NamedTuple):
    """Cells with blanks or an edge all round: a header, and rows that begin with a job's name."""

    grid: Grid
    titles: list[str]
    header: Row
    rows: list[Row]

    @property
    def shape(self) -> tuple[int, list[str]]:
        return len(self.header.cells), sorted(name_key(row.cells[0]) for row in self.rows)


def side_by_side(table: Table) -> Table | None:
    """As a long table, if it has no operations, and as many columns of machines as of times."""
    machines, times = (
        [c for c in table.columns if _stem(c) & kind] for kind in (_MACHINES, {"time"})
    )
    if (
        not table.having(*JOB_ROLES)
        or table.having("operation", "sequence")
        or not 1 < len(machines) == len(times)
    ):
        return None
    steps = [
        (row, i)
        for row in range(len(table.lines))
        for i, pair in enumerate(zip(machines, times, strict=True))
        if any(not CANNOT_RUN.fullmatch(c.cells[row]) for c in pair)
    ]
    others = [column for column in table.columns if column not in (*machines, *times)]
    for column in others:
        column.cells = [column.cells[row] for row, _ in steps]
    pairs = [(str(i + 1), machines[i].cells[row], times[i].cells[row]) for row, i in steps]
    table.source.notes.append(
        f"{len(machines)} steps, each with a column for its machine and one for its time"
    )
    long = replace(table, lines=[table.lines[row] for row, _ in steps], columns=others)
    return _with_steps(long, pairs, times[0].heading.unit)


def two_grids(sheets: Sheets) -> Table | None:
    """As a long table, if just two blocks have the same jobs and as many steps."""
    for delimiter in dict.fromkeys(grid.delimiter for grids in sheets.values() for grid in grids):
        blocks = [
            block
            for grids in sheets.values()
            for grid in grids
            if grid.delimiter == delimiter
            for block in _blocks(grid)
        ]
        alike = [pair for pair in combinations(blocks[:30], 2) if pair[0].shape == pair[1].shape]
        found = [(a, b) for pair in alike for a, b in (pair, pair[::-1]) if _holds_machines(a, b)]
        if len(found) == 1:
            return _joined(*found[0])
    return None


def _stem(column: Column) -> set[str]:
    """What "Machine 2" is, or the heading that spans the column."""
    own = (
        Heading.of(re.sub(r"\d+", " ", column.name)).meanings.keys()
        if column.role != "ignore"
        else set()
    )
    return (
        set(own)
        if own & {*_MACHINES, "time"} or column.role
        else set(Heading.of(column.group).meanings)
    )


def _blocks(grid: Grid) -> Iterator[Block]:
    rows = [row for row in grid.read() if any(row.cells)]
    for _, run in groupby(enumerate(rows), lambda numbered: numbered[1].line - numbered[0]):
        lines = [row for _, row in run]
        filled = sorted({k for row in lines for k, cell in enumerate(row.cells) if cell})
        for _, span in groupby(enumerate(filled), lambda numbered: numbered[1] - numbered[0]):
            places = [k for _, k in span]
            part = [
                Row(line, [cells[k] if k < len(cells) else "" for k in places])
                for line, cells in lines
            ]
            titles = [grid.source.sheet or ""]
            while part and len(set(filter(None, part[0].cells))) < 2:
                titles += part.pop(0).cells
            if len(part) > 1 and len(places) > 2:
                yield Block(
                    grid,
                    [*titles, part[0].cells[0]],
                    part[0],
                    [row for row in part[1:] if any(row.cells)],
                )


def _holds_machines(block: Block, other: Block) -> bool:
    """By its titles, or by names where the other has numbers. The other must not be about something else."""
    mine, others = (
        {
            meaning
            for title in b.titles
            for word in (title, *words_of(title))
            for meaning in meanings_of(word)
        }
        for b in (block, other)
    )
    has_names = all(
        re.search(r"[^\W\d]", cell) for row in block.rows for cell in row.cells[1:] if cell
    )
    steps = [
        [cell for cell in row.cells[1:] if not CANNOT_RUN.fullmatch(cell)] for row in block.rows
    ]
    is_route = all(
        len(set(row)) == len(row)
        and all(c.isdecimal() and len(c) < 5 and int(c) < len(block.header.cells) for c in row)
        for row in steps
    )
    return "time" not in mine and (
        has_names
        or (bool(mine & _MACHINES) and ("time" in others or is_route))
        or ("time" in others and is_route)
    )


def _joined(machines: Block, times: Block) -> Table:
    source, routes = times.grid.source, {name_key(row.cells[0]): row for row in machines.rows}
    for block, what in ((machines, "machines"), (times, "times")):
        where = block.grid.source
        for line, cells in block.rows:
            check_cells(where, [line] * len(cells), cells)
        warn_of_hidden(where, block.grid.hidden, [row.line for row in block.rows], {})
        sheet = f"sheet {where.sheet!r}, " if where.sheet else ""
        source.notes.append(
            f"a grid of {what}, with a row a job: {sheet}from {where.place(block.header.line)}"
        )
    steps = [
        (line, cells[0], (str(i), machine, time))
        for line, cells in times.rows
        for i, (machine, time) in enumerate(
            zip(routes[name_key(cells[0])].cells[1:], cells[1:], strict=True), 1
        )
        if not CANNOT_RUN.fullmatch(machine) or not CANNOT_RUN.fullmatch(time)
    ]
    jobs = Column(-1, Heading.of("job"), "job", 0, [job for _, job, _ in steps])
    table = Table(
        source, times.header.line, [line for line, _, _ in steps], [jobs], times.grid.delimiter
    )
    unit = next(filter(None, (Heading.of(title).unit for title in times.titles)), None)
    return _with_steps(table, [step for _, _, step in steps], unit)


def _with_steps(table: Table, steps: Sequence[tuple[str, str, str]], unit: str | None) -> Table:
    for k, role in enumerate(("operation", "machine", "time")):
        heading = Heading(role, {role: 0}, unit if role == "time" else None)
        table.columns.append(Column(-1, heading, role, 0, [step[k] for step in steps]))
    return table
