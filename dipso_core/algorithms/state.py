"""What every search keeps of its run: the archive, the history, and the way from those to a Result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.population import Population, measure_diversity
from dipso_core.kernels.pareto.run_record import LOG_ROWS, RunRecord
from dipso_core.kernels.particles.decoding import decoder_for, timetable
from dipso_core.kernels.particles.particle import Particle, Timetable, particle_of
from dipso_core.kernels.rng import seeded
from dipso_core.kernels.shop import Shop
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, in_units
from dipso_core.result import SAMPLE, History, Progress, Result, discovery_type, points_in_units

SAMPLE_GROWTH = (
    25  # every iteration is sampled up to twice this, then they are 1/25 further apart each time
)
Moment = tuple[int, float]  # evaluations and seconds


class RunState:
    def __init__(
        self, instance: Instance, seed: int, start: Schedule | None = None, shop: Shop | None = None
    ) -> None:
        self.instance = instance
        self.shop = shop or Shop.of(instance)
        self.decoder = decoder_for(instance, self.shop)
        self.rng = seeded(seed)
        self.operations = len(instance.operations)
        first = particle_of(self.shop.job, start.start, start.machine) if start else None
        self.record = RunRecord.empty(self.operations, first)
        self.lower_bound: int | None = None  # of the only objective, if the run is to end there
        self.next_sample = self.last_new = 0  # iterations
        self._discoveries: list[NDArray[np.void]] = []
        self._samples: list[tuple[Any, ...]] = []
        self._hash_weights = np.random.PCG64(0).random_raw(self.operations)

    def front(self) -> Archive:
        return self.record.archive

    def is_optimal(self) -> bool:
        front = self.front()
        return front.used.rows > 0 and int(front.points[0, 0]) == self.lower_bound

    def compile(self) -> None:
        """Call each jitted entry with nothing to do, so that the clock does not count compiling it."""
        for entry, arguments in self.result_calls():
            entry(*arguments)

    def result_calls(self) -> list[Call]:
        nobody, table = Population.empty(0, self.operations), Timetable(*np.empty((3, 0), np.int64))
        return [
            (measure_diversity, (nobody, self.front(), self._hash_weights, self._hash_weights)),
            (timetable, (self.shop, np.empty(0, np.uint32), self.decoder, table)),
        ]

    def empty_log(self, before: Moment, now: Moment) -> None:
        """Take the new points, dated by where their evaluations fall between the two, and make room for more."""
        counts, log, archive, _ = self.record
        found = np.empty(counts.logged, discovery_type(self.instance.objectives))
        found["iteration"], found["evaluations"] = (
            log.iteration[: len(found)],
            log.evaluations[: len(found)],
        )
        found["seconds"] = np.interp(found["evaluations"], *np.transpose([before, now]))
        for name, ticks in zip(self.instance.objectives, log.points[: len(found)].T, strict=False):
            found[name] = ticks / self.instance.scales[name]
        counts.logged, self.last_new = 0, int(found["iteration"][-1])
        self.record = self.record._replace(archive=archive.with_room(LOG_ROWS))
        self._discoveries.append(found)

    def sample(self, iteration: int, now: Moment, population: Population) -> None:
        self._samples.append((iteration, *now, *self._diversity(population)))
        self.next_sample += max(1, self.next_sample // SAMPLE_GROWTH)

    def progress(self, iteration: int, now: Moment) -> Progress:
        return Progress(self._sorted_front()[0], iteration, *now)

    def result(self, iteration: int, now: Moment) -> Result:
        front, particles = self._sorted_front()
        history = History(np.concatenate(self._discoveries), np.array(self._samples, SAMPLE))
        schedules = tuple(map(self._schedule, particles))
        return Result(
            front, schedules, iteration, *now, history, self.is_optimal(), instance=self.instance
        )

    def _diversity(self, population: Population) -> tuple[int, int, float]:
        front, hashes = self.front(), np.empty(len(population.points), np.uint64)
        on_front = measure_diversity(population, front, self._hash_weights, hashes)
        hashes.sort()
        return (
            front.used.rows,
            1 + int(np.count_nonzero(np.diff(hashes))),
            on_front / max(1, len(hashes)),
        )

    def _sorted_front(self) -> tuple[NDArray[np.generic], list[Particle]]:
        archive = self.front()
        order = np.lexsort(archive.points[: archive.used.rows].T[::-1])
        return points_in_units(archive.points[order], self.instance), [
            archive.particles[row] for row in order
        ]

    def _schedule(self, particle: Particle) -> Schedule:
        machine, start, end = table = Timetable(*np.empty((3, self.operations), np.int64))
        timetable(self.shop, particle, self.decoder, table)
        return Schedule(
            machine, in_units(start, self.instance.scale), in_units(end, self.instance.scale)
        )
