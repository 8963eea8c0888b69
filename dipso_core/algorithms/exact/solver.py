"""Runs CP-SAT again and again, each time outside the region that is dominated so far."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from dipso_core.model.timetable import Point, Timetable

from .cp_model import CpSatModel

Found = Callable[[Timetable], bool]  # returns True to stop
FIRST_EFFORT = 1.0  # in CP-SAT's deterministic seconds, which are the same on every machine
EFFORT_GROWTH = 1.4
POLL_SECONDS = 0.02
LONG_HORIZON = 10**5


class Solver:
    def __init__(self, model: CpSatModel, seed: int, workers: int) -> None:
        self.model = model
        self.cp = model.cp
        self.seed = seed
        self.workers = workers
        self._excluded: set[Point] = set()
        self._effort = FIRST_EFFORT
        self._uses_lp = True

    def exclude(self, points: Iterable[Point]) -> None:
        """Ask for a schedule that beats each of these in at least one objective."""
        objectives = self.model.objectives.values()
        for point in sorted(set(points) - self._excluded):
            better = [self.cp.new_bool_var("") for _ in point]
            for objective, value, is_better in zip(objectives, point, better, strict=True):
                self.cp.add(objective < value).only_enforce_if(is_better)
            self.cp.add_bool_or(better)
            self._excluded.add(point)

    def minimise(self, found: Found, must_stop: Callable[[], bool]) -> bool:
        """Report each improving schedule. Return True if it is proven that there is none.

        Some shops need the linear relaxation and others are stalled by it. So a try that runs out
        of effort switches it on or off for the next one.
        """
        status = self._solve(found, must_stop)
        if status == cp_model.MODEL_INVALID:
            name = self.model.shop.name
            raise RuntimeError(f"CP-SAT refuses the model of {name}: {self.cp.validate()}")
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            self._effort *= EFFORT_GROWTH
            self._uses_lp = not self._uses_lp
        return status == cp_model.INFEASIBLE

    def _solve(self, found: Found, must_stop: Callable[[], bool]) -> cp_model.CpSolverStatus:
        """Solve on another thread, which keeps this one free for Ctrl-C, the clock and watchers."""
        solver = self._new_solver()
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(solver.solve, self.cp, _Listener(self.model, found))
            try:
                while wait([solving], POLL_SECONDS).not_done and not must_stop():
                    pass
            finally:
                while not solving.done():
                    solver.stop_search()
                    wait([solving], POLL_SECONDS)
        return solving.result()

    def _new_solver(self) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.num_workers = self.workers
        parameters.random_seed = self.seed % 2**31
        parameters.max_deterministic_time = self._effort * self.workers
        parameters.linearization_level = 1 if self._uses_lp else 0
        parameters.catch_sigint_signal = False
        if self.model.shop.horizon > LONG_HORIZON:
            # Otherwise a cycle of precedences can push its bounds up a few ticks at a time, all the
            # way to the horizon.
            parameters.cp_model_probing_level = 0
            parameters.use_strong_propagation_in_disjunctive = True
        return solver


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: CpSatModel, found: Found) -> None:
        super().__init__()
        self.model = model
        self.found = found

    def on_solution_callback(self) -> None:
        if self.found(self.model.timetable(self.value)):
            self.stop_search()
