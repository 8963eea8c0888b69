"""Reads a planner's sheet of closures."""

from typing import NamedTuple

from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.times import Time

from .name_index import NameIndex
from .times import TimeReader


class ClosureRow(NamedTuple):
    """A period in which a machine is closed, and the line that says so."""

    since: Time
    until: Time
    line: int


def read_closures(table: Table, machines: NameIndex, times: TimeReader) -> list[list[ClosureRow]]:
    """Return the closures of each machine. A row that names no machine closes them all."""
    source = table.source
    from_column = table.likeliest("from")
    to_column = table.likeliest("to")
    names = table.cells(*MACHINE_ROLES)
    rows = zip(table.lines, names, from_column.cells, to_column.cells, strict=True)

    closures: list[list[ClosureRow]] = [[] for _ in machines.names]
    for line, name, from_cell, to_cell in rows:
        if not to_cell:
            raise source.error(line, "has no end, so the machine would never be open again")
        since = times.moment(table, from_column, from_cell, line) if from_cell else 0
        until = times.moment(table, to_column, to_cell, line)
        if from_cell and until <= since:
            raise source.error(
                line,
                f"is a closure from {from_cell} to {to_cell}, which does not end after it begins",
            )
        closed = [machines.number(name, source, line)] if name else range(len(closures))
        for machine in closed:
            closures[machine].append(ClosureRow(since, until, line))
    return closures
