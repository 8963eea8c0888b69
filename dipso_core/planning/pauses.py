"""The pauses that a worker's list tells of."""

from bisect import bisect_left, bisect_right

from dipso_core.bars import Period, own_pauses
from dipso_core.words import listed, rounded

from .overview import Overview

SHOWN = 2  # pauses of one duty


class Pauses:
    def __init__(self, view: Overview) -> None:
        self._view = view
        self._shop = view.survey.shop
        self._own = own_pauses(view.exact)

    def in_words(self, duty: int) -> str | None:
        """When the work stops and goes on, but for the worker's usual breaks and nights."""
        pauses = [pause for pause in self._ahead(duty) if not self._is_usual(duty, pause)]
        return listed(list(map(self._period, pauses)), SHOWN) or None

    def _ahead(self, duty: int) -> list[Period]:
        """From now on, as long as the work holds the worker."""
        holds = self._view.holds
        operation = int(holds.row[duty])
        machine = int(self._view.schedule.machine[operation])
        pauses = self._own.get(operation, self._shop.staffing.calendar(machine).closed)
        since = holds.start[duty]
        if self._shop.past:
            since = max(since, float(self._shop.past.now))
        first = bisect_right(pauses, since, key=lambda pause: float(pause[1]))
        last = bisect_left(pauses, holds.end[duty], key=lambda pause: float(pause[0]))
        return [(float(start), float(end)) for start, end in pauses[first:last]]

    def _is_usual(self, duty: int, pause: Period) -> bool:
        """Whether the worker is off shift for all of it. Only a shop with dates has shifts."""
        if self._shop.clock is None:
            return False
        since, until = pause
        worker = int(self._view.holds.resource[duty])
        absences = self._view.survey.downtime[self._shop.machines + worker]
        if any(float(one.since) < until and since < float(one.until) for one in absences):
            return False
        off = self._shop.staffing.calendar(None, [worker]).closed
        at = bisect_right(off, since, key=lambda period: float(period[0]))
        return at > 0 and until <= float(off[at - 1][1])

    def _period(self, pause: Period) -> str:
        clock = self._shop.clock
        if clock is None:
            return " to ".join(map(rounded, pause))
        since, until = map(clock.date, pause)
        day = "" if since.date() == until.date() else f"{until:%a %d %b} "
        return f"{since:%a %d %b %H:%M} to {day}{until:%H:%M}"
