"""Says when machines are open and their workers are there, also before the shop's start."""

from collections.abc import Iterable
from typing import NamedTuple

from dipso_core.model.clock import Clock
from dipso_core.model.needs import Need

from .calendars import Hours, Period, open_periods, outside
from .shifts import merged


class Presence(NamedTuple):
    """The hours of a shop's machines, and of its workers and tools."""

    machines: list[Hours]
    staff: list[Hours]
    clock: Clock | None

    def of_work(self, machine: int, needs: Iterable[Need], within: Period) -> list[Period]:
        """Return when work can go on. It waits only for those whom it holds to its end."""
        periods = open_periods(self.machines[machine], self.clock, within)
        for need in needs:
            if need.time is None:
                absent = merged(outside(within, self._of_any(need.any_of, within)))
                periods = merged(piece for period in periods for piece in outside(period, absent))
        return periods

    def _of_any(self, resources: Iterable[int], within: Period) -> list[Period]:
        hours = (self.staff[resource] for resource in resources)
        return merged(period for own in hours for period in open_periods(own, self.clock, within))
