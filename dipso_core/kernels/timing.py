"""When an operation can start and end in a real shop. No other kernel looks at closures.

A job's times are counted by the clock. A machine's own times are counted in open time, which stands
still while it is closed, so that a changeover or an operation that pauses is one interval.

A plain shop needs only `max(job ready, machine ready) + time`. For speed, its kernels work that out
themselves, in `occupy` and in the package `graph`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.calendar import Calendar
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

from .compiler.jit import kernel, uint64
from .shop import Ticks

NEVER = 2**61
BUCKETS_PER_CLOSURE = 32
MAX_BUCKETS = 2**21


class ClosureArrays(NamedTuple):
    """The closures of each machine and then of each resource, with a last one that never comes.

    Time is cut into buckets of `2**shift` ticks. The search for a machine's next closure begins at
    the first one that has not passed when the bucket begins.
    """

    has_closures: bool
    pausing: bool
    # By closure:
    reopens: Ticks  # by the clock
    open_before: Ticks  # the open time that passes before it
    closed_before: Ticks
    # By machine and bucket, the closure at which a search begins:
    by_clock: NDArray[np.uint32]
    by_open_time: NDArray[np.uint32]
    shift: int

    @classmethod
    def of(cls, instance: Instance) -> "ClosureArrays":
        of_resources = [Calendar(resource.closed) for resource in instance.values.resources]
        calendars = [*instance.calendars, *of_resources]
        last = max((int(one.closed[-1][1]) for one in calendars if one.closed), default=0)
        most_closures = max(len(calendar.closed) for calendar in calendars)
        buckets = min(BUCKETS_PER_CLOSURE * most_closures, MAX_BUCKETS // len(calendars))
        shift = (last // max(1, buckets)).bit_length()
        bucket_starts = np.arange((last >> shift) + 2) << shift
        by_clock, by_open_time = np.empty((2, len(calendars), len(bucket_starts)), np.uint32)
        reopens: list[Time] = []
        open_before: list[Time] = []
        closed_before: list[Time] = []
        for machine, calendar in enumerate(calendars):
            first = len(reopens)
            reopens += [*(until for _, until in calendar.closed), NEVER]
            open_before += [*calendar.open_before, NEVER]
            closed_before += calendar.closed_before
            by_clock[machine] = first + _count_up_to(reopens[first:], bucket_starts)
            by_open_time[machine] = first + _count_up_to(open_before[first:], bucket_starts)
        return cls(
            has_closures=last > 0,
            pausing=instance.pausing,
            reopens=np.array(reopens, np.int64),
            open_before=np.array(open_before, np.int64),
            closed_before=np.array(closed_before, np.int64),
            by_clock=by_clock,
            by_open_time=by_open_time,
            shift=shift,
        )


def _count_up_to(times: list[Time], limits: Ticks) -> NDArray[np.intp]:
    return np.searchsorted(np.array(times), limits, "right")


@kernel
def _bucket(closures: ClosureArrays, time: int) -> int:
    return uint64(min(time >> closures.shift, closures.by_clock.shape[1] - 1))


@kernel
def _next_closure(closures: ClosureArrays, machine: int, open_time: int) -> int:
    closure = uint64(closures.by_open_time[machine, _bucket(closures, open_time)])
    while closures.open_before[closure] <= open_time:
        closure += uint64(1)
    return closure


@kernel
def _coming_closure(closures: ClosureArrays, machine: int, clock: int) -> int:
    """Return the first closure that has not passed by that instant."""
    closure = uint64(closures.by_clock[machine, _bucket(closures, clock)])
    while closures.reopens[closure] <= clock:
        closure += uint64(1)
    return closure


@kernel
def open_stretch(closures: ClosureArrays, unit: int, clock: int) -> tuple[int, int]:
    """Return from when until when a machine or resource is next open, which may be for no time."""
    closure = _coming_closure(closures, unit, clock)
    if closures.open_before[closure] + closures.closed_before[closure] <= clock:
        clock = closures.reopens[closure]
        closure += uint64(1)
    return clock, closures.open_before[closure] + closures.closed_before[closure]


@kernel
def after_work(closures: ClosureArrays, unit: int, clock: int, work: int) -> int:
    """Return when a machine or resource has had so much open time, from that instant on."""
    if not closures.has_closures or work == 0:
        return clock + work
    closure = _coming_closure(closures, unit, clock)
    done = min(clock - closures.closed_before[closure], closures.open_before[closure]) + work
    while closures.open_before[closure] < done:
        closure += uint64(1)
    return done + closures.closed_before[closure]


@kernel
def open_time_at(closures: ClosureArrays, machine: int, clock: int) -> int:
    """Return how long the machine has been open by that instant."""
    if not closures.has_closures:
        return clock
    closure = _coming_closure(closures, machine, clock)
    return min(clock - closures.closed_before[closure], closures.open_before[closure])


@kernel
def clock_at(closures: ClosureArrays, machine: int, open_time: int) -> int:
    """Return the open instant at which so much open time has passed."""
    if not closures.has_closures:
        return open_time
    return open_time + closures.closed_before[_next_closure(closures, machine, open_time)]


@kernel
def both_ready(closures: ClosureArrays, machine: int, job_ready: int, machine_ready: int) -> int:
    """Return the open time at which both the job and the machine are ready.

    That is when an operation starts, unless it must wait for a stretch that is long enough.
    """
    return max(open_time_at(closures, machine, job_ready), machine_ready)


@kernel
def earliest(
    closures: ClosureArrays, machine: int, job_ready: int, machine_ready: int, time: int
) -> tuple[int, int]:
    """Return an operation's start in open time, and its end by the clock.

    `job_ready` is by the clock. `machine_ready` is in open time, and includes the changeover.
    """
    start = both_ready(closures, machine, job_ready, machine_ready)
    if not closures.has_closures:
        return start, start + time
    if closures.pausing:
        # An operation that ends just as the machine closes does not wait for it to open.
        last_tick = min(time, 1)
        return start, clock_at(closures, machine, start + time - last_tick) + last_tick
    closure = _next_closure(closures, machine, start)
    while start + max(time, 1) > closures.open_before[closure]:
        start = closures.open_before[closure]
        closure += uint64(1)
    return start, start + time + closures.closed_before[closure]
