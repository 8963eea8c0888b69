"""Each job's product, quantity, dates and weight: from the sheet of orders, or from the routing's own rows."""

from collections.abc import Sequence
from typing import NamedTuple

from dipso_core.formats.names import name_key, nearest
from dipso_core.formats.spreadsheet.table import Column, Table
from dipso_core.model.times import Time

from .routing import Routing, is_blank, number_column
from .times import Times


class Order(NamedTuple):
    name: str
    product: str
    line: int
    quantity: Time | None
    release: Time
    due: Time | None
    weight: Time


def take_order_columns(table: Table, is_per_unit: bool, times: Sequence[Column]) -> None:
    """Mark those that hold the terms of jobs as used."""
    for role in ("due", "weight", *["quantity"] * is_per_unit):
        number_column(table, role)
    for column in table.having("release")[1:] if number_column(table, "release") else ():
        table.use(column, "release")
    for column in table.having("quantity")[: not is_per_unit]:
        if set(column.cells) - {"", "1"}:
            hint = table.source.options.columns_hint(
                time_per_unit="+".join(time.name for time in times)
            )
            table.leave_out(
                column,
                f", as the times are taken to be for the whole job. If they are per unit, set {hint}",
            )


def orders_in_routing(
    table: Table, jobs: Sequence[str], routing: Routing, times: Times
) -> list[Order]:
    terms = _terms(table, jobs, times)
    return [
        _order(job, job, operations[0].line, terms.get(job, {}))
        for job, operations in routing.operations.items()
    ]


def read_orders(table: Table, routing: Routing, times: Times) -> list[Order]:
    names, products = table.cells("order", "job"), table.cells("product")
    known = {name_key(product): product for product in routing.operations}
    terms = _terms(table, list(map(str, table.lines)), times)
    orders: dict[str, Order] = {}
    for line, name, product in zip(table.lines, names, products, strict=True):
        product = product if table.having("product") else name
        if not name or not product:
            raise table.source.error(line, f"has no {'product' if name else 'order'}")
        if name_key(product) not in known:
            hint = f"did you mean {nearest(product, routing.operations)!r}?"
            raise table.source.error(
                line, f"has the product {product!r}, which has no routing; {hint}"
            )
        if (earlier := orders.get(name_key(name))) is not None:
            cause = f"repeats the order {name!r} of {table.source.place(earlier.line)}; give each of its lines a name"
            raise table.source.error(line, cause)
        orders[name_key(name)] = _order(
            name, known[name_key(product)], line, terms.get(str(line), {})
        )
    if not orders:
        raise table.source.error(table.header, "is a header with no orders under it")
    return list(orders.values())


def _order(name: str, product: str, line: int, terms: dict[str, Time]) -> Order:
    release = max(0, terms.get("release", 0))
    return Order(
        name,
        product,
        line,
        terms.get("quantity"),
        release,
        terms.get("due"),
        terms.get("weight", 1),
    )


def _terms(table: Table, jobs: Sequence[str], times: Times) -> dict[str, dict[str, Time]]:
    """Of several releases, such as an arrival and a ready time, the latest counts."""
    terms: dict[str, dict[str, Time]] = {}
    for column, what in table.used.items():
        if what in ("release", "due", "weight", "quantity"):
            for job, value in _by_job(table, column, jobs, times).items():
                found = terms.setdefault(job, {})
                found[what] = max(value, found.get(what, value))
    return terms


def _by_job(table: Table, column: Column, jobs: Sequence[str], times: Times) -> dict[str, Time]:
    values: dict[str, tuple[Time, int, str]] = {}
    for line, job, cell in zip(table.lines, jobs, column.cells, strict=True):
        if (job in values and values[job][2] == cell) or is_blank(cell):
            continue
        is_moment = column.role in ("release", "due")
        value = (
            times.moment(table, column, cell, line)
            if is_moment
            else table.number(cell, line, column.role or "")
        )
        first, first_line, first_cell = values.setdefault(job, (value, line, cell))
        if value != first and column.role != "quantity":  # which may shrink along the way
            hint = table.source.options.columns_hint(ignore=column.name)
            cause = f"has {cell} under {column.name!r}, but {table.source.place(first_line)} has {first_cell}"
            raise table.source.error(
                line, f"{cause}, and a job can have only one. To leave it out, set {hint}"
            )
    return {job: value for job, (value, _, _) in values.items()}
