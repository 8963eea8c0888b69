"""The non-dominated schedules so far, and when to stop looking for more."""

from collections.abc import Iterable
from operator import le
from time import perf_counter
from typing import TypeVar

import numpy as np

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, in_units, resources_of
from dipso_core.model.timetable import Point, StartOrder, Timetable
from dipso_core.result import SAMPLE, History, Progress, Result, discovery_type, points_in_units
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

T = TypeVar("T")
WATCH_SECONDS = 0.1


class Enumeration:
    """The state of an exact run. The solver's thread replaces `front` whole, so it has no lock."""

    def __init__(self, instance: Instance, stop: Stop, watch: Watcher | None) -> None:
        self.instance = instance
        self.stop = stop
        self.watch = watch
        self.front: dict[Point, Schedule] = {}
        self.discoveries: list[tuple[float, ...]] = []
        self.iterations = self.evaluations = self.last_new = 0
        self.began = perf_counter()
        self.watched = -1.0
        self.told_to_stop = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self.began

    @property
    def is_out_of_evaluations(self) -> bool:
        return self.evaluations == self.stop.evaluations

    def keep(self, order: StartOrder) -> bool:
        """Count a schedule, and keep it if it is new. Return whether evaluations have run out."""
        if self.is_out_of_evaluations:
            return True
        timetable = Timetable(self.instance.in_ticks, order)
        point = timetable.point()
        self.evaluations += 1
        if not is_covered(point, self.front):
            self.front = with_point(self.front, point, _schedule(timetable, self.instance.scale))
            self.last_new = self.iterations
            (values,) = points_in_units(np.array([point]), self.instance)
            self.discoveries.append((self.iterations, self.evaluations, self.seconds, *values))
        return self.is_out_of_evaluations

    def must_stop(self) -> bool:
        """Call the watcher if that is due, and return whether it or a limit ends the run."""
        if self.watch and not self.told_to_stop and self.seconds > self.watched + WATCH_SECONDS:
            self.watched = self.seconds
            front = points_in_units(np.array(sorted(self.front)), self.instance)
            progress = Progress(front, self.iterations, self.evaluations, self.seconds)
            self.told_to_stop = bool(self.watch(progress))
        is_out_of_time = self.seconds >= (self.stop.seconds or np.inf)
        return self.told_to_stop or is_out_of_time or self.is_out_of_evaluations

    def begin_iteration(self) -> bool:
        """Count one more iteration if the limits allow it, and return whether they do."""
        has_stalled = self.iterations - self.last_new == self.stop.stall
        if self.must_stop() or self.iterations == self.stop.iterations or has_stalled:
            return False
        self.iterations += 1
        return True

    def result(self, proven: bool) -> Result:
        points = sorted(self.front)
        discoveries = np.array(self.discoveries, discovery_type(self.instance.objectives))
        return Result(
            front=points_in_units(np.array(points), self.instance),
            schedules=tuple(self.front[point] for point in points),
            iterations=self.iterations,
            evaluations=self.evaluations,
            seconds=self.seconds,
            history=History(discoveries, np.empty(0, SAMPLE)),
            proven=proven,
            instance=self.instance,
        )


def _schedule(timetable: Timetable, scale: int) -> Schedule:
    slots = sorted(timetable.slots.values())
    rows = [(slot.machine, slot.start, slot.end) for slot in slots]
    machine, start, end = np.array(rows, np.int64).T.copy()
    resources = resources_of([slot.crew for slot in slots], timetable.shop.values.most_needs)
    return Schedule(machine, in_units(start, scale), in_units(end, scale), resources)


def is_covered(point: Point, front: Iterable[Point]) -> bool:
    return any(_covers(other, point) for other in front)


def with_point(front: dict[Point, T], point: Point, value: T) -> dict[Point, T]:
    """Return the front with the point added, unless it is covered. The argument is not changed."""
    if is_covered(point, front):
        return front
    survivors = {other: kept for other, kept in front.items() if not _covers(point, other)}
    return {**survivors, point: value}


def _covers(a: Point, b: Point) -> bool:
    return all(map(le, a, b))
