"""Keeps a long calendar from making a small shop's model large."""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from dipso_core.model.calendar import Calendar
from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time
from dipso_core.model.values import Machine, Resource

from .old_order import has_instant_in_old_order
from .pools import Pools
from .size import MAX_MODEL_SIZE, size_of_crews

HasClosures = TypeVar("HasClosures", Machine, Resource)
# Beyond this, it would take too long even to lay the calendars of all crews over each other.
MAX_SIZE_OF_CREWS = 10 * MAX_MODEL_SIZE


class _Setting(NamedTuple):
    """What may hold up an operation on some machine with some crew."""

    of_machine: Calendar
    changeover: Time  # the machine's longest
    of_all: Calendar  # as if the crew were held to the end


def without_late_closures(shop: Instance) -> Instance:
    """Drop the closures that begin after every schedule without needless idle time has ended."""
    values = shop.values
    calendars = [*shop.closed, *(resource.closed for resource in values.resources)]
    if not any(calendars) or size_of_crews(shop) > MAX_SIZE_OF_CREWS:
        return shop
    if has_instant_in_old_order(shop):  # two may have to wait until they can start together
        return shop
    last_closure = max(closed[-1][0] for closed in calendars if closed)
    longest = _longest_times(shop)
    wait = max(shop.wait_after)
    end = values.last_release
    for _ in shop.operations:  # each may have to wait for all before it
        end = max(_end(shop, setting, end + wait, time) for setting, time in longest.items())
        if end >= last_closure:
            return shop
    machines = tuple(_open_after(end, machine) for machine in values.machines)
    resources = tuple(_open_after(end, resource) for resource in values.resources)
    values = replace(values, machines=machines, resources=resources)
    return Instance.of(values, shop.name, shop.objectives)


def _longest_times(shop: Instance) -> dict[_Setting, Time]:
    pools = Pools(shop)
    changeovers = [max(map(max, matrix)) if matrix else 0 for matrix in shop.changeover]
    longest: dict[_Setting, Time] = {}
    for option in (option for step in shop.values.operations for option in step.options):
        of_machine = shop.staffing.calendar(option.machine)
        for crew in pools.stand_ins(option):
            of_all = shop.staffing.calendar(option.machine, crew)
            setting = _Setting(of_machine, changeovers[option.machine], of_all)
            longest[setting] = max(option.time, longest.get(setting, 0))
    return longest


def _end(shop: Instance, setting: _Setting, ready: Time, time: Time) -> Time:
    of_machine, changeover, of_all = setting
    start = of_all.open_time(of_machine.clock(of_machine.open_time(ready) + changeover))
    if not shop.pausing:
        start = of_all.unbroken_from(start, time)
    return of_all.end(of_all.clock(start), time)


def _open_after(end: Time, value: HasClosures) -> HasClosures:
    return replace(value, closed=Closures(period for period in value.closed if period[0] <= end))
