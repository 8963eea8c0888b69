"""When each worker and tool can work: while it is there, and one of its machines is open.

Otherwise a die, which is never away, would seem idle for most of the week in a shop of one shift.
"""

from collections.abc import Collection
from functools import cache

from dipso_core.model.calendar import Calendar
from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time


def availability(shop: Instance) -> list[Calendar]:
    """A calendar in ticks for each resource."""
    if not shop.resources:
        return []
    staffing = shop.in_ticks.staffing
    open_in_any = cache(_open_in_any)  # since many resources share their shifts and machines
    calendars = []
    for resource, machines in enumerate(_machines_served(shop)):
        together = [staffing.calendar(machine, [resource]) for machine in machines or [None]]
        calendars.append(open_in_any(frozenset(together)))
    return calendars


def _machines_served(shop: Instance) -> list[set[int]]:
    machines: list[set[int]] = [set() for _ in range(shop.resources)]
    for option in shop.tick_columns.options:
        for need in option.needs:
            for resource in need.any_of:
                machines[resource].add(option.machine)
    return machines


def _open_in_any(calendars: Collection[Calendar]) -> Calendar:
    periods = [period for calendar in calendars for period in calendar.closed]
    edges = [(since, 1) for since, _ in periods] + [(until, -1) for _, until in periods]
    all_closed = []
    closed = 0
    since: Time = 0
    for time, step in sorted(edges):
        if closed == len(calendars):
            all_closed.append((since, time))
        closed += step
        since = time
    return Calendar(Closures(all_closed))
