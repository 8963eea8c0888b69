"""Runs CP-SAT on a shop's model, again and again, outside the region that is dominated so far."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from dipso_core.model.timetable import Point, StartOrder

from .cp_model import Model

Found = Callable[[StartOrder], bool]  # returns True to stop
FIRST_EFFORT, EFFORT_GROWTH = (
    1.0,
    1.4,
)  # in CP-SAT's deterministic seconds, which are the same on every machine
LONG_HORIZON = 10**5


class Solver:
    def __init__(self, model: Model, seed: int, workers: int) -> None:
        self.model, self.cp, self.seed, self.workers = model, model.cp, seed, workers
        self._excluded: set[Point] = set()
        self._effort, self._uses_lp = FIRST_EFFORT, True

    def exclude(self, points: Iterable[Point]) -> None:
        """Ask for a schedule that beats each of these in at least one objective."""
        for point in sorted(set(points) - self._excluded):
            better = [self.cp.new_bool_var("") for _ in point]
            for objective, value, is_better in zip(
                self.model.objectives.values(), point, better, strict=True
            ):
                self.cp.add(objective < value).only_enforce_if(is_better)
            self.cp.add_bool_or(better)
            self._excluded.add(point)

    def minimise(self, found: Found, must_stop: Callable[[], bool]) -> bool:
        """Report each improving schedule. Return True if it is proven that there is none.

        Some shops need the linear relaxation and others are stalled by it, so a try that runs out switches it.
        """
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.random_seed = (
            self.workers,
            self.seed % 2**31,
        )
        solver.parameters.max_deterministic_time = self._effort * self.workers
        solver.parameters.linearization_level = int(self._uses_lp)
        solver.parameters.catch_sigint_signal = False
        if self.model.shop.horizon > LONG_HORIZON:
            # Otherwise a cycle of precedences can push its bounds up a few ticks at a time, all the way to the horizon.
            solver.parameters.cp_model_probing_level = 0
            solver.parameters.use_strong_propagation_in_disjunctive = True
        with ThreadPoolExecutor(
            1
        ) as pool:  # this thread stays free for Ctrl-C, the clock and the watcher
            solving = pool.submit(solver.solve, self.cp, _Listener(self.model, found))
            try:
                while wait([solving], 0.02).not_done and not must_stop():
                    pass
            finally:
                while not solving.done():
                    solver.stop_search()
                    wait([solving], 0.02)
        if solving.result() == cp_model.MODEL_INVALID:
            raise RuntimeError(
                f"CP-SAT refuses the model of {self.model.shop.name}: {self.cp.validate()}"
            )
        if solving.result() not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            self._effort, self._uses_lp = self._effort * EFFORT_GROWTH, not self._uses_lp
        return solving.result() == cp_model.INFEASIBLE


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, found: Found) -> None:
        super().__init__()
        self.model, self.found = model, found

    def on_solution_callback(self) -> None:
        runs = sorted(
            (
                self.value(start),
                self.value(end),
                operation,
                next(k for k in chosen if self.value(chosen[k])),
            )
            for operation, (start, end, chosen) in enumerate(self.model.operations)
        )
        if self.found([(operation, machine) for _, _, operation, machine in runs]):
            self.stop_search()
