"""The part of an old plan that has happened, and the shop that is left."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.values import Job, Machine

Entries = dict[int, ScheduledOperation]  # by operation


def begun_before(now: Time, shop: Instance, planned: Entries) -> Entries:
    """The operations that can have begun as planned.

    One that is under way, or that a new closure cuts, gets a new end.
    """
    begun: Entries = {}
    busy_until: dict[int, Time] = {}  # by machine
    for entry in _in_order_of_time(planned.values()):
        if entry.start >= now:
            break
        occupies = shop.occupies(entry.machine, entry.end - entry.start)
        is_machine_busy = occupies and entry.start < busy_until.get(entry.machine, entry.start)
        if is_machine_busy or not _is_job_ready(shop, entry, begun):
            continue
        end = _end(shop, entry, now)
        if end is None:
            continue
        begun[entry.operation] = entry._replace(end=end)
        if occupies:
            busy_until[entry.machine] = end
    return begun


def _in_order_of_time(entries: Iterable[ScheduledOperation]) -> list[ScheduledOperation]:
    return sorted(entries, key=lambda entry: (entry.start, entry.end, entry.operation))


def _is_job_ready(shop: Instance, entry: ScheduledOperation, begun: Entries) -> bool:
    before = entry.operation - 1
    if before < 0 or shop.job_of[before] != shop.job_of[entry.operation]:
        return True
    return before in begun and begun[before].end <= entry.start


def _end(shop: Instance, entry: ScheduledOperation, now: Time) -> Time | None:
    """None if its machine was closed at its start, or closes while it may not pause."""
    calendar = shop.calendars[entry.machine]
    time = dict(shop.operations[entry.operation]).get(entry.machine)
    if time is None or entry.start < 0:
        return entry.end
    if not calendar.is_open(entry.start):
        return None
    was_given_its_time = time <= entry.end - entry.start
    open_time = calendar.open_time(entry.end) - calendar.open_time(entry.start)
    was_cut_by_closure = was_given_its_time and open_time < time
    if entry.end <= now and not was_cut_by_closure:
        return entry.end
    end = calendar.end(entry.start, time)
    pauses = end > entry.start + time
    return None if pauses and not shop.pausing else end


class Rest(NamedTuple):
    """The operations that have not begun, as a shop of their own."""

    shop: Instance
    operations: list[int]  # their numbers in the whole shop

    @classmethod
    def whole(cls, shop: Instance) -> "Rest":
        return cls(shop, list(range(len(shop.operations))))

    def part_of(self, planned: Entries) -> Entries:
        """The entries of these operations, under their numbers here."""
        numbered = enumerate(self.operations)
        return {number: planned[old] for number, old in numbered if old in planned}


def rest_of(shop: Instance, begun: Entries, now: Time) -> Rest:
    values = shop.values
    left = [operation for operation in range(len(shop.operations)) if operation not in begun]
    jobs_left = list(dict.fromkeys(shop.job_of[operation] for operation in left))
    new_numbers = {job: number for number, job in enumerate(jobs_left)}
    operations = [
        replace(
            values.operations[operation],
            job=new_numbers[shop.job_of[operation]],
            family=shop.family_of[operation],
        )
        for operation in left
    ]
    rest = replace(
        values,
        machines=_machines_after(shop, begun),
        jobs=_jobs_after(shop, begun, now, jobs_left),
        operations=tuple(operations),
    )
    return Rest(Instance.of(rest, shop.name, shop.objectives), left)


def _machines_after(shop: Instance, begun: Entries) -> tuple[Machine, ...]:
    """Each machine is closed until its begun work ends, and is then set up for the last of that."""
    machines = list(shop.values.machines)
    sequences: dict[int, list[ScheduledOperation]] = {}
    for entry in _in_order_of_time(begun.values()):
        if shop.occupies(entry.machine, entry.end - entry.start):
            sequences.setdefault(entry.machine, []).append(entry)
    for number, sequence in sequences.items():
        machine = machines[number]
        last = sequence[-1]
        machines[number] = replace(
            machine,
            closed=_closed_until(_next_tick(last.end, shop), machine.closed),
            set_up_for=shop.family_of[last.operation],
            load=machine.load + sum(_work(shop, entry) for entry in sequence),
        )
    return tuple(machines)


def _jobs_after(shop: Instance, begun: Entries, now: Time, left: list[int]) -> tuple[Job, ...]:
    """Each job is released when its begun work, and the wait after that, are over."""
    ready: dict[int, Time] = dict.fromkeys(left, 0)
    for operation, entry in sorted(begun.items()):
        if shop.job_of[operation] in ready:
            ready[shop.job_of[operation]] = entry.end + shop.wait_after[operation]
    jobs = []
    for number in left:
        job = shop.values.jobs[number]
        jobs.append(replace(job, release=_next_tick(max(now, ready[number], job.release), shop)))
    needs_due_date = any(OBJECTIVES[name].needs == "due" for name in shop.objectives)
    if needs_due_date and all(job.due is None for job in jobs):
        last_end = max((entry.end for entry in begun.values()), default=0)
        never_missed = _next_tick(now + max(ready.values()) + last_end, shop) + shop.horizon
        jobs[0] = replace(jobs[0], due=never_missed)
    return tuple(jobs)


def _work(shop: Instance, entry: ScheduledOperation) -> Time:
    return dict(shop.operations[entry.operation]).get(entry.machine, entry.end - entry.start)


def _next_tick(time: Time, shop: Instance) -> Time:
    return Fraction(math.ceil(time * shop.scale), shop.scale)


def _closed_until(end: Time, closed: Closures) -> Closures:
    reopens = max([end, *(until for since, until in closed if since <= end)])
    later: list[Any] = [period for period in closed if period[0] > reopens]
    return Closures([(0, reopens), *later] if reopens > 0 else later)
