"""A shop in whole ticks as a CP-SAT model. It needs OR-Tools, so `Exact` imports it late."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from dipso_core.model.instance import Instance


class OperationVariables(NamedTuple):
    start: Any
    end: Any
    chosen: dict[int, Any]  # whether it runs on each machine


class OptionVariables(NamedTuple):
    """An operation on one of its machines."""

    operation: int
    time: int
    is_chosen: Any
    start: Any  # in the machine's open time
    interval: Any  # None if it does not occupy the machine


class CpSatModel:
    def __init__(self, shop: Instance) -> None:
        self.shop: Any = shop  # its times are ints, which its annotations do not say
        self.cp = cp_model.CpModel()
        self.objectives = {
            name: self.cp.new_int_var(0, shop.upper_bound(name), name) for name in shop.objectives
        }
        self.operations: list[OperationVariables] = []
        self._options: dict[int, list[OptionVariables]] = {}  # by machine
        self._completions: list[Any] = []
        self._changeovers: list[Any] = []

    def build(self) -> Iterator[None]:
        """Add all constraints. It yields often, so that the caller can give up on a huge shop."""
        for job, release in zip(self.shop.jobs, self.shop.release, strict=True):
            ready = release
            for _ in job:
                ready = self._add_operation(len(self.operations), ready)
                yield
            self._completions.append(ready)
            if "makespan" in self.objectives:
                self.cp.add(self.objectives["makespan"] >= ready)
        for machine, options in self._options.items():
            self._add_machine(machine, options)
            if self.shop.changeover[machine]:
                yield from self._add_changeovers(machine, options)
        self._add_sums()
        self._add_implied_bounds()
        self.cp.minimize(sum(self.objectives.values()))

    def _add_operation(self, operation: int, ready: Any) -> Any:
        """Add an operation, and return when its job is ready for the next."""
        cp = self.cp
        shop = self.shop
        times = shop.operations[operation]
        start = cp.new_int_var(0, shop.horizon, "")
        end = cp.new_int_var(0, shop.horizon, "")
        chosen = {machine: cp.new_bool_var("") for machine, _ in times}
        variables = OperationVariables(start, end, chosen)
        self.operations.append(variables)
        cp.add_exactly_one(chosen.values())
        cp.add(start >= ready)
        work = sum(time * chosen[machine] for machine, time in times)
        if shop.pausing and any(shop.closed[machine] for machine in chosen):
            cp.add(end >= start + work)
        else:
            cp.add(end == start + work)
        for machine, time in times:
            self._add_option(operation, machine, time)
        wait = shop.wait_after[operation]
        return end + wait if wait else end

    def _add_option(self, operation: int, machine: int, time: int) -> None:
        variables = self.operations[operation]
        is_chosen = variables.chosen[machine]
        start = variables.start
        if self.shop.closed[machine]:
            start = self._add_calendar(variables, machine, time)
        interval = None
        if self.shop.occupies(machine, time):
            interval = self.cp.new_optional_fixed_size_interval_var(start, time, is_chosen, "")
        option = OptionVariables(operation, time, is_chosen, start, interval)
        self._options.setdefault(machine, []).append(option)

    def _add_calendar(self, operation: OperationVariables, machine: int, time: int) -> Any:
        """Keep the operation's first and last tick open, and return its start in open time."""
        cp = self.cp
        is_chosen = operation.chosen[machine]
        last_tick = max(time - 1, 0)
        start = cp.new_int_var(0, self.shop.horizon, "")
        unbroken = 0 if self.shop.pausing else last_tick
        closed_before = self._closed_before(machine, start, unbroken, is_chosen)
        cp.add(operation.start == start + closed_before).only_enforce_if(is_chosen)
        if self.shop.pausing:
            closed_before = self._closed_before(machine, start + last_tick, 0, is_chosen)
            cp.add(operation.end == start + time + closed_before).only_enforce_if(is_chosen)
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
                if i != j:
                    arcs.append((i, j, self._add_succession(machine, before, after)))
            yield
        cp.add_circuit(arcs)

    def _add_succession(
        self, machine: int, before: OptionVariables | None, after: OptionVariables
    ) -> Any:
        """Return whether `after` directly follows `before`, or comes first if that is None."""
        previous = before.operation if before else None
        free = before.start + before.time if before else 0
        changeover = self.shop.changeover_time(machine, previous, after.operation)
        follows = self.cp.new_bool_var("")
        self.cp.add(after.start >= free + changeover).only_enforce_if(follows)
        self._changeovers.append(changeover * follows)
        return follows

    def _add_sums(self) -> None:
        """Define all objectives but the two maxima, which each job and machine has bounded."""
        sums = {
            "total_workload": self._total_workload,
            "tardiness": self._tardiness,
            "flow_time": self._flow_time,
            "changeover": lambda: sum(self._changeovers),
            "cost": self._cost,
        }
        for name, variable in self.objectives.items():
            if name not in ("makespan", "max_workload"):
                self.cp.add(variable == sums[name]())

    def _total_workload(self) -> Any:
        return sum(self.shop.load) + _work(chain.from_iterable(self._options.values()))

    def _tardiness(self) -> Any:
        shop = self.shop
        terms = []
        for completion, due, weight in zip(self._completions, shop.due, shop.weight, strict=True):
            if due is not None and due < shop.horizon and weight:
                late = self.cp.new_int_var(0, shop.horizon - due, "")
                self.cp.add(late >= completion - due)
                terms.append(weight * late)
        return sum(terms)

    def _flow_time(self) -> Any:
        jobs = zip(self._completions, self.shop.release, self.shop.weight, strict=True)
        return sum(weight * (completion - release) for completion, release, weight in jobs)

    def _cost(self) -> Any:
        return sum(
            cost * operation.chosen[machine]
            for operation, costs in zip(self.operations, self.shop.costs, strict=False)
            for machine, cost in costs.items()
        )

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


def _work(options: Iterable[OptionVariables]) -> Any:
    return sum(option.time * option.is_chosen for option in options)
