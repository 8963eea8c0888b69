"""The stretches of time in which an operation's work goes on."""

from bisect import bisect_right
from collections.abc import Mapping
from typing import NamedTuple, Self

from .past import Period
from .staffing import Staffing
from .times import Time

Spans = Mapping[int, Time]  # by resource, for how much of the work it is held


class Run(NamedTuple):
    ready: Time
    stretches: list[Period]

    @classmethod
    def of(cls, staffing: Staffing, machine: int, work: Time, spans: Spans, ready: Time) -> Self:
        """The work goes on from `ready`, whenever the machine and all that it holds are open."""
        stretches: list[Period] = []
        clock = ready
        done: Time = 0
        for goal in sorted({*spans.values(), work}):
            held = [resource for resource, span in spans.items() if span >= goal]
            calendar = staffing.calendar(machine, held)
            while done < goal:
                since = calendar.clock(calendar.open_time(clock))
                clock = since + goal - done
                closure = bisect_right(calendar.reopenings, since)
                if closure < len(calendar.closed):
                    clock = min(clock, calendar.closed[closure][0])
                done += clock - since
                if stretches and stretches[-1][1] == since:
                    since = stretches.pop()[0]
                stretches.append((since, clock))
        return cls(ready, stretches)

    @property
    def end(self) -> Time:
        return self.stretches[-1][1] if self.stretches else self.ready

    def done_by(self, time: Time) -> Time:
        return sum(max(0, min(until, time) - since) for since, until in self.stretches)

    def reaches(self, work: Time) -> Time:
        """When so much of it is done."""
        for since, until in self.stretches:
            if work <= until - since:
                return since + work
            work -= until - since
        return self.end

    def pauses(self, since: Time) -> tuple[Period, ...]:
        """The periods without work, from a time that is no later than its first stretch."""
        pauses = []
        for start, end in self.stretches:
            if since < start:
                pauses.append((since, start))
            since = end
        return tuple(pauses)
