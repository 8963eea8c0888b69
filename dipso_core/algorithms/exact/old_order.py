"""The previous plan's work lists, and how a schedule is timed so that it keeps their order."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import StartOrder, Timetable
from dipso_core.model.values import Operation

WorkList = list[list[int]]  # operations, in groups that had one start and so had no order


def staying_places(step: Operation) -> list[int]:
    """The places of those of its options that are on its old machine."""
    old = step.previous.machine if step.previous else None
    return [place for place, option in enumerate(step.options) if option.machine == old]


def old_work_lists(shop: Instance, operations: Iterable[int]) -> list[WorkList]:
    """Sort those of the operations that can stay. An unlimited machine has no list."""
    by_machine: dict[int | None, dict[Time, list[int]]] = {}
    for operation in operations:
        step = shop.values.operations[operation]
        if step.previous and staying_places(step) and step.previous.machine not in shop.unlimited:
            by_start = by_machine.setdefault(step.previous.machine, {})
            by_start.setdefault(step.previous.start, []).append(operation)
    return [[by_start[start] for start in sorted(by_start)] for by_start in by_machine.values()]


def has_instant_in_old_order(shop: Instance) -> bool:
    """Whether an operation of an old work list can take no time there.

    Only then can an earlier start change the order on a machine.
    """
    for step in shop.values.operations:
        options = (step.options[place] for place in staying_places(step))
        if any(option.time == 0 and option.machine not in shop.unlimited for option in options):
            return True
    return False


class HeldBack(Timetable):
    """A timetable in which some operations start no sooner than given times."""

    def __init__(
        self, shop: Instance, earliest: dict[int, Time], order: StartOrder | None = None
    ) -> None:
        self._earliest = earliest
        super().__init__(shop, order)

    def ready(self, operation: int) -> Time:
        return max(super().ready(operation), self._earliest.get(operation, 0))


class Outline(NamedTuple):
    """A schedule without its times, which can be timed in other units."""

    order: StartOrder
    staying: list[int]  # the operations that have a previous place and have not moved

    @classmethod
    def of(cls, shop: Instance, entries: Sequence[ScheduledOperation]) -> "Outline":
        """The entries must be in the order of starting."""
        steps = shop.values.operations
        placed = [(entry.operation, entry.machine, entry.start) for entry in entries]
        had_a_place = {operation for operation, step in enumerate(steps) if step.previous}
        return cls(
            order=[(entry.operation, entry.machine, entry.resources) for entry in entries],
            staying=sorted(had_a_place.difference(shop.values.moved(placed))),
        )

    @classmethod
    def of_timetable(cls, timetable: Timetable) -> "Outline":
        return cls.of(timetable.shop, [slot.entry for slot in timetable.slots.values()])

    def timed(self, shop: Instance) -> Timetable:
        """Start each operation as early as it can without overtaking one that stays."""
        work_lists = old_work_lists(shop, self.staying)
        earliest: dict[int, Time] = {}
        while True:
            timetable = HeldBack(shop, earliest, self.order)
            later = _starts_that_restore(work_lists, timetable)
            if not later:
                return timetable
            earliest = earliest | later


def _starts_that_restore(work_lists: list[WorkList], timetable: Timetable) -> dict[int, Time]:
    """For each operation that has overtaken another, the last start that it must wait for."""
    later: dict[int, Time] = {}
    for work_list in work_lists:
        last_start: Time = 0
        for group in work_list:
            starts = {operation: timetable.slots[operation].start for operation in group}
            later |= {
                operation: last_start for operation in group if starts[operation] < last_start
            }
            last_start = max(last_start, *starts.values())
    return later
