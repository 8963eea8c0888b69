"""The soonest that each job could be complete if nothing were ever in its way.

Each operation takes the machine and crew that end it first, by the calendars. No schedule does
better, since an operation that is ready later never ends sooner. Changeovers are left out, and an
order's parts do not get in each other's way. What has begun stays as it is.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, product

from dipso_core.model.calendar import Calendar
from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew, Needs
from dipso_core.model.times import Time
from dipso_core.model.timetable import first_run, in_order_of_precedence
from dipso_core.model.values import Option


class EmptyShop:
    def __init__(self, shop: Instance) -> None:
        self._shop = shop.in_ticks
        self._crews: dict[tuple[Sequence[int], ...], list[Crew]] = {}

    @cached_property
    def completion(self) -> list[Time]:
        """By job, in ticks."""
        return [self._ends[after_last - 1] for after_last in accumulate(map(len, self._shop.jobs))]

    @cached_property
    def ready(self) -> list[Time]:
        """By operation, when it could at the soonest be ready, in ticks."""
        return [self._ready(operation, self._ends) for operation in range(len(self._ends))]

    @cached_property
    def _ends(self) -> dict[int, Time]:
        shop = self._shop
        facts = shop.past.facts if shop.past else {}
        ends = {operation: fact.end for operation, fact in facts.items()}
        for operation in in_order_of_precedence(shop):
            if operation not in ends:
                ready = self._ready(operation, ends)
                options = shop.values.operations[operation].options
                ends[operation] = min(self._soonest_end(option, ready) for option in options)
        return ends

    def _ready(self, operation: int, ends: dict[int, Time]) -> Time:
        values = self._shop.values
        step = values.operations[operation]
        now = values.past.now if values.past else 0
        predecessors = values.precedence.predecessors[operation]
        arrivals = [ends[before] + values.waits[before] for before in predecessors]
        return max(now, values.jobs[step.job].release, step.not_before, *arrivals)

    def _soonest_end(self, option: Option, ready: Time) -> Time:
        unhindered = first_run(self._shop, option, (), ready)[1].end
        ends = []
        for crew in self._distinct_crews(option.needs):
            ends.append(first_run(self._shop, option, crew, ready)[1].end)
            if ends[-1] == unhindered:
                break
        return min(ends)

    def _distinct_crews(self, needs: Needs) -> list[Crew]:
        """One crew for each choice of calendars, since those who share one are alike here."""
        candidates = tuple(need.any_of for need in needs)
        if candidates not in self._crews:
            crews = product(*(self._few(any_of, len(needs)) for any_of in candidates))
            valid = [crew for crew in crews if len(set(crew)) == len(crew)]
            distinct = {tuple(map(self._calendar, crew)): crew for crew in valid}
            self._crews[candidates] = list(distinct.values())
        return self._crews[candidates]

    def _few(self, resources: Sequence[int], count: int) -> Iterator[int]:
        """So many of each calendar."""
        alike: dict[Calendar, list[int]] = {}
        for resource in resources:
            alike.setdefault(self._calendar(resource), []).append(resource)
        for group in alike.values():
            yield from group[:count]

    def _calendar(self, resource: int) -> Calendar:
        return self._shop.staffing.calendar(None, [resource])
