"""Workers and tools that are alike, so that a search need not tell them apart."""

from collections.abc import Iterator, Sequence
from itertools import product

from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew, Need
from dipso_core.model.timetable import Timetable
from dipso_core.model.values import Option

Pool = tuple[int, ...]  # resources that have one calendar, and meet the same needs


class Pools:
    def __init__(self, shop: Instance) -> None:
        options = (option for step in shop.values.operations for option in step.options)
        lists = dict.fromkeys(need.any_of for option in options for need in option.needs)
        listed_in: list[list[int]] = [[] for _ in range(shop.resources)]
        for number, any_of in enumerate(lists):
            for resource in any_of:
                listed_in[resource].append(number)

        first_with: dict[Closures, int] = {}
        stand_ins = [
            first_with.setdefault(resource.closed, number)
            for number, resource in enumerate(shop.values.resources)
        ]
        alike: dict[tuple[int, ...], list[int]] = {}
        for resource, stand_in in enumerate(stand_ins):
            alike.setdefault((stand_in, *listed_in[resource]), []).append(resource)
        pool_led_by = {members[0]: tuple(members) for members in alike.values()}

        self._by_calendar: dict[Sequence[int], dict[int, list[Pool]]] = {}
        for any_of in lists:
            pools = self._by_calendar[any_of] = {}
            for resource in filter(pool_led_by.__contains__, any_of):
                pools.setdefault(stand_ins[resource], []).append(pool_led_by[resource])

    def by_calendar(self, need: Need) -> dict[int, list[Pool]]:
        """The pools that meet a need, under a stand-in: the first resource with their calendar."""
        return self._by_calendar[need.any_of]

    def of(self, need: Need) -> list[Pool]:
        return [pool for pools in self.by_calendar(need).values() for pool in pools]

    def stand_ins(self, option: Option) -> Iterator[Crew]:
        """A crew of stand-ins for each combination of calendars that the option's crews have."""
        return product(*map(self.by_calendar, option.needs))

    def choices(self, option: Option) -> Iterator[tuple[Pool, ...]]:
        """Each way to meet the option's needs, as a pool for each."""
        for pools in product(*map(self.of, option.needs)):
            if all(pools.count(pool) <= len(pool) for pool in pools):
                yield pools


def crew_from(pools: Sequence[Pool], timetable: Timetable) -> Crew:
    """Take from each pool whoever is free first.

    That loses nothing if operations are added in the order of their starts.
    """
    crew: list[int] = []
    for pool in pools:
        others = (resource for resource in pool if resource not in crew)
        crew.append(min(others, key=timetable.free_from))
    return tuple(crew)
