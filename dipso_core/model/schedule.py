"""Where and when each operation runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .instance import Instance
from .needs import Crew
from .times import Time, without_float_noise

NOBODY = -1  # fills up a row of resources


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arrays with an entry for each operation, job by job.

    Attributes:
        machine: The machine that runs it, counted from 0.
        start: When it starts, in the instance's unit of time.
        end: When it ends, after any pauses.
        resources: A row with the worker or tool that meets each of its needs, which -1 fills up. In
            a shop without needs the rows are empty, as they are by default.
    """

    machine: NDArray[np.int64]
    start: NDArray[Any]
    end: NDArray[Any]
    resources: NDArray[np.int64] = field(default_factory=lambda: np.empty((0, 0), np.int64))

    def __post_init__(self) -> None:
        if len(self.resources) == 0:
            object.__setattr__(self, "resources", np.empty((np.size(self.machine), 0), np.int64))


class ScheduledOperation(NamedTuple):
    """One entry of a schedule, in exact times."""

    operation: int  # counted job by job
    machine: int
    start: Time
    end: Time
    place: str = ""  # in the file that it came from
    resources: Crew = ()


def in_units(ticks: NDArray[np.int64], scale: int) -> NDArray[Any]:
    """Whole times stay integers. Others become the nearest float, rounded once."""
    return ticks if scale == 1 else ticks / scale


def on_grid(value: Time | float, instance: Instance) -> Time:
    """The time that a float stands for: a whole number of ticks, if it is that but for rounding."""
    if instance.scale == 1 and value == int(value):
        return int(value)
    if isinstance(value, float):
        exact = without_float_noise(Fraction(str(value)))
    else:
        exact = Fraction(value)
    nearest = Fraction(round(exact * instance.scale), instance.scale)
    is_rounding_error = abs(nearest - exact) * 10**12 <= 1 + abs(exact)
    return nearest if is_rounding_error else exact


def exact_entries(instance: Instance, schedule: Schedule) -> list[ScheduledOperation]:
    def exact(times: NDArray[Any]) -> list[Time]:
        if times.dtype.kind == "i":
            return times.tolist()
        return [on_grid(time, instance) for time in times.tolist()]

    machines = np.asarray(schedule.machine, int).tolist()
    starts = exact(np.asarray(schedule.start))
    ends = exact(np.asarray(schedule.end))
    rows = enumerate(zip(machines, starts, ends, crews_of(schedule.resources), strict=True))
    return [
        ScheduledOperation(operation, machine, start, end, resources=crew)
        for operation, (machine, start, end, crew) in rows
    ]


def crews_of(resources: NDArray[Any]) -> list[Crew]:
    rows = np.asarray(resources, int).tolist()
    return [tuple(resource for resource in row if resource != NOBODY) for row in rows]


def resources_of(crews: Sequence[Crew], width: int = 0) -> NDArray[np.int64]:
    """A row for each crew, filled up to the longest one or to that width."""
    width = max([width, *map(len, crews)])
    rows = [[*crew, *[NOBODY] * (width - len(crew))] for crew in crews]
    return np.array(rows, np.int64).reshape(len(crews), width)


def schedule_of(entries: Iterable[ScheduledOperation]) -> Schedule:
    """Make a schedule from one entry for each operation."""
    _, machine, start, end, _, crews = zip(*sorted(entries), strict=True)
    is_whole = all(time.denominator == 1 for time in (*start, *end))
    kind = np.int64 if is_whole else np.float64
    times = np.array(start, kind), np.array(end, kind)
    return Schedule(np.array(machine, np.int64), *times, resources_of(crews))
