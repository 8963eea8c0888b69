"""A long table has a row for each machine that can run an operation, or for a list of them."""

from collections.abc import Iterator, Sequence

from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.limits import InstanceError

from .layout import Layout, TimeCell
from .lists import machines_by_cell, time_for_each_machine


def long_layout(table: Table, has_quantity: bool, known_machines: Sequence[str]) -> Layout:
    columns = _time_columns(table, has_quantity)
    return Layout("a long table", columns, None, _time_cells(table, columns, known_machines))


def _time_columns(table: Table, has_quantity: bool) -> list[Column]:
    """Choose the column of whole times, that of times per unit, or both."""
    whole = table.having("time")[:1]
    if not table.has("time_per_unit"):
        return whole
    per_unit = table.likeliest("time_per_unit")
    if not has_quantity:
        if whole:
            return whole
        # A heading such as "Run time" is per unit only where there is a quantity.
        if per_unit.heading.means("time") and not per_unit.is_named:
            per_unit.role = "time"
    columns = [*whole, per_unit]
    return [column for column in columns if column.is_named] or columns


def _time_cells(
    table: Table, time_columns: list[Column], known_machines: Sequence[str]
) -> Iterator[TimeCell]:
    machine_column = table.use(table.likeliest(*MACHINE_ROLES), "machine")
    machines_in = machines_by_cell(table.source, machine_column, known_machines)
    for row, (line, cell) in enumerate(zip(table.lines, machine_column.cells, strict=True)):
        filled = [column for column in time_columns if column.cells[row]]
        if len(filled) > 1:
            raise _two_times_error(table, line, filled)
        if not cell and not filled:
            continue
        if not cell:
            raise table.source.error(line, "has no machine")
        if not filled:
            raise table.source.error(line, "has no time")

        column = filled[0]
        machines = machines_in[cell]
        if machines == [cell]:
            yield TimeCell(row, cell, column.cells[row], column)
        else:
            times = time_for_each_machine(table.source, line, column.cells[row], len(machines))
            for machine, time in zip(machines, times, strict=True):
                yield TimeCell(row, machine, time, column)


def _two_times_error(table: Table, line: int, columns: list[Column]) -> InstanceError:
    options = table.source.options
    hints = [options.columns_hint(**{column.role or "": column.name}) for column in columns]
    cause = f"has a time and a time per unit. Choose with {' or '.join(hints)}"
    return table.source.error(line, cause)
