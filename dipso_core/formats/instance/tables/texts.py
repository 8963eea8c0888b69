"""Reads descriptions, customers and notes, which are only shown in the plan.

They come from columns that have no other use, and so never change how a shop is read.
"""

from collections.abc import Hashable, Sequence

from dipso_core.formats.names import name_key
from dipso_core.formats.spreadsheet.grid import ERROR, UncalculatedCell
from dipso_core.formats.spreadsheet.headings import words_of
from dipso_core.formats.spreadsheet.roles import TEXT_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table

from .cells import is_blank
from .labels import RowLabels
from .orders import Order
from .routing import RoutedOperation, Routes
from .sheets import Tables

# What is shown of a job or an operation, by the keywords of `Model`.
Shown = dict[str, str]


class Texts:
    """What the orders and the routing say in words."""

    def __init__(self, tables: Tables, labels: RowLabels, routes: Routes) -> None:
        self._of_orders: dict[Hashable, Shown] = {}  # by line
        self._of_products: dict[Hashable, Shown] = {}
        self._of_operations: dict[Hashable, Shown] = {}  # by product and key
        if orders := tables.get("orders"):
            self._read_orders(orders)
        self._read_routing(tables["routing"], labels, routes, has_orders=orders is not None)

    def of_jobs(self, orders: list[Order]) -> list[Shown]:
        """A part is for its order's customer."""
        shown: dict[str, Shown] = {}
        for order in orders:
            own = self._of_products.get(order.product, {})
            if order.part_of is None:
                own = own | self._of_orders.get(order.line, {})
            elif customer := shown[order.part_of[0]].get("customer"):
                own = own | {"customer": customer}
            shown[order.name] = own
        return list(shown.values())

    def of_operation(self, product: str, operation: RoutedOperation) -> Shown | None:
        return self._of_operations.get((product, operation.key))

    def _read_orders(self, table: Table) -> None:
        for role in TEXT_ROLES:
            columns = _columns(table, role)
            if role == "description":
                columns += _columns(table, "product_description") + _product_names(table)
            if columns:
                _gather(table, columns[0], role, table.lines, self._of_orders)

    def _read_routing(
        self, table: Table, labels: RowLabels, routes: Routes, has_orders: bool
    ) -> None:
        products = labels.jobs
        operations = _operation_of_each_row(table, labels, routes)
        of_products = _columns(table, "product_description")
        of_operations = _columns(table, "operation_description")
        for column in _columns(table, "description"):
            is_of_product = _is_constant(column.cells, products, routes)
            (of_products if is_of_product else of_operations).append(column)
        for column in of_products[:1]:
            _gather(table, column, "description", products, self._of_products)
        for column in of_operations[:1]:
            _gather(table, column, "description", operations, self._of_operations)
        for column in _columns(table, "note")[:1]:
            _gather(table, column, "note", operations, self._of_operations)
        for column in [] if has_orders else _columns(table, "customer")[:1]:
            _gather(table, column, "customer", products, self._of_products)


def _columns(table: Table, meaning: str) -> list[Column]:
    """Return the unused columns with this meaning. A customer's name comes before the number."""
    columns = table.having(meaning) + table.spare(meaning)
    return sorted(columns, key=lambda column: (not column.is_named, not _is_name(column)))


def _product_names(table: Table) -> list[Column]:
    """Return columns such as "Product name" that stand beside the product's number."""
    unused = [column for column in table.having("product") if column not in table.used]
    return list(filter(_is_name, unused))


def _is_name(column: Column) -> bool:
    return words_of(column.name)[-1:] == ["name"]


def _operation_of_each_row(table: Table, labels: RowLabels, routes: Routes) -> list[Hashable]:
    """In a table with no column of operations, each has a row of its own."""
    keys = {
        operation.line: operation.key for route in routes.operations.values() for operation in route
    }
    rows = zip(table.lines, labels.jobs, labels.keys, strict=True)
    return [(product, key or keys.get(line)) for line, product, key in rows]


def _is_constant(cells: Sequence[str], products: Sequence[str], routes: Routes) -> bool:
    """Tell whether all rows of each product say the same, though some have several operations."""
    has_long_route = any(len(route) > 1 for route in routes.operations.values())
    texts = set(zip(products, map(name_key, cells), strict=True))
    return has_long_route and any(cells) and len(texts) == len(set(products))


def _gather(
    table: Table,
    column: Column,
    role: str,
    owners: Sequence[Hashable],
    shown: dict[Hashable, Shown],
) -> None:
    """Claim a column. A failed look-up such as #N/A is no reason to refuse a shop."""
    table.used[column] = role
    if any(isinstance(cell, UncalculatedCell) for cell in column.cells):
        cause = f"formulas under {column.name!r} are left out, as they were never calculated"
        table.source.warn(None, cause)
    texts: dict[Hashable, dict[str, None]] = {}
    for owner, cell in zip(owners, column.cells, strict=True):
        if not (is_blank(cell) or ERROR.fullmatch(cell) or isinstance(cell, UncalculatedCell)):
            texts.setdefault(owner, {})[str(cell)] = None
    for owner, own in texts.items():
        shown.setdefault(owner, {})[role] = "; ".join(own)
