"""How an operation runs with a crew. Work goes on only while all that it still holds are open."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from .calendar import Calendar
from .grids import Closures
from .needs import Crew
from .shop import ShopValues
from .times import Time
from .values import Option


class Course(NamedTuple):
    end: Time
    let_go: tuple[Time, ...]  # when each resource of the crew is free again


class Staffing:
    def __init__(self, shop: ShopValues) -> None:
        self._shop = shop
        numbers: dict[Closures, int] = {}
        self._of_machine = [numbers.setdefault(one.closed, len(numbers)) for one in shop.machines]
        self._of_resource = [numbers.setdefault(one.closed, len(numbers)) for one in shop.resources]
        self._closures = list(numbers)
        self._calendars: dict[frozenset[int], Calendar] = {}

    def option_for(self, operation: int, machine: int, crew: Crew) -> int | None:
        """The place, among the operation's options, of that with this machine and crew."""
        options = self._shop.operations[operation].options
        for place in self._places[operation].get(machine, ()):
            if options[place].needs.are_met_by(crew):
                return place
        return None

    def calendar(self, machine: int | None, resources: Iterable[int] = ()) -> Calendar:
        """The calendar that is open while the machine, if any, and all these resources are."""
        numbers = [self._of_resource[resource] for resource in resources]
        if machine is not None:
            numbers.append(self._of_machine[machine])
        key = frozenset(numbers)
        if key not in self._calendars:
            self._calendars[key] = Calendar(_merged(self._closures[number] for number in key))
        return self._calendars[key]

    def course(self, option: Option, crew: Crew, start: Time) -> Course:
        spans = option.needs.spans(option.time)
        reached: dict[Time, Time] = {}  # by the work that is done
        clock = start
        done: Time = 0
        for goal in sorted({*spans, option.time}):
            held = [resource for resource, span in zip(crew, spans, strict=True) if span >= goal]
            clock = reached[goal] = self.calendar(option.machine, held).end(clock, goal - done)
            done = goal
        return Course(clock, tuple(reached[span] for span in spans))

    def earliest_start(self, option: Option, crew: Crew, ready: Time) -> Time:
        """The first instant from `ready` on at which the calendars let the operation start."""
        calendar = self.calendar(option.machine, crew)
        while True:
            start = calendar.clock(calendar.open_time(ready))
            if self._shop.pausing or self.course(option, crew, start).end == start + option.time:
                return start
            ready = calendar.next_reopening(start)

    @cached_property
    def _places(self) -> list[dict[int, list[int]]]:
        """For each operation, the places of its options by machine."""
        places: list[dict[int, list[int]]] = [{} for _ in self._shop.operations]
        for by_machine, step in zip(places, self._shop.operations, strict=True):
            for place, option in enumerate(step.options):
                by_machine.setdefault(option.machine, []).append(place)
        return places


def _merged(closures: Iterable[Closures]) -> Closures:
    periods: list[tuple[Time, ...]] = []
    for since, until in sorted(chain.from_iterable(closures)):
        if periods and since <= periods[-1][1]:
            periods[-1] = periods[-1][0], max(until, periods[-1][1])
        else:
            periods.append((since, until))
    return tuple.__new__(Closures, periods)  # they need no second check
