"""Reads a planner's sheets of closures and of overtime, which have the same columns."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from dipso_core.formats.spreadsheet.grid import MidnightCell
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.times import Time

from .cells import is_blank
from .machines import Machines
from .name_index import unknown_name_error
from .staff import Staff
from .times import TimeReader


class PeriodRow(NamedTuple):
    """A closure or a period of overtime, with the line that gives it and any reason."""

    since: Time
    until: Time
    line: int
    reason: str = ""


class Periods(NamedTuple):
    """A sheet's periods, for each machine and for each worker and tool."""

    machines: list[list[PeriodRow]]
    resources: list[list[PeriodRow]]


def read_periods(
    table: Table | None, is_overtime: bool, machines: Machines, staff: Staff, times: TimeReader
) -> Periods:
    """Read a sheet, if there is one.

    A row that names nothing is about all machines. If it is overtime, all workers stay too.
    """
    periods = Periods([[] for _ in machines.rows], [[] for _ in staff.rows])
    if table is None:
        return periods
    everyone = periods.machines + periods.resources if is_overtime else periods.machines
    groups = (MACHINE_ROLES, ("worker",), ("tool",))
    columns = [column for roles in groups if (column := table.take(*roles))]
    reasons = _reasons(table, is_overtime)
    strangers = []
    for row, line in enumerate(table.lines):
        period = _period(table, row, is_overtime, times)._replace(reason=reasons[row])
        filled = [column for column in columns if _is_filled(column, row)]
        owners = [] if filled else everyone
        for column in filled:
            named = _owners(table, column, row, periods, machines, staff)
            if named is None:
                strangers.append(line)
            owners += named or []
        for own in owners:
            own.append(period)
    if strangers:
        place = table.source.place(*dict.fromkeys(strangers))
        table.source.warn(None, f"left out, as no operation needs them: the names in {place}")
    _warn_of_midnights(table)
    return periods


def _reasons(table: Table, is_overtime: bool) -> Sequence[str]:
    """The plan shows why something is closed, but not why it is open."""
    columns = [] if is_overtime else table.spare("reason")
    return table.use(columns[0], "reason").cells if columns else [""] * len(table.lines)


def _warn_of_midnights(table: Table) -> None:
    """A day that is typed into a cell for dates and times looks the same as its 00:00."""
    rows = zip(table.lines, table.likeliest("to").cells, strict=True)
    ends = {line: cell for line, cell in rows if isinstance(cell, MidnightCell)}
    if ends:
        first = next(iter(ends.values()))
        place = table.source.place(*ends)
        table.source.warn(None, f"in {place}, {_midnight_remedy(first)}")


def _midnight_remedy(cell: str) -> str:
    day = datetime.fromisoformat(cell).date()
    next_day = day + timedelta(days=1)
    return (
        f"an end at 00:00 is taken as the start of its day, so {day} is not included. "
        f"To include it, format the cell as a date without a time, or type {next_day} 00:00"
    )


def _is_filled(column: Column, row: int) -> bool:
    """A dash for the machine may mean all or none, so it is looked up, and refused."""
    cell = column.cells[row]
    return bool(cell) if column.role in MACHINE_ROLES else not is_blank(cell)


def _period(table: Table, row: int, is_overtime: bool, times: TimeReader) -> PeriodRow:
    line = table.lines[row]
    from_column = table.likeliest("from")
    to_column = table.likeliest("to")
    from_cell = from_column.cells[row]
    to_cell = to_column.cells[row]
    if is_overtime and not (from_cell and to_cell):
        raise table.source.error(line, f"has no {'end' if from_cell else 'beginning'}")
    if not to_cell:
        raise table.source.error(line, "has no end, so what it closes would never be open again")
    since = times.moment(table, from_column, from_cell, line) if from_cell else 0
    until = times.moment(table, to_column, to_cell, line)
    if from_cell and until <= since:
        what = "overtime" if is_overtime else "a closure"
        cause = f"is {what} from {from_cell} to {to_cell}, which does not end after it begins"
        if until == since and isinstance(to_cell, MidnightCell):
            cause += f": {_midnight_remedy(to_cell)}"
        raise table.source.error(line, cause)
    return PeriodRow(since, until, line)


def _owners(
    table: Table, column: Column, row: int, periods: Periods, machines: Machines, staff: Staff
) -> list[list[PeriodRow]] | None:
    """Return the periods of those that a cell names, or None if it names a mere bystander.

    Any column may name a machine, a worker or a tool. Its heading decides between namesakes.
    """
    name = column.cells[row]
    is_for_machines = column.role in MACHINE_ROLES
    named_machines = machines.roster.find(name)
    resources = staff.find(name)
    if named_machines is not None and (is_for_machines or resources is None):
        return [periods.machines[machine] for machine in named_machines]
    if resources is not None:
        return [periods.resources[resource] for resource in resources]
    if not is_for_machines and not staff.is_listed(column.role or ""):
        return None

    what = "machine" if is_for_machines else column.role
    where = machines.where if is_for_machines else f"{what}s"
    if is_for_machines and staff.rows:
        where += ", and is no worker or tool"
    fault = f"has the {what} {name!r}, which is not in {where}"
    known = machines.roster.known + staff.roster.known
    raise unknown_name_error(table.source, table.lines[row], fault, name, known)
