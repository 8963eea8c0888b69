"""Runs a jitted search loop in short bursts, between which it stops, reports and samples."""

from abc import ABC, abstractmethod
from time import perf_counter

import numpy as np
from numpy.typing import NDArray

from .instance import Instance
from .kernels.archive import Archive
from .kernels.decoding import Floor, timetable
from .kernels.ledger import CURSOR, EVALUATIONS, ITERATION, LOG_ROWS, LOGGED, Ledger, Until
from .kernels.population import Population, census
from .kernels.rng import seeded
from .kernels.shop import Shop
from .result import DISCOVERY, SAMPLE, History, Progress, Result
from .schedule import Schedule, in_units
from .solve import Watcher
from .stop import Stop

NEVER = 2**62
BURST_WORK = 4_000_000  # genes decoded between two looks at the clock: a few hundredths of a second
SAMPLE_GROWTH = 25  # every iteration is sampled up to twice this, then they are 1/25 further apart each time


class Search(ABC):
    """The state of one run. A subclass adds its own arrays and its loop."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.scale = instance.scale
        self.shop = Shop.of(instance)
        self.floor = Floor.of(self.shop)
        self.rng = seeded(seed)
        self.operations = len(instance.operations)
        self.work = self.operations + instance.machines  # of one evaluation, in genes decoded
        self.ledger = Ledger.empty(self.operations)
        self._hash_weights = np.random.PCG64(0).random_raw(self.operations)

    @abstractmethod
    def advance(self, until: Until) -> None:
        """Run the loop while `keep_going` allows."""

    @abstractmethod
    def population(self) -> Population:
        """The particles whose diversity is sampled."""

    def front(self) -> Archive:
        return self.ledger.archive

    def started(self, population: Population) -> Population:
        """The rows that exist, as a run may stop within its starting population."""
        counts = self.ledger.counts
        return population if counts[ITERATION] else population.head(counts[CURSOR])

    def run(self, stop: Stop, watch: Watcher | None) -> Result:
        self._compile()
        began = perf_counter()
        counts, budget = self.ledger.counts, stop.evaluations or NEVER
        burst = 1 + BURST_WORK // self.work
        discoveries, samples = [], []
        seconds, evaluations, next_sample, last_new = 0.0, 0, 0, 0
        last = NEVER if stop.iterations is None else stop.iterations
        stall = stop.stall or NEVER
        while True:
            until = min(last, last_new + stall, next_sample)
            self.advance(Until(int(until), int(min(evaluations + burst, budget)), int(budget)))
            before = evaluations, seconds
            evaluations, seconds = int(counts[EVALUATIONS]), perf_counter() - began
            iteration = int(counts[ITERATION]) - int(counts[CURSOR] == 0)
            if counts[LOGGED]:
                discoveries.append(self._empty_log(before, (evaluations, seconds)))
                last_new = int(discoveries[-1]["iteration"][-1])
            ended = counts[ITERATION] > min(last, last_new + stall) or evaluations >= budget
            ended = ended or seconds >= (stop.seconds or NEVER)
            if watch and watch(Progress(self._sorted_front()[0], iteration, evaluations, seconds)):
                ended = True
            if ended or counts[ITERATION] > next_sample:
                samples.append((iteration, evaluations, seconds, *self._census()))
                next_sample += max(1, next_sample // SAMPLE_GROWTH)
            if ended:
                front, particles = self._sorted_front()
                schedules = tuple(map(self._schedule, particles))
                history = History(np.concatenate(discoveries), np.array(samples, SAMPLE))
                return Result(front, schedules, iteration, evaluations, perf_counter() - began, history)

    def _compile(self) -> None:
        """Call each jitted entry with nothing to do, so that the clock does not count compiling it."""
        self.advance(Until(-1, 0, 0))
        self._census()
        self._schedule(self.shop.in_job_order[:0])

    def _empty_log(self, before: tuple[int, float], now: tuple[int, float]) -> NDArray[np.void]:
        """Take the new points, dated by where their evaluations fall in the burst, and make room for more."""
        ledger = self.ledger
        iteration, evaluations, *ticks = ledger.log[: ledger.counts[LOGGED]].T
        seconds = np.interp(evaluations, (before[0], now[0]), (before[1], now[1]))
        found = np.empty(len(seconds), DISCOVERY)
        columns = iteration, evaluations, seconds, *np.divide(ticks, self.scale)
        for name, column in zip(DISCOVERY.names or (), columns, strict=True):
            found[name] = column
        ledger.counts[LOGGED] = 0
        self.ledger = ledger._replace(archive=ledger.archive.with_room(LOG_ROWS))
        return found

    def _census(self) -> tuple[int, int, float]:
        population, front = self.population(), self.front()
        hashes = np.empty(len(population.points), np.uint64)
        on_front = census(population, front, self._hash_weights, hashes)
        hashes.sort()
        return front.size[0], 1 + int(np.count_nonzero(np.diff(hashes))), on_front / max(1, len(hashes))

    def _sorted_front(self) -> tuple[NDArray[np.generic], list[NDArray[np.uint32]]]:
        archive = self.front()
        order = np.lexsort(archive.points[: archive.size[0]].T[::-1])
        return in_units(archive.points[order], self.scale), [archive.particles[row] for row in order]

    def _schedule(self, particle: NDArray[np.uint32]) -> Schedule:
        machine, start, end = table = np.empty((3, self.operations), np.int64)
        timetable(self.shop, particle, self.floor, table)
        return Schedule(machine, in_units(start, self.scale), in_units(end, self.scale))
