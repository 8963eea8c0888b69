"""The shop as a CP-SAT model. Only `Exact` imports this, as it needs OR-Tools."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from dipso_core.model.instance import Instance

Found = Callable[[list[tuple[int, int]]], bool]  # takes (operation, machine) by start; returns True to stop
FIRST_EFFORT, EFFORT_GROWTH = 1.0, 1.4  # in CP-SAT's deterministic seconds, which are the same on every machine
LONG_HORIZON = 10**5


class Model:
    def __init__(self, instance: Instance, seed: int, workers: int) -> None:
        self.instance, self.seed, self.workers = instance, seed, workers
        self.cp = cp_model.CpModel()
        self.objectives = [self.cp.new_int_var(0, instance.horizon, name) for name in ("M", "TW", "W")]
        self.operations: list[tuple[Any, Any, dict[int, Any]]] = []  # start, end, whether on each machine
        self._excluded: set[tuple[int, ...]] = set()
        self._effort, self._uses_lp = FIRST_EFFORT, True

    def build(self) -> Iterator[None]:
        """Pauses after each operation, so that the caller can give up on a huge shop."""
        cp, horizon, (makespan, total, largest) = self.cp, self.instance.horizon, self.objectives
        intervals: dict[int, list[Any]] = {}
        loads: dict[int, list[Any]] = {}
        ticks = iter(self.instance.ticks)
        for job in self.instance.jobs:
            ready: Any = 0
            for _, options in zip(job, ticks, strict=False):
                start, end = cp.new_int_var(0, horizon, ""), cp.new_int_var(0, horizon, "")
                chosen = {machine: cp.new_bool_var("") for machine, _ in options}
                cp.add_exactly_one(chosen.values())
                cp.add(start >= ready)
                cp.add(end == start + sum(time * chosen[machine] for machine, time in options))
                for machine, time in options:
                    if time:  # as in `verify`, what takes no time overlaps nothing
                        interval = cp.new_optional_fixed_size_interval_var(start, time, chosen[machine], "")
                        intervals.setdefault(machine, []).append(interval)
                    loads.setdefault(machine, []).append(time * chosen[machine])
                self.operations.append((start, end, chosen))
                ready = end
                yield
            cp.add(makespan >= ready)
        for machine in intervals:
            cp.add_no_overlap(intervals[machine])
            cp.add(largest >= sum(loads[machine]))
        cp.add(total == sum(term for terms in loads.values() for term in terms))
        cp.add(makespan >= largest)
        cp.add(total <= len(loads) * largest)  # implied, but not to the search without the relaxation
        cp.minimize(makespan + total + largest)

    def exclude(self, points: Iterable[tuple[int, ...]]) -> None:
        """Ask for a schedule that beats each of these in at least one objective."""
        for point in sorted(set(points) - self._excluded):
            better = [self.cp.new_bool_var("") for _ in point]
            for objective, value, is_better in zip(self.objectives, point, better, strict=True):
                self.cp.add(objective < value).only_enforce_if(is_better)
            self.cp.add_bool_or(better)
            self._excluded.add(point)

    def minimise(self, found: Found, must_stop: Callable[[], bool]) -> bool:
        """Report each improving schedule. Return True if it is proven that there is none.

        Some shops need the linear relaxation and others are stalled by it, so a try that runs out switches it.
        """
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = self.workers, self.seed % 2**31
        solver.parameters.max_deterministic_time = self._effort * self.workers
        solver.parameters.linearization_level = int(self._uses_lp)
        solver.parameters.catch_sigint_signal = False
        if self.instance.horizon > LONG_HORIZON:
            # Otherwise a cycle of precedences can push its bounds up a few ticks at a time, all the way to the horizon.
            solver.parameters.cp_model_probing_level = 0
            solver.parameters.use_strong_propagation_in_disjunctive = True
        with ThreadPoolExecutor(1) as pool:  # this thread stays free for Ctrl-C, the clock and the watcher
            solving = pool.submit(solver.solve, self.cp, _Listener(self, found))
            try:
                while wait([solving], 0.02).not_done and not must_stop():
                    pass
            finally:
                while not solving.done():
                    solver.stop_search()
                    wait([solving], 0.02)
        if solving.result() == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refuses the model of {self.instance.name}: {self.cp.validate()}")
        if solving.result() not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            self._effort, self._uses_lp = self._effort * EFFORT_GROWTH, not self._uses_lp
        return solving.result() == cp_model.INFEASIBLE


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, found: Found) -> None:
        super().__init__()
        self.model, self.found = model, found

    def on_solution_callback(self) -> None:
        runs = sorted(
            (self.value(start), self.value(end), operation, next(k for k in chosen if self.value(chosen[k])))
            for operation, (start, end, chosen) in enumerate(self.model.operations)
        )
        if self.found([(operation, machine) for _, _, operation, machine in runs]):
            self.stop_search()
