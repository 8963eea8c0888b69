"""The part of an old plan that has happened, and the shop that is left."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from typing import Any, NamedTuple

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation, machine_sequences
from dipso_core.model.times import Time

Entries = dict[int, ScheduledOperation]  # by operation


def begun_before(now: Time, shop: Instance, planned: Entries) -> Entries:
    """Those that can have begun as planned. One that is under way, or that a new closure cuts, gets a new end."""
    begun: Entries = {}
    free: dict[int, Time] = {}
    for entry in sorted(
        planned.values(), key=lambda entry: (entry.start, entry.end, entry.operation)
    ):
        operation, machine, start, _, _ = entry
        if start >= now:
            break
        is_first = operation == 0 or shop.job_of[operation - 1] != shop.job_of[operation]
        is_job_ready = is_first or (operation - 1 in begun and begun[operation - 1].end <= start)
        occupies = shop.occupies(machine, entry.end - start)
        if (
            is_job_ready
            and not (occupies and start < free.get(machine, start))
            and (end := _end(shop, entry, now)) is not None
        ):
            begun[operation] = entry._replace(end=end)
            if occupies:
                free[machine] = end
    return begun


def _end(shop: Instance, entry: ScheduledOperation, now: Time) -> Time | None:
    """None if its machine was closed when it should have begun, or closes while it may not pause."""
    calendar, time = (
        shop.calendars[entry.machine],
        dict(shop.operations[entry.operation]).get(entry.machine),
    )
    if time is None or entry.start < 0:
        return entry.end
    worked, span = (
        calendar.open_time(entry.end) - calendar.open_time(entry.start),
        entry.end - entry.start,
    )
    if not calendar.is_open(entry.start):
        return None
    if entry.end <= now and not worked < time <= span:
        return entry.end
    end = calendar.end(entry.start, time)
    return end if shop.pausing or end == entry.start + time else None


class Rest(NamedTuple):
    """The operations that have not begun, as a shop of their own."""

    shop: Instance
    operations: list[int]  # their numbers in the whole shop


def rest_of(shop: Instance, begun: Entries, now: Time) -> Rest:
    """Each machine is closed until its begun work ends, and is then set up for the last of that."""

    def next_tick(time: Time) -> Time:
        return Fraction(math.ceil(time * shop.scale), shop.scale)

    first = [0, *accumulate(map(len, shop.jobs))]
    done = {
        j: sum(operation in begun for operation in range(first[j], first[j + 1]))
        for j in range(len(shop.jobs))
    }
    done = {j: count for j, count in done.items() if count < len(shop.jobs[j])}

    def of_jobs(values: Sequence) -> list:
        return [values[j] for j in done]

    def of_operations(values: Sequence[Sequence]) -> list:
        return [values[j][count:] for j, count in done.items()]

    ready = [
        begun[last].end + shop.wait_after[last] if (last := first[j] + count - 1) >= first[j] else 0
        for j, count in done.items()
    ]
    closed, set_up_for, load = list(shop.closed), list(shop.set_up_for), list(shop.load)
    for machine, sequence in machine_sequences(shop, begun.values()).items():
        closed[machine] = _closed_until(next_tick(sequence[-1].end), closed[machine])
        set_up_for[machine] = shop.family_of[sequence[-1].operation]
        load[machine] += sum(
            dict(shop.operations[e.operation]).get(machine, e.end - e.start) for e in sequence
        )
    due, weight = of_jobs(shop.due), of_jobs(shop.weight)
    if "tardiness" in shop.objectives and due == [None] * len(due):
        due[0] = (
            next_tick(now + max(ready) + max((entry.end for entry in begun.values()), default=0))
            + shop.horizon
        )  # which it cannot miss
    operations = [operation for operation in range(first[-1]) if operation not in begun]
    terms: dict[str, Any] = dict(  # noqa: C408
        jobs=of_operations(shop.jobs),
        job_names=of_jobs(shop.job_names),
        operation_names=[shop.operation_names[operation] for operation in operations],
        release=[
            next_tick(max(now, *times)) for times in zip(ready, of_jobs(shop.release), strict=True)
        ],
        due=due,
        weight=weight,
        wait=of_operations(shop.wait),
        family=of_operations(shop.family),
        cost=shop.cost and of_operations(shop.cost),
        closed=closed,
        set_up_for=set_up_for,
        load=load,
    )
    return Rest(replace(shop, **terms), operations)


def _closed_until(end: Time, closed: Sequence[tuple[Time, Time]]) -> tuple[tuple[Time, Time], ...]:
    end = max([end, *(until for since, until in closed if since <= end)])
    return (*([(0, end)] if end > 0 else []), *(period for period in closed if period[0] > end))
