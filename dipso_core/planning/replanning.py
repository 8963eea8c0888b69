"""Planning again, around the work that has begun. May import the formats, `solve` and the model."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.formats.names import quoted_list
from dipso_core.formats.options import ReadOptions
from dipso_core.formats.schedule.matching import matchings
from dipso_core.formats.schedule.rows import Row, moment_in, read_rows, rows_of
from dipso_core.formats.source import InstanceWarning, Source
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError
from dipso_core.model.objectives import scores
from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import Schedule, ScheduledOperation, exact_entries, schedule_of
from dipso_core.model.times import Time
from dipso_core.result import SAMPLE, History, Progress, Result, discovery_type, unbeaten_so_far
from dipso_core.solve import Algorithm, Watcher, solve
from dipso_core.stop import Stop

from .past import Rest, begun_before, rest_of
from .repair import repaired

Plan = str | os.PathLike[str] | Schedule | tuple[Instance, Schedule]


def replan(
    instance: Instance,
    algorithm: Algorithm,
    plan: Plan,
    now: str | float | date | None = None,
    seed: int = 0,
    stop: Stop | None = None,
    watch: Watcher | None = None,
) -> Result:
    """Like `solve`, but from an old plan: a file, a schedule of this instance, or an earlier instance and its schedule.

    Operations that began before `now`, a date or a time, stay as they are, and nothing else starts before it. If the
    old plan is still valid, the front holds it or a schedule that is at least as good in every objective.
    """
    return Replanning(instance, plan, now).solve(algorithm, seed, stop, watch)


class Replanning:
    def __init__(
        self,
        shop: Instance,
        plan: Plan,
        now: str | float | date | None,
        options: ReadOptions | None = None,
    ) -> None:
        options = options or ReadOptions()
        self.shop, self.now = (
            shop,
            None if now is None else moment_in(shop, now, "now", options.dates),
        )
        if isinstance(plan, Schedule | tuple):
            old, schedule = plan if isinstance(plan, tuple) else (shop, plan)
            if len(schedule.start) != len(old.operations):
                raise InstanceError(
                    "the plan is a schedule of another shop; give the pair of that shop and the schedule"
                )
            rows, name = rows_of(schedule, old, shop), "the plan"
        else:
            rows, name = read_rows(Source(Path(plan).expanduser(), options), shop), str(plan)
        entries, unknown = min(
            matchings(rows, shop, may_differ=True),
            key=lambda found: len(broken_rules(shop, found.entries)),
        )
        self.planned = {entry.operation: entry for entry in entries}
        self.removed = [row for row, what in unknown if what != "machine"]
        self._check(name, entries, [row for row, what in unknown if what == "machine"])
        self.begun = {} if self.now is None else begun_before(self.now, shop, self.planned)
        self._warn_of_the_past()

    @cached_property
    def old_point(self) -> list[Time] | None:
        """That of the old plan, if it is still valid as it stands."""
        entries = sorted(self.planned.values())
        went_to_plan = not self._not_begun and all(
            self.planned[k] == entry for k, entry in self.begun.items()
        )
        return (
            self._point(entries)
            if went_to_plan and not broken_rules(self.shop, entries, self.now)
            else None
        )

    def solve(
        self, algorithm: Algorithm, seed: int, stop: Stop | None, watch: Watcher | None
    ) -> Result:
        if len(self.begun) == len(self.shop.operations):
            point = self._point(entries := sorted(self.begun.values()))
            found = np.array([(0, 0, 0, *point)], discovery_type(self.shop.objectives))
            return self._with_front(
                Result(np.empty(0), (), 0, 0, 0.0, History(found, np.empty(0, SAMPLE)), True),
                [entries],
            )
        rest = (
            rest_of(self.shop, self.begun, self.now)
            if self.now
            else Rest(self.shop, list(range(len(self.shop.operations))))
        )
        start = repaired(
            rest.shop,
            {i: self.planned[old] for i, old in enumerate(rest.operations) if old in self.planned},
        )

        def whole(entries: Sequence[ScheduledOperation]) -> list[ScheduledOperation]:
            return sorted(
                [
                    *self.begun.values(),
                    *(
                        entry._replace(operation=rest.operations[entry.operation])
                        for entry in entries
                    ),
                ]
            )

        offsets = np.array(self._point(whole(start)), float) - [
            float(scores(rest.shop, start)[name]) for name in self.shop.objectives
        ]

        def watch_whole(progress: Progress) -> bool | None:
            return (
                watch(replace(progress, front=self._in_whole(progress.front, offsets)))
                if watch
                else None
            )

        result = solve(
            rest.shop, algorithm, seed, stop, watch and watch_whole, start=schedule_of(start)
        )
        found, points = (
            result.history.discoveries.copy(),
            self._in_whole(result.history.points, offsets),
        )
        for name, values in zip(self.shop.objectives, points.T, strict=True):
            found[name] = values
        result = replace(
            result, history=History(found[unbeaten_so_far(points)], result.history.samples)
        )
        # The old plan comes first, so that it stays where nothing is better.
        old = [sorted(self.planned.values())] if self.old_point else []
        return self._with_front(
            result,
            [*old, whole(start), *(whole(exact_entries(rest.shop, s)) for s in result.schedules)],
        )

    def _in_whole(self, points: NDArray[Any], offsets: NDArray[np.float64]) -> NDArray[np.float64]:
        """What has begun adds a constant to each sum, and may end last."""
        is_makespan = np.array(self.shop.objectives) == "makespan"
        last_end = float(max((entry.end for entry in self.begun.values()), default=0))
        return np.where(is_makespan, np.maximum(points, last_end), points + offsets)

    def _with_front(self, result: Result, candidates: list[list[ScheduledOperation]]) -> Result:
        points = list(map(self._point, candidates))
        order = sorted(range(len(points)), key=points.__getitem__)
        is_whole = all(value.denominator == 1 for point in points for value in point)
        front = np.array([points[at] for at in order], np.int64 if is_whole else np.float64)
        rows = unbeaten_so_far(front)
        schedules = tuple(schedule_of(candidates[order[row]]) for row in rows)
        return replace(result, front=front[rows], schedules=schedules, instance=self.shop)

    def _point(self, entries: Sequence[ScheduledOperation]) -> list[Time]:
        return list(map(scores(self.shop, entries).__getitem__, self.shop.objectives))

    @property
    def _not_begun(self) -> list[ScheduledOperation]:
        """Though they should have."""
        due = (
            entry
            for entry in self.planned.values()
            if self.now is not None and entry.start < self.now
        )
        return [entry for entry in due if entry.operation not in self.begun]

    def _check(
        self, name: str, entries: list[ScheduledOperation], on_unknown_machines: list[Row]
    ) -> None:
        if not entries and not on_unknown_machines:
            raise InstanceError(f"{name} holds none of this shop's operations")
        if len(self.planned) < len(entries):
            raise InstanceError(f"{name}: {broken_rules(self.shop, entries)[0]}")
        for row in on_unknown_machines:
            if self.now is not None and row.start < self.now:
                cause = f"operation {row.operation} of {row.job} began on {row.machine}, which the shop no longer has"
                raise InstanceError(f"{name}: {cause}. Keep the machine, and give it a closure")

    def _warn_of_the_past(self) -> None:
        shop = self.shop
        if names := [
            f"{shop.job_names[shop.job_of[k]]} {shop.operation_names[k]}"
            for k, *_ in self._not_begun
        ]:
            text = "a closure or earlier work is in the way of what should have begun, so this is planned again"
            warnings.warn(f"{text}: {quoted_list(names, 8)}", InstanceWarning, stacklevel=4)
        if faults := [
            fault
            for fault in broken_rules(shop, list(self.begun.values()))
            if not fault.startswith("missing")
        ]:
            text = "what has begun stays as it is, though it no longer fits the shop, so check the new plan with --now"
            warnings.warn(f"{text}. {faults[0]}", InstanceWarning, stacklevel=4)
