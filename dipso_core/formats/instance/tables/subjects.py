"""Finds which operation a row of progress is about, and where and by whom it was done."""

from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from dipso_core.formats.names import name_key, nearest, operation_key, quoted_list
from dipso_core.formats.progress.entries import Entry
from dipso_core.formats.progress.faults import Faults, Line
from dipso_core.formats.progress.joining import Subject

from .departed import Slips
from .lists import names_in
from .machines import Machines
from .name_index import Members, NameIndex
from .orders import Order
from .routing import RoutedOperation, Routes
from .staff import Staff
from .ways import RoutedWay, Ways


class Known(NamedTuple):
    """All that a row of progress may refer to."""

    orders: list[Order]
    routes: Routes
    ways: Ways
    machines: Machines
    staff: Staff
    families: NameIndex


class Labels(NamedTuple):
    """The names in a row of progress."""

    order: str
    operation: str
    machine: str
    worker: str
    product: str
    family: str


class SubjectFinder:
    """Looks up the names of rows.

    Attributes:
        departed: The entries about each order that has left the workbook.
    """

    def __init__(self, known: Known, faults: Faults) -> None:
        self._known = known
        self._faults = faults
        self.departed: dict[str, list[Entry]] = {}
        self._jobs = {name_key(order.name): job for job, order in enumerate(known.orders)}
        routes = [known.ways[order.product] for order in known.orders]
        self._first_operations = list(accumulate(map(len, routes), initial=0))
        self._orders_of = [order for order in known.orders for _ in known.ways[order.product]]
        self._ways = [ways for route in routes for ways in route]
        orders = [order for order in known.orders if order.part_of is None]
        self._slips = Slips(order.name for order in orders)
        self._has_products = any(order.product != order.name for order in orders)
        self._products = {name_key(product): product for product in known.routes.operations}
        self._likely_work = cache(self._search_routing)

    def subject(self, labels: Labels, entry: Entry) -> Subject:
        """Find a row's operation, and give its entry the machines and the workers."""
        line = entry.line
        job = self._job(labels, line)
        if job is None:
            self.departed.setdefault(labels.order, []).append(entry)
            return self._departed_subject(labels, entry)
        order = self._known.orders[job]
        named = None
        if labels.machine:
            with self._faults.caught(line):
                named = self._known.machines.members(labels.machine, *line)
        step = self._step(order, labels.operation, named, line)
        ways = self._known.ways[order.product][step]
        entry.machines = _narrowed(named, (way.machine for way in ways))
        ways = [way for way in ways if way.machine in entry.machines] or ways
        with self._faults.caught(line):
            entry.workers = self._workers(labels.worker, ways, entry)
        operation = self._known.routes.operations[order.product][step]
        return Subject(
            f"operation {operation.name} of {order.name}",
            self._first_operations[job] + step,
            self._known.families.find(operation.family or order.product),
            order.pieces(self._known.ways[order.product][step][0].work),
        )

    def ways(self, operation: int) -> tuple[Order, list[RoutedWay]]:
        """Return an operation's job, and all that the routing allows for it, whatever is pinned."""
        return self._orders_of[operation], self._ways[operation]

    def _job(self, labels: Labels, line: Line) -> int | None:
        """Return None for an order that has left the workbook."""
        name = labels.order
        if not name:
            raise line.error("has no order")
        whole, _, part = (text.strip() for text in name.partition("/"))
        # The column of products may name the order's part.
        for spelling in (f"{name}/{labels.product}", name, f"{whole}/{part}"):
            if name_key(spelling) in self._jobs:
                return self._jobs[name_key(spelling)]
        cause = f"has the order {name!r}, which is not in the orders"
        if name_key(whole) in self._jobs:
            close = nearest(name, (order.name for order in self._known.orders))
            raise line.error(f"{cause} or their parts; did you mean {close!r}?")
        is_part = name_key(name.rpartition("/")[2]) in self._products and part
        if close := self._slips.meant_by(whole if is_part else name):
            remedy = "If it is another order, which has left, delete the row"
            raise line.error(f"{cause}; did you mean {close!r}? {remedy}")
        return None

    def _step(self, order: Order, label: str, machines: Members | None, line: Line) -> int:
        """With no label, the operation is the one that the machine can run."""
        if label:
            return self._known.routes.step(order.product, label, *line)
        steps = [
            step
            for step, ways in enumerate(self._known.ways[order.product])
            if machines is None or any(way.machine in machines for way in ways)
        ]
        if len(steps) != 1:
            route = self._known.routes.operations[order.product]
            choices = quoted_list(route[step].name for step in steps or range(len(route)))
            raise line.error(f"has no operation; give one of {choices}")
        return steps[0]

    def _workers(self, cell: str, ways: list[RoutedWay], entry: Entry) -> Members:
        """Who did finished work matters little, and may have left the shop since."""
        staff = self._known.staff
        matters = not entry.has_ended and any(staff.has_worker_in(way.needs) for way in ways)
        needs = [set(need.any_of) for way in ways for need in way.needs]
        workers: list[int] = []
        for name in names_in(cell, lambda name: staff.find(name) is not None) if cell else ():
            members = staff.find(name)
            if members is None and staff.is_worker(name):
                members = staff.workers(name, *entry.line)
            if members is None:
                cause = f"has the worker {name!r}, who is not in the shop"
                guess = f"did you mean {nearest(name, staff.roster.names)!r}?"
                if matters:
                    raise entry.line.error(f"{cause}; {guess}")
                entry.line.warn(f"{cause}, and so is left out; {guess}")
            elif len(members) < 2:
                workers += members
            # The name of a group or a skill is as good as a blank if nobody else can do the work.
            elif matters and not any(need <= set(members) for need in needs):
                choices = quoted_list(staff.roster.names[one] for one in members)
                raise entry.line.error(f"has the worker {name!r}; say which of {choices}")
        return tuple(dict.fromkeys(workers))

    def _departed_subject(self, labels: Labels, entry: Entry) -> Subject:
        """All that such a row still tells is what its machine is set up for."""
        named = None
        if labels.machine:
            named = self._known.machines.roster.find(labels.machine) or ()
        product = self._products.get(name_key(labels.product or labels.order.rpartition("/")[2]))
        # A routing that lists the orders themselves says nothing of another.
        is_routed = product is not None or (self._has_products and not labels.product)
        families: set[str] = set()
        able: set[int] = set()
        if is_routed:
            families, able = self._likely_work(product, operation_key(labels.operation), named)
        entry.machines = _narrowed(named, able)

        names = [labels.family] if labels.family else families or [labels.product or labels.order]
        numbers = set(map(self._known.families.find, names))
        family = numbers.pop() if len(numbers) == 1 else None
        title = f"operation {labels.operation} of {labels.order}"
        return Subject(title if labels.operation else labels.order, None, family)

    def _search_routing(
        self, product: str | None, label: str, machines: Members | None
    ) -> tuple[set[str], set[int]]:
        """Return the families and the machines of the operations that fit all that is given."""
        routes = self._known.routes.operations
        families = set()
        able: set[int] = set()
        for name in [product] if product else routes:
            for operation in routes[name]:
                if label not in ("", operation_key(operation.key), operation_key(operation.name)):
                    continue
                own = self._machines_of(operation)
                if machines is None or own.intersection(machines) or (product and label):
                    families.add(operation.family or name)
                    able |= own
        return families, able

    def _machines_of(self, operation: RoutedOperation) -> set[int]:
        roster = self._known.machines.roster
        return {machine for name, *_ in operation.work for machine in roster.find(name) or ()}


def _narrowed(named: Members | None, routed: Iterable[int]) -> Members:
    """Of the machines that a row names, keep those that the routing has, if it has any."""
    able = set(routed)
    if named is None:
        return tuple(sorted(able))
    return tuple(machine for machine in named if machine in able) or named
