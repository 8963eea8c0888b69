"""Breakdowns, absences and holidays that an order meets, as against its nights and weekends."""

from collections.abc import Iterable
from typing import NamedTuple

from dipso_core.model.times import Time

from .survey import Survey


class Reliance(NamedTuple):
    """The ticks between which an order waits for a place, or has it."""

    place: int
    since: Time
    until: Time


class Stoppage(NamedTuple):
    place: int
    reason: str
    time: Time  # in ticks, by the clock


def longest_stoppage(survey: Survey, reliances: Iterable[Reliance]) -> Stoppage | None:
    """Rows of the closures count together if they have the same place and reason."""
    scale = survey.shop.scale
    lost: dict[tuple[int, str], Time] = {}
    for place, since, until in reliances:
        for downtime in survey.downtime[place]:  # which is sorted, but may overlap
            first = max(since, downtime.since * scale)
            last = min(until, downtime.until * scale)
            if first < last:
                cause = place, downtime.reason
                lost[cause] = lost.get(cause, 0) + last - first
                since = last
    stoppages = [Stoppage(*cause, time) for cause, time in lost.items()]
    return max(stoppages, key=lambda one: one.time, default=None)
