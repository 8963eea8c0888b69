"""A shop in whole ticks as a CP-SAT model."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import chain
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.timetable import Point, Timetable, in_order_of_time

from .cp_crews import Crews, CrewVariables
from .old_order import HeldBack, WorkList, has_instant_in_old_order, old_work_lists, staying_places
from .pools import crew_from


class OperationVariables(NamedTuple):
    start: Any
    end: Any
    chosen: list[Any]  # whether it runs as each of its options
    crews: dict[int, CrewVariables]  # by the place of each option that has needs


class OptionVariables(NamedTuple):
    """An operation on one of its machines."""

    operation: int
    time: int
    is_chosen: Any
    start: Any  # in the machine's open time
    end: Any  # likewise
    interval: Any  # None if it does not occupy the machine


class CpSatModel:
    def __init__(self, shop: Instance, objectives: Iterable[str]) -> None:
        self.shop: Any = shop  # its times are ints, which its annotations do not say
        self.cp = cp_model.CpModel()
        self.objectives = {
            name: self.cp.new_int_var(0, shop.upper_bound(name), name) for name in objectives
        }
        self.operations: list[OperationVariables] = []
        self._options: dict[int, list[OptionVariables]] = {}  # by machine
        self._crews = Crews(self.cp, shop)
        self._completions: list[Any] = []
        self._changeovers: list[Any] = []
        self._has_instants = has_instant_in_old_order(shop)

    def build(self) -> Iterator[None]:
        """Add all constraints. It yields often, so that the caller can give up on a huge shop."""
        for job, release in zip(self.shop.jobs, self.shop.release, strict=True):
            ready = release
            for _ in job:
                operation = len(self.operations)
                yield from self._add_operation(operation, ready)
                ready = self._ready_after(operation)
            self._completions.append(self.operations[-1].end)
            if "makespan" in self.objectives:
                self.cp.add(self.objectives["makespan"] >= self.operations[-1].end)
        self._add_assemblies()
        self._crews.add_capacities()
        for machine, options in self._options.items():
            self._add_machine(machine, options)
            if self.shop.changeover[machine]:
                yield from self._add_changeovers(machine, options)
        self._add_sums()
        self._add_implied_bounds()
        self.cp.minimize(sum(self.objectives.values()))

    def held_to(self, point: Point) -> "CpSatModel":
        """A copy that minimises the moves alone, and is no worse than this point of the shop's."""
        held = copy(self)
        held.cp = self.cp.clone()
        for name, value in zip(self.shop.objectives, point, strict=True):
            held.limit(name, value)
        held.cp.minimize(self.objectives["moved"])
        return held

    def limit(self, objective: str, most: Any) -> None:
        self.cp.add(self.objectives[objective] <= most)

    def timetable(self, value: Callable[[Any], int]) -> Timetable:
        """The solution with these values of the variables.

        Each operation starts as early as it can, unless that might change what has moved.
        """
        entries = []
        ways = []
        for operation, variables in enumerate(self.operations):
            place = next(at for at, is_chosen in enumerate(variables.chosen) if value(is_chosen))
            option = self.shop.values.operations[operation].options[place]
            serves = variables.crews[place].serves if option.needs else []
            ways.append((option, [pool for does in serves for pool in does if value(does[pool])]))
            start = value(variables.start)
            entries.append(
                ScheduledOperation(operation, option.machine, start, start + option.time)
            )
        starts = {entry.operation: entry.start for entry in entries}
        timetable = HeldBack(self.shop, starts if self._has_instants else {})
        for entry in in_order_of_time(self.shop, entries):
            option, pools = ways[entry.operation]
            timetable.add(timetable.slot(entry.operation, option, crew_from(pools, timetable)))
        return timetable

    def _add_operation(self, operation: int, ready: Any) -> Iterator[None]:
        cp = self.cp
        step = self.shop.values.operations[operation]
        start = cp.new_int_var(step.not_before, self.shop.horizon, "")
        end = cp.new_int_var(0, self.shop.horizon, "")
        chosen = [cp.new_bool_var("") for _ in step.options]
        variables = OperationVariables(start, end, chosen, {})
        self.operations.append(variables)
        cp.add_exactly_one(chosen)
        cp.add(start >= ready)
        work = sum(option.time * chosen[place] for place, option in enumerate(step.options))
        if any(map(self._may_pause, step.options)):
            cp.add(end >= start + work)
        else:
            cp.add(end == start + work)
        for place, option in enumerate(step.options):
            if option.needs:
                crew = yield from self._crews.add_option(option, chosen[place], start)
                variables.crews[place] = crew
            self._add_option(operation, place)
        yield

    def _may_pause(self, option: Any) -> bool:
        resources = self.shop.values.resources
        is_away = (resources[one].closed for need in option.needs for one in need.any_of)
        return self.shop.pausing and bool(self.shop.closed[option.machine] or any(is_away))

    def _ready_after(self, operation: int) -> Any:
        end = self.operations[operation].end
        wait = self.shop.wait_after[operation]
        return end + wait if wait else end

    def _add_assemblies(self) -> None:
        values = self.shop.values
        for operation, step in enumerate(values.operations):
            for before in values.precedence.predecessors[operation] if step.after else ():
                self.cp.add(self.operations[operation].start >= self._ready_after(before))

    def _add_option(self, operation: int, place: int) -> None:
        cp = self.cp
        shop = self.shop
        option = shop.values.operations[operation].options[place]
        machine = option.machine
        variables = self.operations[operation]
        is_chosen = variables.chosen[place]
        start = variables.start
        if shop.closed[machine]:
            start = self._open_start(variables, option, is_chosen)
        length = option.time
        if crew := variables.crews.get(place):
            length = crew.on_machine
            cp.add(variables.end == variables.start + crew.by_clock).only_enforce_if(is_chosen)
        elif self._may_pause(option):
            closed_before = self._closed_before(machine, start + _last_tick(option), 0, is_chosen)
            cp.add(variables.end == start + length + closed_before).only_enforce_if(is_chosen)
        if machine in shop.unlimited:
            return
        end = self._crews.end_after(start, length)
        interval = None
        if shop.occupies(machine, option.time):
            interval = cp.new_optional_interval_var(start, length, end, is_chosen, "")
        on_machine = OptionVariables(operation, option.time, is_chosen, start, end, interval)
        self._options.setdefault(machine, []).append(on_machine)

    def _open_start(self, operation: OperationVariables, option: Any, is_chosen: Any) -> Any:
        """Return the start in open time. Keep its tick open, and all others if it may not pause."""
        start = self.cp.new_int_var(0, self.shop.horizon, "")
        unbroken = 0 if self.shop.pausing else _last_tick(option)
        closed_before = self._closed_before(option.machine, start, unbroken, is_chosen)
        self.cp.add(operation.start == start + closed_before).only_enforce_if(is_chosen)
        return start

    def _closed_before(self, machine: int, open_time: Any, unbroken: int, is_chosen: Any) -> Any:
        """Return the closed time before an open time, and keep the next `unbroken` ticks open."""
        cp = self.cp
        calendar = self.shop.calendars[machine]
        lengths = []
        for (since, until), open_before in zip(calendar.closed, calendar.open_before, strict=True):
            has_passed = cp.new_bool_var("")
            cp.add(open_time >= open_before).only_enforce_if(has_passed)
            cp.add(open_time + unbroken < open_before).only_enforce_if([~has_passed, is_chosen])
            lengths.append((until - since) * has_passed)
        return sum(lengths)

    def _add_machine(self, machine: int, options: list[OptionVariables]) -> None:
        intervals = [option.interval for option in options if option.interval is not None]
        self.cp.add_no_overlap(intervals)
        if "max_workload" in self.objectives:
            self.cp.add(self.objectives["max_workload"] >= self.shop.load[machine] + _work(options))

    def _add_changeovers(self, machine: int, options: list[OptionVariables]) -> Iterator[None]:
        """Join the machine's operations in a circuit. Node 0 stands for its start and its end."""
        cp = self.cp
        is_idle = cp.new_bool_var("")
        arcs = [(0, 0, is_idle)]
        for node, option in enumerate(options, 1):
            cp.add_implication(is_idle, ~option.is_chosen)
            arcs += [(node, node, ~option.is_chosen), (node, 0, cp.new_bool_var(""))]
        for i, before in enumerate([None, *options]):
            for j, after in enumerate(options, 1):
                if before is None or before.operation != after.operation:
                    arcs.append((i, j, self._add_succession(machine, before, after)))
            yield
        cp.add_circuit(arcs)

    def _add_succession(
        self, machine: int, before: OptionVariables | None, after: OptionVariables
    ) -> Any:
        """Return whether `after` directly follows `before`, or comes first if that is None."""
        operation_before = before.operation if before else None
        free = before.end if before else 0
        changeover = self.shop.changeover_time(machine, operation_before, after.operation)
        follows = self.cp.new_bool_var("")
        self.cp.add(after.start >= free + changeover).only_enforce_if(follows)
        self._changeovers.append(changeover * follows)
        return follows

    def _add_sums(self) -> None:
        """Define all objectives but the two maxima, which each job and machine has bounded."""
        sums = {
            "total_workload": self._total_workload,
            "tardiness": self._tardiness,
            "late_jobs": self._late_jobs,
            "flow_time": self._flow_time,
            "changeover": lambda: sum(self._changeovers),
            "cost": self._cost,
            "moved": self._moved,
        }
        for name, variable in self.objectives.items():
            if name not in ("makespan", "max_workload"):
                self.cp.add(variable == sums[name]())

    def _total_workload(self) -> Any:
        return sum(self.shop.load) + _work(chain.from_iterable(self._options.values()))

    def _jobs_that_may_be_late(self) -> Iterator[tuple[Any, int, int]]:
        """Yield the completion, the due date and the weight of each."""
        shop = self.shop
        for completion, due, weight in zip(self._completions, shop.due, shop.weight, strict=True):
            if due is not None and due < shop.horizon and weight:
                yield completion, due, weight

    def _tardiness(self) -> Any:
        terms = []
        for completion, due, weight in self._jobs_that_may_be_late():
            late = self.cp.new_int_var(0, self.shop.horizon - due, "")
            self.cp.add(late >= completion - due)
            terms.append(weight * late)
        return sum(terms)

    def _late_jobs(self) -> Any:
        terms = []
        for completion, due, weight in self._jobs_that_may_be_late():
            is_late = self.cp.new_bool_var("")
            self.cp.add(completion <= due).only_enforce_if(~is_late)
            terms.append(weight * is_late)
        return sum(terms)

    def _flow_time(self) -> Any:
        jobs = zip(self._completions, self.shop.release, self.shop.weight, strict=True)
        return sum(weight * (completion - release) for completion, release, weight in jobs)

    def _cost(self) -> Any:
        return sum(
            (option.cost or 0) * is_chosen
            for step, variables in zip(self.shop.values.operations, self.operations, strict=True)
            for option, is_chosen in zip(step.options, variables.chosen, strict=True)
        )

    def _moved(self) -> Any:
        """Let the solver choose operations that keep their machine and order. Count the rest."""
        stays = {}
        for operation, step in enumerate(self.shop.values.operations):
            if step.previous:
                stays[operation] = self.cp.new_bool_var("")
                chosen = self.operations[operation].chosen
                on_old_machine = [chosen[place] for place in staying_places(step)]
                self.cp.add_bool_or([~stays[operation], *on_old_machine])
        for work_list in old_work_lists(self.shop, stays):
            self._add_old_order(work_list, stays)
        return len(stays) - sum(stays.values())

    def _add_old_order(self, work_list: WorkList, stays: dict[int, Any]) -> None:
        """A time between each group and the next saves a constraint for each pair of operations."""
        cp = self.cp
        since: Any = 0
        for group in work_list:
            until = cp.new_int_var(0, self.shop.horizon, "")
            cp.add(since <= until)
            for operation in group:
                start, end, *_ = self.operations[operation]
                # What takes no time may fall within the one before it.
                passed = start if self._has_instants else end
                cp.add(since <= start).only_enforce_if(stays[operation])
                cp.add(passed <= until).only_enforce_if(stays[operation])
            since = until

    def _add_implied_bounds(self) -> None:
        """Add what the search does not see by itself when it has no linear relaxation."""
        objectives = self.objectives
        if "max_workload" not in objectives:
            return
        largest = objectives["max_workload"]
        if any(self.shop.load):
            self.cp.add(largest >= max(self.shop.load))
            return
        if "makespan" in objectives:
            self.cp.add(objectives["makespan"] >= largest)
        if "total_workload" in objectives:
            self.cp.add(objectives["total_workload"] <= len(self._options) * largest)


def _last_tick(option: Any) -> int:
    return max(option.time - 1, 0)


def _work(options: Iterable[OptionVariables]) -> Any:
    return sum(option.time * option.is_chosen for option in options)
