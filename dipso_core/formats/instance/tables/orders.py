"""Reads each job's product, quantity, dates and weight, from the orders or from the routing."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from dipso_core.formats.names import name_key, nearest
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.times import Time, exact_time

from .cells import is_unset
from .routing import Routes
from .routing_table import ORDER_ROLES
from .times import TimeReader
from .work import Work

# What a table says of one job, by role.
_Values = dict[str, Time]


class Order(NamedTuple):
    """A job: so many of a product, which go through that product's route together.

    It may come `after` other orders, or be a `part_of` another job, at a step of that one's route.
    """

    name: str
    product: str
    line: int
    quantity: Time | None
    release: Time
    due: Time | None
    weight: Time
    after: tuple[str, ...] = ()
    part_of: tuple[str, int] | None = None

    @property
    def has_values(self) -> bool:
        """Whether any of its numbers is not at its default."""
        return (self.quantity, self.release, self.due, self.weight) != (None, 0, None, 1)

    def pieces(self, work: Work) -> Time | None:
        """Return how many pieces go through an operation, whose row may have its own quantity."""
        has_own_quantity = work.quantity is not None and self.part_of is None
        return work.quantity if has_own_quantity else self.quantity

    def time_for(self, work: Work) -> Time | None:
        """Return None if the time is per unit, and nothing gives a quantity."""
        if not work.per_unit:
            return work.fixed
        pieces = self.pieces(work)
        return None if pieces is None else exact_time(work.fixed + pieces * work.per_unit)


class _FirstValue(NamedTuple):
    """What the first of a job's rows says in some column."""

    value: Time
    line: int
    cell: str


def orders_in_routing(
    table: Table, jobs: Sequence[str], routes: Routes, times: TimeReader
) -> list[Order]:
    """Make each job of a routing an order for a product of its own. `jobs` has each row's job."""
    values = _values_by_job(table, jobs, times)
    return [
        _order(name=job, product=job, line=route[0].line, values=values.get(job, {}))
        for job, route in routes.operations.items()
    ]


def read_orders(table: Table, routes: Routes, times: TimeReader) -> list[Order]:
    """Read the sheet of orders. With no column of products, each order has a route of its name."""
    source = table.source
    names = table.cells("order", "job")
    products = table.cells("product") if table.has("product") else names
    routed_products = {name_key(product): product for product in routes.operations}
    values = _values_by_job(table, table.lines, times)

    orders: dict[str, Order] = {}
    for line, name, product in zip(table.lines, names, products, strict=True):
        if not name:
            raise source.error(line, "has no order")
        if not product:
            raise source.error(line, "has no product")
        routed = routed_products.get(name_key(product))
        if routed is None:
            close = nearest(product, routes.operations)
            cause = f"has the product {product!r}, which has no routing; did you mean {close!r}?"
            raise source.error(line, cause)
        if name_key(name) in orders:
            earlier = source.place(orders[name_key(name)].line)
            cause = f"repeats the order {name!r} of {earlier}; give each of its lines a name"
            raise source.error(line, cause)
        orders[name_key(name)] = _order(name, routed, line, values.get(line, {}))
    if not orders:
        raise source.error(table.header_line, "is a header with no orders under it")
    return list(orders.values())


def _order(name: str, product: str, line: int, values: _Values) -> Order:
    return Order(
        name,
        product,
        line,
        quantity=values.get("quantity"),
        release=max(0, values.get("release", 0)),
        due=values.get("due"),
        weight=values.get("weight", 1),
    )


def _values_by_job(
    table: Table, jobs: Sequence[Hashable], times: TimeReader
) -> dict[Hashable, _Values]:
    """Read what the table says of each job, where `jobs` tells which job each row is about."""
    by_job: dict[Hashable, _Values] = {}
    for column in table.used_as(*ORDER_ROLES):
        role = table.used[column]
        for job, value in _read_column(table, column, jobs, times).items():
            values = by_job.setdefault(job, {})
            # Of several releases, such as an arrival and a ready time, the latest counts.
            values[role] = max(value, values.get(role, value))
    return by_job


def _read_column(
    table: Table, column: Column, jobs: Sequence[Hashable], times: TimeReader
) -> dict[Hashable, Time]:
    """Read each job's value, on which its rows must agree."""
    firsts: dict[Hashable, _FirstValue] = {}
    for line, job, cell in zip(table.lines, jobs, column.cells, strict=True):
        is_repeat = job in firsts and firsts[job].cell == cell
        if is_repeat or is_unset(cell):
            continue
        if column.role in ("release", "due"):
            value = times.moment(table, column, cell, line)
        else:
            value = table.numbers.read(cell, line, column.role or "")
        first = firsts.setdefault(job, _FirstValue(value, line, cell))
        # A quantity may shrink along the route.
        if value != first.value and column.role != "quantity":
            hint = table.source.options.columns_hint(ignore=column.name)
            raise table.source.error(
                line,
                f"has {cell} under {column.name!r}, but {table.source.place(first.line)} has "
                f"{first.cell}, and a job can have only one. To leave it out, set {hint}",
            )
    return {job: first.value for job, first in firsts.items()}
