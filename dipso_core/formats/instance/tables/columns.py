"""Claims the columns of numbers and dates, before any of their cells is read.

The unit, the start and the order of day and month are settled for the whole shop, so all the
columns that bear on them must be known first.
"""

import re

from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES, role_in_words
from dipso_core.formats.spreadsheet.table import Column, Table, joined_names

from .cells import has_value
from .demands import claim_staff_columns
from .layout import Layout
from .sheets import Tables, order_table
from .times import TimedColumns

# The other columns of dates, by sheet and role.
_MOMENTS = (
    ("closures", "from"),
    ("closures", "to"),
    ("overtime", "from"),
    ("overtime", "to"),
    ("pins", "not_before"),
)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?")


def claim_columns(tables: Tables, layout: Layout) -> TimedColumns:
    """Claim the columns, and return those that hold durations or dates."""
    durations = _claim_routing_columns(tables["routing"], layout)
    claim_staff_columns(tables)
    durations += tables["routing"].used_as("attended")

    orders = order_table(tables)
    _claim_order_columns(orders, layout)
    if not layout.per_unit_columns and orders.has("quantity"):
        _settle_spare_quantities(orders, layout, tables.get("progress"))
    moments = [(orders, column) for column in orders.used_as("release", "due")]

    _leave_out_timesheet(tables)
    for name, role in _MOMENTS:
        if name in tables and (column := tables[name].take(role)):
            moments.append((tables[name], column))
    if changeovers := tables.get("changeovers"):
        durations.append(changeovers.use(changeovers.likeliest("time"), "time"))

    machines = tables.get("machines")
    hourly = machines.having("cost_per_hour", "shifts") if machines else []
    return TimedColumns(durations, moments, needs_unit=any(any(c.cells) for c in hourly))


def _leave_out_timesheet(tables: Tables) -> None:
    """Leave out a sheet of overtime that cannot bear on the plan, as it may be for the payroll."""
    overtime = tables.get("overtime")
    if overtime is None:
        return
    owners = ["workers"]
    if overtime.has(*MACHINE_ROLES) or not overtime.has("worker"):
        owners.append("machines")
    if not any(name in tables and tables[name].has("shifts") for name in owners):
        reason = "nothing that it could be for has shifts"
    elif all(map(_TIME_OF_DAY.fullmatch, overtime.likeliest("from").cells)):
        reason = "'from' and 'to' must each have a date too, as in 2027-01-04 14:00"
    else:
        return
    overtime.source.warn(None, f"it is left out, as {reason}")
    del tables["overtime"]


def _claim_routing_columns(routing: Table, layout: Layout) -> list[Column]:
    """Claim what describes an operation, and return the columns of durations."""
    for column in layout.time_columns:
        use = "machines" if layout.is_matrix else role_in_words(column.role or "")
        routing.mark_used(column, use)
    durations = list(layout.time_columns)
    for role in ("setup", "wait"):
        if claimed := _claim_numbers(routing, role):
            durations.append(claimed)
    routing.take("family")
    _claim_numbers(routing, "cost")
    return durations


def _claim_order_columns(table: Table, layout: Layout) -> None:
    _claim_numbers(table, "due")
    _claim_numbers(table, "weight")
    if layout.per_unit_columns:
        _claim_numbers(table, "quantity")
    if _claim_numbers(table, "release"):
        for column in table.having("release")[1:]:
            table.use(column, "release")


def _settle_spare_quantities(table: Table, layout: Layout, progress: Table | None) -> None:
    """Say why quantities do not bear on the times. They still tell what share of a job is done."""
    column = table.likeliest("quantity")
    hint = table.source.options.columns_hint(time_per_unit=joined_names(layout.time_columns))
    reason = f"as the times are taken to be for the whole job. If they are per unit, set {hint}"
    would_matter = bool(set(column.cells) - {"", "1"})
    if progress and progress.lines:
        if _claim_numbers(table, "quantity") and would_matter:
            table.source.warn(
                None, f"the column {column.name!r} counts only for progress, {reason}"
            )
    elif would_matter:
        table.leave_out(column, f", {reason}")


def _claim_numbers(table: Table, role: str) -> Column | None:
    """Claim an optional column of numbers. One that has no digit is about something else."""
    if not table.has(role):
        return None
    column = table.likeliest(role)
    values = [cell for cell in set(column.cells) if has_value(cell)]
    # Errors and formulas count as numbers, so that they are refused and not left out.
    has_numbers = any(re.search(r"[\d#=]", cell) for cell in values)
    if values and not has_numbers and not column.is_named:
        table.leave_out(column, ", as it holds no numbers")
        return None
    return table.use(column, role_in_words(role))
