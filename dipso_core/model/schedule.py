"""Where and when each operation runs."""

from collections.abc import Iterable, Iterator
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
    place: str = ""  # in the file that it came from


def in_units(ticks: NDArray[np.int64], scale: int) -> NDArray[Any]:
    """Whole times stay integers. Others become the nearest float, rounded once."""
    return ticks if scale == 1 else ticks / scale


def on_grid(value: Time | float, instance: Instance) -> Time:
    """The time that a float stands for: a whole number of ticks if it is within rounding error of one."""
    if instance.scale == 1 and value == int(value):
        return int(value)
    exact = (
        without_float_noise(Fraction(str(value))) if isinstance(value, float) else Fraction(value)
    )
    nearest = Fraction(round(exact * instance.scale), instance.scale)
    return nearest if abs(nearest - exact) * 10**12 <= 1 + abs(exact) else exact


def exact_entries(instance: Instance, schedule: Schedule) -> list[ScheduledOperation]:
    def exact(times: NDArray[Any]) -> list[Time]:
        return (
            times.tolist()
            if times.dtype.kind == "i"
            else [on_grid(time, instance) for time in times.tolist()]
        )

    machines = np.asarray(schedule.machine, int).tolist()
    start, end = np.asarray(schedule.start), np.asarray(schedule.end)
    return list(map(ScheduledOperation, range(len(machines)), machines, exact(start), exact(end)))


def schedule_of(entries: Iterable[ScheduledOperation]) -> Schedule:
    """From one entry for each operation."""
    _, machine, start, end, _ = zip(*sorted(entries), strict=True)
    kind = np.int64 if all(time.denominator == 1 for time in (*start, *end)) else np.float64
    return Schedule(np.array(machine, np.int64), np.array(start, kind), np.array(end, kind))


def machine_sequences(
    instance: Instance, entries: Iterable[ScheduledOperation]
) -> dict[int, list[ScheduledOperation]]:
    """Each machine's operations by start."""
    sequences: dict[int, list[ScheduledOperation]] = {}
    for entry in sorted(entries, key=lambda entry: (entry.machine, entry.start, entry.end)):
        if instance.occupies(entry.machine, entry.end - entry.start):
            sequences.setdefault(entry.machine, []).append(entry)
    return sequences


def changeovers(
    instance: Instance, entries: Iterable[ScheduledOperation]
) -> Iterator[tuple[ScheduledOperation | None, ScheduledOperation, Time]]:
    """Each one that takes time: the operations before and after it, and that time."""
    for machine, sequence in machine_sequences(
        instance, (e for e in entries if instance.changeover[e.machine])
    ).items():
        for before, after in zip([None, *sequence], sequence, strict=False):
            if time := instance.changeover_time(
                machine, before.operation if before else None, after.operation
            ):
                yield before, after, time
