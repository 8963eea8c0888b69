"""Reads which orders must be complete before another begins."""

from collections.abc import Sequence

from dipso_core.formats.names import name_key, nearest, operation_key
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES, OPERATION_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.limits import InstanceError

from .cells import is_blank
from .circles import Needed, needed_first
from .lists import names_in
from .name_index import NameIndex
from .orders import Order


def with_predecessors(table: Table, jobs: Sequence[str], orders: list[Order]) -> list[Order]:
    """Give the orders those that they come after. `jobs` has the order of each row."""
    known = {name_key(order.name) for order in orders}
    columns = table.having("after") or table.spare("after")
    if not columns:
        return orders
    column = columns[0]
    lists = {
        cell: names_in(cell, lambda name: name_key(name) in known)
        for cell in set(column.cells)
        if name_key(cell) in known or not (is_blank(cell) or cell.lower() in ("none", "0"))
    }
    if not _lists_orders(table, column, {name for own in lists.values() for name in own}, known):
        return orders

    table.mark_used(column, "after")
    index = NameIndex((order.name for order in orders), what="order", where="the orders")
    needed: Needed = {}
    for line, job, cell in zip(table.lines, jobs, column.cells, strict=True):
        for name in lists.get(cell, ()):
            if name_key(name) not in known:
                raise _unknown_order_error(table, column, line, name, index.names)
            later = orders[index.number(job, table.source, line)]
            earlier = orders[index.number(name, table.source, line)]
            needed.setdefault(later.name, {}).setdefault(earlier.name, line)
    needed_first(table.source, needed, "orders", "comes after")
    return [order._replace(after=tuple(needed.get(order.name, ()))) for order in orders]


def _unknown_order_error(
    table: Table, column: Column, line: int, name: str, orders: list[str]
) -> InstanceError:
    return table.source.error(
        line,
        f"has the order {name!r} under {column.name!r}, but it is not in the orders. "
        "If it is finished, clear the cell, or keep only the other orders in it; "
        f"if not, did you mean {nearest(name, orders)!r}?",
    )


def _lists_orders(table: Table, column: Column, names: set[str], orders: set[str]) -> bool:
    """Tell whether a column is about orders. One such as Predecessor may list operations."""
    is_routing = table.has(*OPERATION_ROLES, *MACHINE_ROLES)
    if column.is_named or (name_key(column.name) == "after" and not is_routing):
        return True
    operations = {cell for one in table.having(*OPERATION_ROLES) for cell in set(one.cells)}
    may_be_operations = set(map(operation_key, names)) & set(map(operation_key, operations))
    return set(map(name_key, names)) <= orders and not may_be_operations
