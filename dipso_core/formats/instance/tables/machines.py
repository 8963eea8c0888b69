"""Reads a planner's sheet of machines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.names import name_key
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.times import Time

from .cells import is_blank, is_unset, read_count, says_unlimited
from .name_index import Members, NameIndex, Roster, unknown_name_error
from .shifts import WeeklyShifts, read_shifts


@dataclass(frozen=True)
class MachineRow:
    """What the sheet says of a machine, or of several that are alike.

    Attributes:
        shifts: When it is open in each week, or None if it always is.
        cost_per_hour: What an hour of its work costs.
        set_up_for: The number of the family that it is set up for at time 0.
        is_unlimited: Whether it runs any number of operations at once.
    """

    shifts: WeeklyShifts | None = None
    cost_per_hour: Time | None = None
    set_up_for: int | None = None
    is_unlimited: bool = False


@dataclass(frozen=True)
class Machines:
    """A shop's machines, each with its row. An error says that they are listed in `where`."""

    rows: list[MachineRow]
    roster: Roster
    where: str

    @property
    def names(self) -> list[str]:
        return self.roster.names

    def members(self, name: str, source: Source, line: int) -> Members:
        """Return the machines that a name in this line stands for. It may be a work centre's."""
        members = self.roster.find(name)
        if members is None:
            fault = f"has the machine {name!r}, which is not in {self.where}"
            raise unknown_name_error(source, line, fault, name, self.roster.known)
        return members


def machines_of_routing(source: Source, names: Sequence[str]) -> Machines:
    roster = Roster()
    for name in names:
        roster.add(name, 1, source, None)
    return Machines([MachineRow()] * len(names), roster, "the routing")


def find_group_columns(table: Table) -> None:
    """Settle which columns hold the work centres and the counts.

    "Work centre" heads the machines themselves, unless another column does.
    """
    machine_column = table.likeliest(*MACHINE_ROLES)
    for column in table.having(*MACHINE_ROLES):
        if column is not machine_column and column.heading.means("work_centre"):
            column.role = "work_centre"
    for column in table.having("count"):
        has_counts = any(re.search(r"\d", cell) or says_unlimited(cell) for cell in column.cells)
        if any(column.cells) and not has_counts and not column.is_named:
            column.role = None
            table.leave_out(column, ", as it holds no numbers")


def read_machines(table: Table, families: NameIndex) -> Machines:
    source = table.source
    rows = zip(
        table.lines,
        table.cells(*MACHINE_ROLES),
        table.cells("shifts"),
        table.cells("cost_per_hour"),
        table.cells("set_up_for"),
        table.cells("count"),
        strict=True,
    )
    machines = Machines([], Roster(), "machines")
    for line, name, shifts, cost, family, count_cell in rows:
        if not name:
            raise source.error(line, "has no machine")
        if machines.roster.find(name) is not None:
            raise source.error(line, f"repeats the machine {name!r}")
        row = MachineRow(
            shifts=read_shifts(source, line, shifts),
            cost_per_hour=_cost(table, cost, line),
            set_up_for=families.number(family, source, line) if family.strip("-") else None,
            is_unlimited=says_unlimited(count_cell),
        )
        count = 1 if row.is_unlimited else read_count(table, count_cell, line)
        check_size_at(source, line, machines=len(machines.rows) + count)
        machines.roster.add(name, count, source, line)
        machines.rows.extend([row] * count)
    if not table.lines:
        raise source.error(table.header_line, "is a header with no machines under it")
    _add_work_centres(table, machines.roster)
    return machines


def _add_work_centres(table: Table, roster: Roster) -> None:
    centres: dict[str, tuple[str, int, list[int]]] = {}
    rows = zip(table.lines, table.cells(*MACHINE_ROLES), table.cells("work_centre"), strict=True)
    for line, machine, centre in rows:
        if not is_blank(centre):
            _, _, members = centres.setdefault(name_key(centre), (centre, line, []))
            members += roster.find(machine) or ()
    for centre, line, members in centres.values():
        namesake = roster.find(centre)
        if namesake is None:
            roster.add_group(centre, tuple(members))
        elif namesake != tuple(members):
            table.source.warn(
                line,
                f"has the work centre {centre!r}, which is left out, as a machine has that name. "
                "Give all of its machines a work centre of another name, and use that in the "
                "routing and as the workers' skill. If they are alike, raise the count of "
                f"{centre!r} instead",
            )


def _cost(table: Table, cell: str, line: int) -> Time | None:
    if is_unset(cell):
        return None
    amount = cell.strip("$€£¥ ")
    # Stripping makes plain text of a workbook's number, so the cell itself is used if it can be.
    return table.numbers.read(cell if amount == cell else amount, line, "cost")
