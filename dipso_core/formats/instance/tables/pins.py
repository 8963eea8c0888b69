"""Reads a planner's sheet of pins, which tie an operation to a machine or an earliest start."""

from typing import NamedTuple

from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.times import Time

from .cells import is_blank, is_unset
from .departed import Slips
from .machines import Machines
from .name_index import Members, NameIndex
from .orders import Order
from .routing import Routes
from .times import TimeReader
from .ways import RoutedWay, Ways

# A job's number, and the place of an operation in it.
Place = tuple[int, int]


class Pins(NamedTuple):
    """The machines that operations are tied to, and the times before which they cannot start."""

    machines: dict[Place, Members]
    not_before: dict[Place, Time]


def read_pins(
    table: Table | None,
    orders: list[Order],
    routes: Routes,
    ways: Ways,
    machines: Machines,
    times: TimeReader,
    has_past: bool,
) -> Pins:
    """Read the sheet, if there is one.

    A row with no operation is about the one that its machine can run, or else about the first.
    In a shop that has a past, a row may be about an order that has left.
    """
    pins = Pins({}, {})
    if table is None:
        return pins
    source = table.source
    jobs = NameIndex((order.name for order in orders), what="order", where="the orders")
    rows = zip(
        table.lines,
        table.cells("order", "job"),
        table.cells("operation"),
        table.cells(*MACHINE_ROLES),
        table.cells("not_before"),
        strict=True,
    )
    slips = Slips(jobs.names)
    empty = []
    departed = []
    for line, name, operation, machine, date in rows:
        if is_blank(machine) and is_unset(date):
            empty.append(line)
            continue
        if not name:
            raise source.error(line, "has no order")
        if has_past and jobs.find(name) is None and not slips.meant_by(name):
            departed.append(line)
            continue
        job = jobs.number(name, source, line)
        product = orders[job].product
        steps = [0] if is_blank(machine) else list(range(len(ways[product])))
        if not is_blank(operation):
            steps = [routes.step(product, operation, source, line)]
        title = f"operation {operation} of {name}" if not is_blank(operation) else name

        if not is_blank(machine):
            members = machines.members(machine, source, line)
            steps = [step for step in steps if _can_run(members, ways[product][step])]
            if not steps:
                cause = f"pins {title} to {machine}, but the routing gives it no time there"
                raise source.error(line, cause)
            if len(steps) > 1:
                cause = f"has no operation, and {machine} can run several of {name}; give one"
                raise source.error(line, cause)
            if pins.machines.setdefault((job, steps[0]), members) != members:
                raise source.error(line, f"pins {title} to another machine than a row above")
        if not is_unset(date):
            place = (job, steps[0])
            moment = times.moment(table, table.likeliest("not_before"), date, line)
            pins.not_before[place] = max(moment, pins.not_before.get(place, 0))
    if empty:
        source.warn(None, f"left out, for want of a machine or a date: {source.place(*empty)}")
    if departed:
        source.warn(None, f"left out, as their orders have left: {source.place(*departed)}")
    return pins


def _can_run(machines: Members, ways: list[RoutedWay]) -> bool:
    return not {way.machine for way in ways}.isdisjoint(machines)
