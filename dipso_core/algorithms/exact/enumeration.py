"""The non-dominated schedules so far, and when to stop looking for more."""

from collections.abc import Iterable
from operator import le
from time import perf_counter
from typing import NamedTuple

import numpy as np

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, in_units, resources_of
from dipso_core.model.timetable import Point, Timetable
from dipso_core.result import SAMPLE, History, Progress, Result, discovery_type, points_in_units
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .old_order import Outline

WATCH_SECONDS = 0.1


class Kept(NamedTuple):
    """The schedule at a point of a front."""

    timetable: Timetable
    moves: int


Front = dict[Point, Kept]


class Enumeration:
    """The state of an exact run. The solver's thread replaces `front` whole, so it has no lock."""

    def __init__(self, instance: Instance, stop: Stop, watch: Watcher | None) -> None:
        self.instance = instance
        self.stop = stop
        self.watch = watch
        self.front: Front = {}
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

    @property
    def breaks_ties(self) -> bool:
        """Whether moves decide between schedules with the same point."""
        return self.instance.previous is not None and "moved" not in self.instance.objectives

    def has_used(self, share_of_time: float) -> bool:
        return self.seconds >= share_of_time * (self.stop.seconds or np.inf)

    def keep(self, outline: Outline) -> bool:
        """Count a schedule, and keep it if it gains. Return whether evaluations have run out."""
        if self.is_out_of_evaluations:
            return True
        self.evaluations += 1
        known = self.front
        self.front = with_schedule(known, outline.timed(self.instance.in_ticks))
        for point in self.front.keys() - known.keys():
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
        return self.told_to_stop or self.has_used(1) or self.is_out_of_evaluations

    def begin_iteration(self) -> bool:
        """Count one more iteration if the limits allow it, and return whether they do."""
        has_stalled = self.iterations - self.last_new == self.stop.stall
        if self.must_stop() or self.iterations == self.stop.iterations or has_stalled:
            return False
        self.iterations += 1
        return True

    def result(self, proven: bool) -> Result:
        points = sorted(self.front)
        timetables = [self.front[point].timetable for point in points]
        discoveries = np.array(self.discoveries, discovery_type(self.instance.objectives))
        return Result(
            front=points_in_units(np.array(points), self.instance),
            schedules=tuple(_schedule(one, self.instance.scale) for one in timetables),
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
    return any(covers(other, point) for other in front)


def with_schedule(front: Front, timetable: Timetable) -> Front:
    """Return the front with the schedule, if its point is new or it gets there with fewer moves.

    The argument is not changed.
    """
    point = timetable.point()
    kept = Kept(timetable, timetable.totals().moved)
    moves_less = point in front and kept.moves < front[point].moves
    if is_covered(point, front) and not moves_less:
        return front
    survivors = {other: front[other] for other in front if not covers(point, other)}
    return {**survivors, point: kept}


def covers(a: Point, b: Point) -> bool:
    return all(map(le, a, b))
