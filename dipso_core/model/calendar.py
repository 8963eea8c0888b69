"""When a machine works. Open time is a clock that stands still while the machine is closed."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .grids import Closures
from .times import Time

Times = NDArray[Any]  # integers, or objects where one of them is a fraction


class Calendar:
    """Converts between the clock and open time."""

    def __init__(self, closed: Closures) -> None:
        self.closed = closed
        self.reopenings = [until for _, until in closed]
        lengths = [until - since for since, until in closed]
        # The closed and the open time that pass before each closure begins.
        self.closed_before: list[Time] = list(accumulate(lengths, initial=0))
        self.open_before = [since - self.closed_before[at] for at, (since, _) in enumerate(closed)]

    def open_time(self, clock: Time) -> Time:
        passed = bisect_right(self.reopenings, clock)
        if_open = clock - self.closed_before[passed]
        return min(if_open, self.open_before[passed]) if passed < len(self.closed) else if_open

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

    def next_reopening(self, clock: Time) -> Time:
        """The end of the first closure that has not passed. There must be one."""
        return self.reopenings[bisect_right(self.reopenings, clock)]

    def unbroken_from(self, open_time: Time, work: Time) -> Time:
        """The first open time, from that one on, at which the work fits before the next closure."""
        for closure in range(bisect_right(self.open_before, open_time), len(self.closed)):
            if open_time + work <= self.open_before[closure]:
                break
            open_time = self.open_before[closure]
        return open_time


class VectorCalendar:
    """The conversions of a calendar in whole ticks, for whole columns of a schedule at once."""

    def __init__(self, closed: Closures) -> None:
        calendar = Calendar(closed)
        self._reopenings = np.array(calendar.reopenings, np.int64)
        self._closed_before = np.array(calendar.closed_before, np.int64)
        self._open_before = np.array(calendar.open_before, np.int64)

    def open_time(self, clock: Times) -> Times:
        passed = np.searchsorted(self._reopenings, clock, "right")
        open_time = clock - self._closed_before[passed]
        may_be_closed = passed < len(self._reopenings)
        next_closure = self._open_before[passed[may_be_closed]]
        open_time[may_be_closed] = np.minimum(open_time[may_be_closed], next_closure)
        return open_time

    def clock(self, open_time: Times) -> Times:
        passed = np.searchsorted(self._open_before, open_time, "right")
        return open_time + self._closed_before[passed]

    def end(self, start: Times, work: Times) -> Times:
        done = self.open_time(start) + work
        passed = np.searchsorted(self._open_before, done, "left")
        return np.where(work == 0, start, done + self._closed_before[passed])
