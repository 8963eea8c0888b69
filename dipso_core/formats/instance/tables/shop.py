"""From orders, routings and machines to the jobs and terms of one shop."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from typing import Any

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.clock import SECONDS, in_unit
from dipso_core.model.times import Time, exact_time, format_number

from .calendars import closed_periods, weeks_needed
from .machines import Machine, Names, add_closures, read_changeovers, read_machines
from .orders import Order
from .routing import Operation, Routing, Work
from .settings import Settings
from .shifts import longest_stretch
from .times import Times


@dataclass
class ShopBuilder:
    source: Source
    tables: dict[str, Table]  # by the names of a planner's sheets
    settings: Settings
    times: Times
    routing: Routing
    orders: list[Order]

    def __post_init__(self) -> None:
        routes = self.routing.operations
        self.families = Names(
            "family",
            (step.family or product for product in routes for step in routes[product]),
            "the routing",
        )
        listing = self.tables.get("machines")
        self.machines = (
            read_machines(listing, self.families)
            if listing
            else list(map(Machine, self.routing.machines))
        )
        self.names = Names(
            "machine",
            (machine.name for machine in self.machines),
            "machines" if listing else "the routing",
        )

    def draft(self) -> Draft:
        orders, routes, rows = self.orders, self.routing.operations, self.tables["routing"].source
        check_size_at(
            self.source, None, operations=sum(len(routes[order.product]) for order in orders)
        )
        jobs = {
            order.name: [self._step(order, step) for step in routes[order.product]]
            for order in orders
        }
        terms: dict[str, Any] = {
            key: [getattr(order, key) for order in orders] for key in ("release", "due", "weight")
        }
        terms["wait"] = [[step.wait or 0 for step in routes[order.product]] for order in orders]
        terms["family"] = [
            [
                self.families.number(step.family or order.product, rows, step.line)
                for step in routes[order.product]
            ]
            for order in orders
        ]
        if (
            not self.tables.keys() & {"orders", "changeovers"}
            and "family" not in self.tables["routing"].used.values()
        ):
            del terms["family"]
        if changeovers := self.tables.get("changeovers"):
            terms["changeover"] = read_changeovers(
                changeovers, self.names, self.families, self.times
            )
        terms |= {
            "set_up_for": [machine.set_up_for for machine in self.machines],
            "pausing": self.settings.pausing,
        }
        terms["closed"] = self._closed(list(jobs.values()), terms)
        terms |= self.times.clock._asdict() if self.times.clock else {}
        draft = Draft(
            self.names.names,
            jobs,
            terms | {"objectives": self.settings.objectives},
            unit=self.times.unit,
        )
        draft.shifts_end = min(
            (
                closed[-1][1]
                for closed, machine in zip(terms["closed"], self.machines, strict=True)
                if machine.shifts
            ),
            default=None,
        )
        if "orders" in self.tables:
            draft.products = [(order.product, order.quantity) for order in orders]
        return draft

    def _step(self, order: Order, operation: Operation) -> Step:
        source, too_long = self.tables["routing"].source, []
        times: dict[int, Time] = {}
        costs: dict[int, Time] = {}
        for name, work in operation.work.items():
            number, time = self.names.number(name, source, work.line), self._time(order, work)
            machine = self.machines[number]
            if time > (stretch := self._longest_run(machine) or time):
                takes = f"{operation.name} of {order.name} take {format_number(time)} {self.times.unit} on {name}"
                too_long.append((work.line, takes, format_number(stretch)))
                continue
            times[number] = time
            if machine.cost_per_hour is not None:
                costs[number] = machine.cost_per_hour * Fraction(time) / self._in_unit(3600)
            if work.cost is not None:
                costs[number] = costs.get(number, 0) + work.cost
        for line, takes, longest in too_long:
            cause = (
                f"makes operation {takes}, but it cannot pause, and the longest shift has {longest}"
            )
            if not times:
                raise source.error(line, f"{cause}. Split the order, or allow pausing")
            source.warn(line, f"{cause}, so it runs on another machine")
        return Step(operation.name, operation.line, times, costs)

    def _time(self, order: Order, work: Work) -> Time:
        if not work.per_unit:
            return work.fixed
        if (quantity := order.quantity if work.quantity is None else work.quantity) is None:
            source = self.tables.get("orders", self.tables["routing"]).source
            raise source.error(
                order.line, f"has no quantity for {order.name}, whose times are per unit"
            )
        return exact_time(work.fixed + quantity * work.per_unit)

    def _longest_run(self, machine: Machine) -> Time | None:
        if self.settings.pausing or not machine.shifts:
            return None
        return self._in_unit(60 * longest_stretch(machine.shifts))

    def _in_unit(self, seconds: int) -> Time:
        return exact_time(Fraction(seconds, SECONDS[self.times.unit or "minutes"]))

    def _closed(
        self, jobs: Sequence[Sequence[Step]], terms: dict[str, Any]
    ) -> list[list[tuple[Time, Time]]]:
        if closures := self.tables.get("closures"):
            add_closures(closures, self.machines, self.names, self.times)
        clock, weeks = self.times.clock, 0
        if any(machine.shifts for machine in self.machines):
            if clock is None:
                hint = option("start", "2027-01-04 06:00")
                cause = "machines have shifts, but nothing says when the plan starts"
                raise self.source.error(None, f"{cause}. Add the setting start, or set {hint}")
            year = in_unit(timedelta(days=365), clock.unit)
            dues = [due for due in terms["due"] if due is not None and due < 2 * year]
            changeover = max(
                (max(map(max, matrix)) for matrix in terms.get("changeover", ()) if matrix),
                default=0,
            )
            ready = max([*terms["release"], *dues, self._reopened(jobs, year)]) + max(
                map(sum, terms["wait"])
            )
            weeks = weeks_needed(jobs, self.machines, clock, ready, changeover)
        return closed_periods(self.source, self.machines, clock, weeks)

    def _reopened(self, jobs: Sequence[Sequence[Step]], year: Time) -> Time:
        """When the last closure ends that some operation may have to wait for. A machine may be out of use for good."""
        for_good = {
            k: line
            for k, machine in enumerate(self.machines)
            for since, until, line in machine.closures
            if since <= 0 and until > year
        }
        for order, steps in zip(self.orders, jobs, strict=True):
            if step := next((step for step in steps if step.times.keys() <= for_good.keys()), None):
                machine, needed = (
                    self.machines[min(step.times)].name,
                    f"operation {step.name} of {order.name}",
                )
                cause = f"closes {machine} for over a year, so it is never open for {needed}"
                raise self.tables["closures"].source.error(for_good[min(step.times)], cause)
        return max(
            (
                until
                for k, machine in enumerate(self.machines)
                for since, until, _ in machine.closures
                if k not in for_good and since < year
            ),
            default=0,
        )
