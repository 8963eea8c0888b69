"""Which of an old plan's next operations keep their places, and in which order they run."""

from datetime import timedelta
from heapq import heappop, heappush
from pathlib import Path

from dipso_core.formats.options import ReadOptions
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.numbers import NumberReader
from dipso_core.model.clock import SECONDS, in_unit
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError
from dipso_core.model.past import Frozen
from dipso_core.model.repair import closest_slot
from dipso_core.model.rest import Rest
from dipso_core.model.times import Time
from dipso_core.model.timetable import Slot, Timetable, in_order_of_precedence, in_order_of_time

from .past.old_plan import OldPlan
from .past.reports import Remarks

Length = timedelta | float | str

RELEASED = "this could not stay frozen"
NEEDED = "this is not frozen, but is placed with the frozen work, which has to wait for it"
HELD_UP = (
    "frozen work cannot start in time, and all other work on its machine waits behind it. "
    "To free it, pin it to another machine or to a later time, or freeze less"
)


def length_in(shop: Instance, length: Length) -> Time:
    """Read a length such as "8h" in the shop's unit. If it has one, text must name its own."""
    unit = shop.values.unit
    if isinstance(length, timedelta):
        value, own_unit = in_unit(length, "seconds"), "seconds"
    else:
        numbers = NumberReader(Source(Path("freeze"), ReadOptions()), "", [])
        try:
            value, stated = numbers.read_duration(str(length).strip(), 0)
        except InstanceError:
            raise InstanceError(f"freeze must be a length such as 8h, not {length!r}") from None
        own_unit = stated or ""
    if value < 0:
        raise InstanceError(f"freeze must be a length such as 8h, not {length!r}")
    if not own_unit and unit and value and isinstance(length, str):
        number = length.strip()
        raise InstanceError(f"freeze needs a unit, as in {number}h or {number}min")
    if not own_unit:
        return value
    if unit is None:
        raise InstanceError("freeze has a unit, but the shop's times have none; give a number")
    return in_unit(timedelta(seconds=float(value * SECONDS[own_unit])), unit)


class Freezer:
    """Times the frozen work as early as it can run, each machine's in its old order.

    Attributes:
        is_intact: Whether just that is frozen which the old plan starts in time.
    """

    def __init__(self, whole: Instance, old: OldPlan, until: Time, remarks: Remarks) -> None:
        self._whole = whole
        self._old = old
        self._until = until
        self._remarks = remarks
        self._rest = Rest.after(whole, whole.past)
        self._planned = self._rest.part_of(old.entries)
        self.is_intact = True

    def frozen(self) -> tuple[Frozen, ...]:
        shop = self._rest.shop
        if shop is None:
            return ()
        kept = self._kept(shop)
        slots = self._dispatched(shop, kept, self._needed(shop, kept))
        self._warn_of_delays([slot for slot in slots if slot.operation in kept])
        numbers = self._rest.operations
        return tuple(
            Frozen(numbers[slot.operation], slot.machine, slot.crew, slot.start >= self._until)
            for slot in slots
        )

    def _name(self, operation: int) -> str:
        return self._whole.values.operation_name(self._rest.operations[operation])

    def _kept(self, shop: Instance) -> set[int]:
        kept = set()
        put_off: set[int] = set()  # by a pin, to beyond the frozen time
        assert self._whole.past
        for operation in in_order_of_precedence(shop):
            number = self._rest.operations[operation]
            row = self._old.rows.get(number)
            entry = self._planned.get(operation)
            not_before = self._whole.values.operations[number].not_before
            waits_for = put_off.intersection(shop.values.precedence.predecessors[operation])
            if not_before >= self._until or waits_for:
                put_off.add(operation)
            if row is None or row.start >= self._until:
                continue
            if entry is None:
                cause = f"the shop no longer has {row.machine}"
            elif entry.machine not in dict(shop.operations[operation]):
                cause = f"a pin or the routing no longer allows {row.machine}"
            elif waits_for:
                cause = f"it follows {self._name(min(waits_for))}, which a pin has put off"
            elif operation in put_off:
                cause = f"it is pinned to start no sooner than {shop.shown(not_before)}"
            elif self._whole.values.operations[number].previous is None:
                cause = "it was broken off"
            else:
                kept.add(operation)
                continue
            self.is_intact = False
            self._remarks.warn(RELEASED, f"{self._name(operation)}, as {cause}")
        return kept

    def _needed(self, shop: Instance, kept: set[int]) -> set[int]:
        """The other operations that frozen ones follow."""
        needed: set[int] = set()
        for operation in reversed(in_order_of_precedence(shop)):
            successors = shop.values.precedence.successors[operation]
            if operation not in kept and any(at in kept or at in needed for at in successors):
                needed.add(operation)
                self.is_intact = False
                self._remarks.warn(NEEDED, self._name(operation))
        return needed

    def _dispatched(self, shop: Instance, kept: set[int], needed: set[int]) -> list[Slot]:
        """Of all that may come next, take what starts first, so that no worker waits needlessly."""
        timetable = Timetable(shop)
        before = {at: set(shop.values.precedence.predecessors[at]) for at in kept | needed}
        last_on: dict[int, int] = {}
        planned = [self._planned[at]._replace(operation=at) for at in kept]
        for entry in in_order_of_time(shop, planned):
            operation = entry.operation
            if entry.machine in last_on and entry.machine not in shop.unlimited:
                before[operation].add(last_on[entry.machine])
            last_on[entry.machine] = operation
        after: dict[int, list[int]] = {operation: [] for operation in before}
        for operation, others in before.items():
            for other in others:
                after[other].append(operation)

        queue: list[tuple[bool, Time, Time, int]] = []  # with a start that can only rise

        def offer(operation: int, start: Time) -> None:
            old_start = self._planned[operation].start if operation in kept else 0
            heappush(queue, (operation in needed, start, old_start, operation))

        for operation in [at for at, others in before.items() if not others]:
            offer(operation, 0)
        while before:
            if not queue:
                offer(self._overtaker(shop, before), 0)
            _, start, _, operation = heappop(queue)
            slot = closest_slot(timetable, operation, self._planned.get(operation))
            if slot.start > start and operation in kept:
                offer(operation, slot.start)
                continue
            timetable.add(slot)
            del before[operation]
            for other in after[operation]:
                if other in before:
                    before[other].discard(operation)
                    if not before[other]:
                        offer(other, 0)
        return list(timetable.slots.values())

    def _overtaker(self, shop: Instance, waiting: dict[int, set[int]]) -> int:
        """The old order contradicts today's routing, so one operation must leave its place."""
        predecessors = shop.values.precedence.predecessors
        operation = min(at for at in waiting if waiting.keys().isdisjoint(predecessors[at]))
        self.is_intact = False
        self._remarks.warn(RELEASED, f"{self._name(operation)}, as work before it now follows it")
        return operation

    def _warn_of_delays(self, slots: list[Slot]) -> None:
        """Name the first on each machine that slips by more than the frozen time is long."""
        whole = self._whole
        assert whole.past
        now = whole.past.now
        named = set(whole.unlimited)
        for slot in slots:
            old_start = max(now, self._planned[slot.operation].start)
            if slot.start - old_start > self._until - now and slot.machine not in named:
                named.add(slot.machine)
                kept = whole.machine_names[slot.machine]
                start = whole.shown(slot.start)
                sentence = f"{self._name(slot.operation)} keeps {kept} waiting until {start}"
                self._remarks.warn(HELD_UP, sentence)
