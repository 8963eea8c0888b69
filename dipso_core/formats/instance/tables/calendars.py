"""Weekly shifts and closures as closed periods, for as long as a plan can last."""

import math
from collections.abc import Sequence
from datetime import timedelta
from fractions import Fraction

from dipso_core.formats.instance.draft import Step, check_size_at
from dipso_core.formats.source import Source
from dipso_core.model.clock import SECONDS, Clock, in_unit
from dipso_core.model.times import Time, exact_time

from .machines import Machine
from .shifts import WEEK, breaks, merged

SPARE_WEEKS = 26
MARGIN = 4  # times the heaviest load that a machine can get, and the longest job


def weeks_needed(
    jobs: Sequence[Sequence[Step]],
    machines: Sequence[Machine],
    clock: Clock,
    ready: Time,
    between: Time,
) -> int:
    """From when all is `ready`, with so much `between` any two operations. Even a poor schedule ends well before."""
    week = in_unit(timedelta(weeks=1), clock.unit)
    pace = [
        WEEK / sum(until - since for since, until in machine.shifts or [(0, WEEK)])
        for machine in machines
    ]
    load, longest = [0.0] * len(machines), 0.0
    for steps in jobs:
        for step in steps:
            for machine, time in step.times.items():
                load[machine] += float(time + between) * pace[machine]
        longest = max(
            longest,
            sum(
                max(float(time + between) * pace[k] for k, time in step.times.items()) + week / 2
                for step in steps
            ),
        )
    return math.ceil((ready + MARGIN * max(load) + MARGIN * longest) / week) + SPARE_WEEKS


def closed_periods(
    source: Source, machines: Sequence[Machine], clock: Clock | None, weeks: int
) -> list[list[tuple[Time, Time]]]:
    check_size_at(
        source, None, closures=weeks * sum(len(machine.shifts or ()) for machine in machines)
    )
    between_shifts = {
        tuple(machine.shifts): _breaks(machine.shifts, clock, weeks)
        for machine in machines
        if machine.shifts and clock
    }
    closed = []
    for machine in machines:
        periods = [
            *between_shifts.get(tuple(machine.shifts or ()), []),
            *((a, b) for a, b, _ in machine.closures),
        ]
        closed.append(merged((max(0, since), until) for since, until in periods))
    return closed


def _breaks(shifts: list[tuple[int, int]], clock: Clock, weeks: int) -> list[tuple[Time, Time]]:
    midnight = clock.start.replace(hour=0, minute=0, second=0, microsecond=0)
    monday, minute = (
        clock.time(midnight - timedelta(days=midnight.weekday())),
        exact_time(Fraction(60, SECONDS[clock.unit])),
    )
    return [
        (monday + since * minute, monday + until * minute)
        for since, until in breaks(shifts, weeks + 2)
    ]
