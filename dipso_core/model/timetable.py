"""A schedule that grows by one operation at a time, each as early as it can start."""

from collections.abc import Iterable, Sequence
from heapq import nsmallest
from itertools import product
from typing import NamedTuple

from .instance import Instance
from .limits import MAX_NEEDS
from .needs import Crew
from .objectives import OBJECTIVES, Totals
from .schedule import ScheduledOperation
from .staffing import Course
from .times import Time
from .values import Option

Point = tuple[Time, ...]
StartOrder = list[tuple[int, int, Crew]]  # (operation, machine, crew), in the order of starting


def in_order_of_time(
    shop: Instance, entries: Iterable[ScheduledOperation]
) -> list[ScheduledOperation]:
    rank = {operation: at for at, operation in enumerate(in_order_of_precedence(shop))}
    return sorted(entries, key=lambda entry: (entry.start, entry.end, rank[entry.operation]))


def in_order_of_precedence(shop: Instance) -> Sequence[int]:
    """All operations, each after those that it follows. Without assemblies, that is job by job."""
    if "after" in shop.values.terms:
        return shop.values.precedence.order
    return range(len(shop.operations))


def start_order(shop: Instance, entries: Iterable[ScheduledOperation]) -> StartOrder:
    ordered = in_order_of_time(shop, entries)
    return [(entry.operation, entry.machine, entry.resources) for entry in ordered]


def option_with(shop: Instance, operation: int, machine: int, crew: Crew) -> Option | None:
    place = shop.staffing.option_for(operation, machine, crew)
    return None if place is None else shop.values.operations[operation].options[place]


class Slot(NamedTuple):
    operation: int
    machine: int
    start: Time
    end: Time
    changeover: Time
    time: Time
    cost: Time
    crew: Crew
    let_go: tuple[Time, ...]  # when each resource of the crew is free again

    @property
    def entry(self) -> ScheduledOperation:
        times = self.start, self.end
        return ScheduledOperation(self.operation, self.machine, *times, resources=self.crew)


class Timetable:
    def __init__(self, shop: Instance, order: StartOrder | None = None) -> None:
        self.shop = shop
        self.slots: dict[int, Slot] = {}  # by operation, in the order of adding
        self._on_machine: list[list[Slot]] = [[] for _ in range(shop.machines)]
        self._let_go: list[list[Time]] = [[0] for _ in range(shop.resources)]
        for operation, machine, crew in order or ():
            option = option_with(shop, operation, machine, crew)
            assert option
            self.add(self.slot(operation, option, crew))

    @property
    def order(self) -> StartOrder:
        return [(slot.operation, slot.machine, slot.crew) for slot in self.slots.values()]

    def ready(self, operation: int) -> Time:
        """When the operation's dates, and those of its predecessors that are here, let it start."""
        values = self.shop.values
        step = values.operations[operation]
        ready = max(values.jobs[step.job].release, step.not_before)
        for before in values.precedence.predecessors[operation]:
            if before in self.slots:
                ready = max(ready, self.slots[before].end + values.waits[before])
        return ready

    def free_from(self, resource: int) -> Time:
        return self._let_go[resource][-1]

    def slot(self, operation: int, option: Option, crew: Crew) -> Slot:
        """The operation as early as it can start, after all that its machine and crew have."""
        shop = self.shop
        machine = option.machine
        ready = self.ready(operation)
        changeover: Time = 0
        if shop.occupies(machine, option.time):
            calendar = shop.calendars[machine]
            before, free = self.last_on(machine)
            changeover = shop.changeover_time(machine, before, operation)
            ready = max(ready, calendar.clock(calendar.open_time(free) + changeover))
        if option.time:  # or else it holds nobody
            ready = max([ready, *map(self.free_from, crew)])
        start, (end, let_go) = first_run(shop, option, crew, ready)
        cost = option.cost or 0
        return Slot(operation, machine, start, end, changeover, option.time, cost, crew, let_go)

    def soonest_crew(self, operation: int, option: Option) -> Crew:
        """Meet each need in turn with whoever can be at the machine first."""
        ready = max(self.ready(operation), self.last_on(option.machine)[1])

        def arrival(resource: int) -> Time:
            calendar = self.shop.staffing.calendar(option.machine, [resource])
            return calendar.clock(calendar.open_time(max(ready, self.free_from(resource))))

        # A need with as many candidates as there are needs can always be met.
        candidates = [nsmallest(MAX_NEEDS, need.any_of, key=arrival) for need in option.needs]
        return next(crew for crew in product(*candidates) if len(set(crew)) == len(crew))

    def add(self, slot: Slot) -> None:
        self.slots[slot.operation] = slot
        if self.shop.occupies(slot.machine, slot.time):
            self._on_machine[slot.machine].append(slot)
        for resource, until in zip(slot.crew, slot.let_go, strict=True):
            self._let_go[resource].append(until if slot.time else self.free_from(resource))

    def remove_last(self) -> None:
        _, slot = self.slots.popitem()
        if self.shop.occupies(slot.machine, slot.time):
            self._on_machine[slot.machine].pop()
        for resource in slot.crew:
            self._let_go[resource].pop()

    def last_on(self, machine: int) -> tuple[int | None, Time]:
        """The machine's last operation, if it has one, and the time from which it is free."""
        if not self._on_machine[machine]:
            return None, 0
        last = self._on_machine[machine][-1]
        return last.operation, last.end

    def totals(self) -> Totals:
        shop = self.shop
        slots = self.slots.values()
        completion = list(shop.release)
        load = list(shop.load)
        for slot in slots:
            completion[shop.job_of[slot.operation]] = slot.end
            if shop.occupies(slot.machine, slot.time):
                load[slot.machine] += slot.time
        changeover = sum(slot.changeover for slot in slots)
        cost = sum(slot.cost for slot in slots)
        moved = shop.values.moved((slot.operation, slot.machine, slot.start) for slot in slots)
        return Totals(completion, load, changeover, cost, len(moved))

    def point(self) -> Point:
        totals = self.totals()
        objectives = [OBJECTIVES[name] for name in self.shop.objectives]
        return tuple(objective.value(self.shop.values, totals) for objective in objectives)


def first_run(shop: Instance, option: Option, crew: Crew, ready: Time) -> tuple[Time, Course]:
    """The first start that the calendars allow, and what follows. With no crew, nobody is held."""
    if crew:
        start = shop.staffing.earliest_start(option, crew, ready)
        return start, shop.staffing.course(option, crew, start)
    calendar = shop.calendars[option.machine]
    open_start = calendar.open_time(ready)
    if not shop.pausing:
        open_start = calendar.unbroken_from(open_start, option.time)
    start = calendar.clock(open_start)
    return start, Course(calendar.end(start, option.time), ())
