"""The interface for an algorithm in plain Python and NumPy; see docs/own-algorithm.md."""

from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dipso_core.checks import check_rate, check_whole
from dipso_core.kernels.compiler.clock import running_seconds
from dipso_core.kernels.compiler.jit import compiled_for
from dipso_core.kernels.pareto.batches import evaluate_all, to_population
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import LOG_ROWS
from dipso_core.kernels.particles.solutions import (
    Batch,
    Workspace,
    counting_operations,
    cross_all,
    mutate_all,
    randomise_all,
)
from dipso_core.kernels.shop import ShopArrays
from dipso_core.model.instance import Instance
from dipso_core.model.rules import verify
from dipso_core.model.schedule import Schedule, exact_entries
from dipso_core.model.timetable import start_order
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop
from dipso_core.tally import current_tally

from .loop import UNLIMITED
from .state import Elapsed, RunState

WATCH_SECONDS = 0.1
MAX_IDLE_ITERATIONS = 10_000


class Search:
    """One run of an algorithm of your own. It counts, stops, and keeps the front and its history.

    A solution is an integer array of shape (2, operations). Row 0 is the order of the operations,
    given as jobs: a job's k-th appearance is its k-th operation. Row 1 is each operation's machine,
    in the order of the jobs. Both count from 0. Methods take one solution, or a batch of shape
    (solutions, 2, operations).

    An operation that comes `after` others is put off until they have run, and the decoder picks its
    workers and tools. Where its time depends on the worker, a machine stands in several of its
    options. The machine's number then means the first of them, that number plus `instance.machines`
    the second, and so on.

    Args:
        instance: The shop.
        seed: Fixes all random choices.
        stop: When the run ends.
        watch: Is told of the progress, and ends the run by returning True.

    Attributes:
        instance: The shop.
        rng: A NumPy generator for the algorithm's own choices, made from the seed.
    """

    def __init__(
        self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None = None
    ) -> None:
        self.instance = instance
        self.rng = np.random.default_rng([seed, 1])
        self._stop = stop
        self._watch = watch
        self._state = state = RunState(instance, seed)
        state.decoder = counting_operations(state.decoder, state.shop)
        self._space = space = Workspace.of(state.shop)
        self._scales = np.array([instance.scales[name] for name in instance.objectives], float)
        self._needs_scaling = bool((self._scales != 1).any())

        # Everything is compiled before the clock starts.
        empty = self.random(0)
        no_values = np.empty((0, len(self._scales)))
        self._evaluate = compiled_for(
            evaluate_all, state.shop, empty, state.decoder, space, state.record, no_values
        )
        self._mutate = compiled_for(mutate_all, state.shop, empty, 0.0, space, state.rng)
        self._cross = compiled_for(cross_all, state.shop, empty, empty, 0.0, space, state.rng)
        self._population(empty)
        state.compile()

        self._last_batch = empty
        self._evaluations = 0
        self._tally = current_tally()
        self._iterations = 0
        self._idle_iterations = 0  # since the last evaluation
        self._has_ended = False
        self._watched = -WATCH_SECONDS
        self._began = running_seconds()

    def random(self, count: int) -> Batch:
        """Draw valid solutions at random.

        Args:
            count: How many to draw.

        Returns:
            A batch of that many solutions.

        Raises:
            ValueError: If `count` is not a whole number of at least 0.
        """
        check_whole("count", count, 0)
        batch = np.empty((count, 2, self._state.operations), np.int32)
        randomise_all(self._state.shop, batch, self._space, self._state.rng)
        return batch

    def solution_of(self, schedule: Schedule) -> Batch:
        """Write a schedule as a solution, such as the `start` that `solve` passes to `run`.

        Args:
            schedule: A valid schedule of the shop.

        Returns:
            The solution with its order and machines. The decoder picks workers and tools anew.

        Raises:
            ValueError: If the schedule is not valid.
        """
        instance = self.instance
        if faults := verify(instance, schedule):
            raise ValueError(f"the schedule is not valid. {faults[0]}")
        shop = self._state.shop
        solution = np.empty((2, len(shop.job)), np.int32)
        order = start_order(instance, exact_entries(instance, schedule))
        for turn, (operation, machine, crew) in enumerate(order):
            place = instance.staffing.option_for(operation, machine, crew)
            solution[0, turn] = shop.job[operation]
            solution[1, operation] = shop.option_machine[shop.first_option[operation] + place]
        return solution

    def cross(self, first: ArrayLike, second: ArrayLike, p_dx: float = 0.2) -> Batch:
        """Make one child of each pair of parents, by the paper's crossovers.

        Args:
            first: A solution or a batch.
            second: As many solutions as `first`.
            p_dx: The chance that a child is made by DX. Otherwise it is made by IPOX.

        Returns:
            The children, in the shape of `first`.

        Raises:
            ValueError: If a parent is invalid, their numbers differ, or `p_dx` is out of range.
        """
        check_rate("p_dx", p_dx)
        children = self._batch(first).copy()
        mates = self._batch(second)
        if children.shape != mates.shape:
            raise ValueError(
                "cross needs as many first parents as second ones, "
                f"not {len(children)} and {len(mates)}"
            )
        state = self._state
        if not self._cross(state.shop, children, mates, float(p_dx), self._space, state.rng):
            self._refuse(self._batch(first), mates)
        return children.reshape(np.shape(first))

    def mutate(self, solutions: ArrayLike, rate: float = 1.0) -> Batch:
        """Apply the paper's mutation, in which one operation moves and two change machines.

        Args:
            solutions: A solution or a batch, which is left as it is.
            rate: The chance that each solution is mutated.

        Returns:
            Copies of all the solutions, mutated or not.

        Raises:
            ValueError: If a solution to be mutated is invalid, or `rate` is out of range.
        """
        check_rate("rate", rate)
        copies = self._batch(solutions).copy()
        if not self._mutate(self._state.shop, copies, float(rate), self._space, self._state.rng):
            self._refuse(self._batch(solutions))
        return copies.reshape(np.shape(solutions))

    def evaluate(self, solutions: ArrayLike) -> NDArray[np.float64]:
        """Work out the objectives of solutions, count them, and keep those that are on the front.

        Args:
            solutions: A solution or a batch.

        Returns:
            A row of the instance's objectives for each solution. Those past a limit of the run
            are not evaluated, and get infinity.

        Raises:
            ValueError: If a solution is invalid. The message says which, and why.
        """
        state = self._state
        batch = self._batch(solutions)
        values = np.empty((len(batch), len(self._scales)))
        before = self._now()
        allowed = min(len(batch), self._evaluations_left(before))
        done = 0
        while done < allowed:
            rest = batch[done:allowed]
            count = self._evaluate(
                state.shop, rest, state.decoder, self._space, state.record, values[done:]
            )
            done += count
            self._evaluations += count
            logged = state.record.counts.logged
            if logged:
                now = self._now()
                state.move_log_to_history(before, now)
                before = now
            if done < allowed and logged < LOG_ROWS:  # a full log is the only other reason to stop
                self._refuse(batch)
        if done:
            self._last_batch = batch[:done]
            self._tally.evaluations += done
            self._idle_iterations = 0
        if done < len(batch):
            values[done:] = np.inf
        if self._needs_scaling:
            values /= self._scales
        return values if np.ndim(solutions) == 3 else values[0]

    def go_on(self, population: ArrayLike | None = None) -> bool:
        """End an iteration.

        Args:
            population: The solutions whose diversity the history shows. The default is the batch
                that was evaluated last.

        Returns:
            Whether another iteration may begin.

        Raises:
            ValueError: If the population is sampled now, and holds an invalid solution.
        """
        if self._has_ended:
            return False
        self._idle_iterations += 1
        if not self._evaluations:  # the starting population is yet to come
            return not self._is_stuck()
        state = self._state
        now = self._now()
        iteration = self._iterations
        has_stalled = iteration - state.last_new == self._stop.stall
        is_spent = iteration == self._stop.iterations or self._evaluations_left(now) == 0
        is_last = self._is_told_to_stop(now) or has_stalled or is_spent or self._is_stuck()
        if is_last or iteration >= state.next_sample:
            state.sample(iteration, now, self._population(population))
        if is_last:
            self._has_ended = True
            return False
        self._iterations += 1
        state.record.counts.iteration = self._iterations
        return True

    def result(self) -> Result:
        """Give the best of all that was evaluated.

        Returns:
            The front, with a schedule for each of its points.

        Raises:
            ValueError: If nothing has been evaluated.
        """
        if not self._evaluations:
            raise ValueError("the search has evaluated no solution, so it has no result")
        return self._state.result(self._iterations, self._now())

    def _now(self) -> Elapsed:
        return Elapsed(self._evaluations, running_seconds() - self._began)

    def _evaluations_left(self, now: Elapsed) -> int:
        # However short the time, a run gets its first batch.
        is_late = now.evaluations > 0 and now.seconds >= (self._stop.seconds or np.inf)
        if self._has_ended or is_late:
            return 0
        return (self._stop.evaluations or UNLIMITED) - now.evaluations

    def _is_stuck(self) -> bool:
        """Iterations that evaluate nothing would never reach a limit of evaluations."""
        if self._idle_iterations < MAX_IDLE_ITERATIONS:
            return False
        return self._stop == Stop(evaluations=self._stop.evaluations or 1)

    def _is_told_to_stop(self, now: Elapsed) -> bool:
        """Call the watcher if that is due, and return whether it ends the run."""
        if self._watch is None or now.seconds < self._watched + WATCH_SECONDS:
            return False
        self._watched = now.seconds
        return bool(self._watch(self._state.progress(self._iterations, now)))

    def _population(self, solutions: ArrayLike | None) -> Population:
        """Encode the solutions, or else those of the last batch that no edit has made invalid."""
        state = self._state
        batch = self._last_batch if solutions is None else self._batch(solutions)
        population = Population.empty(len(batch), state.operations)
        valid = to_population(state.shop, batch, state.decoder, self._space, population)
        if solutions is not None and valid < len(batch):
            self._refuse(batch)
        return population.first_rows(valid)

    def _batch(self, solutions: Any) -> Batch:
        """Return the solutions as the kind of array that the kernels were compiled for."""
        array = np.asarray(solutions)
        shape = (2, self._state.operations)
        if array.ndim not in (2, 3) or array.shape[-2:] != shape:
            raise ValueError(
                f"a solution has the shape {shape}, and a batch (n, 2, {shape[1]}), "
                f"not {array.shape}"
            )
        if array.dtype.kind not in "iu":
            raise ValueError(
                f"a solution holds whole numbers, not {array.dtype}; convert it with .astype(int)"
            )
        is_converted = array.dtype != np.int32 and array.size > 0
        if is_converted and (array.min() < 0 or array.max() >= 2**31):
            self._refuse(array.reshape(-1, *shape))
        array = np.ascontiguousarray(array, np.int32).reshape(-1, *shape)
        return array if array.flags.writeable and array.flags.aligned else array.copy()

    def _refuse(self, *batches: Batch) -> NoReturn:
        """Raise an error that names the first invalid solution."""
        for batch in batches:
            for row, solution in enumerate(batch):
                fault = _fault(solution, self.instance, self._state.shop)
                if fault:
                    raise ValueError(f"solution {row} {fault}")
        raise AssertionError("the kernels refused a batch of valid solutions")


def _fault(solution: Batch, instance: Instance, shop: ShopArrays) -> str | None:
    order, machines = solution.tolist()
    jobs = len(instance.jobs)
    for job in order:
        if not 0 <= job < jobs:
            return f"has job {job} in its order, but jobs are 0 to {jobs - 1}"
    for job, count in enumerate(np.bincount(order, minlength=jobs)):
        size = len(instance.jobs[job])
        if count != size:
            return f"has job {job} in its order {count} times, but that job has {size} operations"
    for operation, machine in enumerate(machines):
        able = np.flatnonzero(shop.times[operation] >= 0).tolist()
        if machine not in able:
            return f"gives operation {operation} machine {machine}, but only {able} can run it"
    return None
