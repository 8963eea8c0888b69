"""A valid schedule that keeps as close to an old plan as a changed shop allows."""

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import Timetable

from .past import Entries


def repaired(shop: Instance, planned: Entries) -> list[ScheduledOperation]:
    """Keep the old order and the old machines, and start each operation as early as it can."""
    timetable = Timetable(shop)
    for operation in _old_order(shop, planned):
        machines = [machine for machine, _ in shop.operations[operation]]
        if operation in planned and planned[operation].machine in machines:
            machines = [planned[operation].machine]
        ready = timetable.job_ready(shop.job_of[operation])
        slots = [timetable.earliest(operation, machine, ready) for machine in machines]
        timetable.add(min(slots, key=lambda slot: slot.end))
    return sorted(
        ScheduledOperation(slot.operation, slot.machine, slot.start, slot.end)
        for slot in timetable.slots
    )


def _old_order(shop: Instance, planned: Entries) -> list[int]:
    """New jobs come last, and no operation comes before its job's previous one."""
    last_end = max((entry.end for entry in planned.values()), default=0)
    spans: list[tuple[Time, Time]] = []
    for operation, job in enumerate(shop.job_of):
        follows = operation > 0 and shop.job_of[operation - 1] == job
        entry = planned.get(operation)
        if entry is None:
            spans.append(spans[-1] if follows else (last_end, last_end))
        elif follows:
            spans.append(max(spans[-1], (entry.start, entry.end)))
        else:
            spans.append((entry.start, entry.end))
    return sorted(range(len(spans)), key=spans.__getitem__)
