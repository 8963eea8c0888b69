"""What makes a schedule valid: a function for each rule, in exact arithmetic and with no kernel.

What has begun must be as the past has it, and is held to no other rule.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .calendar import VectorCalendar
from .exact_schedule import ExactSchedule
from .instance import Instance
from .needs import Crew
from .schedule import NOBODY, Schedule, ScheduledOperation
from .tick_columns import NONE
from .times import format_number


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


def broken_rules(instance: Instance, entries: Sequence[ScheduledOperation]) -> list[str]:
    """The faults of entries from a file, where an operation may be missing or stand twice."""
    first: dict[int, ScheduledOperation] = {}
    duplicates = []
    for entry in entries:
        if entry.operation in first:
            name = _operation_name(instance, entry.operation, entry.place)
            duplicates.append(f"duplicate: {name} is scheduled twice")
        first.setdefault(entry.operation, entry)
    return duplicates + faults_of(ExactSchedule.of_entries(instance, first.values()))


def faults_of(schedule: ExactSchedule) -> list[str]:
    return [fault for rule in _RULES for fault in rule(schedule)]


def _malformed(instance: Instance, schedule: Schedule) -> Iterator[str]:
    count = len(instance.operations)
    yield from _malformed_resources(instance, schedule)
    for name in ("machine", "start", "end"):
        values = np.asarray(getattr(schedule, name), float)
        if values.shape != (count,):
            yield f"unknown: {name} has {values.size} entries, but there are {count} operations"
            continue
        is_known = np.isfinite(values)
        if name == "machine":
            is_known = (values == values.round()) & (values >= 0) & (values < instance.machines)
        for at in np.flatnonzero(~is_known).tolist():
            yield f"unknown: {_operation_name(instance, at)} has the {name} {values[at]:g}"


def _malformed_resources(instance: Instance, schedule: Schedule) -> Iterator[str]:
    try:
        values = np.asarray(schedule.resources, float)
    except ValueError:  # the rows differ in length
        values = np.zeros(1)
    if values.ndim != 2 or (values.size and len(values) != len(instance.operations)):
        yield "unknown: resources must have a row for each operation, filled up with -1"
        return
    is_known = (values == values.round()) & (values >= NOBODY) & (values < instance.resources)
    for at, need in np.argwhere(~is_known).tolist():
        yield f"unknown: {_operation_name(instance, at)} has the resource {values[at, need]:g}"


def _facts(schedule: ExactSchedule) -> Iterator[str]:
    instance = schedule.instance
    for at, fact in schedule.facts.items():
        if (schedule.machine[at], schedule.start[at]) != (fact.machine, fact.start):
            row = _Row(schedule, at)
            yield (
                f"past: {row.name} began on {instance.machine_names[fact.machine]} at "
                f"{instance.shown(schedule.time(fact.start))}, not on {row.machine} at {row.start}"
            )
        elif schedule.end[at] != fact.end:
            row = _Row(schedule, at)
            ends = "ended" if fact.is_finished else "is under way, and ends"
            yield f"past: {row.name} {ends} at {row.moment(schedule.right_end)}, not {row.end}"
        elif set(schedule.crews[at]) != set(fact.crew):
            yield (
                f"past: {_Row(schedule, at).name} has begun with {_crew(instance, fact.crew)}, "
                f"not with {_crew(instance, schedule.crews[at])}"
            )


def _now(schedule: ExactSchedule) -> Iterator[str]:
    if past := schedule.instance.past:
        now = schedule.instance.shown(past.now)
        for row in _rows(schedule, (schedule.start < schedule.now) & (schedule.now > 0)):
            yield f"now: {row.name} had not begun by {now}, but starts at {row.start}"


def _frozen(schedule: ExactSchedule) -> Iterator[str]:
    past = schedule.instance.past
    if not past or not past.frozen:
        return
    rank = np.full(len(schedule.instance.operations), len(past.frozen))
    machine = np.full(len(rank), NONE)
    for place, frozen in enumerate(past.frozen):
        rank[frozen.operation] = place
        machine[frozen.operation] = frozen.machine
    rank = rank[schedule.operation]
    machine = machine[schedule.operation]
    for row in _rows(schedule, (machine != NONE) & (machine != schedule.machine)):
        kept = schedule.instance.machine_names[machine[row.at]]
        yield f"frozen: {row.name} must stay on {kept}, but is on {row.machine}"
    before = schedule.previous
    follows_new_work = (before != NONE) & ~schedule.has_begun[before]
    is_overtaken = (rank[before] > rank) & (schedule.start[before] < schedule.start)
    for row in _rows(schedule, follows_new_work & is_overtaken):
        other = _Row(schedule, before[row.at])
        yield f"frozen: {row.name} must come before {other.name} on {row.machine}"


def _processing(schedule: ExactSchedule) -> Iterator[str]:
    right_end = schedule.right_end
    for row in _rows(schedule, ~schedule.is_eligible | (schedule.end != right_end)):
        if not schedule.is_eligible[row.at]:
            yield _ineligible(schedule, row)
            continue
        takes = f"duration: {row.name} takes {row.length(schedule.work)} on {row.machine}"
        if right_end[row.at] == schedule.start[row.at] + schedule.work[row.at]:
            yield f"{takes}, not {row.length(schedule.end, since=schedule.start)}"
        else:
            yield f"{takes}, so with its pauses it ends at {row.moment(right_end)}, not {row.end}"


def _ineligible(schedule: ExactSchedule, row: "_Row") -> str:
    instance = schedule.instance
    options = instance.values.operations[schedule.operation[row.at]].options
    on_machine = [option for option in options if option.machine == schedule.machine[row.at]]
    if not on_machine:
        return f"eligibility: {row.name} cannot run on {row.machine}"
    names = instance.resource_names
    has = _crew(instance, schedule.crews[row.at])
    fault = f"needs: {row.name} cannot run on {row.machine} with {has}"
    if len(on_machine) > 1:
        return fault
    wanted = [" or ".join(names[one] for one in need.any_of) for need in on_machine[0].needs]
    return f"{fault}; it needs {', and '.join(wanted) or 'nobody'}"


def _release(schedule: ExactSchedule) -> Iterator[str]:
    release = schedule.instance.tick_columns.release[schedule.job]
    for row in _rows(schedule, schedule.start < release):
        starts = f"{row.name} starts at {row.start}"
        if release[row.at]:
            yield f"release: {starts}, before its job's release at {row.moment(release)}"
        else:
            beginning = row.moment(release) if schedule.instance.clock else "time 0"
            yield f"start: {starts}, before {beginning}"


def _not_before(schedule: ExactSchedule) -> Iterator[str]:
    earliest = schedule.of_operations("not_before")
    for row in _rows(schedule, (earliest > 0) & (schedule.start < earliest)):
        yield f"not_before: {row.name} starts at {row.start}, before {row.moment(earliest)}"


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


def _resource_closed(schedule: ExactSchedule) -> Iterator[str]:
    instance = schedule.instance
    if "resource_closed" not in instance.values.terms:
        return
    staffing = instance.in_ticks.staffing
    holds = zip(*(column.tolist() for column in schedule.holds), strict=True)
    for at, resource, start, _, work in holds:
        if at in schedule.facts:
            continue
        calendar = staffing.calendar(None, [resource])
        name = instance.resource_names[resource]
        if not calendar.is_open(start):
            row = _Row(schedule, at)
            yield f"resource_closed: {row.name} starts at {row.start}, while {name} is away"
        elif not instance.pausing and calendar.end(start, work) > start + work:
            row = _Row(schedule, at)
            yield f"pausing: {row.name} may not pause, but {name} leaves before it is done"


def _missing(schedule: ExactSchedule) -> Iterator[str]:
    is_missing = np.ones(len(schedule.instance.operations), bool)
    is_missing[schedule.operation] = False
    for operation in np.flatnonzero(is_missing).tolist():
        yield f"missing: {_operation_name(schedule.instance, operation)} is not scheduled"


def _precedence(schedule: ExactSchedule) -> Iterator[str]:
    follows = schedule.job == np.roll(schedule.job, 1)
    follows[:1] = False
    for after in _rows(schedule, follows & (schedule.start < np.roll(schedule.end, 1))):
        row = _Row(schedule, after.at - 1)
        yield (
            f"precedence: {after.name} starts at {after.start}, before {row.name} ends at {row.end}"
        )


def _wait(schedule: ExactSchedule) -> Iterator[str]:
    ready = schedule.end + schedule.of_operations("wait")
    has_next = (np.diff(schedule.operation) == 1) & (np.diff(schedule.job) == 0)
    next_start = schedule.start[1:]
    is_in_wait = (schedule.end[:-1] <= next_start) & (next_start < ready[:-1])
    for at in np.flatnonzero(has_next & is_in_wait & ~schedule.has_begun[1:]).tolist():
        row = _Row(schedule, at)
        after = _Row(schedule, at + 1)
        yield (
            f"wait: {after.name} starts at {after.start}, "
            f"but its job must wait until {row.moment(ready)}"
        )


def _after(schedule: ExactSchedule) -> Iterator[str]:
    row_of = np.full(len(schedule.instance.operations), NONE)
    row_of[schedule.operation] = np.arange(len(schedule.operation))
    earlier, later = (row_of[side] for side in schedule.instance.tick_columns.arcs)
    are_scheduled = (earlier != NONE) & (later != NONE)
    earlier, later = earlier[are_scheduled], later[are_scheduled]
    ready = schedule.end + schedule.of_operations("wait")
    is_too_soon = (schedule.start[later] < ready[earlier]) & ~schedule.has_begun[later]
    for arc in np.flatnonzero(is_too_soon).tolist():
        first = _Row(schedule, earlier[arc])
        second = _Row(schedule, later[arc])
        starts = f"{second.name} starts at {second.start}"
        if schedule.start[second.at] < schedule.end[first.at]:
            yield f"after: {starts}, before {first.name} ends at {first.end}"
        else:
            yield f"wait: {starts}, but after {first.name} it must wait until {first.moment(ready)}"


def _overlap(schedule: ExactSchedule) -> Iterator[str]:
    # If any two overlap on a machine, then so do two neighbours.
    overlaps = (schedule.previous != NONE) & (schedule.start < schedule.end[schedule.previous])
    for machine in np.unique(schedule.machine[overlaps]):
        last_to_end, *others = schedule.sequence[schedule.machine[schedule.sequence] == machine]
        for at in others:
            if schedule.start[at] < schedule.end[last_to_end] and not schedule.has_begun[at]:
                first = _Row(schedule, last_to_end)
                second = _Row(schedule, at)
                yield (
                    f"overlap: {first.machine} runs {first.name} until {first.end}, "
                    f"and {second.name} from {second.start}"
                )
            if schedule.end[at] > schedule.end[last_to_end]:
                last_to_end = at


def _resource_overlap(schedule: ExactSchedule) -> Iterator[str]:
    holds = schedule.holds
    resources, starts, ends = holds.resource.tolist(), holds.start.tolist(), holds.end.tolist()
    last_to_end: dict[int, int] = {}  # by resource
    for at, resource in enumerate(resources):
        if starts[at] == ends[at]:
            continue
        last = last_to_end.setdefault(resource, at)
        if last != at and starts[at] < ends[last] and not schedule.has_begun[holds.row[at]]:
            first = _Row(schedule, holds.row[last])
            second = _Row(schedule, holds.row[at])
            until = schedule.instance.shown(schedule.time(ends[last]))
            yield (
                f"resource_overlap: {schedule.instance.resource_names[resource]} serves "
                f"{first.name} until {until}, and {second.name} from {second.start}"
            )
        if ends[at] > ends[last]:
            last_to_end[resource] = at


def _changeover(schedule: ExactSchedule) -> Iterator[str]:
    is_first = schedule.previous == NONE
    free = np.where(is_first, 0, schedule.end[schedule.previous])
    if schedule.instance.past:
        free = np.maximum(free, schedule.now)
    gap = schedule.open_start - schedule.by_calendar(VectorCalendar.open_time, free)
    is_short = (free <= schedule.start) & (gap < schedule.changeover_left)
    for at in schedule.sequence[is_short[schedule.sequence]]:
        row = _Row(schedule, at)
        yield (
            f"changeover: {row.machine} needs {row.length(schedule.changeover_left)} of open time "
            f"before {row.name}, but has {row.length(gap)}"
        )


_RULES = (
    _facts,
    _now,
    _frozen,
    _processing,
    _release,
    _not_before,
    _closed,
    _resource_closed,
    _missing,
    _precedence,
    _wait,
    _after,
    _overlap,
    _resource_overlap,
    _changeover,
)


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
    """Those that are wrong, of the rows that have not begun."""
    return (_Row(schedule, at) for at in np.flatnonzero(is_wrong & ~schedule.has_begun).tolist())


def _crew(instance: Instance, crew: Crew) -> str:
    return " and ".join(instance.resource_names[resource] for resource in crew) or "nobody"


def _operation_name(instance: Instance, operation: int, place: str = "") -> str:
    name = instance.values.operation_name(operation)
    return f"{name} ({place})" if place else name
