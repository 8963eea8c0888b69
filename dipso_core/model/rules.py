"""What makes a schedule valid, in plain Python and exact arithmetic. It shares no code with any search."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from .instance import Instance
from .schedule import Schedule, ScheduledOperation, exact_entries
from .times import format_number

Entries = Sequence[ScheduledOperation]


def verify(instance: Instance, schedule: Schedule) -> list[str]:
    """The rules that the schedule breaks, each beginning with the rule's name. Empty for a valid schedule."""
    if not isinstance(instance, Instance) or not isinstance(schedule, Schedule):
        given = f"{type(instance).__name__} and {type(schedule).__name__}"
        raise TypeError(f"verify takes an Instance and a Schedule, such as result.schedules[0], not {given}")
    return list(_malformed(instance, schedule)) or broken_rules(instance, exact_entries(instance, schedule))


def broken_rules(instance: Instance, entries: Entries) -> list[str]:
    first = {entry.operation: entry for entry in reversed(entries)}
    once = sorted(first.values())
    repeated = (entry for entry in entries if first[entry.operation] is not entry)
    return [
        *(f"duplicate: {_name(instance, entry)} is scheduled twice" for entry in repeated),
        *(fault for rule in (_processing, _start, _missing, _precedence, _overlap) for fault in rule(instance, once)),
    ]


def _malformed(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for name, column in vars(schedule).items():
        values = np.asarray(column, float)
        if values.shape != (len(instance.operations),):
            yield f"unknown: {name} has {values.size} entries, but there are {len(instance.operations)} operations"
            continue
        is_known = np.isin(values, range(instance.machines)) if name == "machine" else np.isfinite(values)
        for operation in np.flatnonzero(~is_known):
            yield f"unknown: {_operation_name(instance, int(operation))} has the {name} {values[operation]:g}"


def _processing(instance: Instance, entries: Entries) -> Iterator[str]:
    for entry in entries:
        machine = instance.machine_names[entry.machine]
        time = dict(instance.operations[entry.operation]).get(entry.machine)
        if time is None:
            yield f"eligibility: {_name(instance, entry)} cannot run on {machine}"
        elif (taken := entry.end - entry.start) != time:
            yield (
                f"duration: {_name(instance, entry)} takes {format_number(time)} on {machine}, "
                f"not {format_number(taken)}"
            )


def _start(instance: Instance, entries: Entries) -> Iterator[str]:
    for entry in entries:
        if entry.start < 0:
            yield f"start: {_name(instance, entry)} starts at {format_number(entry.start)}, before time 0"


def _missing(instance: Instance, entries: Entries) -> Iterator[str]:
    for operation in sorted(set(range(len(instance.operations))) - {entry.operation for entry in entries}):
        yield f"missing: {_operation_name(instance, operation)} is not scheduled"


def _precedence(instance: Instance, entries: Entries) -> Iterator[str]:
    for a, b in pairwise(entries):
        if instance.job_of[a.operation] == instance.job_of[b.operation] and b.start < a.end:
            yield (
                f"precedence: {_name(instance, b)} starts at {format_number(b.start)}, "
                f"before {_name(instance, a)} ends at {format_number(a.end)}"
            )


def _overlap(instance: Instance, entries: Entries) -> Iterator[str]:
    sequences = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.start):
        if entry.end > entry.start:  # no time, no overlap
            sequences[entry.machine].append(entry)
    for machine, (latest, *later) in sorted(sequences.items()):
        for entry in later:
            if entry.start < latest.end:
                yield (
                    f"overlap: {instance.machine_names[machine]} runs {_name(instance, latest)} until "
                    f"{format_number(latest.end)}, and {_name(instance, entry)} from {format_number(entry.start)}"
                )
            if entry.end > latest.end:
                latest = entry


def _name(instance: Instance, entry: ScheduledOperation) -> str:
    name = _operation_name(instance, entry.operation)
    return f"{name} (line {entry.line})" if entry.line else name


def _operation_name(instance: Instance, operation: int) -> str:
    return f"operation {instance.operation_names[operation]} of {instance.job_names[instance.job_of[operation]]}"
