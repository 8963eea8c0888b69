"""Where and when each operation runs."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .instance import Instance
from .times import Time, without_float_noise


@dataclass(frozen=True, eq=False)
class Schedule:
    """One entry an operation, in job order. Machines count from 0, and times are in the instance's unit."""

    machine: NDArray[np.int64]
    start: NDArray[Any]
    end: NDArray[Any]


class ScheduledOperation(NamedTuple):
    """One entry of a schedule, in exact times."""

    operation: int  # in job order
    machine: int
    start: Time
    end: Time
    line: int | None = None  # of the file that it came from


def in_units(ticks: NDArray[np.int64], scale: int) -> NDArray[Any]:
    """Whole times stay integers. Others become the nearest float, rounded once."""
    return ticks if scale == 1 else ticks / scale


def on_grid(value: Time | float, instance: Instance) -> Time:
    """The time that a float stands for: a whole number of ticks if it is within rounding error of one."""
    if instance.scale == 1 and value == int(value):
        return int(value)
    exact = without_float_noise(Fraction(str(value))) if isinstance(value, float) else Fraction(value)
    nearest = Fraction(round(exact * instance.scale), instance.scale)
    return nearest if abs(nearest - exact) * 10**12 <= 1 + abs(exact) else exact


def exact_entries(instance: Instance, schedule: Schedule) -> list[ScheduledOperation]:
    columns = (np.asarray(column).tolist() for column in (schedule.machine, schedule.start, schedule.end))
    return [
        ScheduledOperation(operation, int(machine), on_grid(start, instance), on_grid(end, instance))
        for operation, (machine, start, end) in enumerate(zip(*columns, strict=True))
    ]
