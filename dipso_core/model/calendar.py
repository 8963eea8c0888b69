"""When a machine works."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from .terms import Periods
from .times import Time


class Calendar:
    """Converts between the clock and open time, which stands still while the machine is closed."""

    def __init__(self, closed: Periods) -> None:
        self.closed, self._ends = closed, [until for _, until in closed]
        self.closed_before: list[Time] = list(
            accumulate((until - since for since, until in closed), initial=0)
        )
        self.open_before = [
            since - before for (since, _), before in zip(closed, self.closed_before, strict=False)
        ]

    def open_time(self, clock: Time) -> Time:
        passed = bisect_right(self._ends, clock)
        return min([clock - self.closed_before[passed], *self.open_before[passed : passed + 1]])

    def clock(self, open_time: Time) -> Time:
        """The open instant at which so much open time has passed."""
        return open_time + self.closed_before[bisect_right(self.open_before, open_time)]

    def is_open(self, clock: Time) -> bool:
        return self.clock(self.open_time(clock)) == clock

    def end(self, start: Time, work: Time) -> Time:
        """Work that ends just as the machine closes does not wait for it to open."""
        if not work:
            return start
        done = self.open_time(start) + work
        return done + self.closed_before[bisect_left(self.open_before, done)]

    def unbroken_from(self, open_time: Time, work: Time) -> Time:
        """The first open time, from that one on, at which the work fits before the next closure."""
        for closure in range(bisect_right(self.open_before, open_time), len(self.closed)):
            if open_time + work <= self.open_before[closure]:
                break
            open_time = self.open_before[closure]
        return open_time
