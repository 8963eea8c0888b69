"""What makes a schedule valid, in plain Python and exact arithmetic. It shares no code with any search."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from .instance import Instance
from .schedule import Schedule, ScheduledOperation, changeovers, exact_entries, machine_sequences
from .times import Time, format_number

Entries = Sequence[ScheduledOperation]


def verify(instance: Instance, schedule: Schedule) -> list[str]:
    """The rules that the schedule breaks, each beginning with the rule's name. Empty for a valid schedule."""
    if not isinstance(instance, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(instance).__name__} and {type(schedule).__name__}"
        raise TypeError(
            f"verify takes an Instance and a Schedule, such as result.schedules[0], not {given}"
        )
    return list(_malformed(instance, schedule)) or broken_rules(
        instance, exact_entries(instance, schedule)
    )


def broken_rules(instance: Instance, entries: Entries, now: Time | None = None) -> list[str]:
    """What began before `now` is history: only the rest is held to the rules, and must fit in with it."""
    if now is not None:
        past = set(broken_rules(instance, [entry for entry in entries if entry.start < now]))
        return [
            fault
            for fault in broken_rules(instance, entries)
            if fault not in past or fault.startswith(("missing", "duplicate"))
        ]
    first = {entry.operation: entry for entry in reversed(entries)}
    once = sorted(first.values())
    repeated = (entry for entry in entries if first[entry.operation] is not entry)
    return [
        *(f"duplicate: {_name(instance, entry)} is scheduled twice" for entry in repeated),
        *(fault for rule in _RULES for fault in rule(instance, once)),
    ]


def _malformed(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for name, column in vars(schedule).items():
        values = np.asarray(column, float)
        if values.shape != (len(instance.operations),):
            yield f"unknown: {name} has {values.size} entries, but there are {len(instance.operations)} operations"
            continue
        is_known = (
            np.isin(values, range(instance.machines)) if name == "machine" else np.isfinite(values)
        )
        for operation in np.flatnonzero(~is_known):
            yield f"unknown: {_operation_name(instance, int(operation))} has the {name} {values[operation]:g}"


def _processing(instance: Instance, entries: Entries) -> Iterator[str]:
    for entry in entries:
        machine, calendar = instance.machine_names[entry.machine], instance.calendars[entry.machine]
        time = dict(instance.operations[entry.operation]).get(entry.machine)
        if time is None:
            yield f"eligibility: {_name(instance, entry)} cannot run on {machine}"
        elif entry.end != (end := calendar.end(entry.start, time)):
            takes = f"duration: {_name(instance, entry)} takes {format_number(time)} on {machine}"
            if end == entry.start + time:
                yield f"{takes}, not {format_number(entry.end - entry.start)}"
            else:
                yield f"{takes}, so with its pauses it ends at {instance.shown(end)}, not {instance.shown(entry.end)}"


def _release(instance: Instance, entries: Entries) -> Iterator[str]:
    for entry in entries:
        release = instance.release[instance.job_of[entry.operation]]
        if entry.start < release:
            rule, limit = (
                ("release", f"its job's release at {instance.shown(release)}")
                if release
                else ("start", instance.shown(0) if instance.clock else "time 0")
            )
            yield f"{rule}: {_name(instance, entry)} starts at {instance.shown(entry.start)}, before {limit}"


def _closed(instance: Instance, entries: Entries) -> Iterator[str]:
    for entry in entries:
        machine, calendar = instance.machine_names[entry.machine], instance.calendars[entry.machine]
        worked = calendar.open_time(entry.end) - calendar.open_time(entry.start)
        if not calendar.is_open(entry.start):
            yield f"closed: {_name(instance, entry)} starts at {instance.shown(entry.start)}, while {machine} is closed"
        elif not instance.pausing and worked < entry.end - entry.start:
            yield f"pausing: {_name(instance, entry)} may not pause, but runs into a closure of {machine}"


def _missing(instance: Instance, entries: Entries) -> Iterator[str]:
    for operation in sorted(
        set(range(len(instance.operations))) - {entry.operation for entry in entries}
    ):
        yield f"missing: {_operation_name(instance, operation)} is not scheduled"


def _precedence(instance: Instance, entries: Entries) -> Iterator[str]:
    for a, b in pairwise(entries):
        if instance.job_of[a.operation] == instance.job_of[b.operation] and b.start < a.end:
            yield (
                f"precedence: {_name(instance, b)} starts at {instance.shown(b.start)}, "
                f"before {_name(instance, a)} ends at {instance.shown(a.end)}"
            )


def _wait(instance: Instance, entries: Entries) -> Iterator[str]:
    for a, b in pairwise(entries):
        if b.operation == a.operation + 1 and a.end <= b.start < (
            ready := a.end + instance.wait_after[a.operation]
        ):
            yield (
                f"wait: {_name(instance, b)} starts at {instance.shown(b.start)}, "
                f"but its job must wait until {instance.shown(ready)}"
            )


def _overlap(instance: Instance, entries: Entries) -> Iterator[str]:
    for machine, (latest, *later) in machine_sequences(instance, entries).items():
        for entry in later:
            if entry.start < latest.end:
                yield (
                    f"overlap: {instance.machine_names[machine]} runs {_name(instance, latest)} until "
                    f"{instance.shown(latest.end)}, and {_name(instance, entry)} from {instance.shown(entry.start)}"
                )
            if entry.end > latest.end:
                latest = entry


def _changeover(instance: Instance, entries: Entries) -> Iterator[str]:
    for before, after, time in changeovers(instance, entries):
        calendar, free = instance.calendars[after.machine], before.end if before else 0
        if (
            free <= after.start
            and (gap := calendar.open_time(after.start) - calendar.open_time(free)) < time
        ):
            yield (
                f"changeover: {instance.machine_names[after.machine]} needs {format_number(time)} of open time before "
                f"{_name(instance, after)}, but has {format_number(gap)}"
            )


_RULES = _processing, _release, _closed, _missing, _precedence, _wait, _overlap, _changeover


def _name(instance: Instance, entry: ScheduledOperation) -> str:
    name = _operation_name(instance, entry.operation)
    return f"{name} ({entry.place})" if entry.place else name


def _operation_name(instance: Instance, operation: int) -> str:
    return f"operation {instance.operation_names[operation]} of {instance.job_names[instance.job_of[operation]]}"
