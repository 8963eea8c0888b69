"""What makes a schedule valid: a function for each rule, in exact arithmetic and with no kernel."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .calendar import VectorCalendar
from .exact_schedule import ExactSchedule
from .instance import Instance
from .schedule import Schedule, ScheduledOperation
from .tick_columns import NONE
from .times import Time, format_number


def verify(instance: Instance, schedule: Schedule) -> list[str]:
    """Check a schedule against every rule of a shop.

    Args:
        instance: The shop.
        schedule: For example `result.schedules[0]`.

    Returns:
        A sentence for each fault, which begins with the rule's name. A valid schedule has none.
    """
    if not isinstance(instance, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(instance).__name__} and {type(schedule).__name__}"
        raise TypeError(
            f"verify takes an Instance and a Schedule, such as result.schedules[0], not {given}"
        )
    return list(_malformed(instance, schedule)) or faults_of(ExactSchedule.of(instance, schedule))


def broken_rules(
    instance: Instance, entries: Sequence[ScheduledOperation], now: Time | None = None
) -> list[str]:
    """The faults of entries from a file, where an operation may be missing or stand twice."""
    first: dict[int, ScheduledOperation] = {}
    duplicates = []
    for entry in entries:
        if entry.operation in first:
            name = _operation_name(instance, entry.operation, entry.place)
            duplicates.append(f"duplicate: {name} is scheduled twice")
        first.setdefault(entry.operation, entry)
    return duplicates + faults_of(ExactSchedule.of_entries(instance, first.values()), now)


def faults_of(schedule: ExactSchedule, now: Time | None = None) -> list[str]:
    """What began before `now` is history. Only the rest is held to the rules, and must fit in."""
    faults = [fault for rule in _RULES for fault in rule(schedule)]
    if now is None or not faults:
        return faults
    past = set(faults_of(schedule.begun_before(now)))
    return [fault for fault in faults if fault not in past or fault.startswith("missing")]


def _malformed(instance: Instance, schedule: Schedule) -> Iterator[str]:
    count = len(instance.operations)
    for name, column in vars(schedule).items():
        values = np.asarray(column, float)
        if values.shape != (count,):
            yield f"unknown: {name} has {values.size} entries, but there are {count} operations"
            continue
        is_known = np.isfinite(values)
        if name == "machine":
            is_known = (values == values.round()) & (values >= 0) & (values < instance.machines)
        for at in np.flatnonzero(~is_known).tolist():
            yield f"unknown: {_operation_name(instance, at)} has the {name} {values[at]:g}"


def _processing(schedule: ExactSchedule) -> Iterator[str]:
    right_end = schedule.by_calendar(VectorCalendar.end, schedule.start, schedule.work)
    for row in _rows(schedule, ~schedule.is_eligible | (schedule.end != right_end)):
        if not schedule.is_eligible[row.at]:
            yield f"eligibility: {row.name} cannot run on {row.machine}"
            continue
        takes = f"duration: {row.name} takes {row.length(schedule.work)} on {row.machine}"
        if right_end[row.at] == schedule.start[row.at] + schedule.work[row.at]:
            yield f"{takes}, not {row.length(schedule.end, since=schedule.start)}"
        else:
            yield f"{takes}, so with its pauses it ends at {row.moment(right_end)}, not {row.end}"


def _release(schedule: ExactSchedule) -> Iterator[str]:
    release = schedule.instance.tick_columns.release[schedule.job]
    for row in _rows(schedule, schedule.start < release):
        starts = f"{row.name} starts at {row.start}"
        if release[row.at]:
            yield f"release: {starts}, before its job's release at {row.moment(release)}"
        else:
            beginning = row.moment(release) if schedule.instance.clock else "time 0"
            yield f"start: {starts}, before {beginning}"


def _closed(schedule: ExactSchedule) -> Iterator[str]:
    next_open = schedule.by_calendar(VectorCalendar.clock, schedule.open_start)
    starts_closed = next_open != schedule.start
    pauses = schedule.open_end - schedule.open_start < schedule.end - schedule.start
    is_wrong = starts_closed if schedule.instance.pausing else starts_closed | pauses
    for row in _rows(schedule, is_wrong):
        if starts_closed[row.at]:
            yield f"closed: {row.name} starts at {row.start}, while {row.machine} is closed"
        else:
            yield f"pausing: {row.name} may not pause, but runs into a closure of {row.machine}"


def _missing(schedule: ExactSchedule) -> Iterator[str]:
    is_missing = np.ones(len(schedule.instance.operations), bool)
    is_missing[schedule.operation] = False
    for operation in np.flatnonzero(is_missing).tolist():
        yield f"missing: {_operation_name(schedule.instance, operation)} is not scheduled"


def _precedence(schedule: ExactSchedule) -> Iterator[str]:
    has_next = schedule.job[:-1] == schedule.job[1:]
    for row in _rows(schedule, has_next & (schedule.start[1:] < schedule.end[:-1])):
        after = _Row(schedule, row.at + 1)
        yield (
            f"precedence: {after.name} starts at {after.start}, before {row.name} ends at {row.end}"
        )


def _wait(schedule: ExactSchedule) -> Iterator[str]:
    ready = schedule.end + schedule.of_operations("wait")
    has_next = (np.diff(schedule.operation) == 1) & (np.diff(schedule.job) == 0)
    next_start = schedule.start[1:]
    is_in_wait = (schedule.end[:-1] <= next_start) & (next_start < ready[:-1])
    for row in _rows(schedule, has_next & is_in_wait):
        after = _Row(schedule, row.at + 1)
        yield (
            f"wait: {after.name} starts at {after.start}, "
            f"but its job must wait until {row.moment(ready)}"
        )


def _overlap(schedule: ExactSchedule) -> Iterator[str]:
    # If any two overlap on a machine, then so do two neighbours.
    overlaps = (schedule.previous != NONE) & (schedule.start < schedule.end[schedule.previous])
    for machine in np.unique(schedule.machine[overlaps]):
        last_to_end, *others = schedule.sequence[schedule.machine[schedule.sequence] == machine]
        for at in others:
            if schedule.start[at] < schedule.end[last_to_end]:
                first = _Row(schedule, last_to_end)
                second = _Row(schedule, at)
                yield (
                    f"overlap: {first.machine} runs {first.name} until {first.end}, "
                    f"and {second.name} from {second.start}"
                )
            if schedule.end[at] > schedule.end[last_to_end]:
                last_to_end = at


def _changeover(schedule: ExactSchedule) -> Iterator[str]:
    is_first = schedule.previous == NONE
    free = np.where(is_first, 0, schedule.end[schedule.previous])
    open_free = np.where(is_first, 0, schedule.open_end[schedule.previous])
    gap = schedule.open_start - open_free
    is_short = (free <= schedule.start) & (gap < schedule.changeover)
    for at in schedule.sequence[is_short[schedule.sequence]]:
        row = _Row(schedule, at)
        yield (
            f"changeover: {row.machine} needs {row.length(schedule.changeover)} of open time "
            f"before {row.name}, but has {row.length(gap)}"
        )


_RULES = _processing, _release, _closed, _missing, _precedence, _wait, _overlap, _changeover


class _Row:
    """A row of a schedule, in words."""

    def __init__(self, schedule: ExactSchedule, at: int) -> None:
        self._schedule = schedule
        self.at = at
        place = schedule.places[at] if schedule.places else ""
        self.name = _operation_name(schedule.instance, schedule.operation[at], place)
        self.machine = schedule.instance.machine_names[schedule.machine[at]]
        self.start = self.moment(schedule.start)
        self.end = self.moment(schedule.end)

    def moment(self, column: Any) -> str:
        return self._schedule.instance.shown(self._schedule.time(column[self.at]))

    def length(self, column: Any, since: Any = None) -> str:
        ticks = column[self.at] if since is None else column[self.at] - since[self.at]
        return format_number(self._schedule.time(ticks))


def _rows(schedule: ExactSchedule, is_wrong: Any) -> Iterator[_Row]:
    return (_Row(schedule, at) for at in np.flatnonzero(is_wrong).tolist())


def _operation_name(instance: Instance, operation: int, place: str = "") -> str:
    job = instance.job_names[instance.job_of[operation]]
    name = f"operation {instance.operation_names[operation]} of {job}"
    return f"{name} ({place})" if place else name
