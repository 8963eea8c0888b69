"""What a past leaves to be decided, as a shop of its own that any search can take."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple, Self

from .grids import Changeovers, Closures
from .instance import Instance
from .objectives import OBJECTIVES
from .past import Fact, Hold, Past, SetUp
from .repair import Entries
from .schedule import ScheduledOperation
from .times import Time
from .timetable import Timetable, start_order
from .values import Job, Machine, Operation, Resource


class Rest(NamedTuple):
    """The operations that are not settled. Their shop has no past, but releases and closures.

    Attributes:
        shop: None if nothing is left. It has those objectives that can still vary.
        operations: Their numbers in the whole shop.
        settled: The other operations, under their numbers in the whole shop.
        unfrozen: If frozen work is held up, the rest that has it too. `shop` lets its crews do
            other work at any time, so a schedule must be timed again there.
    """

    shop: Instance | None
    operations: list[int]
    settled: list[ScheduledOperation]
    unfrozen: "Rest | None" = None

    @classmethod
    def of(cls, whole: Instance) -> Self:
        """What has neither begun nor is frozen. Frozen work runs as early as it can."""
        rest = cls.after(whole, whole.past)
        if rest.shop is None or whole.past is None or not whole.past.frozen:
            return rest
        number = {operation: at for at, operation in enumerate(rest.operations)}
        frozen = whole.past.frozen
        order = [(number[one.operation], one.machine, one.crew) for one in frozen]
        held_up = {number[one.operation] for one in frozen if one.is_held_up and one.crew}
        free = cls.after(rest.shop, _as_past(Timetable(rest.shop, order), held_up))
        operations = [rest.operations[operation] for operation in free.operations]
        return cls(free.shop, operations, rest.in_whole(free.settled), rest if held_up else None)

    @classmethod
    def after(cls, whole: Instance, past: Past | None) -> Self:
        """What has not begun."""
        if past is None:
            return cls(whole, list(range(len(whole.operations))), [])
        left = [number for number in range(len(whole.operations)) if number not in past.facts]
        return cls(_shop_after(whole, past, left) if left else None, left, entries_of(past))

    def part_of(self, planned: Entries) -> Entries:
        """The entries of these operations, under their numbers here."""
        numbered = enumerate(self.operations)
        return {number: planned[old] for number, old in numbered if old in planned}

    def in_whole(self, entries: Iterable[ScheduledOperation]) -> list[ScheduledOperation]:
        """A schedule of the whole shop, from one of these operations."""
        numbers = self.operations
        whole = self.settled + [one._replace(operation=numbers[one.operation]) for one in entries]
        if self.unfrozen is None:
            return whole
        shop = self.unfrozen.shop
        assert shop
        part = self.unfrozen.part_of({entry.operation: entry for entry in whole})
        renumbered = [entry._replace(operation=number) for number, entry in part.items()]
        timetable = Timetable(shop, start_order(shop, renumbered))
        return self.unfrozen.in_whole(slot.entry for slot in timetable.slots.values())


def entries_of(past: Past) -> list[ScheduledOperation]:
    return [
        ScheduledOperation(operation, fact.machine, fact.start, fact.end, resources=fact.crew)
        for operation, fact in past.facts.items()
    ]


def _as_past(timetable: Timetable, held_up: set[int]) -> Past:
    """For all that comes after it, frozen work is as good as under way."""
    facts = {}
    for operation, slot in timetable.slots.items():
        held = zip(slot.crew, slot.let_go, strict=True)
        work = 0 if operation in held_up else slot.time  # with none, it keeps nobody waiting
        holds = tuple(Hold(resource, until, work) for resource, until in held)
        facts[operation] = Fact(slot.machine, slot.start, slot.end, False, slot.time, holds=holds)
    set_ups = {}
    for machine in range(timetable.shop.machines):
        last, _ = timetable.last_on(machine)
        if last is not None and timetable.shop.changeover[machine]:
            set_ups[machine] = SetUp(timetable.shop.family_of[last])
    return Past(0, facts, set_ups)


def _shop_after(whole: Instance, past: Past, left: list[int]) -> Instance:
    values = replace(
        whole.values,
        machines=_with_set_ups(_machines_after(whole, past), past),
        resources=_resources_after(whole, past),
        jobs=_jobs_after(whole, past, left),
        operations=tuple(_operations_after(whole, past, left)),
        past=None,
    )
    objectives = [
        name
        for name in whole.objectives
        if OBJECTIVES[name].needs not in {"due", "previous"} - values.terms
    ]
    return Instance.of(values, whole.name, objectives or ["makespan"])


def _machines_after(whole: Instance, past: Past) -> list[Machine]:
    """Each is closed until its begun work ends. Releases alone would not hold back changeovers."""
    free = [past.now if matrix else 0 for matrix in whole.changeover]
    load = list(whole.load)
    for fact in past.facts.values():
        if fact.machine in whole.unlimited:
            continue
        if "max_workload" in whole.objectives:
            load[fact.machine] += fact.work
        if not fact.is_finished and whole.occupies(fact.machine, fact.end - fact.start):
            free[fact.machine] = max(free[fact.machine], fact.end)
    return [
        replace(machine, closed=_closed_until(free[number], machine.closed), load=load[number])
        for number, machine in enumerate(whole.values.machines)
    ]


def _with_set_ups(machines: list[Machine], past: Past) -> tuple[Machine, ...]:
    """A set-up that is half changed, or not known, becomes a further family."""
    has_further_family = any(one.made or not one.is_known for one in past.set_ups.values())
    extended: dict[tuple[int, SetUp], Changeovers] = {}  # so that shared matrices stay shared
    for number, machine in enumerate(machines):
        matrix = machine.changeover
        if matrix is None:
            continue
        set_up = past.set_ups.get(number, SetUp(machine.set_up_for))
        family = set_up.family
        if set_up.made or not set_up.is_known:
            family = len(matrix)
        else:
            set_up = SetUp(None)
        if has_further_family:
            key = id(matrix), set_up
            if key not in extended:
                first = [set_up.changeover(matrix, after) for after in range(len(matrix))]
                extended[key] = Changeovers([*row, 0] for row in (*matrix, first))
            matrix = extended[key]
        machines[number] = replace(machine, changeover=matrix, set_up_for=family)
    return tuple(machines)


def _resources_after(whole: Instance, past: Past) -> tuple[Resource, ...]:
    """Each worker and tool is away until the work that is under way lets go of it."""
    resources = list(whole.values.resources)
    for fact in past.under_way.values():
        for number, until, work in fact.holds:
            if work and until > past.now:
                closed = _closed_until(until, resources[number].closed)
                resources[number] = replace(resources[number], closed=closed)
    return tuple(resources)


def _jobs_after(whole: Instance, past: Past, left: list[int]) -> tuple[Job, ...]:
    """Each job is released when its begun work, and the wait after that, are over."""
    jobs = []
    for number, operations in groupby(left, whole.job_of.__getitem__):
        job = whole.values.jobs[number]
        before = next(operations) - 1
        ready = max(past.now, job.release)
        if before in past.facts and whole.job_of[before] == number:
            ready = max(ready, past.facts[before].end + whole.wait_after[before])
        jobs.append(replace(job, release=ready))
    return tuple(jobs)


def _operations_after(whole: Instance, past: Past, left: list[int]) -> Iterator[Operation]:
    """To come after begun work in another job is to have an earliest start."""
    places: dict[int, tuple[int, int]] = {}  # the new job and step of each operation
    for job, (_, operations) in enumerate(groupby(left, whole.job_of.__getitem__)):
        places |= {operation: (job, step) for step, operation in enumerate(operations)}
    for operation in left:
        old = whole.values.operations[operation]
        others = [bisect_left(whole.job_of, job) + step for job, step in old.after]
        begun = [other for other in others if other in past.facts]
        ends = [past.facts[other].end + whole.wait_after[other] for other in begun]
        not_before = max([old.not_before, *ends])
        yield replace(
            old,
            job=places[operation][0],
            family=whole.family_of[operation],
            after=tuple(places[other] for other in others if other in places),
            not_before=not_before if not_before > past.now else 0,
        )


def _closed_until(end: Time, closed: Closures) -> Closures:
    if end <= 0:
        return closed
    reopens = max([end, *(until for since, until in closed if since <= end)])
    return Closures([(0, reopens), *(period for period in closed if period[0] >= reopens)])
