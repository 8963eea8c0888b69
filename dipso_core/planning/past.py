"""The part of an old plan that has happened, and the shop that is left."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.needs import NO_NEEDS
from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.repair import Entries
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import in_order_of_time, option_with
from dipso_core.model.values import Job, Machine, Operation, Option, Resource


def begun_before(now: Time, shop: Instance, planned: Entries) -> Entries:
    """The operations that can have begun as planned.

    One that is under way, or that a new closure cuts, gets a new end.
    """
    begun: Entries = {}
    busy_until: dict[int, Time] = {}  # by machine
    held_until: dict[int, Time] = {}  # by resource
    for entry in in_order_of_time(shop, planned.values()):
        if entry.start >= now:
            break
        occupies = shop.occupies(entry.machine, entry.end - entry.start)
        is_machine_busy = occupies and entry.start < busy_until.get(entry.machine, entry.start)
        taken = held_until.keys() & _holds(shop, entry).keys()
        is_crew_busy = any(entry.start < held_until[one] for one in taken)
        if is_machine_busy or is_crew_busy or not _is_ready(shop, entry, begun):
            continue
        end = _end(shop, entry, now)
        if end is None:
            continue
        begun[entry.operation] = entry._replace(end=end)
        held_until |= _holds(shop, begun[entry.operation])
        if occupies:
            busy_until[entry.machine] = end
    return begun


def has_wrong_crew(shop: Instance, entry: ScheduledOperation) -> bool:
    """Whether its machine can run it, but not with its workers and tools."""
    option = _option_of(shop, entry)
    return option is not None and not option.needs.are_met_by(entry.resources)


def awaited(shop: Instance, entry: ScheduledOperation, old_end: Time) -> list[int]:
    """The workers and tools whose absence makes it end later than was planned."""
    option = option_with(shop, entry.operation, entry.machine, entry.resources)
    if option is None or entry.end <= old_end:
        return []
    machine = shop.staffing.calendar(entry.machine)
    unhindered = machine.end(entry.start, option.time)
    ends: dict[int, Time] = {}  # if only this resource were ever away
    for resource, span in zip(entry.resources, option.needs.spans(option.time), strict=True):
        let_go = shop.staffing.calendar(entry.machine, [resource]).end(entry.start, span)
        ends[resource] = machine.end(let_go, option.time - span)
    hindering = [resource for resource, end in ends.items() if end > unhindered]
    # The old plan allowed for the usual breaks, which are to blame only if nothing else is.
    return [resource for resource in hindering if ends[resource] > old_end] or hindering


def held_after(now: Time, shop: Instance, entry: ScheduledOperation) -> list[int]:
    return [resource for resource, until in _holds(shop, entry).items() if until > now]


def _option_of(shop: Instance, entry: ScheduledOperation) -> Option | None:
    """The option with its machine and crew, or else the first with its machine."""
    fitting = option_with(shop, entry.operation, entry.machine, entry.resources)
    options = shop.values.operations[entry.operation].options
    return fitting or next((one for one in options if one.machine == entry.machine), None)


def _holds(shop: Instance, entry: ScheduledOperation) -> dict[int, Time]:
    """When it lets go of each of its resources. Any that it no longer needs stay to its end."""
    if entry.end == entry.start:
        return {}
    option = option_with(shop, entry.operation, entry.machine, entry.resources)
    if option is None:
        return dict.fromkeys(entry.resources, entry.end)
    course = shop.staffing.course(option, entry.resources, entry.start)
    holds = zip(entry.resources, course.let_go, strict=True)
    return {resource: min(until, entry.end) for resource, until in holds}


def _is_ready(shop: Instance, entry: ScheduledOperation, begun: Entries) -> bool:
    predecessors = shop.values.precedence.predecessors[entry.operation]
    return all(before in begun and begun[before].end <= entry.start for before in predecessors)


def _end(shop: Instance, entry: ScheduledOperation, now: Time) -> Time | None:
    """None if its machine or crew was closed at its start, or closes while it may not pause."""
    option = _option_of(shop, entry)
    if option is None or entry.start < 0:
        return entry.end
    crew = entry.resources
    if has_wrong_crew(shop, entry):
        crew = ()
        option = replace(option, needs=NO_NEEDS)
    if not shop.staffing.calendar(entry.machine, crew).is_open(entry.start):
        return None
    end = shop.staffing.course(option, crew, entry.start).end
    was_given_its_time = option.time <= entry.end - entry.start
    was_cut_by_closure = was_given_its_time and end > entry.end
    if entry.end <= now and not was_cut_by_closure:
        return entry.end
    pauses = end > entry.start + option.time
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
    rest = replace(
        values,
        machines=_machines_after(shop, begun),
        resources=_resources_after(shop, begun, now),
        jobs=_jobs_after(shop, begun, now, jobs_left),
        operations=tuple(_operations_after(shop, begun, now, left)),
    )
    return Rest(Instance.of(rest, shop.name, shop.objectives), left)


def _operations_after(
    shop: Instance, begun: Entries, now: Time, left: list[int]
) -> Iterator[Operation]:
    """To come after begun work in another job is to have an earliest start."""
    places: dict[int, tuple[int, int]] = {}  # the new job and step of each operation
    for job, (_, operations) in enumerate(groupby(left, shop.job_of.__getitem__)):
        places |= {operation: (job, step) for step, operation in enumerate(operations)}
    for operation in left:
        old = shop.values.operations[operation]
        others = [bisect_left(shop.job_of, job) + step for job, step in old.after]
        ends = [begun[other].end + shop.wait_after[other] for other in others if other in begun]
        not_before = max([old.not_before, *ends])
        yield replace(
            old,
            job=places[operation][0],
            family=shop.family_of[operation],
            after=tuple(places[other] for other in others if other not in begun),
            not_before=_next_tick(not_before, shop) if not_before > now else 0,
        )


def _resources_after(shop: Instance, begun: Entries, now: Time) -> tuple[Resource, ...]:
    """Each worker and tool is away until the work that is under way lets go of it."""
    resources = list(shop.values.resources)
    for entry in begun.values():
        for number, until in _holds(shop, entry).items():
            if until > now:
                closed = _closed_until(_next_tick(until, shop), resources[number].closed)
                resources[number] = replace(resources[number], closed=closed)
    return tuple(resources)


def _machines_after(shop: Instance, begun: Entries) -> tuple[Machine, ...]:
    """Each machine is closed until its begun work ends, and is then set up for the last of that."""
    machines = list(shop.values.machines)
    sequences: dict[int, list[ScheduledOperation]] = {}
    for entry in in_order_of_time(shop, begun.values()):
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
    option = _option_of(shop, entry)
    return option.time if option else entry.end - entry.start


def _next_tick(time: Time, shop: Instance) -> Time:
    return Fraction(math.ceil(time * shop.scale), shop.scale)


def _closed_until(end: Time, closed: Closures) -> Closures:
    reopens = max([end, *(until for since, until in closed if since <= end)])
    later: list[Any] = [period for period in closed if period[0] >= reopens]
    return Closures([(0, reopens), *later] if reopens > 0 else later)
