"""Turns weekly shifts and closures into closed periods, for as long as a plan can last."""

import math
from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction

from dipso_core.formats.instance.draft import Step, check_size_at
from dipso_core.formats.source import Source
from dipso_core.model.clock import SECONDS, Clock, in_unit
from dipso_core.model.times import Time, exact_time

from .closures import ClosureRow
from .machines import MachineRow
from .shifts import WEEK, WeeklyShifts, breaks, merged
from .times import midnight_of

Period = tuple[Time, Time]

# The calendar lasts so many times the heaviest load that a machine can get plus the longest job.
_MARGIN = 4
_SPARE_WEEKS = 26


def weeks_needed(
    jobs: Sequence[Sequence[Step]],
    machines: Sequence[MachineRow],
    clock: Clock,
    ready: Time,
    changeover: Time,
) -> int:
    """Return a number of weeks within which even a poor schedule ends, with room to spare.

    That supposes that no work begins until `ready`, and that each operation needs this changeover.
    """
    week = in_unit(timedelta(weeks=1), clock.unit)
    slowdowns = [_slowdown(machine.shifts) for machine in machines]
    loads = [0.0] * len(machines)
    longest_job = 0.0
    for steps in jobs:
        spans = []
        for step in steps:
            longest_step = 0.0
            for machine, time in step.times.items():
                elapsed = float(time + changeover) * slowdowns[machine]
                loads[machine] += elapsed
                longest_step = max(longest_step, elapsed)
            # An operation may also have to wait for its machine's next shift.
            spans.append(longest_step + week / 2)
        longest_job = max(longest_job, sum(spans))
    end = ready + _MARGIN * max(loads) + _MARGIN * longest_job
    return math.ceil(end / week) + _SPARE_WEEKS


def closed_periods(
    source: Source,
    machines: Sequence[MachineRow],
    closures: Sequence[Sequence[ClosureRow]],
    clock: Clock | None,
    weeks: int,
) -> list[list[Period]]:
    """Return each machine's closures, joined with the breaks in so many weeks of its shifts."""
    shifts_a_week = sum(len(machine.shifts or ()) for machine in machines)
    check_size_at(source, None, closures=weeks * shifts_a_week)
    breaks_by_shifts: dict[tuple[tuple[int, int], ...], list[Period]] = {}
    closed = []
    for machine, own_closures in zip(machines, closures, strict=True):
        periods: list[Period] = []
        if machine.shifts and clock:
            key = tuple(machine.shifts)
            if key not in breaks_by_shifts:
                breaks_by_shifts[key] = _breaks(machine.shifts, clock, weeks)
            periods += breaks_by_shifts[key]
        periods += [(closure.since, closure.until) for closure in own_closures]
        closed.append(merged((max(0, since), until) for since, until in periods))
    return closed


def _slowdown(shifts: WeeklyShifts | None) -> float:
    """Return how many hours pass, on average, for each hour in which a machine is open."""
    if not shifts:
        return 1.0
    return WEEK / sum(until - since for since, until in shifts)


def _breaks(shifts: WeeklyShifts, clock: Clock, weeks: int) -> list[Period]:
    """Return the breaks as the shop's times, from the Monday of the week in which it starts."""
    monday = clock.time(midnight_of(clock.start) - timedelta(days=clock.start.weekday()))
    minute = exact_time(Fraction(60, SECONDS[clock.unit]))
    # The first week begins before the start, and the last has no break after its last shift.
    return [
        (monday + since * minute, monday + until * minute)
        for since, until in breaks(shifts, weeks + 2)
    ]
