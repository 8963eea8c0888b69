"""Puts orders, routes, machines and staff together as the jobs and terms of one shop."""

from collections.abc import Sequence
from typing import Any

from dipso_core.formats.instance.draft import Draft, Step, check_size_at, machine_and_needs
from dipso_core.formats.names import quoted_list
from dipso_core.formats.options import option_hint
from dipso_core.formats.progress.rows import ReportedWork
from dipso_core.formats.source import Source
from dipso_core.model.clock import Clock
from dipso_core.model.times import Time

from .calendars import Hours, a_minute, a_year, closed_periods
from .changeovers import departed_families, read_changeovers
from .closures import read_periods
from .horizon import Horizon
from .idle_periods import warn_of_idle_periods
from .machines import machines_of_routing, read_machines
from .meetings import Meetings
from .name_index import NameIndex
from .orders import Order
from .pins import read_pins
from .presence import Presence
from .progress import read_progress
from .routing import RoutedOperation, Routes
from .settings import Settings
from .sheets import Tables
from .shifts import WEEK
from .steps import StepMaker
from .subjects import Known
from .texts import Texts
from .times import TimeReader
from .ways import RoutedWay, read_ways

_Jobs = Sequence[Sequence[Step]]


class ShopBuilder:
    """Makes a job of each order and part, and reads the sheets that refer to other sheets."""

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
        # Other sheets may then name orders that have left, and their families.
        self._has_past = times.now is not None or "progress" in tables
        self._routing_source = tables["routing"].source
        check_size_at(source, None, operations=sum(len(self._route(order)) for order in orders))

        families = [
            operation.family or product
            for product, route in self._routes.items()
            for operation in route
        ]
        if self._has_past and "changeovers" in tables:
            families += departed_families(tables["changeovers"], families)
        self._families = NameIndex(families, what="family", where="the routing")
        if "machines" in tables:
            self._machines = read_machines(tables["machines"], self._families)
        else:
            self._machines = machines_of_routing(self._routing_source, routes.machines)
        ordered = {order.product: self._route(order) for order in orders}
        self._ways, self._staff = read_ways(tables, ordered, times, self._machines)
        self._pins = read_pins(
            tables.get("pins"), orders, routes, self._ways, self._machines, times, self._has_past
        )
        self._machine_hours, self._staff_hours = self._hours()
        self._known = Known(orders, routes, self._ways, self._machines, self._staff, self._families)

    def draft(self, texts: Texts) -> Draft:
        jobs = self._jobs(texts)
        terms = self._job_terms() | self._links() | self._machine_terms()
        terms["objectives"] = self._settings.objectives
        if clock := self._times.clock:
            terms |= {"start": clock.start, "unit": clock.unit}

        draft = Draft(self._machines.names, jobs, terms, unit=self._times.unit)
        draft.resource_names = self._staff.roster.names
        draft.tools = {number for number, row in enumerate(self._staff.rows) if row.is_tool}
        draft.details = self._details(texts)
        if "family" in terms:
            draft.family_names = self._families.names
        presence = Presence(self._machine_hours, self._staff_hours, clock)
        if table := self._tables.get("progress"):
            draft.progress = read_progress(table, self._known, self._times, presence)
        self._add_calendars(draft)
        if "closures" in self._tables or "overtime" in self._tables:
            ways = (way for route in self._ways.values() for step in route for way in step)
            uses = {(way.machine, way.needs) for way in ways}
            warn_of_idle_periods(self._tables, presence, uses, self._present(draft.progress))
        self._staff.report(self._source, self._unattended_machines())
        if "machines" in self._tables:
            self._warn_of_unrouted_machines()
        return draft

    def _details(self, texts: Texts) -> list[dict[str, Any]]:
        details: list[dict[str, Any]] = list(texts.of_jobs(self._orders))
        if "orders" not in self._tables and not self._has_parts:
            return details
        return [
            shown | {"product": order.product, "quantity": order.quantity}
            for order, shown in zip(self._orders, details, strict=True)
        ]

    def _present(self, progress: ReportedWork | None) -> Time:
        """Return the time before which nothing is planned, as far as the reader can tell."""
        if self._times.now is not None:
            return max(0, self._times.now)
        rows = progress.rows if progress else ()
        times = [time for row in rows for time in (row.started, row.finished) if time]
        clock = self._times.clock
        # A slip in a year must not make the calendars huge.
        return max([0, *(time for time in times if clock and time < 2 * a_year(clock))])

    @property
    def _has_parts(self) -> bool:
        return any(order.part_of for order in self._orders)

    def _unattended_machines(self) -> set[int]:
        """Return the machines on which some operation needs no worker."""
        ways = (way for route in self._ways.values() for step in route for way in step)
        return {way.machine for way in ways if not self._staff.has_worker_in(way.needs)}

    def _warn_of_unrouted_machines(self) -> None:
        """Products that nobody has ordered count too, and a machine may be out of use."""
        machines = self._machines
        operations = (operation for route in self._routes.values() for operation in route)
        named = {name for operation in operations for name, *_ in operation.work}
        routed = {machine for name in named for machine in machines.roster.find(name) or ()}
        unrouted = [
            machines.names[machine]
            for machine, hours in enumerate(self._machine_hours)
            if machine not in routed and not hours.long_closure(self._times.clock)
        ]
        if unrouted:
            self._tables["machines"].source.warn(
                None,
                f"no work can go to {quoted_list(unrouted)}, which the routing never names. "
                "Name such a machine or its work centre there. "
                "For one more of a machine that is there already, raise that one's count instead",
            )

    def _route(self, order: Order) -> list[RoutedOperation]:
        return self._routes[order.product]

    def _hours(self) -> tuple[list[Hours], list[Hours]]:
        """Return the hours of the machines, and those of the workers and tools."""
        owners = (self._machines, self._staff, self._times)
        closures = read_periods(self._tables.get("closures"), False, *owners)
        overtime = read_periods(self._tables.get("overtime"), True, *owners)
        machine_shifts = [row.shifts for row in self._machines.rows]
        staff_shifts = [row.shifts for row in self._staff.rows]
        if self._times.clock is None and (any(machine_shifts) or any(staff_shifts)):
            raise self._source.error(
                None,
                f"{'machines' if any(machine_shifts) else 'workers'} have shifts, "
                "but nothing says when the plan starts. "
                f"Add the setting start, or set {option_hint('start', '2027-01-04 06:00')}",
            )
        return (
            list(map(Hours, machine_shifts, closures.machines, overtime.machines)),
            list(map(Hours, staff_shifts, closures.resources, overtime.resources)),
        )

    def _jobs(self, texts: Texts) -> dict[str, list[Step]]:
        counts = {product: sum(map(len, ways)) for product, ways in self._ways.items()}
        options = sum(counts[order.product] for order in self._orders)
        check_size_at(self._source, None, options=options)
        maker = StepMaker(
            self._tables,
            self._times,
            self._settings.pausing,
            self._machines,
            self._machine_hours,
            self._staff,
            self._staff_hours,
        )
        jobs: dict[str, list[Step]] = {}
        for job, order in enumerate(self._orders):
            jobs[order.name] = []
            for at, operation in enumerate(self._route(order)):
                step = maker.step(order, operation, self._allowed_ways(job, at))
                shown = texts.of_operation(order.product, operation)
                jobs[order.name].append(step._replace(texts=shown) if shown else step)
        maker.warn_of_workers_who_never_meet()
        return jobs

    def _allowed_ways(self, job: int, step: int) -> list[RoutedWay]:
        ways = self._ways[self._orders[job].product][step]
        pinned = self._pins.machines.get((job, step))
        return ways if pinned is None else [way for way in ways if way.machine in pinned]

    def _job_terms(self) -> dict[str, Any]:
        orders = self._orders
        terms: dict[str, Any] = {
            "release": [order.release for order in orders],
            "due": [order.due for order in orders],
            "weight": [order.weight for order in orders],
            "wait": [[operation.wait or 0 for operation in self._route(order)] for order in orders],
        }
        # With none of these, each job is a family of its own, as it is by default.
        names_families = bool(self._tables["routing"].used_as("family")) or self._has_parts
        if names_families or "orders" in self._tables or "changeovers" in self._tables:
            terms["family"] = [self._family_numbers(order) for order in orders]
        if self._pins.not_before:
            terms["not_before"] = [[0] * len(self._route(order)) for order in orders]
            for (job, step), moment in self._pins.not_before.items():
                terms["not_before"][job][step] = moment
        return terms

    def _family_numbers(self, order: Order) -> list[int]:
        source = self._routing_source
        return [
            self._families.number(operation.family or order.product, source, operation.line)
            for operation in self._route(order)
        ]

    def _links(self) -> dict[str, Any]:
        """Return the term `after`: orders follow orders, and assemblies their parts."""
        if not any(order.after or order.part_of for order in self._orders):
            return {}
        numbers = {order.name: job for job, order in enumerate(self._orders)}
        ends = {
            order.name: (job, len(self._route(order)) - 1) for job, order in enumerate(self._orders)
        }
        after: list[list[Any]] = [[[] for _ in self._route(order)] for order in self._orders]
        for job, order in enumerate(self._orders):
            after[job][0] += [ends[name] for name in order.after]
            if order.part_of:
                whole, step = order.part_of
                after[numbers[whole]][step].append(ends[order.name])
        return {"after": after}

    def _machine_terms(self) -> dict[str, Any]:
        rows = self._machines.rows
        terms: dict[str, Any] = {
            "set_up_for": [row.set_up_for for row in rows],
            "unlimited": [number for number, row in enumerate(rows) if row.is_unlimited],
            "pausing": self._settings.pausing,
        }
        if table := self._tables.get("changeovers"):
            terms["changeover"] = read_changeovers(
                table, self._machines, self._families, self._times
            )
        return terms

    def _add_calendars(self, draft: Draft) -> None:
        clock = self._times.clock
        owners = self._machine_hours + self._staff_hours
        weeks = 0
        if clock and any(hours.shifts for hours in owners):
            weeks = self._weeks_of_shifts(draft, clock)
        closed = closed_periods(self._source, owners, clock, weeks)
        machines = len(self._machine_hours)
        draft.terms |= {"closed": closed[:machines], "resource_closed": closed[machines:]}
        draft.downtime = [hours.downtime for hours in owners]
        # Once its shifts run out, a machine or a worker counts as always there.
        ends = [
            own[-1][1] for hours, own in zip(owners, closed, strict=True) if hours.shifts and own
        ]
        draft.shifts_end = min(ends, default=None)

    def _weeks_of_shifts(self, draft: Draft, clock: Clock) -> int:
        """Return for how many weeks the shifts must be written out."""
        jobs = list(draft.jobs.values())
        terms = draft.terms
        present = self._present(draft.progress)
        self._check_machines_in_use(jobs, clock, draft.progress)
        # A due date that is years away stands for none.
        far = present + 2 * a_year(clock)
        dues = [due for due in terms["due"] if due is not None and due < far]
        starts = [present, *terms["release"], *self._pins.not_before.values()]
        last_date = max([*starts, *dues, self._last_reopening(clock, present)])
        ready = last_date + max(map(sum, terms["wait"]))
        matrices = [matrix for matrix in terms.get("changeover", ()) if matrix]
        changeover = max((max(row) for matrix in matrices for row in matrix), default=0)
        predecessors = {
            job: [earlier for links in steps for earlier, _ in links]
            for job, steps in enumerate(terms.get("after", ()))
        }
        minute = a_minute(clock.unit)
        meetings = Meetings(
            [hours.shifts for hours in self._machine_hours],
            [hours.shifts for hours in self._staff_hours],
            minute,
            self._settings.pausing,
        )
        horizon = Horizon(self._machines.rows, meetings, WEEK * minute, changeover)
        return horizon.weeks_needed(jobs, terms["wait"], predecessors, ready)

    def _last_reopening(self, clock: Clock, present: Time) -> Time:
        """Return when the last closure ends that some operation may have to wait for."""
        owners = self._machine_hours + self._staff_hours
        in_use = [hours for hours in owners if not hours.long_closure(clock)]
        far = present + a_year(clock)
        ends = [one.until for hours in in_use for one in hours.closures if one.since < far]
        return max(ends, default=0)

    def _check_machines_in_use(
        self, jobs: _Jobs, clock: Clock, progress: ReportedWork | None
    ) -> None:
        """Refuse an operation all of whose machines are out of use, unless it is finished."""
        closures = [hours.long_closure(clock) for hours in self._machine_hours]
        rows = progress.rows if progress else ()
        finished = {row.operation for row in rows if row.is_finished}
        steps = [
            (order, step) for order, own in zip(self._orders, jobs, strict=True) for step in own
        ]
        for number, (order, step) in enumerate(steps):
            machines = [machine_and_needs(way)[0] for way in step.times]
            closure = closures[min(machines)]
            if closure and number not in finished and all(closures[one] for one in machines):
                raise self._tables["closures"].source.error(
                    closure.line,
                    f"closes {self._machines.names[min(machines)]} for over a year, "
                    f"so it is never open for operation {step.name} of {order.name}",
                )
