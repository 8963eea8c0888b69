"""Planning again, around the work that has begun."""

import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.formats.names import quoted_list
from dipso_core.formats.options import ReadOptions
from dipso_core.formats.schedule.matching import matchings
from dipso_core.formats.schedule.rows import ScheduleRow, moment_in, read_rows, rows_of
from dipso_core.formats.source import Source
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError, InstanceWarning
from dipso_core.model.past import Fact, Hold, Past
from dipso_core.model.previous import Place
from dipso_core.model.repair import repaired
from dipso_core.model.rules import broken_rules, faults_of
from dipso_core.model.schedule import Schedule, ScheduledOperation, exact_entries, schedule_of
from dipso_core.model.times import Time
from dipso_core.result import (
    SAMPLE,
    History,
    InvalidResult,
    Progress,
    Result,
    discovery_type,
    unbeaten_so_far,
    with_points,
)
from dipso_core.solve import Algorithm, Watcher, solve
from dipso_core.stop import Stop
from dipso_core.words import listed

from .past import Rest, awaited, begun_before, has_wrong_crew, held_after, rest_of

OldPlan = str | os.PathLike[str] | Schedule | tuple[Instance, Schedule]
Candidate = list[ScheduledOperation]

_START_OVER = "delete its row from the old plan, so that it is planned again from its beginning"


def replan(
    instance: Instance,
    algorithm: Algorithm,
    plan: OldPlan,
    now: str | float | date | None = None,
    seed: int = 0,
    stop: Stop | None = None,
    watch: Watcher | None = None,
) -> Result:
    """Search as `solve` does, but from an old plan.

    Args:
        instance: The shop as it is now. Jobs may have been added, removed or changed.
        algorithm: As for `solve`.
        plan: A plan.xlsx or a schedule's CSV file, a schedule of this instance, or the pair of an
            earlier instance and its schedule.
        now: A date or a time. Operations that began before it stay as they are, and nothing else
            starts before it.
        seed: As for `solve`.
        stop: As for `solve`.
        watch: As for `solve`.

    Returns:
        Whole schedules, in which all that has not begun keeps the rules. If the old plan is still
        valid, the front holds it or a schedule that is at least as good in every objective.

    Raises:
        InstanceError: If the old plan cannot be read, is one of another shop, or does not
            name the workers and tools that the work under way needs.
        InvalidResult: If a new schedule breaks a rule.
        TypeError: If the plan is a whole result, and not one of its schedules.

    Warns:
        InstanceWarning: Where the past does not fit the shop as it is now, or work under way
            must wait for a worker or tool.
    """
    return Replanning(instance, plan, now).solve(algorithm, seed, stop, watch)


@dataclass(frozen=True, eq=False)
class ReplanResult(Result):
    """A result that knows the old plan, so that the new plan can list its changes."""

    replanning: "Replanning" = field(repr=False, kw_only=True)


class Replanning:
    def __init__(
        self,
        shop: Instance,
        plan: OldPlan,
        now: str | float | date | None,
        options: ReadOptions | None = None,
    ) -> None:
        options = options or ReadOptions()
        self.shop = shop
        self.now = None if now is None else moment_in(shop, now, "now", options.dates)
        rows, name = _rows_and_name(plan, shop, options)
        entries, unknown = min(
            matchings(rows, shop, may_differ=True),
            key=lambda matching: len(broken_rules(shop, matching.entries)),
        )
        self.planned = {entry.operation: entry for entry in entries}
        self.removed = [row for row, what in unknown if what != "machine"]
        self._check(name, entries, [row for row, what in unknown if what == "machine"])
        self.begun = {} if self.now is None else begun_before(self.now, shop, self.planned)
        self._check_crews(name)
        self._warn_of_the_past()
        self._warn_of_absences()

    @cached_property
    def whole(self) -> Instance:
        """The shop with its past, and with the old plan as `previous`."""
        operations = list(self.shop.values.operations)
        for number, entry in self.planned.items():
            if number not in self.begun:
                place = Place(entry.machine, entry.start)
                operations[number] = replace(operations[number], previous=place)
        facts = {}
        for number, (_, machine, start, end, _, crew) in self.begun.items():
            work = min(dict(self.shop.operations[number]).get(machine, end - start), end - start)
            left = min(work, max(0, end - (self.now or 0)))
            holds = tuple(Hold(one, start, 0) for one in crew)
            facts[number] = Fact(machine, start, end, not left, work, left, holds)
        past = None if self.now is None else Past(self.now, facts)
        values = replace(self.shop.values, operations=tuple(operations), past=past)
        return Instance.of(values, self.shop.name, self.shop.objectives)

    @cached_property
    def old_point(self) -> list[Time] | None:
        """The point of the old plan, if that is still valid as it stands."""
        has_slipped = any(self.planned[entry.operation] != entry for entry in self.begun.values())
        if has_slipped or self._prevented:
            return None
        entries = list(self.planned.values())
        return None if broken_rules(self.whole, entries) else _point(self.whole, entries)

    def solve(
        self,
        algorithm: Algorithm,
        seed: int,
        stop: Stop | None,
        watch: Watcher | None,
        check: Callable[[Result, Instance], Result] | None = None,
    ) -> ReplanResult:
        """`check` sees the result for the operations that are left, before the past is added."""
        if len(self.begun) == len(self.shop.operations):
            return self._with_nothing_left()
        rest = rest_of(self.shop, self.begun, self.now) if self.now else Rest.whole(self.shop)
        start = repaired(rest.shop, rest.part_of(self.planned))
        whole_start = self._with_the_past(rest, start)
        offsets = np.array(_point(self.shop, whole_start), float)
        offsets -= np.array(_point(rest.shop, start), float)

        def watch_whole(progress: Progress) -> bool | None:
            assert watch
            return watch(replace(progress, front=self._in_whole(progress.front, offsets)))

        watcher = watch_whole if watch else None
        result = solve(rest.shop, algorithm, seed, stop, watcher, start=schedule_of(start))
        if check:
            result = check(result, rest.shop)
        # The old plan comes first, so that it stays where nothing is better.
        candidates = [list(self.planned.values())] if self.old_point else []
        candidates.append(whole_start)
        for schedule in result.schedules:
            candidates.append(self._with_the_past(rest, exact_entries(rest.shop, schedule)))
        history = self._whole_history(result.history, offsets)
        return self._with_front(replace(result, history=history), candidates)

    def _with_nothing_left(self) -> ReplanResult:
        history = History(np.empty(0, discovery_type(self.shop.objectives)), np.empty(0, SAMPLE))
        no_search = Result(np.empty(0), (), 0, 0, 0.0, history, proven=True)
        return self._with_front(no_search, [list(self.begun.values())])

    def _with_the_past(self, rest: Rest, entries: Iterable[ScheduledOperation]) -> Candidate:
        renumbered = [
            entry._replace(operation=rest.operations[entry.operation]) for entry in entries
        ]
        return [*self.begun.values(), *renumbered]

    def _in_whole(self, points: NDArray[Any], offsets: NDArray[np.float64]) -> NDArray[np.float64]:
        """What has begun adds a constant to each sum, and may end last."""
        is_makespan = np.array(self.shop.objectives) == "makespan"
        last_end = float(max((entry.end for entry in self.begun.values()), default=0))
        return np.where(is_makespan, np.maximum(points, last_end), points + offsets)

    def _whole_history(self, history: History, offsets: NDArray[np.float64]) -> History:
        discoveries = history.discoveries.copy()
        points = self._in_whole(history.points, offsets)
        for name, values in zip(self.shop.objectives, points.T, strict=True):
            discoveries[name] = values
        return History(discoveries, history.samples)

    def _with_front(self, result: Result, candidates: list[Candidate]) -> ReplanResult:
        points = [self._verified_point(candidate) for candidate in candidates]
        order = sorted(range(len(points)), key=points.__getitem__)
        is_whole = all(value.denominator == 1 for point in points for value in point)
        front = np.array([points[at] for at in order], np.int64 if is_whole else np.float64)
        rows = unbeaten_so_far(front)
        return ReplanResult(
            front[rows],
            tuple(schedule_of(candidates[order[row]]) for row in rows),
            result.iterations,
            result.evaluations,
            result.seconds,
            # The search never saw the old plan's own point, which was known from the start.
            with_points(result.history, front[rows], moment=(0, 0, 0.0)),
            result.proven,
            instance=self.whole,
            replanning=self,
        )

    def _verified_point(self, candidate: Candidate) -> list[Time]:
        schedule = ExactSchedule.of_entries(self.whole, candidate)
        if faults := faults_of(schedule):
            raise InvalidResult(f"a new plan does not fit with what has begun. {faults[0]}")
        return schedule.point()

    @property
    def _prevented(self) -> list[int]:
        """The operations that should have begun, but cannot have."""
        if self.now is None:
            return []
        due = [entry.operation for entry in self.planned.values() if entry.start < self.now]
        return [operation for operation in due if operation not in self.begun]

    def _check(self, name: str, entries: Candidate, on_unknown_machines: list[ScheduleRow]) -> None:
        if not entries and not on_unknown_machines:
            raise InstanceError(f"{name} holds none of this shop's operations")
        if len(self.planned) < len(entries):
            raise InstanceError(f"{name}: {broken_rules(self.shop, entries)[0]}")
        for row in on_unknown_machines:
            if self.now is not None and row.start < self.now:
                raise InstanceError(
                    f"{name}: operation {row.operation} of {row.job} began on {row.machine}, "
                    "which the shop no longer has. Keep the machine, and give it a closure"
                )

    def _check_crews(self, name: str) -> None:
        """Without knowing who is busy, a new plan could give them two things to do at once."""
        shop = self.shop
        for entry in self.begun.values():
            if self.now is not None and entry.end > self.now and has_wrong_crew(shop, entry):
                crew = " and ".join(shop.resource_names[resource] for resource in entry.resources)
                raise InstanceError(
                    f"{name}: {shop.values.operation_name(entry.operation)} is under way on "
                    f"{shop.machine_names[entry.machine]}, but cannot run there with "
                    f"{crew or 'nobody'}. Name its workers and tools in the plan's column "
                    "'resources'. If one of them has left, keep them in the shop with a closure, "
                    f"or, if others are to do the operation, {_START_OVER}"
                )

    def _warn_of_the_past(self) -> None:
        shop = self.shop
        names = [
            f"{shop.job_names[shop.job_of[operation]]} {shop.operation_names[operation]}"
            for operation in self._prevented
        ]
        if any(self.planned[operation].start < 0 for operation in self._prevented):
            _warn(
                f"the shop's start, {shop.shown(0)}, lies after work of the old plan, so this is "
                f"planned again, even if it is finished: {quoted_list(names, 8)}. "
                "Leave `start` where it was when the old plan was made"
            )
        elif names:
            _warn(
                "a closure or earlier work is in the way of what should have begun, "
                f"so this is planned again: {quoted_list(names, 8)}"
            )
        faults = broken_rules(shop, list(self.begun.values()))
        misfits = [fault for fault in faults if not fault.startswith("missing")]
        if misfits:
            _warn(
                "what has begun stays as it is, though it no longer fits the shop, "
                f"so check the new plan with --now. {misfits[0]}"
            )

    def _warn_of_absences(self) -> None:
        shop = self.shop
        for entry in self.begun.values():
            if self.now is None or entry.end <= self.now:
                continue
            old_end = self.planned[entry.operation].end
            held = held_after(self.now, shop, entry)
            away = [one for one in awaited(shop, entry, old_end) if one in held]
            if not away:
                continue
            kept = [] if entry.machine in shop.unlimited else [shop.machine_names[entry.machine]]
            kept += [shop.resource_names[one] for one in held if one not in away]
            keeps = f", and keeps {listed(kept)} while it waits" if kept else ""
            _warn(
                f"{shop.values.operation_name(entry.operation)} is under way, but pauses for the "
                f"absence of {listed([shop.resource_names[one] for one in away])}. It now ends at "
                f"{shop.shown(entry.end)} instead of {shop.shown(old_end)}{keeps}. "
                f"If it should not wait, {_START_OVER}"
            )


def _rows_and_name(
    plan: OldPlan, shop: Instance, options: ReadOptions
) -> tuple[list[ScheduleRow], str]:
    if isinstance(plan[-1] if isinstance(plan, tuple) else plan, Result):
        raise TypeError("the plan must be one schedule, not a Result; pass result.schedules[0]")
    if not isinstance(plan, Schedule | tuple):
        return read_rows(Source(Path(plan).expanduser(), options), shop), str(plan)
    old_shop, schedule = plan if isinstance(plan, tuple) else (shop, plan)
    if len(schedule.start) != len(old_shop.operations):
        raise InstanceError(
            "the plan is a schedule of another shop; give the pair of that shop and the schedule"
        )
    return rows_of(schedule, old_shop, shop), "the plan"


def _point(shop: Instance, entries: Candidate) -> list[Time]:
    return ExactSchedule.of_entries(shop, entries).point()


def _warn(message: str) -> None:
    warnings.warn(message, InstanceWarning, stacklevel=5)  # at the call of `replan`
