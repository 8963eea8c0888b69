"""A shop in whole ticks as a CP-SAT model. Only `Exact` imports this, as it needs OR-Tools."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from dipso_core.model.instance import Instance


class Operation(NamedTuple):
    start: Any
    end: Any
    chosen: dict[int, Any]  # whether it runs on each machine


class Option(NamedTuple):
    """An operation on one of its machines."""

    operation: int
    time: int
    is_chosen: Any
    start: Any  # in the machine's open time
    interval: Any  # None if it does not occupy the machine


class Model:
    def __init__(self, shop: Instance) -> None:
        self.shop: Any = shop  # its times are ints, which its annotations do not say
        self.cp = cp_model.CpModel()
        self.objectives = {
            name: self.cp.new_int_var(0, shop.upper_bound(name), name) for name in shop.objectives
        }
        self.operations: list[Operation] = []
        self._options: dict[int, list[Option]] = {}  # by machine
        self._completions: list[Any] = []
        self._changeovers: list[Any] = []

    def build(self) -> Iterator[None]:
        """Pauses often, so that the caller can give up on a huge shop."""
        cp, shop, objectives = self.cp, self.shop, self.objectives
        for job, ready in zip(shop.jobs, shop.release, strict=True):
            for _ in job:
                ready = self._add_operation(len(self.operations), ready)
                yield
            self._completions.append(ready)
            if "makespan" in objectives:
                cp.add(objectives["makespan"] >= ready)
        for machine, options in self._options.items():
            cp.add_no_overlap(
                [option.interval for option in options if option.interval is not None]
            )
            if "max_workload" in objectives:
                work = sum(option.time * option.is_chosen for option in options)
                cp.add(objectives["max_workload"] >= shop.load[machine] + work)
            if shop.changeover[machine]:
                yield from self._add_changeovers(machine, options)
        sums = {
            "total_workload": self._total_workload,
            "tardiness": self._tardiness,
            "flow_time": self._flow_time,
            "changeover": lambda: sum(self._changeovers),
            "cost": self._cost,
        }
        for name in objectives:
            if name in sums:
                cp.add(objectives[name] == sums[name]())
        self._add_implied_bounds()
        cp.minimize(sum(objectives.values()))

    def _add_operation(self, operation: int, ready: Any) -> Any:
        """Return when its job is ready for the next."""
        cp, shop, times = self.cp, self.shop, self.shop.operations[operation]
        start, end = cp.new_int_var(0, shop.horizon, ""), cp.new_int_var(0, shop.horizon, "")
        chosen = {machine: cp.new_bool_var("") for machine, _ in times}
        self.operations.append(Operation(start, end, chosen))
        cp.add_exactly_one(chosen.values())
        cp.add(start >= ready)
        work = sum(time * chosen[machine] for machine, time in times)
        may_pause = shop.pausing and any(shop.closed[machine] for machine in chosen)
        cp.add(end >= start + work if may_pause else end == start + work)
        for machine, time in times:
            open_start = (
                self._add_calendar(self.operations[-1], machine, time)
                if shop.closed[machine]
                else start
            )
            interval = None
            if shop.occupies(machine, time):
                interval = cp.new_optional_fixed_size_interval_var(
                    open_start, time, chosen[machine], ""
                )
            self._options.setdefault(machine, []).append(
                Option(operation, time, chosen[machine], open_start, interval)
            )
        return end + shop.wait_after[operation] if shop.wait_after[operation] else end

    def _add_calendar(self, operation: Operation, machine: int, time: int) -> Any:
        """Return its start in open time. Its first tick and its last each lie in an open stretch."""
        cp, is_chosen, last_tick = self.cp, operation.chosen[machine], max(time - 1, 0)
        start = cp.new_int_var(0, self.shop.horizon, "")
        closed_before = self._closed_before(
            machine, start, 0 if self.shop.pausing else last_tick, is_chosen
        )
        cp.add(operation.start == start + closed_before).only_enforce_if(is_chosen)
        if self.shop.pausing:
            closed_before = self._closed_before(machine, start + last_tick, 0, is_chosen)
            cp.add(operation.end == start + time + closed_before).only_enforce_if(is_chosen)
        return start

    def _closed_before(self, machine: int, open_time: Any, unbroken: int, is_chosen: Any) -> Any:
        """The closed time that lies before an open time, of which none may lie in the `unbroken` ticks after it."""
        cp, calendar, lengths = self.cp, self.shop.calendars[machine], []
        for (since, until), open_before in zip(calendar.closed, calendar.open_before, strict=True):
            has_passed = cp.new_bool_var("")
            cp.add(open_time >= open_before).only_enforce_if(has_passed)
            cp.add(open_time + unbroken < open_before).only_enforce_if([~has_passed, is_chosen])
            lengths.append((until - since) * has_passed)
        return sum(lengths)

    def _add_changeovers(self, machine: int, options: list[Option]) -> Iterator[None]:
        """The machine's operations form a circuit through node 0, which stands for its start and its end."""
        cp, shop = self.cp, self.shop
        arcs = [(0, 0, is_idle := cp.new_bool_var(""))]
        for node, option in enumerate(options, 1):
            cp.add_implication(is_idle, ~option.is_chosen)
            arcs += [(node, node, ~option.is_chosen), (node, 0, cp.new_bool_var(""))]
        for (i, before), (j, after) in permutations(enumerate([None, *options]), 2):
            if after:
                time = shop.changeover_time(
                    machine, before.operation if before else None, after.operation
                )
                arcs.append((i, j, follows := cp.new_bool_var("")))
                cp.add(
                    after.start >= (before.start + before.time if before else 0) + time
                ).only_enforce_if(follows)
                self._changeovers.append(time * follows)
            else:
                yield
        cp.add_circuit(arcs)

    def _total_workload(self) -> Any:
        work = sum(
            option.time * option.is_chosen
            for options in self._options.values()
            for option in options
        )
        return sum(self.shop.load) + work

    def _tardiness(self) -> Any:
        terms = []
        for completion, due, weight in zip(
            self._completions, self.shop.due, self.shop.weight, strict=True
        ):
            if due is not None and due < self.shop.horizon and weight:
                late = self.cp.new_int_var(0, self.shop.horizon - due, "")
                self.cp.add(late >= completion - due)
                terms.append(weight * late)
        return sum(terms)

    def _flow_time(self) -> Any:
        jobs = zip(self._completions, self.shop.release, self.shop.weight, strict=True)
        return sum(weight * (completion - release) for completion, release, weight in jobs)

    def _cost(self) -> Any:
        priced = zip(self.operations, self.shop.costs, strict=False)
        return sum(
            cost * operation.chosen[machine]
            for operation, costs in priced
            for machine, cost in costs.items()
        )

    def _add_implied_bounds(self) -> None:
        """The search without the linear relaxation does not see these by itself."""
        if (largest := self.objectives.get("max_workload")) is not None and any(self.shop.load):
            self.cp.add(largest >= max(self.shop.load))
        elif largest is not None:
            if "makespan" in self.objectives:
                self.cp.add(self.objectives["makespan"] >= largest)
            if "total_workload" in self.objectives:
                self.cp.add(self.objectives["total_workload"] <= len(self._options) * largest)
