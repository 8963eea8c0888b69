"""An old plan's Brake is today's Brake 1, once a count has made several of it."""

from collections.abc import Iterable, Sequence

from dipso_core.formats.names import first_of_several, name_key
from dipso_core.formats.schedule.rows import ScheduleRow
from dipso_core.model.instance import Instance


def with_todays_names(
    rows: list[ScheduleRow], shop: Instance
) -> tuple[list[ScheduleRow], list[str]]:
    """Return the rows, and a note for each machine, worker or tool that has a new name."""
    set_ups = {one for row in rows if row.record for one in row.record.set_ups}
    old_machines = [row.machine for row in rows] + sorted(one.machine for one in set_ups)
    machines = _new_names(old_machines, shop.machine_names)
    resources = _new_names(
        (one for row in rows for one in row.resources or ()), shop.resource_names
    )
    notes = [
        f"the old plan's {old} is taken to be {new}, as there are now several"
        for old, new in (machines | resources).items()
    ]
    return [_renamed(row, machines, resources) for row in rows] if notes else rows, notes


def _new_names(old_names: Iterable[str], names: Sequence[str]) -> dict[str, str]:
    """A plan that has both a Welder and a Welder 1 means two workers."""
    keys = {name: name_key(name) for name in old_names}
    firsts = first_of_several(names)
    return {
        name: names[firsts[key]]
        for name, key in keys.items()
        if key in firsts and f"{key} 1" not in keys.values()
    }


def _renamed(row: ScheduleRow, machines: dict[str, str], resources: dict[str, str]) -> ScheduleRow:
    def today(machine: str) -> str:
        return machines.get(machine, machine)

    record = row.record
    if record:
        set_ups = tuple(one._replace(machine=today(one.machine)) for one in record.set_ups)
        record = record._replace(machine=today(record.machine), set_ups=set_ups)
    crew = row.resources and tuple(resources.get(name, name) for name in row.resources)
    return row._replace(machine=today(row.machine), resources=crew, record=record)
