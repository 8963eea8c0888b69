"""Between a shop with a past and the search of what is left: its start, its points, its result."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model.exact_schedule import ExactSchedule
from .model.instance import Instance
from .model.repair import Entries, repaired
from .model.rest import Rest
from .model.rules import faults_of
from .model.schedule import Schedule, ScheduledOperation, exact_entries, schedule_of
from .result import (
    SAMPLE,
    History,
    InvalidResult,
    Result,
    discovery_type,
    unbeaten_so_far,
    with_objectives,
    with_points,
)

Candidate = list[ScheduledOperation]  # a schedule of the whole shop


class Remainder:
    """The `incumbent` is a valid schedule of the whole shop, and `planned` any old plan of it."""

    def __init__(self, whole: Instance, planned: Entries, incumbent: Candidate | None) -> None:
        self._whole = whole
        self._rest = Rest.of(whole)
        self._planned = self._rest.part_of(planned)
        self._incumbents = [incumbent] if incumbent else []
        self.shop = self._rest.shop  # for the search, unless nothing is left

    @property
    def start(self) -> Schedule | None:
        """Where the search begins, if the old plan has any of what is left."""
        return schedule_of(self._repair) if self._planned else None

    def whole_front(self, front: NDArray[Any]) -> NDArray[np.float64]:
        points = np.unique(self._whole_points(front), axis=0)
        return points[unbeaten_so_far(points)]

    def without_search(self) -> Result:
        history = History(np.empty(0, discovery_type(self._whole.objectives)), np.empty(0, SAMPLE))
        nothing = Result(np.empty(0), (), 0, 0, 0.0, history, proven=True)
        return self._with_front(nothing, [self._rest.settled])

    def whole_result(self, result: Result) -> Result:
        assert self.shop
        if not isinstance(result, Result):
            raise InvalidResult(f"run must return a Result, not {type(result).__name__}")
        found = [exact_entries(self.shop, schedule) for schedule in result.schedules]
        if self._planned:
            found.insert(0, self._repair)
        points = self._whole_points(result.history.points)
        history = with_objectives(result.history, self._whole.objectives, points)
        candidates = list(map(self._rest.in_whole, found))
        return self._with_front(replace(result, history=history), candidates)

    @cached_property
    def _repair(self) -> list[ScheduledOperation]:
        assert self.shop
        return repaired(self.shop, self._planned)

    @cached_property
    def _settled(self) -> dict[str, float]:
        """What is settled adds the same to a sum in every schedule, so any one of them tells."""
        assert self.shop
        whole = ExactSchedule.of_entries(self._whole, self._rest.in_whole(self._repair)).scores()
        part = ExactSchedule.of_entries(self.shop, self._repair).scores()
        settled = {name: whole[name] for name in self._whole.objectives}
        for name in settled.keys() & set(self.shop.objectives):
            settled[name] -= part[name]
        settled["makespan"] = max((entry.end for entry in self._rest.settled), default=0)
        return {name: float(value) for name, value in settled.items()}

    def _whole_points(self, points: NDArray[Any]) -> NDArray[np.float64]:
        """A watcher and a history get points without schedules, which could be scored."""
        assert self.shop
        rows = np.asarray(points, float).reshape(-1, len(self.shop.objectives))
        searched = dict(zip(self.shop.objectives, rows.T, strict=True))
        columns = []
        for name in self._whole.objectives:
            combine = np.maximum if name == "makespan" else np.add
            columns.append(combine(searched.get(name, np.zeros(len(rows))), self._settled[name]))
        return np.column_stack(columns)

    def _with_front(self, result: Result, found: list[Candidate]) -> Result:
        """Of equal schedules the one that moves least is kept, and of those the first."""
        candidates = self._incumbents + found
        schedules = list(map(self._verified, candidates))
        points = [schedule.point() for schedule in schedules]
        order = sorted(range(len(points)), key=lambda at: (points[at], len(schedules[at].moved)))
        is_whole = all(value.denominator == 1 for point in points for value in point)
        front = np.array([points[at] for at in order], np.int64 if is_whole else np.float64)
        rows = unbeaten_so_far(front)
        history = result.history
        if self._rest.unfrozen:  # the search may have seen points that timing again has undone
            is_reached = (front[:, None] <= history.points).all(axis=2).any(axis=0)
            history = History(history.discoveries[is_reached], history.samples)
        past = self._whole.past
        # Frozen work keeps its crews and its turn with them, though another choice may be better.
        has_frozen_crews = past is not None and any(one.crew for one in past.frozen)
        return replace(
            result,
            front=front[rows],
            schedules=tuple(schedule_of(candidates[order[row]]) for row in rows),
            # The search never saw the old plan's own point, which was known from the start.
            history=with_points(history, front[rows], moment=(0, 0, 0.0)),
            proven=result.proven and not has_frozen_crews,
            instance=self._whole,
        )

    def _verified(self, candidate: Candidate) -> ExactSchedule:
        schedule = ExactSchedule.of_entries(self._whole, candidate)
        if faults := faults_of(schedule):
            raise InvalidResult(f"a new plan does not fit with what has begun. {faults[0]}")
        return schedule
