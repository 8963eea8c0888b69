"""A valid schedule that keeps as close to an old plan as a changed shop allows."""

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import Timetable

from .past import Entries


def repaired(shop: Instance, planned: Entries) -> list[ScheduledOperation]:
    """In the old order and on the old machines, each as early as it can. New jobs come last."""
    last = max((entry.end for entry in planned.values()), default=0)
    places: list[tuple[Time, Time, int]] = []
    for operation, job in enumerate(shop.job_of):
        follows = operation > 0 and shop.job_of[operation - 1] == job
        own = (
            planned[operation][2:4]
            if operation in planned
            else (places[-1][:2] if follows else (last, last))
        )
        start, end = max(own, places[-1][:2]) if follows else own
        places.append((start, end, operation))
    timetable = Timetable(shop)
    for _, _, operation in sorted(places):
        machines, ready = (
            [machine for machine, _ in shop.operations[operation]],
            timetable.job_ready(shop.job_of[operation]),
        )
        if operation in planned and planned[operation].machine in machines:
            machines = [planned[operation].machine]
        timetable.add(
            min(
                (timetable.earliest(operation, k, ready) for k in machines),
                key=lambda slot: slot.end,
            )
        )
    return sorted(ScheduledOperation(*slot[:4]) for slot in timetable.slots)
