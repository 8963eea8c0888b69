"""Puts orders, routes and machines together as the jobs and terms of one shop."""

from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Any

from dipso_core.formats.instance.draft import Draft, Step, check_size_at
from dipso_core.formats.options import option_hint
from dipso_core.formats.source import Source
from dipso_core.model.clock import SECONDS, in_unit
from dipso_core.model.times import Time, exact_time, format_number

from .calendars import Period, closed_periods, weeks_needed
from .changeovers import read_changeovers
from .closures import ClosureRow, read_closures
from .machines import MachineRow, read_machines
from .name_index import NameIndex
from .orders import Order
from .routing import RoutedOperation, Routes
from .settings import Settings
from .sheets import Tables, order_table
from .shifts import longest_stretch
from .times import TimeReader
from .work import Work

_Jobs = Sequence[Sequence[Step]]
_ClosuresByMachine = list[list[ClosureRow]]


class ShopBuilder:
    """Makes a job of each order, and reads the sheets that refer to machines and families."""

    def __init__(
        self,
        source: Source,
        tables: Tables,
        settings: Settings,
        times: TimeReader,
        routes: Routes,
        orders: list[Order],
    ) -> None:
        self._source = source
        self._tables = tables
        self._settings = settings
        self._times = times
        self._routes = routes.operations
        self._orders = orders
        self._routing_source = tables["routing"].source

        families = [
            operation.family or product
            for product, route in self._routes.items()
            for operation in route
        ]
        self._families = NameIndex(families, what="family", where="the routing")
        if "machines" in tables:
            self._machines = read_machines(tables["machines"], self._families)
            where = "machines"
        else:
            self._machines = [MachineRow(name) for name in routes.machines]
            where = "the routing"
        names = [machine.name for machine in self._machines]
        self._machine_index = NameIndex(names, what="machine", where=where)

    def draft(self) -> Draft:
        operations = sum(len(self._route(order)) for order in self._orders)
        check_size_at(self._source, None, operations=operations)
        jobs = {
            order.name: [self._step(order, operation) for operation in self._route(order)]
            for order in self._orders
        }
        terms = self._job_terms() | self._machine_terms()
        terms["closed"] = self._closed(list(jobs.values()), terms)
        terms["objectives"] = self._settings.objectives
        if clock := self._times.clock:
            terms |= {"start": clock.start, "unit": clock.unit}

        draft = Draft(self._machine_index.names, jobs, terms, unit=self._times.unit)
        draft.shifts_end = self._shifts_end(terms["closed"])
        if "orders" in self._tables:
            draft.products = [(order.product, order.quantity) for order in self._orders]
        return draft

    def _route(self, order: Order) -> list[RoutedOperation]:
        return self._routes[order.product]

    def _job_terms(self) -> dict[str, Any]:
        orders = self._orders
        terms: dict[str, Any] = {
            "release": [order.release for order in orders],
            "due": [order.due for order in orders],
            "weight": [order.weight for order in orders],
            "wait": [[operation.wait or 0 for operation in self._route(order)] for order in orders],
        }
        # With none of these, each job is a family of its own, as it is by default.
        names_families = bool(self._tables["routing"].used_as("family"))
        if names_families or "orders" in self._tables or "changeovers" in self._tables:
            terms["family"] = [self._family_numbers(order) for order in orders]
        return terms

    def _family_numbers(self, order: Order) -> list[int]:
        source = self._routing_source
        return [
            self._families.number(operation.family or order.product, source, operation.line)
            for operation in self._route(order)
        ]

    def _machine_terms(self) -> dict[str, Any]:
        terms: dict[str, Any] = {
            "set_up_for": [machine.set_up_for for machine in self._machines],
            "pausing": self._settings.pausing,
        }
        if table := self._tables.get("changeovers"):
            terms["changeover"] = read_changeovers(
                table, self._machine_index, self._families, self._times
            )
        return terms

    def _step(self, order: Order, operation: RoutedOperation) -> Step:
        """Work out an operation's times and costs. Leave out machines with too short shifts."""
        source = self._routing_source
        times: dict[int, Time] = {}
        costs: dict[int, Time] = {}
        misfits = []
        for name, work in operation.work.items():
            number = self._machine_index.number(name, source, work.line)
            machine = self._machines[number]
            time = self._time(order, work)
            longest = self._longest_possible_time(machine)
            if longest is not None and time > longest:
                cause = (
                    f"makes operation {operation.name} of {order.name} take {format_number(time)} "
                    f"{self._times.unit} on {name}, but it cannot pause, "
                    f"and the longest shift has {format_number(longest)}"
                )
                misfits.append((work.line, cause))
                continue
            times[number] = time
            cost = self._cost(machine, work, time)
            if cost is not None:
                costs[number] = cost

        if not times:
            line, cause = misfits[0]
            raise source.error(line, f"{cause}. Split the order, or allow pausing")
        for line, cause in misfits:
            source.warn(line, f"{cause}, so it runs on another machine")
        return Step(operation.name, operation.line, times, costs)

    def _time(self, order: Order, work: Work) -> Time:
        if not work.per_unit:
            return work.fixed
        quantity = order.quantity if work.quantity is None else work.quantity
        if quantity is None:
            cause = f"has no quantity for {order.name}, whose times are per unit"
            raise order_table(self._tables).source.error(order.line, cause)
        return exact_time(work.fixed + quantity * work.per_unit)

    def _cost(self, machine: MachineRow, work: Work, time: Time) -> Time | None:
        if machine.cost_per_hour is None:
            return work.cost
        hours = Fraction(time) / self._in_unit(seconds=3600)
        return machine.cost_per_hour * hours + (work.cost or 0)

    def _longest_possible_time(self, machine: MachineRow) -> Time | None:
        if self._settings.pausing or not machine.shifts:
            return None
        return self._in_unit(seconds=60 * longest_stretch(machine.shifts))

    def _in_unit(self, seconds: int) -> Time:
        return exact_time(Fraction(seconds, SECONDS[self._times.unit or "minutes"]))

    def _closed(self, jobs: _Jobs, terms: dict[str, Any]) -> list[list[Period]]:
        if table := self._tables.get("closures"):
            closures = read_closures(table, self._machine_index, self._times)
        else:
            closures = [[] for _ in self._machines]
        has_shifts = any(machine.shifts for machine in self._machines)
        weeks = self._weeks_of_shifts(jobs, terms, closures) if has_shifts else 0
        return closed_periods(self._source, self._machines, closures, self._times.clock, weeks)

    def _weeks_of_shifts(
        self, jobs: _Jobs, terms: dict[str, Any], closures: _ClosuresByMachine
    ) -> int:
        """Return for how many weeks the shifts must be written out."""
        clock = self._times.clock
        if clock is None:
            raise self._source.error(
                None,
                "machines have shifts, but nothing says when the plan starts. "
                f"Add the setting start, or set {option_hint('start', '2027-01-04 06:00')}",
            )
        year = in_unit(timedelta(days=365), clock.unit)
        # A due date that is years away stands for none.
        dues = [due for due in terms["due"] if due is not None and due < 2 * year]
        last_date = max([*terms["release"], *dues, self._last_reopening(jobs, closures, year)])
        longest_waiting = max(map(sum, terms["wait"]))
        matrices = [matrix for matrix in terms.get("changeover", ()) if matrix]
        changeover = max((max(row) for matrix in matrices for row in matrix), default=0)
        return weeks_needed(jobs, self._machines, clock, last_date + longest_waiting, changeover)

    def _last_reopening(self, jobs: _Jobs, closures: _ClosuresByMachine, year: Time) -> Time:
        """Return when the last closure ends that some operation may have to wait for.

        A machine that is closed from the start for over a year is taken to be out of use.
        """
        out_of_use = {}
        for machine, own in enumerate(closures):
            for closure in own:
                if closure.since <= 0 and closure.until > year:
                    out_of_use[machine] = closure
        self._check_machines_in_use(jobs, out_of_use)
        in_use = [own for machine, own in enumerate(closures) if machine not in out_of_use]
        ends = [closure.until for own in in_use for closure in own if closure.since < year]
        return max(ends, default=0)

    def _check_machines_in_use(self, jobs: _Jobs, out_of_use: dict[int, ClosureRow]) -> None:
        """Refuse an operation all of whose machines are out of use."""
        for order, steps in zip(self._orders, jobs, strict=True):
            for step in steps:
                if step.times.keys() <= out_of_use.keys():
                    machine = min(step.times)
                    raise self._tables["closures"].source.error(
                        out_of_use[machine].line,
                        f"closes {self._machines[machine].name} for over a year, "
                        f"so it is never open for operation {step.name} of {order.name}",
                    )

    def _shifts_end(self, closed: list[list[Period]]) -> Time | None:
        """Return when the first machine's shifts run out, after which it counts as always open."""
        ends = [
            periods[-1][1]
            for machine, periods in zip(self._machines, closed, strict=True)
            if machine.shifts
        ]
        return min(ends, default=None)
