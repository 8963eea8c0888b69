"""The non-dominated schedules so far, and when to stop looking for more."""

from collections.abc import Iterable
from operator import le
from time import perf_counter
from typing import TypeVar

import numpy as np

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, in_units
from dipso_core.model.timetable import Point, StartOrder, Timetable
from dipso_core.result import SAMPLE, History, Progress, Result, discovery_type, points_in_units
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

T = TypeVar("T")


class Enumeration:
    """The solver's thread replaces `front` whole, so readers need no lock."""

    def __init__(self, instance: Instance, stop: Stop, watch: Watcher | None) -> None:
        self.instance, self.stop, self.watch = instance, stop, watch
        self.front: dict[Point, Schedule] = {}
        self.discoveries: list[tuple[float, ...]] = []
        self.iterations = self.evaluations = self.last_new = 0
        self.began, self.watched, self.told_to_stop = perf_counter(), -1.0, False

    @property
    def seconds(self) -> float:
        return perf_counter() - self.began

    def keep(self, order: StartOrder) -> bool:
        """Return whether the evaluations are used up."""
        if self.evaluations != self.stop.evaluations:
            point = (timetable := Timetable(self.instance.in_ticks, order)).point()
            self.evaluations += 1
            if not is_covered(point, self.front):
                schedule = _schedule(timetable, self.instance.scale)
                self.front, self.last_new = with_point(self.front, point, schedule), self.iterations
                moment = self.iterations, self.evaluations, self.seconds
                self.discoveries.append(
                    (*moment, *points_in_units(np.array([point]), self.instance)[0])
                )
        return self.evaluations == self.stop.evaluations

    def must_stop(self) -> bool:
        if self.watch and not self.told_to_stop and self.seconds > self.watched + 0.1:
            self.watched = self.seconds
            front = points_in_units(np.array(sorted(self.front)), self.instance)
            self.told_to_stop = bool(
                self.watch(Progress(front, self.iterations, self.evaluations, self.seconds))
            )
        out_of_time = self.seconds >= (self.stop.seconds or np.inf)
        return self.told_to_stop or out_of_time or self.evaluations == self.stop.evaluations

    def begin_iteration(self) -> bool:
        """Count one more, if the limits allow it."""
        has_stalled = self.iterations - self.last_new == self.stop.stall
        if self.must_stop() or self.iterations == self.stop.iterations or has_stalled:
            return False
        self.iterations += 1
        return True

    def result(self, proven: bool) -> Result:
        points = sorted(self.front)
        history = History(
            np.array(self.discoveries, discovery_type(self.instance.objectives)),
            np.empty(0, SAMPLE),
        )
        front, schedules = (
            points_in_units(np.array(points), self.instance),
            tuple(map(self.front.__getitem__, points)),
        )
        return Result(
            front,
            schedules,
            self.iterations,
            self.evaluations,
            self.seconds,
            history,
            proven,
            instance=self.instance,
        )


def _schedule(timetable: Timetable, scale: int) -> Schedule:
    machine, start, end = np.array(
        [(s.machine, s.start, s.end) for s in sorted(timetable.slots)], np.int64
    ).T.copy()
    return Schedule(machine, in_units(start, scale), in_units(end, scale))


def is_covered(point: Point, front: Iterable[Point]) -> bool:
    return any(_covers(other, point) for other in front)


def with_point(front: dict[Point, T], point: Point, value: T) -> dict[Point, T]:
    if is_covered(point, front):
        return front
    return {other: kept for other, kept in front.items() if not _covers(point, other)} | {
        point: value
    }


def _covers(a: Point, b: Point) -> bool:
    return all(map(le, a, b))
