"""A valid schedule that keeps as close to an old plan as a changed shop allows."""

from .instance import Instance
from .schedule import ScheduledOperation
from .times import Time
from .timetable import Slot, Timetable, in_order_of_precedence, option_with

Entries = dict[int, ScheduledOperation]  # by operation
GONE = -1  # a machine that the shop no longer has


def previous_plan(shop: Instance) -> Entries:
    """What the term `previous` tells of the old plan. It has no ends and no crews."""
    planned = {}
    for operation, step in enumerate(shop.values.operations):
        if old := step.previous:
            machine = GONE if old.machine is None else old.machine
            planned[operation] = ScheduledOperation(operation, machine, old.start, old.start)
    return planned


def repaired(shop: Instance, planned: Entries) -> list[ScheduledOperation]:
    """Keep the old order, machines and crews, and start each operation as early as it can."""
    timetable = Timetable(shop)
    for operation in _old_order(shop, planned):
        timetable.add(closest_slot(timetable, operation, planned.get(operation)))
    return sorted(slot.entry for slot in timetable.slots.values())


def closest_slot(timetable: Timetable, operation: int, old: ScheduledOperation | None) -> Slot:
    """As it was planned, or else with another crew, or else wherever it ends first."""
    shop = timetable.shop
    if old and (option := option_with(shop, operation, old.machine, old.resources)):
        return timetable.slot(operation, option, old.resources)
    options = shop.values.operations[operation].options
    on_old_machine = [option for option in options if old and option.machine == old.machine]
    slots = [
        timetable.slot(operation, option, timetable.soonest_crew(operation, option))
        for option in on_old_machine or options
    ]
    return min(slots, key=lambda slot: slot.end)


def _old_order(shop: Instance, planned: Entries) -> list[int]:
    """New jobs come last, and no operation comes before one that it follows."""
    last_end = max((entry.end for entry in planned.values()), default=0)
    spans: dict[int, tuple[Time, Time]] = {}
    for operation in in_order_of_precedence(shop):
        bounds = [spans[before] for before in shop.values.precedence.predecessors[operation]]
        if entry := planned.get(operation):
            bounds.append((entry.start, entry.end))
        spans[operation] = max(bounds, default=(last_end, last_end))
    return sorted(spans, key=spans.__getitem__)
