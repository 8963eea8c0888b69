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
from dipso_core.model.instance import Instance
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .loop import NEVER
from .state import Moment, RunState

WATCH_SECONDS = 0.1


class Search:
    """One run of an algorithm. It counts, stops, and keeps the front and its history.

    A solution is an integer array of shape (2, operations). Row 0 is the order of the operations, as jobs: a job's k-th
    appearance is its k-th operation. Row 1 is each operation's machine, in job order. Both count from 0. Methods take
    one solution, or a batch of shape (solutions, 2, operations).
    """

    def __init__(
        self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None = None
    ) -> None:
        self.instance, self.rng = instance, np.random.default_rng([seed, 1])
        self._state = state = RunState(instance, seed)
        state.decoder = counting_operations(state.decoder, state.shop)
        self._stop, self._watch, self._space = stop, watch, Workspace.of(state.shop)
        self._scales = np.array([instance.scales[name] for name in instance.objectives], float)
        self._needs_scaling = bool((self._scales != 1).any())
        self._last = none = np.empty((0, 2, state.operations), np.int32)
        shop, space, no_values = state.shop, self._space, np.empty((0, len(self._scales)))
        self._evaluate = compiled_for(
            evaluate_all, shop, none, state.decoder, space, state.record, no_values
        )
        self._mutate = compiled_for(mutate_all, shop, none, 0.0, space, state.rng)
        self._cross = compiled_for(cross_all, shop, none, none, 0.0, space, state.rng)
        self.random(0)
        self._population(none)
        state.compile()
        self._evaluations = self._iterations = 0
        self._has_ended, self._watched, self._began = False, -WATCH_SECONDS, running_seconds()

    def random(self, count: int) -> Batch:
        check_whole("count", count, 0)
        batch = np.empty((count, 2, self._state.operations), np.int32)
        randomise_all(self._state.shop, batch, self._space, self._state.rng)
        return batch

    def cross(self, first: ArrayLike, second: ArrayLike, p_dx: float = 0.2) -> Batch:
        """One child of each pair, by the paper's DX with that probability, or else by IPOX."""
        check_rate("p_dx", p_dx)
        children, mates = self._batch(first).copy(), self._batch(second)
        if children.shape != mates.shape:
            raise ValueError(
                f"cross needs as many first parents as second ones, not {len(children)} and {len(mates)}"
            )
        if not self._cross(
            self._state.shop, children, mates, float(p_dx), self._space, self._state.rng
        ):
            self._refuse(self._batch(first), mates)
        return children.reshape(np.shape(first))

    def mutate(self, solutions: ArrayLike, rate: float = 1.0) -> Batch:
        """Copies, each with that probability of the paper's mutation: one operation moves, and two change machines."""
        check_rate("rate", rate)
        copies = self._batch(solutions).copy()
        if not self._mutate(self._state.shop, copies, float(rate), self._space, self._state.rng):
            self._refuse(self._batch(solutions))
        return copies.reshape(np.shape(solutions))

    def evaluate(self, solutions: ArrayLike) -> NDArray[np.float64]:
        """A row of the instance's objectives for each. Those past a limit of the run are not evaluated, and get inf."""
        state, batch, before = self._state, self._batch(solutions), self._now()
        values = np.empty((len(batch), len(self._scales)))
        allowed = (
            0
            if self._is_spent(before)
            else min(len(batch), (self._stop.evaluations or NEVER) - before[0])
        )
        done = 0
        while done < allowed:
            count = self._evaluate(
                state.shop,
                batch[done:allowed],
                state.decoder,
                self._space,
                state.record,
                values[done:],
            )
            done, self._evaluations, logged = (
                done + count,
                self._evaluations + count,
                state.record.counts.logged,
            )
            if logged:
                state.empty_log(before, before := self._now())
            if done < allowed and logged < LOG_ROWS:
                self._refuse(batch)
        if done:
            self._last = batch[:done]
        if done < len(batch):
            values[done:] = np.inf
        if self._needs_scaling:
            values /= self._scales
        return values if np.ndim(solutions) == 3 else values[0]

    def go_on(self, population: ArrayLike | None = None) -> bool:
        """End an iteration, and say whether another may begin. The report shows the diversity of the population,
        which by default is the batch that was last evaluated."""
        state, stop, now, iteration = self._state, self._stop, self._now(), self._iterations
        if (
            self._has_ended or not self._evaluations
        ):  # in the latter case, the starting population is yet to come
            return not self._has_ended
        is_last = (
            iteration == stop.iterations
            or iteration - state.last_new == stop.stall
            or self._is_spent(now)
        )
        if self._watch and now[1] >= self._watched + WATCH_SECONDS:
            self._watched = now[1]
            is_last |= bool(self._watch(state.progress(iteration, now)))
        if is_last or iteration >= state.next_sample:
            state.sample(iteration, now, self._population(population))
        self._has_ended = is_last
        state.record.counts.iteration = self._iterations = iteration + (not is_last)
        return not is_last

    def result(self) -> Result:
        """The best of all that was evaluated."""
        if not self._evaluations:
            raise ValueError("the search has evaluated no solution, so it has no result")
        return self._state.result(self._iterations, self._now())

    def _now(self) -> Moment:
        return self._evaluations, running_seconds() - self._began

    def _is_spent(self, now: Moment) -> bool:
        """However short the time, a run gets its first batch."""
        is_late = now[0] > 0 and now[1] >= (self._stop.seconds or np.inf)
        return self._has_ended or is_late or now[0] == self._stop.evaluations

    def _population(self, solutions: ArrayLike | None) -> Population:
        """The last batch may have been changed in place since, and then only its valid rows count."""
        batch = self._last if solutions is None else self._batch(solutions)
        population = Population.empty(len(batch), self._state.operations)
        valid = to_population(self._state.shop, batch, self._state.decoder, self._space, population)
        if solutions is not None and valid < len(batch):
            self._refuse(batch)
        return population.head(valid)

    def _batch(self, solutions: Any) -> Batch:
        array, shape = np.asarray(solutions), (2, self._state.operations)
        if array.ndim not in (2, 3) or array.shape[-2:] != shape:
            raise ValueError(
                f"a solution has the shape {shape}, and a batch (n, 2, {shape[1]}), not {array.shape}"
            )
        if array.dtype.kind not in "iu":
            raise ValueError(
                f"a solution holds whole numbers, not {array.dtype}; convert it with .astype(int)"
            )
        if array.dtype != np.int32 and array.size and not 0 <= array.min() <= array.max() < 2**31:
            self._refuse(array.reshape(-1, *shape))
        array = np.ascontiguousarray(array, np.int32).reshape(-1, *shape)
        return array if array.flags.writeable and array.flags.aligned else array.copy()

    def _refuse(self, *batches: Batch) -> NoReturn:
        faults = (
            f"solution {row} {fault}"
            for batch in batches
            for row, s in enumerate(batch)
            if (fault := _fault(s, self.instance))
        )
        raise ValueError(next(faults))


def _fault(solution: Batch, instance: Instance) -> str | None:
    order, machines = solution.tolist()
    if unknown := [job for job in order if not 0 <= job < len(instance.jobs)]:
        return f"has job {unknown[0]} in its order, but jobs are 0 to {len(instance.jobs) - 1}"
    for job, count in enumerate(np.bincount(order, minlength=len(instance.jobs))):
        if count != len(instance.jobs[job]):
            return f"has job {job} in its order {count} times, but that job has {len(instance.jobs[job])} operations"
    for operation, (machine, options) in enumerate(zip(machines, instance.operations, strict=True)):
        if machine not in dict(options):
            return f"gives operation {operation} machine {machine}, but only {sorted(dict(options))} can run it"
    return None
