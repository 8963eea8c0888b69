"""When an operation can start and end in a real shop.

A machine's own times are counted in open time, which stands still while it is closed. In that, a changeover or an
operation that pauses is one interval. A job's times are counted by the clock.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

from .compiler.jit import kernel, uint64

Ticks = NDArray[np.int64]
NEVER = 2**61
BUCKETS_A_CLOSURE, MAX_BUCKETS = 32, 2**21


class Calendars(NamedTuple):
    """The closures of all machines, one list after another. Each list ends with one that never comes."""

    has_closures: bool
    pausing: bool
    reopens: Ticks  # by the clock
    open_before: Ticks  # the open time before each closure
    closed_before: Ticks
    # [machine, time >> shift]: the first closure that has not passed by then, where a search for the next one begins.
    by_clock: NDArray[np.uint32]
    by_open_time: NDArray[np.uint32]
    shift: int

    @classmethod
    def of(cls, instance: Instance) -> "Calendars":
        last = max((int(closed[-1][1]) for closed in instance.closed if closed), default=0)
        wanted = min(
            BUCKETS_A_CLOSURE * max(map(len, instance.closed)), MAX_BUCKETS // instance.machines
        )
        shift = (last // max(1, wanted)).bit_length()
        marks = np.arange((last >> shift) + 2) << shift
        reopens, open_before, closed_before = list[Time](), list[Time](), list[Time]()
        by_clock, by_open_time = np.empty((2, instance.machines, len(marks)), np.uint32)
        for machine, calendar in enumerate(instance.calendars):
            ends = [*(until for _, until in calendar.closed), NEVER]
            by_clock[machine] = len(reopens) + np.searchsorted(np.array(ends), marks, "right")
            by_open_time[machine] = len(reopens) + np.searchsorted(
                np.array(calendar.open_before), marks, "right"
            )
            reopens += ends
            open_before += [*calendar.open_before, NEVER]
            closed_before += calendar.closed_before
        columns = np.array([reopens, open_before, closed_before], np.int64)
        return cls(
            last > 0,
            instance.pausing,
            columns[0],
            columns[1],
            columns[2],
            by_clock,
            by_open_time,
            shift,
        )


@kernel
def _bucket(calendars: Calendars, time: int) -> int:
    return uint64(min(time >> calendars.shift, calendars.by_clock.shape[1] - 1))


@kernel
def _next_closure(calendars: Calendars, machine: int, open_time: int) -> int:
    closure = uint64(calendars.by_open_time[machine, _bucket(calendars, open_time)])
    while calendars.open_before[closure] <= open_time:
        closure += uint64(1)
    return closure


@kernel
def open_time_at(calendars: Calendars, machine: int, clock: int) -> int:
    if not calendars.has_closures:
        return clock
    closure = uint64(calendars.by_clock[machine, _bucket(calendars, clock)])
    while calendars.reopens[closure] <= clock:
        closure += uint64(1)
    return min(clock - calendars.closed_before[closure], calendars.open_before[closure])


@kernel
def clock_at(calendars: Calendars, machine: int, open_time: int) -> int:
    """The open instant at which so much open time has passed."""
    if not calendars.has_closures:
        return open_time
    return open_time + calendars.closed_before[_next_closure(calendars, machine, open_time)]


@kernel
def earliest(
    calendars: Calendars, machine: int, job_ready: int, changed_over: int, time: int
) -> tuple[int, int]:
    """An operation's start in open time, and its end by the clock, given when its job and its machine are ready."""
    start = max(open_time_at(calendars, machine, job_ready), changed_over)
    if not calendars.has_closures:
        return start, start + time
    if calendars.pausing:
        last_tick = min(
            time, 1
        )  # what ends just as the machine closes does not wait for it to open
        return start, clock_at(calendars, machine, start + time - last_tick) + last_tick
    closure = _next_closure(calendars, machine, start)
    while start + max(time, 1) > calendars.open_before[closure]:
        start = calendars.open_before[closure]
        closure += uint64(1)
    return start, start + time + calendars.closed_before[closure]
