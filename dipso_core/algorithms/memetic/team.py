"""Several searches of one shop, each on a thread. Between rounds they share what they found."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain, product
from time import perf_counter

import numpy as np

from dipso_core.algorithms.loop import BURST_WORK, UNLIMITED, limits_of
from dipso_core.algorithms.state import Elapsed, RunState
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.dominance import Points
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import LOG_ROWS, record_new
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .pool import merge
from .thinning import thin
from .worker import Task, Worker

ROUND_SECONDS = 0.1  # the longest round, if time is the only limit
ROUND_BURSTS = 8  # the longest round otherwise
# A round adds at most this share to the run, so that early finds are shared soon and dated well.
GROWTH = 0.1
LATE = 0.0003  # how many seconds past a round's end a worker aims
POINT = np.dtype("V24")  # three objectives as one value

Bursts = Callable[[Worker], Iterator[int]]  # gives the moves of each burst of a worker's round


class Team(RunState):
    """A run whose iterations and evaluations are the sums of its workers'."""

    def __init__(self, task: Task, workers: int, new_worker: Callable[[Task], Worker]) -> None:
        super().__init__(task.instance, task.seed, task.start, task.shop)
        workers = min(workers, task.stop.evaluations or workers)
        self.workers = [new_worker(_part(task, worker, workers)) for worker in range(workers)]
        self.lower_bound = self.workers[0].lower_bound

    def run(self, stop: Stop, watch: Watcher | None) -> Result:
        for worker in self.workers:
            worker.compile()
        record_new(self.record, Population.empty(0, self.operations))  # to compile it
        began = perf_counter()
        now = Elapsed(0, 0.0)
        with ThreadPoolExecutor(len(self.workers), "dipso") as threads:
            while True:
                work = partial(_work_a_round, bursts=_next_round(stop, began, now.seconds))
                finds = list(chain.from_iterable(threads.map(work, self.workers)))
                iteration = self._add_up_counts()
                now = Elapsed(int(self.record.counts.evaluations), perf_counter() - began)
                self._share_fronts(finds, now)
                self._share_pools()
                is_told_to_stop = watch is not None and watch(self.progress(iteration, now))
                has_ended = is_told_to_stop or self._has_ended(stop, iteration, now)
                if has_ended or iteration >= self.next_sample:
                    self.sample(iteration, now, self.workers[0].population())
                if has_ended:
                    return self.result(iteration, now._replace(seconds=perf_counter() - began))

    def _has_ended(self, stop: Stop, iteration: int, now: Elapsed) -> bool:
        has_stalled = iteration >= self.last_new + (stop.stall or UNLIMITED)
        is_late = now.seconds >= (stop.seconds or UNLIMITED)
        return has_stalled or is_late or self.is_optimal() or not any(map(_has_work, self.workers))

    def _add_up_counts(self) -> int:
        """Set the team's counts to the sums of the workers', and return its iteration."""
        counts = self.record.counts
        counts.evaluations = sum(worker.record.counts.evaluations for worker in self.workers)
        counts.iteration = sum(worker.latest_iteration() for worker in self.workers)
        return int(counts.iteration)

    def _share_fronts(self, finds: list[Population], now: Elapsed) -> None:
        """Record the finds in the team's archive, and give every worker those that stay there."""
        new = []
        for batch in finds:
            record_new(self.record, batch)
            logged = self.record.counts.logged
            if logged:
                new.append(self.record.log.points[:logged].copy())
                self.move_log_to_history(now, now)
        for batch, worker in product(_still_in(self.record.archive, new), self.workers):
            record_new(worker.record, batch)
            worker.take_log()  # only the team keeps a history
        if self.workers[0].thins_front:
            thin(self.record.archive)

    def _share_pools(self) -> None:
        for key in {key for worker in self.workers for key in worker.pools}:
            merge([worker.pools[key] for worker in self.workers if key in worker.pools])


def _part(task: Task, worker: int, workers: int) -> Task:
    """Return one worker's task, with a seed of its own and its share of the limits."""

    def share(limit: int | None) -> int | None:
        return None if limit is None else (limit + workers - 1 - worker) // workers

    iterations = share(task.stop.iterations)
    evaluations = share(task.stop.evaluations)
    stop = replace(task.stop, iterations=iterations, evaluations=evaluations)
    (seed,) = np.random.SeedSequence(task.seed, spawn_key=[worker]).generate_state(1, np.uint64)
    return task._replace(seed=int(seed), stop=stop, worker=worker, workers=workers)


def _has_work(worker: Worker) -> bool:
    counts = worker.record.counts
    limits = limits_of(worker.task.stop)
    is_within_limits = counts.iteration <= limits.iteration and counts.evaluations < limits.budget
    return is_within_limits and not worker.is_optimal()


def _work_a_round(worker: Worker, bursts: Bursts) -> list[Population]:
    """Search for a round, and return the new members of the worker's archive."""
    limits = limits_of(worker.task.stop)
    counts = worker.record.counts
    new = []
    for moves in bursts(worker):
        pause = min(limits.budget, int(counts.evaluations) + moves)
        worker.advance(limits._replace(evaluations=pause))
        if counts.logged:
            new.append(worker.take_log())
    return _still_in(worker.record.archive, new)


def _still_in(archive: Archive, points: list[Points]) -> list[Population]:
    """Copy the archive's members that have one of these points, in batches that a log can hold."""
    if not points:
        return []
    is_wanted = np.isin(archive.used_points().view(POINT), np.concatenate(points).view(POINT))
    rows = np.flatnonzero(is_wanted)
    members = Population.of(archive)
    return [members.at(rows[first : first + LOG_ROWS]) for first in range(0, len(rows), LOG_ROWS)]


def _next_round(stop: Stop, began: float, seconds_so_far: float) -> Bursts:
    if stop.seconds is None or stop.iterations is not None or stop.evaluations is not None:
        return _counted_bursts
    length = min(ROUND_SECONDS, GROWTH * seconds_so_far)
    deadline = began + min(stop.seconds, seconds_so_far + length)
    return partial(_timed_bursts, began=began, deadline=deadline)


def _counted_bursts(worker: Worker) -> Iterator[int]:
    """Make a round of a fixed number of moves, so that a seed fixes the result."""
    counts = worker.record.counts
    moves = min(ROUND_BURSTS * BURST_WORK // worker.work, GROWTH * counts.evaluations)
    last = counts.evaluations + 1 + int(moves)
    while _has_work(worker) and counts.evaluations < last:
        yield int(last - counts.evaluations)


def _timed_bursts(worker: Worker, began: float, deadline: float) -> Iterator[int]:
    """Make a round that all workers end together, so that no core waits."""
    counts = worker.record.counts
    while _has_work(worker):
        now = perf_counter()
        moves_per_second = counts.evaluations / (now - began + LATE)
        seconds_left = max(0, deadline - now) + LATE
        yield 1 + int(min(BURST_WORK // worker.work, moves_per_second * seconds_left))
        if perf_counter() >= deadline:
            return
