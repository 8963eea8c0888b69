"""A schedule that grows by one operation at a time, each as early as it can start."""

from typing import NamedTuple

from .instance import Instance
from .objectives import Totals, objective
from .schedule import Schedule
from .times import Time

Point = tuple[Time, ...]
StartOrder = list[tuple[int, int]]  # (operation, machine), in the order of starting


def start_order(schedule: Schedule) -> StartOrder:
    order = sorted(
        range(len(schedule.start)),
        key=lambda operation: (schedule.start[operation], schedule.end[operation]),
    )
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
        self.shop, self.slots = shop, list[Slot]()
        self.of_job: list[list[Slot]] = [[] for _ in shop.jobs]
        self.on_machine: list[list[Slot]] = [[] for _ in range(shop.machines)]
        for operation, machine in order or ():
            self.add(self.earliest(operation, machine, self.job_ready(shop.job_of[operation])))

    def job_ready(self, job: int) -> Time:
        done = self.of_job[job]
        return (
            done[-1].end + self.shop.wait_after[done[-1].operation]
            if done
            else self.shop.release[job]
        )

    def earliest(
        self, operation: int, machine: int, ready: Time, with_changeover: bool = True
    ) -> Slot:
        shop, calendar = self.shop, self.shop.calendars[machine]
        time, start = dict(shop.operations[operation])[machine], calendar.open_time(ready)
        changeover: Time = 0
        if shop.occupies(machine, time):
            last = self.on_machine[machine][-1] if self.on_machine[machine] else None
            if with_changeover:
                changeover = shop.changeover_time(
                    machine, last.operation if last else None, operation
                )
            start = max(start, calendar.open_time(last.end if last else 0) + changeover)
        start = calendar.clock(start if shop.pausing else calendar.unbroken_from(start, time))
        return Slot(operation, machine, start, calendar.end(start, time), changeover, time)

    def add(self, slot: Slot) -> None:
        for slots in self._lists_of(slot):
            slots.append(slot)

    def remove_last(self) -> None:
        for slots in self._lists_of(self.slots[-1]):
            slots.pop()

    def totals(self) -> Totals:
        completion = [self.job_ready(job) for job in range(len(self.of_job))]
        load = [
            done + sum(slot.time for slot in slots)
            for done, slots in zip(self.shop.load, self.on_machine, strict=True)
        ]
        costs = (
            [self.shop.costs[slot.operation][slot.machine] for slot in self.slots]
            if self.shop.cost
            else []
        )
        return Totals(completion, load, sum(slot.changeover for slot in self.slots), sum(costs))

    def point(self) -> Point:
        totals = self.totals()
        return tuple(objective(name, self.shop, totals) for name in self.shop.objectives)

    def _lists_of(self, slot: Slot) -> list[list[Slot]]:
        lists = [self.slots, self.of_job[self.shop.job_of[slot.operation]]]
        return (
            [*lists, self.on_machine[slot.machine]]
            if self.shop.occupies(slot.machine, slot.time)
            else lists
        )
