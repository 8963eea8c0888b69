"""Works out the ways to run each operation of a routing: a machine, with its workers and tools."""

from collections.abc import Iterable
from typing import NamedTuple

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError
from dipso_core.model.needs import Needs, first_crew
from dipso_core.model.times import Time

from .demands import STAFF_ROLES, DemandReader, asked_for
from .machines import Machines
from .routing import RoutedOperation
from .sheets import Tables
from .staff import Staff
from .times import TimeReader
from .work import Work


class RoutedWay(NamedTuple):
    """One way to run an operation, before any order's quantity is applied.

    Attributes:
        machine: The machine's number.
        needs: The workers and tools that it holds.
        work: What it takes.
        is_for_skill: Whether its row names no particular worker.
        breadth: How many machines its row names at once, as that of a work centre does.
    """

    machine: int
    needs: Needs
    work: Work
    is_for_skill: bool
    breadth: int

    @property
    def rank(self) -> tuple[bool, int, Time, Time]:
        """The more particular way comes first, and then the quicker."""
        return self.is_for_skill, self.breadth, self.work.per_unit, self.work.fixed


# The ways of each operation of each product.
Ways = dict[str, list[list[RoutedWay]]]


def read_ways(
    tables: Tables, routes: dict[str, list[RoutedOperation]], times: TimeReader, machines: Machines
) -> tuple[Ways, Staff]:
    """Read the ways of these routes, and the workers and tools.

    Where no sheet describes workers or tools, the routing's columns for them may be mere remarks.
    So if they cannot be read, they are left out.
    """
    routing = tables["routing"]
    columns = routing.used_as(*STAFF_ROLES)
    staff = Staff(tables, machines, asked_for(routing))
    has_tool_counts = routing.has("tool") and "tools" in tables and tables["tools"].has("count")
    is_meant = staff.has_skills or has_tool_counts or any(column.is_named for column in columns)
    try:
        return _read(tables, routes, times, machines, staff), staff
    except InstanceError as error:
        if is_meant or not columns:
            raise
        fault = str(error).removeprefix(str(routing.source.error(None, "")))

    for column in columns:
        del routing.used[column]
    staff = Staff(tables, machines, asked=())
    ways = _read(tables, routes, times, machines, staff)
    for column in columns:
        routing.leave_out(column, f", as the workers and tools cannot be read: {fault}")
    return ways, staff


def _read(
    tables: Tables,
    routes: dict[str, list[RoutedOperation]],
    times: TimeReader,
    machines: Machines,
    staff: Staff,
) -> Ways:
    source = tables["routing"].source
    demands = DemandReader(tables["routing"], times, machines, staff)
    ways: Ways = {}
    count = 0
    for product, route in routes.items():
        ways[product] = []
        for operation in route:
            own = _ways_of(source, product, operation, machines, demands)
            ways[product].append(own)
            count += len(own)
            check_size_at(source, operation.line, options=count)
    demands.report()
    return ways


def _ways_of(
    source: Source,
    product: str,
    operation: RoutedOperation,
    machines: Machines,
    demands: DemandReader,
) -> list[RoutedWay]:
    by_machine: dict[int, list[RoutedWay]] = {}
    for (name, *_), work in operation.work.items():
        members = machines.members(name, source, work.line)
        is_for_skill = not demands.names_worker(work)
        for machine in members:
            needs = demands.needs(work, machine)
            way = RoutedWay(machine, needs, work, is_for_skill, len(members))
            by_machine.setdefault(machine, []).append(way)
    title = f"operation {operation.name} of {product}"
    if not by_machine:
        raise source.error(operation.line, f"gives {title} only machines whose count is 0")

    ways = []
    for machine, rivals in by_machine.items():
        if len(rivals) > 1:
            place = f"{title} on {machines.names[machine]}"
            rivals = _told_apart(_without_repeats(source, rivals, place))
        ways += rivals
    return ways


def _without_repeats(source: Source, rivals: list[RoutedWay], place: str) -> list[RoutedWay]:
    """Of ways with the same workers and tools, keep the first in rank."""
    kept: dict[tuple[object, ...], RoutedWay] = {}
    for way in sorted(rivals, key=lambda way: way.rank):
        first = kept.setdefault(tuple(need.any_of for need in way.needs), way)
        if first is not way and first.breadth == way.breadth and not way.needs:
            raise source.error(max(first.work.line, way.work.line), f"repeats {place}")
    return list(kept.values())


def _told_apart(rivals: list[RoutedWay]) -> list[RoutedWay]:
    """Narrow the ways of one machine, so that no crew fits two of them.

    A crew goes to the more particular way, so a named worker's own time counts in place of that
    for the skill. If neither way is more particular, the crew goes to the quicker.
    """
    kept = [way for way in rivals if _is_one_crew(way)]
    wide = [way for way in rivals if not _is_one_crew(way)]
    covered = {id(way): sum(_covers(way, other) for other in wide) for way in wide}
    for way in sorted(wide, key=lambda way: (covered[id(way)], way.rank)):
        if needs := _without_crews_of(way.needs, (other.needs for other in kept)):
            kept.append(way._replace(needs=needs))
    return kept


def _is_one_crew(way: RoutedWay) -> bool:
    return all(len(need.any_of) == 1 for need in way.needs)


def _covers(way: RoutedWay, other: RoutedWay) -> bool:
    if len(way.needs) != len(other.needs):
        return False
    pairs = zip(way.needs, other.needs, strict=True)
    return all(set(need.any_of).issuperset(narrower.any_of) for need, narrower in pairs)


def _without_crews_of(needs: Needs, others: Iterable[Needs]) -> Needs | None:
    """Take the candidates of the others out of the first need that has more. None may be left."""
    candidates = [set(need.any_of) for need in needs]
    for other in others:
        if len(other) != len(needs):
            continue
        pairs = list(zip(candidates, other, strict=True))
        if first_crew([own.intersection(need.any_of) for own, need in pairs]) is None:
            continue
        wider = [(own, need) for own, need in pairs if not own.issubset(need.any_of)]
        if not wider:
            return None
        own, need = wider[0]
        own.difference_update(need.any_of)
    if first_crew(candidates) is None:
        return None
    return Needs([(own, need.time) for own, need in zip(candidates, needs, strict=True)])
