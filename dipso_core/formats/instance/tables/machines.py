"""Reads a planner's sheet of machines."""

from dataclasses import dataclass

from dipso_core.formats.names import name_key
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.times import Time

from .cells import is_unset
from .name_index import NameIndex
from .shifts import WeeklyShifts, weekly_shifts


@dataclass(frozen=True)
class MachineRow:
    """What the sheet says of one machine.

    Attributes:
        name: Its name.
        shifts: When it is open in each week, or None if it always is.
        cost_per_hour: What an hour of its work costs.
        set_up_for: The number of the family that it is set up for at time 0.
    """

    name: str
    shifts: WeeklyShifts | None = None
    cost_per_hour: Time | None = None
    set_up_for: int | None = None


def read_machines(table: Table, families: NameIndex) -> list[MachineRow]:
    source = table.source
    rows = zip(
        table.lines,
        table.cells(*MACHINE_ROLES),
        table.cells("shifts"),
        table.cells("cost_per_hour"),
        table.cells("set_up_for"),
        strict=True,
    )
    machines: dict[str, MachineRow] = {}
    for line, name, shifts, cost, family in rows:
        if not name:
            raise source.error(line, "has no machine")
        if name_key(name) in machines:
            raise source.error(line, f"repeats the machine {name!r}")
        machines[name_key(name)] = MachineRow(
            name,
            shifts=_shifts(table, shifts, line),
            cost_per_hour=_cost(table, cost, line),
            set_up_for=families.number(family, source, line) if family.strip("-") else None,
        )
    if not machines:
        raise source.error(table.header_line, "is a header with no machines under it")
    return list(machines.values())


def _shifts(table: Table, cell: str, line: int) -> WeeklyShifts | None:
    try:
        return weekly_shifts(cell)
    except ValueError as error:
        raise table.source.error(line, str(error)) from None


def _cost(table: Table, cell: str, line: int) -> Time | None:
    if is_unset(cell):
        return None
    amount = cell.strip("$€£¥ ")
    # Stripping makes plain text of a workbook's number, so the cell itself is used if it can be.
    return table.numbers.read(cell if amount == cell else amount, line, "cost")
