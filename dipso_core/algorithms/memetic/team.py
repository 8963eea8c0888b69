"""Several searches of one shop, a thread each. They work in rounds, and between rounds share what they have found."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain, product
from time import perf_counter

import numpy as np

from dipso_core.algorithms.loop import BURST_WORK, NEVER
from dipso_core.algorithms.state import Moment, RunState
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.dominance import Points
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import LOG_ROWS, Limits, record_new
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .pool import merge
from .thinning import thin
from .worker import Task, Worker

ROUND_SECONDS, ROUND_BURSTS = 0.1, 8  # the longest round, with and without a clock
GROWTH = 0.1  # a round adds at most this share to the run, so that early finds are shared soon, and dated well
LATE = 0.0003  # seconds past a round's end that a worker aims at
POINT = np.dtype("V24")  # three objectives as one value


class Team(RunState):
    """Its iterations and evaluations are the sums of its workers'."""

    def __init__(self, task: Task, workers: int, new_worker: Callable[[Task], Worker]) -> None:
        super().__init__(task.instance, task.seed, shop=task.shop)
        workers = min(workers, task.stop.evaluations or workers)
        self.workers = [new_worker(_part(task, worker, workers)) for worker in range(workers)]
        self.lower_bound = self.workers[0].lower_bound

    def run(self, stop: Stop, watch: Watcher | None) -> Result:
        for worker in self.workers:
            worker.compile()
        record_new(self.record, Population.empty(0, self.operations))
        is_timed = stop.seconds is not None and stop.iterations is None and stop.evaluations is None
        began, seconds = perf_counter(), stop.seconds or NEVER
        now: Moment = 0, 0.0
        with ThreadPoolExecutor(len(self.workers), "dipso") as threads:
            while True:
                deadline = began + min(seconds, now[1] + min(ROUND_SECONDS, GROWTH * now[1]))
                bursts = (
                    partial(_timed_bursts, began=began, deadline=deadline)
                    if is_timed
                    else _counted_bursts
                )
                finds = list(threads.map(partial(_take_turn, bursts=bursts), self.workers))
                iteration, now = (
                    self._count(),
                    (int(self.record.counts.evaluations), perf_counter() - began),
                )
                self._share_fronts(list(chain(*finds)), now)
                self._share_pools()
                has_stalled = iteration >= self.last_new + (stop.stall or NEVER)
                ended = (
                    has_stalled
                    or now[1] >= seconds
                    or self.is_optimal()
                    or not any(map(_has_work, self.workers))
                )
                if watch and watch(self.progress(iteration, now)):
                    ended = True
                if ended or iteration >= self.next_sample:
                    self.sample(iteration, now, self.workers[0].population())
                if ended:
                    return self.result(iteration, (now[0], perf_counter() - began))

    def _count(self) -> int:
        counts, each = self.record.counts, [worker.record.counts for worker in self.workers]
        counts.evaluations = sum(own.evaluations for own in each)
        counts.iteration = sum(own.iteration if own.step else own.iteration - 1 for own in each)
        return int(counts.iteration)

    def _share_fronts(self, finds: list[Population], now: Moment) -> None:
        new = []
        for batch in finds:
            record_new(self.record, batch)
            if logged := self.record.counts.logged:
                new.append(self.record.log.points[:logged].copy())
                self.empty_log(now, now)
        for batch, worker in product(_still_on(self.record.archive, new), self.workers):
            record_new(worker.record, batch)
            _take_log(worker)
        if self.workers[0].thins_front:
            thin(self.record.archive)

    def _share_pools(self) -> None:
        for key in {key for worker in self.workers for key in worker.pools}:
            merge([worker.pools[key] for worker in self.workers if key in worker.pools])


def _part(task: Task, worker: int, workers: int) -> Task:
    """With its own seed and its share of the limits."""
    limits = {
        name: (limit + workers - 1 - worker) // workers
        for name in ("iterations", "evaluations")
        if (limit := getattr(task.stop, name)) is not None
    }
    seed = int(
        np.random.SeedSequence(task.seed, spawn_key=[worker]).generate_state(1, np.uint64)[0]
    )
    return task._replace(
        seed=seed, stop=replace(task.stop, **limits), worker=worker, workers=workers
    )


def _limits(worker: Worker) -> Limits:
    stop = worker.task.stop
    budget = int(stop.evaluations or NEVER)
    return Limits(NEVER if stop.iterations is None else int(stop.iterations), budget, budget)


def _has_work(worker: Worker) -> bool:
    counts, limits = worker.record.counts, _limits(worker)
    return (
        counts.iteration <= limits.iteration
        and counts.evaluations < limits.budget
        and not worker.is_optimal()
    )


def _take_turn(worker: Worker, bursts: Callable[[Worker], Iterator[int]]) -> list[Population]:
    """Search for a round, in bursts of so many moves, and return the new points."""
    counts, limits, finds = worker.record.counts, _limits(worker), []
    for moves in bursts(worker):
        worker.advance(
            limits._replace(evaluations=min(limits.budget, int(counts.evaluations) + moves))
        )
        if counts.logged:
            finds.append(_take_log(worker))
    return _still_on(worker.record.archive, finds)


def _take_log(worker: Worker) -> Points:
    """Its new points. The team keeps the history in its place."""
    counts, log, archive, _ = worker.record
    points, counts.logged = log.points[: counts.logged].copy(), 0
    worker.record = worker.record._replace(archive=archive.with_room(LOG_ROWS))
    return points


def _still_on(archive: Archive, points: list[Points]) -> list[Population]:
    """Copies of those that are in the archive, in batches that a log can hold."""
    if not points:
        return []
    rows = np.flatnonzero(
        np.isin(archive.points[: archive.used.rows].view(POINT), np.concatenate(points).view(POINT))
    )
    batches = (rows[first : first + LOG_ROWS] for first in range(0, len(rows), LOG_ROWS))
    return [Population(archive.particles[batch], archive.points[batch]) for batch in batches]


def _counted_bursts(worker: Worker) -> Iterator[int]:
    """A round that can be repeated."""
    counts = worker.record.counts
    last = (
        counts.evaluations
        + 1
        + int(min(ROUND_BURSTS * BURST_WORK // worker.work, GROWTH * counts.evaluations))
    )
    while _has_work(worker) and counts.evaluations < last:
        yield int(last - counts.evaluations)


def _timed_bursts(worker: Worker, began: float, deadline: float) -> Iterator[int]:
    """A round that all workers end together, so that no core waits."""
    counts = worker.record.counts
    while _has_work(worker):
        now = perf_counter()
        rate = counts.evaluations / (now - began + LATE)
        yield 1 + int(min(BURST_WORK // worker.work, rate * (max(0, deadline - now) + LATE)))
        if perf_counter() >= deadline:
            return
