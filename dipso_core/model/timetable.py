"""A schedule that grows by one operation at a time, each as early as it can start."""

from typing import NamedTuple

from .instance import Instance
from .objectives import OBJECTIVES, Totals
from .schedule import Schedule
from .times import Time

Point = tuple[Time, ...]
StartOrder = list[tuple[int, int]]  # (operation, machine), in the order of starting


def start_order(schedule: Schedule) -> StartOrder:
    operations = range(len(schedule.start))
    order = sorted(operations, key=lambda at: (schedule.start[at], schedule.end[at]))
    return [(operation, int(schedule.machine[operation])) for operation in order]


class Slot(NamedTuple):
    operation: int
    machine: int
    start: Time
    end: Time
    changeover: Time
    time: Time


class Timetable:
    def __init__(self, shop: Instance, order: StartOrder | None = None) -> None:
        self.shop = shop
        self.slots: list[Slot] = []
        self.of_job: list[list[Slot]] = [[] for _ in shop.jobs]
        self.on_machine: list[list[Slot]] = [[] for _ in range(shop.machines)]
        for operation, machine in order or ():
            self.add(self.earliest(operation, machine, self.job_ready(shop.job_of[operation])))

    def job_ready(self, job: int) -> Time:
        if not self.of_job[job]:
            return self.shop.release[job]
        last = self.of_job[job][-1]
        return last.end + self.shop.wait_after[last.operation]

    def earliest(
        self, operation: int, machine: int, ready: Time, with_changeover: bool = True
    ) -> Slot:
        shop = self.shop
        calendar = shop.calendars[machine]
        time = dict(shop.operations[operation])[machine]
        open_start = calendar.open_time(ready)
        changeover: Time = 0
        if shop.occupies(machine, time):
            before, free = self._last_on(machine)
            if with_changeover:
                changeover = shop.changeover_time(machine, before, operation)
            open_start = max(open_start, calendar.open_time(free) + changeover)
        if not shop.pausing:
            open_start = calendar.unbroken_from(open_start, time)
        start = calendar.clock(open_start)
        return Slot(operation, machine, start, calendar.end(start, time), changeover, time)

    def add(self, slot: Slot) -> None:
        for slots in self._lists_of(slot):
            slots.append(slot)

    def remove_last(self) -> None:
        for slots in self._lists_of(self.slots[-1]):
            slots.pop()

    def totals(self) -> Totals:
        completion = [self.job_ready(job) for job in range(len(self.of_job))]
        load = list(self.shop.load)
        cost: Time = 0
        for slot in self.slots:
            load[slot.machine] += slot.time
            if self.shop.cost:
                cost += self.shop.costs[slot.operation][slot.machine]
        return Totals(completion, load, sum(slot.changeover for slot in self.slots), cost)

    def point(self) -> Point:
        totals = self.totals()
        objectives = [OBJECTIVES[name] for name in self.shop.objectives]
        return tuple(objective.value(self.shop.values, totals) for objective in objectives)

    def _last_on(self, machine: int) -> tuple[int | None, Time]:
        """The machine's last operation, if it has one, and the time from which it is free."""
        if not self.on_machine[machine]:
            return None, 0
        last = self.on_machine[machine][-1]
        return last.operation, last.end

    def _lists_of(self, slot: Slot) -> list[list[Slot]]:
        lists = [self.slots, self.of_job[self.shop.job_of[slot.operation]]]
        if self.shop.occupies(slot.machine, slot.time):
            lists.append(self.on_machine[slot.machine])
        return lists
