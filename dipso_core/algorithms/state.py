"""What every search keeps of its run, and the way from that to a Result."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.dominance import Points
from dipso_core.kernels.pareto.population import Population, measure_diversity
from dipso_core.kernels.pareto.run_record import LOG_ROWS, RunRecord
from dipso_core.kernels.particles.decoding import decoder_for, encoded, write_schedule
from dipso_core.kernels.particles.particle import Particle, ScheduleArrays
from dipso_core.kernels.rng import seeded
from dipso_core.kernels.shop import ShopArrays
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, in_units
from dipso_core.result import SAMPLE, History, Progress, Result, discovery_type, points_in_units

from .ties import TieBreaker

# Every iteration is sampled up to twice this one. From then on, each gap is 1/25 of the run so far.
SAMPLE_GROWTH = 25


class Elapsed(NamedTuple):
    """How much of a run has passed."""

    evaluations: int
    seconds: float


class RunState:
    """A run's shop, generator, archive and history."""

    def __init__(
        self,
        instance: Instance,
        seed: int,
        start: Schedule | None = None,
        shop: ShopArrays | None = None,
    ) -> None:
        self.instance = instance
        self.shop = shop or ShopArrays.of(instance)
        self.decoder = decoder_for(instance, self.shop, start)
        self.rng = seeded(seed)
        self.operations = len(instance.operations)
        first = encoded(start, self.shop, self.decoder) if start else None
        self.record = RunRecord.empty(self.operations, first)
        self._ties: TieBreaker | None = None
        if TieBreaker.is_needed(instance):
            self._ties = TieBreaker(instance, self.shop, self.decoder)
        self.lower_bound: int | None = None  # of the only objective, if the run is to end there
        self.next_sample = 0  # the iteration that is to be sampled next
        self.last_new = 0  # the iteration that last brought a new point
        self._discoveries: list[NDArray[np.void]] = []
        self._samples: list[tuple[Any, ...]] = []
        self._hash_weights = np.random.PCG64(0).random_raw(self.operations)

    def front(self) -> Archive:
        return self.record.archive

    def is_optimal(self) -> bool:
        front = self.front()
        return front.used.rows > 0 and int(front.points[0, 0]) == self.lower_bound

    def compile(self) -> None:
        """Call each jitted entry with nothing to do, so that the clock leaves out compiling it."""
        for entry, arguments in self.result_calls():
            entry(*arguments)

    def result_calls(self) -> list[Call]:
        """Return idle calls of the entries that samples and the result need."""
        nobody = Population.empty(0, self.operations)
        no_genes = np.empty(0, np.uint32)
        return [
            (measure_diversity, (nobody, self.front(), self._hash_weights, self._hash_weights)),
            (write_schedule, (self.shop, no_genes, self.decoder, ScheduleArrays.empty(0))),
            *([self._ties.idle_call()] if self._ties else []),
        ]

    def take_log(self) -> Points:
        """Return the log's new points, and make room in the log and the archive for more."""
        counts, log, archive, _ = self.record
        points = log.points[: counts.logged].copy()
        counts.logged = 0
        self.record = self.record._replace(archive=archive.with_room(LOG_ROWS))
        return points

    def move_log_to_history(self, before: Elapsed, now: Elapsed) -> None:
        """Date each new point by where its evaluation falls between the two, and keep it."""
        points = self.take_log()
        log = self.record.log
        found = np.empty(len(points), discovery_type(self.instance.objectives))
        found["iteration"] = log.iteration[: len(points)]
        found["evaluations"] = log.evaluations[: len(points)]
        evaluations, seconds = zip(before, now, strict=True)
        found["seconds"] = np.interp(found["evaluations"], evaluations, seconds)
        for column, name in enumerate(self.instance.objectives):
            found[name] = points[:, column] / self.instance.scales[name]
        self.last_new = int(found["iteration"][-1])
        self._discoveries.append(found)

    def sample(self, iteration: int, now: Elapsed, population: Population) -> None:
        """Add the size of the front and the diversity of the population to the history."""
        front = self.front()
        hashes = np.empty(len(population.points), np.uint64)
        on_front = measure_diversity(population, front, self._hash_weights, hashes)
        hashes.sort()
        distinct = 1 + int(np.count_nonzero(np.diff(hashes)))
        share_on_front = on_front / max(1, len(hashes))
        self._samples.append((iteration, *now, front.used.rows, distinct, share_on_front))
        self.next_sample += max(1, self.next_sample // SAMPLE_GROWTH)

    def progress(self, iteration: int, now: Elapsed) -> Progress:
        front, _ = self._sorted_front()
        return Progress(front, iteration, *now)

    def result(self, iteration: int, now: Elapsed) -> Result:
        if self._ties:
            self._ties.break_ties(self.front(), self.record.start)
        front, particles = self._sorted_front()
        return Result(
            front=front,
            schedules=tuple(map(self._schedule, particles)),
            iterations=iteration,
            evaluations=now.evaluations,
            seconds=now.seconds,
            history=History(np.concatenate(self._discoveries), np.array(self._samples, SAMPLE)),
            proven=self.is_optimal(),
            instance=self.instance,
        )

    def _sorted_front(self) -> tuple[NDArray[np.generic], list[Particle]]:
        archive = self.front()
        order = np.lexsort(archive.used_points().T[::-1])
        points = points_in_units(archive.points[order], self.instance)
        return points, [archive.particles[row] for row in order]

    def _schedule(self, particle: Particle) -> Schedule:
        ticks = ScheduleArrays.empty(self.operations, self.instance.values.most_needs)
        write_schedule(self.shop, particle, self.decoder, ticks)
        scale = self.instance.scale
        times = in_units(ticks.start, scale), in_units(ticks.end, scale)
        return Schedule(ticks.machine, *times, ticks.resources)
