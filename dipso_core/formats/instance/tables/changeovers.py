"""Reads a planner's sheet of changeovers."""

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.grids import Changeovers
from dipso_core.model.times import Time

from .name_index import NameIndex
from .times import TimeReader

# Times by the numbers of the old family and the new one.
_PairTimes = dict[tuple[int, int], Time]


def read_changeovers(
    table: Table, machines: NameIndex, families: NameIndex, times: TimeReader
) -> list[Changeovers | None]:
    """Return each machine's matrix, or None if it has no changeovers.

    A row that names no machine holds for all, unless a machine has its own row for that pair.
    """
    for_all, by_machine = _read_rows(table, machines, families, times)
    size = len(families.names)
    check_size_at(table.source, None, changeovers=(1 + len(by_machine)) * size**2)
    shared = _matrix(for_all, size) if for_all else None
    return [
        _matrix(for_all | by_machine[machine], size) if machine in by_machine else shared
        for machine in range(len(machines.names))
    ]


def _read_rows(
    table: Table, machines: NameIndex, families: NameIndex, times: TimeReader
) -> tuple[_PairTimes, dict[int, _PairTimes]]:
    """Return the times that hold for all machines, and those of single machines."""
    source = table.source
    time_column = table.likeliest("time")
    rows = zip(
        table.lines,
        table.cells(*MACHINE_ROLES),
        table.cells("from"),
        table.cells("to"),
        time_column.cells,
        strict=True,
    )
    for_all: _PairTimes = {}
    by_machine: dict[int, _PairTimes] = {}
    for line, machine, old, new, time_cell in rows:
        for heading, cell in (("from", old), ("to", new), ("time", time_cell)):
            if not cell:
                raise source.error(line, f"has nothing under {heading}")
        known = for_all
        if machine:
            known = by_machine.setdefault(machines.number(machine, source, line), {})
        time = times.duration(table, time_column, time_cell, line)
        pair = (families.number(old, source, line), families.number(new, source, line))
        if known.setdefault(pair, time) != time:
            cause = f"repeats the changeover from {old} to {new}, with another time"
            raise source.error(line, cause)
    return for_all, by_machine


def _matrix(times: _PairTimes, size: int) -> Changeovers:
    return Changeovers(
        tuple(times.get((old, new), 0) for new in range(size)) for old in range(size)
    )
