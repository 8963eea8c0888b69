"""Reads a planner's sheet of changeovers."""

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.names import name_key, quoted_list
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.grids import Changeovers
from dipso_core.model.times import Time

from .departed import Slips
from .machines import Machines
from .name_index import Members, NameIndex
from .times import TimeReader

# Times by the numbers of the old family and the new one.
_PairTimes = dict[tuple[int, int], Time]


def read_changeovers(
    table: Table, machines: Machines, families: NameIndex, times: TimeReader
) -> list[Changeovers | None]:
    """Return each machine's matrix, or None if it has no changeovers.

    A row that names no machine holds for all, and one that names a work centre for its machines,
    unless a machine has its own row for that pair. An unlimited machine has no changeovers.
    """
    for_all, by_group = _read_rows(table, machines, families, times)
    by_machine: dict[int, _PairTimes] = {}
    for group in sorted(by_group, key=len, reverse=True):
        for machine in group:
            by_machine.setdefault(machine, {}).update(by_group[group])
    size = len(families.names)
    check_size_at(table.source, None, changeovers=(1 + len(by_machine)) * size**2)
    shared = _matrix(for_all, size) if for_all else None
    matrices = [None if row.is_unlimited else shared for row in machines.rows]
    for machine, own in by_machine.items():
        if not machines.rows[machine].is_unlimited:
            matrices[machine] = _matrix(for_all | own, size)
    return matrices


def departed_families(table: Table, routed: list[str]) -> list[str]:
    """Return the families that left the routing with their orders, and so are only here.

    A machine may still be set up for one. A name that is nearly a routed one is a slip.
    """
    keys = set(map(name_key, routed))
    slips = Slips(dict.fromkeys(routed))
    names = dict.fromkeys([*table.likeliest("from").cells, *table.likeliest("to").cells])
    unknown = [name for name in names if name and name_key(name) not in keys]
    departed = [name for name in unknown if not slips.meant_by(name)]
    if departed:
        cause = f"no operation is of these families any more: {quoted_list(departed)}"
        table.source.warn(None, cause)
    return departed


def _read_rows(
    table: Table, machines: Machines, families: NameIndex, times: TimeReader
) -> tuple[_PairTimes, dict[Members, _PairTimes]]:
    """Return the times that hold for all machines, and those of the named ones."""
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
    by_group: dict[Members, _PairTimes] = {}
    for line, machine, old, new, time_cell in rows:
        for heading, cell in (("from", old), ("to", new), ("time", time_cell)):
            if not cell:
                raise source.error(line, f"has nothing under {heading}")
        known = for_all
        if machine:
            group = machines.members(machine, source, line)
            if group and all(machines.rows[member].is_unlimited for member in group):
                raise source.error(line, f"gives {machine} a changeover, but it is unlimited")
            known = by_group.setdefault(group, {})
        time = times.duration(table, time_column, time_cell, line)
        pair = (families.number(old, source, line), families.number(new, source, line))
        if known.setdefault(pair, time) != time:
            cause = f"repeats the changeover from {old} to {new}, with another time"
            raise source.error(line, cause)
    return for_all, by_group


def _matrix(times: _PairTimes, size: int) -> Changeovers:
    return Changeovers(
        tuple(times.get((old, new), 0) for new in range(size)) for old in range(size)
    )
