"""The whole Pareto front by constraint programming, with OR-Tools' CP-SAT."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from time import perf_counter
from typing import ClassVar

import numpy as np

from dipso_core.checks import check_whole
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, in_units
from dipso_core.result import DISCOVERY, SAMPLE, History, Progress, Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

Point = tuple[int, int, int]
StartOrder = list[tuple[int, int]]  # (operation, machine), in the order of starting


@dataclass(frozen=True)
class Exact:
    """Minimises M + TW + W outside the region dominated so far, until nothing is left: that proves the front.

    An iteration is one try at such a minimisation, and an evaluation is one schedule that the solver found.
    """

    workers: int = 1  # CP-SAT's threads. With more than one, schedules may differ between runs.
    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        check_whole("workers", self.workers, 1, 1024)
        if not find_spec("ortools"):
            raise ImportError(
                'the exact algorithm needs OR-Tools, the extra dipso[exact]. In a checkout, run: pip install ".[exact]"'
            )

    def run(self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None) -> Result:
        from .cp_model import Model

        enumeration = _Enumeration(instance, stop, watch)
        model = Model(instance, seed, self.workers)
        enumeration.keep(_quickest_machines(instance))  # a schedule, however soon time runs out
        proven = False
        if all(not enumeration.must_stop() for _ in model.build()):
            while not (proven or enumeration.must_stop() or enumeration.is_out_of_iterations()):
                enumeration.iterations += 1
                model.exclude(list(enumeration.front))
                proven = model.minimise(enumeration.keep, enumeration.must_stop)
        return enumeration.result(proven)


class _Enumeration:
    """The non-dominated schedules so far. The solver's thread replaces `front` whole, so readers need no lock."""

    def __init__(self, instance: Instance, stop: Stop, watch: Watcher | None) -> None:
        self.instance, self.stop, self.watch = instance, stop, watch
        self.front: dict[Point, Schedule] = {}
        self.discoveries: list[tuple[float, ...]] = []
        self.iterations = self.evaluations = 0
        self.began, self.watched, self.told_to_stop = perf_counter(), -1.0, False

    @property
    def seconds(self) -> float:
        return perf_counter() - self.began

    def keep(self, order: StartOrder) -> bool:
        """Return whether the evaluations are used up."""
        if self.evaluations != self.stop.evaluations:
            point, schedule = self._timetable(order)
            self.evaluations += 1
            if not any(_covers(other, point) for other in self.front):
                self.front = {p: s for p, s in self.front.items() if not _covers(point, p)} | {point: schedule}
                moment = self.iterations, self.evaluations, self.seconds
                self.discoveries.append((*moment, *(ticks / self.instance.scale for ticks in point)))
        return self.evaluations == self.stop.evaluations

    def must_stop(self) -> bool:
        if self.watch and not self.told_to_stop and self.seconds > self.watched + 0.1:
            self.watched = self.seconds
            front = in_units(np.array(sorted(self.front)), self.instance.scale)
            self.told_to_stop = bool(self.watch(Progress(front, self.iterations, self.evaluations, self.seconds)))
        out_of_time = self.seconds >= (self.stop.seconds or np.inf)
        return self.told_to_stop or out_of_time or self.evaluations == self.stop.evaluations

    def is_out_of_iterations(self) -> bool:
        stalled = self.iterations - self.discoveries[-1][0]
        return self.iterations == self.stop.iterations or stalled == self.stop.stall

    def result(self, proven: bool) -> Result:
        points = sorted(self.front)
        history = History(np.array(self.discoveries, DISCOVERY), np.empty(0, SAMPLE))
        front, schedules = in_units(np.array(points), self.instance.scale), tuple(map(self.front.__getitem__, points))
        return Result(front, schedules, self.iterations, self.evaluations, self.seconds, history, proven)

    def _timetable(self, order: StartOrder) -> tuple[Point, Schedule]:
        instance = self.instance
        job_ready, ready, load = [0] * len(instance.jobs), [0] * instance.machines, [0] * instance.machines
        machines, starts, ends = np.empty((3, len(order)), np.int64)
        for operation, machine in order:
            job, time = instance.job_of[operation], dict(instance.ticks[operation])[machine]
            job_ready[job] = ready[machine] = end = max(job_ready[job], ready[machine]) + time
            machines[operation], starts[operation], ends[operation] = machine, end - time, end
            load[machine] += time
        schedule = Schedule(machines, in_units(starts, instance.scale), in_units(ends, instance.scale))
        return (max(ready), sum(load), max(load)), schedule


def _covers(a: Iterable[int], b: Iterable[int]) -> bool:
    return all(x <= y for x, y in zip(a, b, strict=True))


def _quickest_machines(instance: Instance) -> StartOrder:
    """Every job's first operation, then every second one, and so on."""
    steps = [step for job in instance.jobs for step in range(len(job))]
    order = sorted(range(len(steps)), key=steps.__getitem__)
    return [(operation, min(instance.ticks[operation], key=lambda option: option[1])[0]) for operation in order]
