"""Reads a planner's bill of materials, and makes a job of each part that the shop makes itself."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from dipso_core.formats.names import name_key, name_pattern, nearest, quoted_list
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.limits import MAX_OPERATIONS, MAX_TICKS
from dipso_core.model.times import Time, simplified
from dipso_core.words import plural

from .cells import is_blank, is_unset
from .circles import Needed, needed_first
from .orders import Order
from .routing import Routes

_LIKENESS = 0.8
# So many products are compared with the bought parts, in search of a slip.
_MAX_COMPARED = 20


class _Component(NamedTuple):
    """So many of a component go into one of a product, at that step of its route."""

    name: str
    quantity: Time
    step: int
    line: int


class _Part(NamedTuple):
    """A component at one place in an order. Its parent is an earlier part, or else the order."""

    component: _Component
    parent: int | None


class Bill:
    """The components of each product. Those with a routing are made, and the others bought."""

    def __init__(self, table: Table, routes: Routes) -> None:
        self._table = table
        self._source = table.source
        self._routes = routes
        self._spellings = {name_key(product): product for product in routes.operations}
        self._needed: Needed = {}
        self._made: dict[str, dict[str, _Component]] = {}
        self._read()
        self._sizes = self._operation_counts()
        self._name_counts: Counter[str] = Counter()

    def top_level(self, jobs: list[Order]) -> list[Order]:
        """Return those jobs of a routing that are orders, because they go into no other."""
        parts = {name for components in self._made.values() for name in components}
        with_values = [job.name for job in jobs if job.name in parts and job.has_values]
        if with_values:
            self._source.warn(
                None,
                "these jobs are components, so their own quantities, dates and weights "
                f"are left out: {quoted_list(with_values)}",
            )
        return [job for job in jobs if job.name not in parts]

    def exploded(self, orders: list[Order]) -> list[Order]:
        """Return the orders, each followed by its parts."""
        self._check_size(orders)
        self._name_counts = Counter(name_key(order.name) for order in orders)
        jobs = [job for order in orders for job in (order, *self._jobs_for(order))]
        self._report(jobs)
        return jobs

    def _read(self) -> None:
        table = self._table
        component_column = (table.having("component") or table.having("part"))[0]
        product_column = (table.having("assembly", "product") or table.having("part"))[0]
        rows = zip(
            table.lines,
            table.use(product_column, "product").cells,
            table.use(component_column, "component").cells,
            table.cells("quantity", "usage"),
            table.cells("operation"),
            strict=True,
        )
        product = ""
        for line, product_cell, component, quantity, operation in rows:
            # A blank product is the one above.
            product = self._spelling(product_cell) if product_cell else product
            if not product:
                raise self._source.error(line, "has no product")
            if not is_blank(component):
                self._add(product, self._spelling(component), quantity, operation, line)
            elif quantity or operation:
                raise self._source.error(line, "has no component")

    def _spelling(self, name: str) -> str:
        return self._spellings.setdefault(name_key(name), name)

    def _add(self, product: str, name: str, quantity_cell: str, operation: str, line: int) -> None:
        self._needed.setdefault(product, {}).setdefault(name, line)
        routed = self._routes.operations
        if product not in routed or name not in routed:
            return
        quantity: Time = 1
        if not is_unset(quantity_cell):
            quantity = self._table.numbers.read(quantity_cell, line, "quantity")
        step = 0
        if not is_blank(operation):
            step = self._routes.step(product, operation, self._source, line)
        if not quantity:
            return
        components = self._made.setdefault(product, {})
        # A component that is listed again is made in one lot, for the first step that needs it.
        if earlier := components.get(name):
            quantity += earlier.quantity
            step = min(step, earlier.step)
        components[name] = _Component(name, quantity, step, line)

    def _operation_counts(self) -> dict[str, int]:
        """Count each product's operations with those of its parts, up to just past the limit."""
        sizes = {product: len(route) for product, route in self._routes.operations.items()}
        for product in needed_first(self._source, self._needed, "components", "needs"):
            if product in self._made:
                size = sizes[product] + sum(sizes[name] for name in self._made[product])
                sizes[product] = min(size, MAX_OPERATIONS + 1)
        return sizes

    def _check_size(self, orders: list[Order]) -> None:
        if sum(self._sizes[order.product] for order in orders) <= MAX_OPERATIONS:
            return
        largest = max(orders, key=lambda order: self._sizes[order.product])
        components = self._made.get(largest.product, {}).values()
        heaviest = max(components, key=lambda one: self._sizes[one.name], default=None)
        raise self._source.error_in(
            heaviest.line if heaviest else None,
            f"with their components, the orders are past the size limit of {MAX_OPERATIONS:,} "
            f"operations. The largest is {largest.name}, for {largest.product}",
        )

    def _parts(self, product: str) -> list[_Part]:
        """List the parts of a product at any depth, level by level."""
        parts = [_Part(component, None) for component in self._made.get(product, {}).values()]
        for number, part in enumerate(parts):  # which grows meanwhile
            below = self._made.get(part.component.name, {})
            parts.extend(_Part(component, number) for component in below.values())
        return parts

    def _jobs_for(self, order: Order) -> list[Order]:
        parts = self._parts(order.product)
        uses = Counter(part.component.name for part in parts)
        jobs: list[Order] = []
        for component, parent in parts:
            whole = order if parent is None else jobs[parent]
            # A name does not hold the whole path, which may be long.
            name = component.name
            if uses[name] > 1 and parent is not None:
                name = f"{whole.product}/{name}"
            job = Order(
                self._unused(f"{order.name}/{name}"),
                component.name,
                order.line,
                quantity=self._quantity(whole, component),
                release=order.release,
                due=None,
                weight=0,
                part_of=(whole.name, component.step),
            )
            jobs.append(job)
        return jobs

    def _unused(self, name: str) -> str:
        """Return the name, with a number behind it if it is taken."""
        counts = self._name_counts
        unused = name
        while counts[name_key(unused)]:
            counts[name_key(name)] += 1
            unused = f"{name} ({counts[name_key(name)]})"
        counts[name_key(unused)] = 1
        return unused

    def _quantity(self, whole: Order, component: _Component) -> Time | None:
        if whole.quantity is None:
            return None
        quantity = Fraction(whole.quantity * component.quantity)
        if max(quantity.numerator, quantity.denominator) > MAX_TICKS:
            raise self._source.error(
                component.line,
                f"makes the quantity of {component.name} for {whole.name} pass the size limit "
                "of 15 digits",
            )
        return simplified(quantity)

    def _report(self, jobs: list[Order]) -> None:
        made = dict.fromkeys(job.product for job in jobs)
        routed = self._routes.operations
        needed = [name for product in made for name in self._needed.get(product, ())]
        bought = [name for name in dict.fromkeys(needed) if name not in routed]
        slips = dict(self._slips(bought, [product for product in routed if product not in made]))
        for name, product in slips.items():
            cause = f"{name!r} has no routing, so it is taken as bought; did you mean {product!r}?"
            self._source.warn(None, cause)
        self._warn_of_unrouted_products()
        self._warn_of_unused_quantities(jobs)

        parts = sum(job.part_of is not None for job in jobs)
        note = f"{plural(parts, 'part')} to make for the orders"
        if bought := [name for name in bought if name not in slips]:
            note += f"; with no routing, and so taken as bought: {quoted_list(bought)}"
        self._source.notes.append(note)

    def _slips(self, bought: list[str], unused: list[str]) -> Iterator[tuple[str, str]]:
        """Yield the bought parts that are spelt nearly like a product that nothing asks for."""
        for product in unused[:_MAX_COMPARED]:
            name = nearest(product, bought, _LIKENESS)
            if name and name_pattern(name) != name_pattern(product):
                yield name, product

    def _warn_of_unused_quantities(self, jobs: list[Order]) -> None:
        uncounted = {job.product for job in jobs if job.quantity is None}
        components = [one for product in uncounted for one in self._made.get(product, {}).values()]
        if lines := sorted(one.line for one in components if one.quantity != 1):
            self._source.warn(
                None,
                "quantities are left out, as the times are taken to be for the whole job: "
                f"{self._source.place(*lines)}",
            )

    def _warn_of_unrouted_products(self) -> None:
        routed = self._routes.operations
        unrouted = [product for product in self._needed if product not in routed]
        if not unrouted:
            return
        lines = sorted(line for product in unrouted for line in self._needed[product].values())
        cause = (
            f"the components of {quoted_list(unrouted, 8)} are left out, for want of a routing "
            f"that puts them together: {self._source.place(*lines)}"
        )
        if close := nearest(unrouted[0], routed, _LIKENESS):
            cause += f"; did you mean {close!r}?"
        self._source.warn(None, cause)
