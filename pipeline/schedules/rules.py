"""What makes a schedule valid, in plain Python and exact arithmetic."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from dipso_core import Instance
from dipso_core.times import Time, show


class Booking(NamedTuple):
    operation: int  # in job order
    machine: int
    start: Time
    end: Time
    line: int | None = None


def on_grid(value: Time | float, instance: Instance) -> Time:
    """The time that a float stands for, if it is within rounding error of a whole number of ticks."""
    if instance.scale == 1 and value == int(value):
        return int(value)
    exact = Fraction(value)
    nearest = Fraction(round(exact * instance.scale), instance.scale)
    return nearest if abs(nearest - exact) * 10**12 <= 1 + abs(exact) else exact


def objectives(instance: Instance, bookings: Sequence[Booking]) -> tuple[Time, Time, Time]:
    loads: list[Time] = [0] * instance.machines
    for booking in bookings:
        loads[booking.machine] += booking.end - booking.start
    return max(booking.end for booking in bookings), sum(loads), max(loads)


def violations(instance: Instance, bookings: Sequence[Booking]) -> Iterator[str]:
    """Each begins with the name of the constraint."""
    job_of = [job for job, steps in zip(instance.job_names, instance.jobs, strict=True) for _ in steps]

    def name(operation: int, line: int | None = None) -> str:
        return f"operation {instance.operation_names[operation]} of {job_of[operation]}" + f" (line {line})" * bool(
            line
        )

    booked: dict[int, Booking] = {}
    queues: dict[int, list[Booking]] = defaultdict(list)
    for booking in bookings:
        operation, machine, start, end, line = booking
        if booked.setdefault(operation, booking) is not booking:
            yield f"duplicate: {name(operation, line)} is scheduled twice"
            continue
        queues[machine].append(booking)
        where, time = instance.machine_names[machine], dict(instance.operations[operation]).get(machine)
        if time is None:
            yield f"eligibility: {name(operation, line)} cannot run on {where}"
        elif end - start != time:
            yield f"duration: {name(operation, line)} takes {show(time)} on {where}, not {show(end - start)}"
        if start < 0:
            yield f"start: {name(operation, line)} starts at {show(start)}, before time 0"
    for operation in sorted(set(range(len(job_of))) - booked.keys()):
        yield f"missing: {name(operation)} is not scheduled"
    for a, b in pairwise(sorted(booked.values())):
        if job_of[a.operation] == job_of[b.operation] and b.start < a.end:
            yield (
                f"precedence: {name(b.operation, b.line)} starts at {show(b.start)}, "
                f"before {name(a.operation, a.line)} ends at {show(a.end)}"
            )
    for machine, queue in sorted(queues.items()):
        latest = None
        for b in sorted((b for b in queue if b.end > b.start), key=lambda b: b.start):  # no time, no overlap
            if latest and b.start < latest.end:
                yield (
                    f"overlap: {instance.machine_names[machine]} runs {name(latest.operation, latest.line)} until "
                    f"{show(latest.end)}, and {name(b.operation, b.line)} from {show(b.start)}"
                )
            latest = b if not latest or b.end > latest.end else latest
