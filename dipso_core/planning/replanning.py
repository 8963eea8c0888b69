"""Planning again, around the work that has begun."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from dipso_core.formats.options import ReadOptions
from dipso_core.formats.progress.rows import ReportedWork
from dipso_core.formats.schedule.fingerprint import fingerprint
from dipso_core.formats.schedule.rows import moment_in
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError
from dipso_core.model.previous import Place
from dipso_core.model.repair import previous_plan
from dipso_core.model.rest import entries_of, without_past
from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import ScheduledOperation, schedule_of
from dipso_core.model.times import Time
from dipso_core.result import Result
from dipso_core.solve import UNUSED_PROGRESS, Algorithm, Watcher, check_arguments, solve_rest
from dipso_core.stop import Stop
from dipso_core.words import plural

from .delivery import warn_if_stale
from .freezing import Freezer, Length, length_in
from .past import with_past
from .past.old_plan import GivenPlan, OldPlan
from .past.progress import joined
from .past.reports import Remarks
from .past.work_left import rounded_up

Moment = str | float | date
FINEST_NOW = 10_000  # parts of a tick. What is finer, such as datetime.now(), is rounded up.


def replan(
    instance: Instance,
    algorithm: Algorithm,
    plan: GivenPlan | None,
    now: Moment | None = None,
    seed: int = 0,
    stop: Stop | None = None,
    watch: Watcher | None = None,
    *,
    freeze: Length | None = None,
) -> Result:
    """Search as `solve` does, but from an old plan, and around the work that has begun.

    What has begun is what the progress says: that of the workbook which `read` made the instance
    from, and what is typed on the old plan's work lists. With neither, it is what the old plan
    starts before `now`. The facts that the old plan itself was made from stay in either case.

    Args:
        instance: The shop as it is now. Jobs may have been added, removed or changed.
        algorithm: As for `solve`.
        plan: A plan.xlsx or a schedule's CSV file, a schedule of this instance, the pair of an
            earlier instance and its schedule, or None. To go on from a result of `replan`, give
            the pair with `result.instance`, which holds the past.
        now: A date or a time. Nothing new happens before it. Without it nothing has begun, and
            the old plan is only where the search starts.
        seed: As for `solve`.
        stop: As for `solve`.
        watch: As for `solve`.
        freeze: A timedelta, a time, or text such as "8h". What the old plan starts so soon after
            `now` keeps its machine and its order, and comes first there.

    Returns:
        Whole schedules. The result's instance has the `past`, and the old plan as `previous`, so
        that `verify` and `scores` allow for both. If the old plan is still valid, the front holds
        it, or a schedule that is better.

    Raises:
        InstanceError: If the old plan cannot be read or is one of another shop, or if the progress
            has contradictions that leave no safe reading. The message lists all of them.
        InvalidResult: If a new schedule breaks a rule.
        TypeError: If the plan is a whole result, and not one of its schedules.

    Warns:
        InstanceWarning: For all else in the past that does not fit, or had to be assumed, and for
            work that cannot stay frozen.
    """
    check_arguments(instance, algorithm, seed, stop)
    if isinstance(plan, str | os.PathLike):
        warn_if_stale(Path(plan).expanduser())
    return Replanning(instance, plan, now, freeze=freeze).solve(algorithm, seed, stop, watch)


@dataclass(frozen=True, eq=False)
class ReplanResult(Result):
    """A result that knows the old plan, so that the new plan can list its changes."""

    replanning: "Replanning" = field(repr=False, kw_only=True)


class Replanning:
    """A shop that is to be planned again.

    Attributes:
        whole: The shop with its past, and with the old plan as `previous`.
        planned: The old plan's entries, by operation.
        old_rows: Its rows by operation, also where the shop no longer has their machine.
        removed: Its rows of operations that the shop no longer has.
        notes: Sentences on how the past was read.
    """

    def __init__(
        self,
        shop: Instance,
        plan: GivenPlan | None,
        now: Moment | None,
        options: ReadOptions | None = None,
        freeze: Length | None = None,
    ) -> None:
        options = options or ReadOptions()
        if freeze is not None and (plan is None or now is None):
            raise InstanceError(
                "freeze needs an old plan and now, as it keeps that plan's next work"
            )
        if shop.past and plan is None:
            raise InstanceError("the shop has a past already; give its schedule as the old plan")
        whole = without_past(shop)
        old = OldPlan() if plan is None else OldPlan.of(plan, whole, shop, options)
        if old.fault:
            raise InstanceError(old.fault)
        self.planned = old.entries
        self.old_rows = old.rows
        self.removed = old.removed
        self.now = None if now is None else _now_in(whole, now, options)
        self._is_fully_searched = True

        remarks = Remarks()
        progress = joined(shop.values.progress, old.typed_progress(whole, self.now), remarks)
        if self.now is None:
            _warn_without_now(old, progress, remarks)
        else:
            whole = with_past(whole, old, progress, self.now, remarks)
        if plan is not None:
            whole = _with_previous(whole, old)
        if freeze is not None and whole.past:
            freezer = Freezer(whole, old, whole.past.now + length_in(whole, freeze), remarks)
            whole = whole.with_values(past=replace(whole.past, frozen=freezer.frozen()))
            self._is_fully_searched = freezer.is_intact
        self.whole = whole
        self.notes = [_note(whole, plan is not None, progress), *old.notes]
        remarks.issue_warnings(stacklevel=3)  # at the call of `replan`

    @cached_property
    def old_point(self) -> list[Time] | None:
        """The point of the old plan, if what has not begun is still valid as it stands."""
        entries = self._old_schedule
        return ExactSchedule.of_entries(self.whole, entries).point() if entries else None

    @cached_property
    def has_nothing_changed(self) -> bool:
        """Whether this is the shop that the old plan was made for, and all has gone to plan."""
        if self.now is None or not (entries := self._old_schedule):
            return False
        for entry in entries:
            old = self.planned.get(entry.operation)
            if old is None or _run_of(old) != _run_of(entry):
                return False
        today = fingerprint(self.whole, max(entry.end for entry in entries))
        return all(row.record and row.record.shop == today for row in self.old_rows.values())

    def solve(
        self,
        algorithm: Algorithm,
        seed: int,
        stop: Stop | None,
        watch: Watcher | None,
        check: Callable[[Result, Instance], Result] | None = None,
    ) -> ReplanResult:
        """`check` sees the result for the operations that are left, before the past is added."""
        whole = self.whole
        planned = previous_plan(whole)
        planned |= {at: self.planned[at] for at in planned.keys() & self.planned.keys()}
        result = solve_rest(whole, algorithm, seed, stop, watch, planned, self._old_schedule, check)
        result = replace(result, proven=result.proven and self._is_fully_searched)
        if "moved" in whole.objectives and self.has_nothing_changed:
            result = self._with_the_old_plan(result)
        found = {one.name: getattr(result, one.name) for one in fields(Result)}
        return ReplanResult(**found, replanning=self)

    def _with_the_old_plan(self, result: Result) -> Result:
        """It stands in for the plans that move nothing, but differ in their times or crews."""
        assert self._old_schedule and self.old_point
        stays = result.scores["moved"] == 0
        old_point = np.array(self.old_point, float)
        if (result.front[stays] == old_point).all():
            return result
        front = np.vstack([result.front[~stays], old_point])
        schedules = [*compress(result.schedules, ~stays), schedule_of(self._old_schedule)]
        rows = np.lexsort(front.T[::-1])
        in_order = tuple(schedules[row] for row in rows)
        return replace(result, front=front[rows], schedules=in_order, proven=False)

    @cached_property
    def _old_schedule(self) -> list[ScheduledOperation] | None:
        """The facts, and all else with its old times and crews, if that is valid."""
        entries = dict(self.planned)
        if self.whole.past:
            entries |= {entry.operation: entry for entry in entries_of(self.whole.past)}
        is_whole = len(entries) == len(self.whole.operations)
        listed = list(entries.values())
        return listed if is_whole and not broken_rules(self.whole, listed) else None


def _run_of(entry: ScheduledOperation) -> tuple[int, Time, Time]:
    return entry.machine, entry.start, entry.end


def _now_in(shop: Instance, now: Moment, options: ReadOptions) -> Time:
    time = moment_in(shop, now, "now", options.dates)
    return time if (time * shop.scale).denominator <= FINEST_NOW else rounded_up(shop, time)


def with_own_past(
    shop: Instance, plan: GivenPlan, now: Moment | None, options: ReadOptions
) -> Instance:
    """The shop with the past that a plan shows, by default that from which it was made.

    It serves to check that plan, so what is typed on its lists, for the next one, is left out.
    """
    whole = without_past(shop)
    with warnings.catch_warnings(action="ignore"):  # whoever checks the plan reads it again
        old = OldPlan.of(plan, whole, shop, options)
    if now is None:
        return whole if old.now is None else with_past(whole, old, None, old.now, Remarks())
    return with_past(whole, old, shop.values.progress, _now_in(whole, now, options), Remarks())


def _with_previous(shop: Instance, old: OldPlan) -> Instance:
    """What has begun has no place to keep, and neither has a run that is only now broken off."""
    operations = []
    for number, step in enumerate(shop.values.operations):
        place = None
        if number in old.rows and not _has_begun(number, shop, old):
            entry = old.entries.get(number)
            place = Place(entry.machine if entry else None, old.rows[number].start)
        operations.append(step if step.previous == place else replace(step, previous=place))
    return shop.with_values(operations=tuple(operations))


def _has_begun(operation: int, shop: Instance, old: OldPlan) -> bool:
    if shop.past is None:
        return False
    if split := shop.past.splits.get(operation):
        record = old.record(operation)
        was_planned_so = record is not None and not record.state and record.done == split.done
        if not was_planned_so:
            return True
    return operation in shop.past.facts


def _warn_without_now(old: OldPlan, progress: ReportedWork | None, remarks: Remarks) -> None:
    if progress and (progress.rows or progress.faults):
        remarks.warn(UNUSED_PROGRESS)
        return
    begun = len(old.begun | {at for at, row in old.rows.items() if row.start < 0})
    if begun:
        remarks.warn(
            f"{old.name} has {plural(begun, 'operation')} in the past. Without the present time "
            "(--now), all work is planned again, even what is finished"
        )


def _note(shop: Instance, has_plan: bool, progress: ReportedWork | None) -> str:
    past = shop.past
    if past is None:
        return "without --now nothing has begun, so all of the old plan is planned again"
    counts = f"{len(past.finished):,} finished and {len(past.under_way):,} under way"
    if past.frozen:
        counts += f", and {len(past.frozen):,} frozen"
    basis = "as there is no progress"
    if progress is not None:
        basis = "by the progress; what that leaves out has not begun"
    elif has_plan:
        basis = "taking the old plan as followed"
    return f"operations at {shop.shown(past.now)}: {counts}, {basis}"
