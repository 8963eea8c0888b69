"""Where the bars of a Gantt chart stand and where they are broken, on the page and in the plots."""

from bisect import bisect_left, bisect_right
from heapq import heappop, heappush

import numpy as np

from .model.exact_schedule import ExactSchedule
from .model.instance import Instance
from .model.schedule import Schedule
from .model.tick_columns import Indices

Period = tuple[float, float]


def lanes(instance: Instance, schedule: Schedule) -> Indices:
    """For each operation, the first lane of its machine in which it overlaps no other.

    Only an unlimited machine needs more lanes than one.
    """
    lane = np.zeros(len(schedule.machine), np.int64)
    for machine in instance.unlimited:
        operations = np.flatnonzero(schedule.machine == machine)
        taken: list[tuple[float, int]] = []  # until when, and which lane
        free: list[int] = []
        for operation in sorted(operations, key=schedule.start.__getitem__):
            while taken and taken[0][0] <= schedule.start[operation]:
                heappush(free, heappop(taken)[1])
            lane[operation] = heappop(free) if free else len(taken)
            heappush(taken, (schedule.end[operation], lane[operation]))
    return lane


def own_pauses(exact: ExactSchedule) -> dict[int, list[Period]]:
    """All pauses of those operations that do not simply stop whenever their machine is closed."""
    pauses = crew_pauses(exact)
    past = exact.instance.past
    if past is None:
        return pauses
    for operation, fact in past.under_way.items():
        closed = exact.instance.closed[fact.machine]
        so_far = [(since, min(until, past.now)) for since, until in closed if since < past.now]
        periods = [*(period for period in so_far if period[0] > fact.start), *fact.pauses]
        joined: list[Period] = []
        for since, until in periods:
            goes_on = joined and joined[-1][1] == float(since)  # across now
            joined.append((joined.pop()[0] if goes_on else float(since), float(until)))
        pauses[operation] = joined
    return pauses


def crew_pauses(exact: ExactSchedule) -> dict[int, list[Period]]:
    """All pauses of those operations that stop for a worker or tool while their machine is open.

    Those that have begun are left out, as today's shifts do not tell what happened to them.
    """
    holds = exact.holds
    has_stopped = (exact.open_end - exact.open_start > exact.work) & ~exact.has_begun
    letting_go: dict[int, list[tuple[int, int]]] = {}
    for at in np.flatnonzero(has_stopped[holds.row]):
        letting_go.setdefault(int(holds.row[at]), []).append((holds.end[at], holds.resource[at]))
    return {row: _pauses(exact, row, sorted(crew)) for row, crew in letting_go.items()}


def _pauses(exact: ExactSchedule, row: int, letting_go: list[tuple[int, int]]) -> list[Period]:
    """The closures of the machine and of all that is still held, as the crew leaves one by one."""
    staffing = exact.instance.in_ticks.staffing
    scale = exact.instance.scale
    ends, crew = zip(*letting_go, strict=True)
    pauses = []
    since = exact.start[row]
    for gone, until in enumerate([*ends, exact.right_end[row]]):
        calendar = staffing.calendar(int(exact.machine[row]), crew[gone:])
        first = bisect_right(calendar.reopenings, since)
        last = bisect_left(calendar.closed, (until,))
        for closing, reopening in calendar.closed[first:last]:
            pauses.append((float(max(closing, since) / scale), float(reopening / scale)))
        since = until
    return pauses
