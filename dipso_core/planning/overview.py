"""What a planner wants to know of one schedule. In floats and arrays, as a page holds hundreds of schedules."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule

Floats = NDArray[np.float64]
TOLERANCE = 1e-9  # relative: below it, a difference of times is rounding


class Arrays:
    """Of a shop, shared by the overviews of its schedules."""

    def __init__(self, shop: Instance) -> None:
        self.shop, self.job, self.family = shop, np.array(shop.job_of), np.array(shop.family_of)
        self.due = np.array([np.nan if due is None else due for due in shop.due], float)
        options = [
            (operation * shop.machines + k, time)
            for operation, times in enumerate(shop.operations)
            for k, time in times
        ]
        self._keys, self._times = (
            np.array([key for key, _ in options]),
            np.array([time for _, time in options], float),
        )
        matrices = {
            id(matrix): np.array(matrix, float)
            for matrix in {id(m): m for m in shop.changeover if m}.values()
        }
        self.changeovers = [matrices.get(id(matrix)) for matrix in shop.changeover]
        self._clock, self._open_time = [], []
        for closed in shop.closed:
            edges = np.array([(0, 0), *closed], float).ravel()
            self._clock.append(edges)
            self._open_time.append(
                np.append(0, np.cumsum(np.diff(edges) * (np.arange(len(edges) - 1) % 2)))
            )

    def times(self, schedule: Schedule) -> Floats:
        """The time as scheduled, for work that was done on a machine that can no longer do it."""
        keys = np.arange(len(self.job)) * self.shop.machines + schedule.machine
        at = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[at] == keys, self._times[at], schedule.end - schedule.start)

    def open_time(self, machine: int, clock: Any) -> Floats:
        edges = self._clock[machine]
        return (
            np.interp(clock, edges, self._open_time[machine])
            + np.maximum(0, clock - edges[-1])
            + np.minimum(0, clock)
        )

    def clock(self, machine: int, open_time: Floats) -> Floats:
        """The open instant at which so much open time has passed."""
        at = np.maximum(
            0, np.searchsorted(self._open_time[machine], open_time + TOLERANCE, "right") - 1
        )
        return self._clock[machine][at] + open_time - self._open_time[machine][at]


class Overview:
    def __init__(self, arrays: Arrays, schedule: Schedule) -> None:
        self.arrays, self.shop, self.schedule = arrays, arrays.shop, schedule
        self.time = arrays.times(schedule)
        self.completion = schedule.end[np.cumsum([len(job) for job in self.shop.jobs]) - 1].astype(
            float
        )
        self.makespan = float(self.completion.max())
        lateness = np.nan_to_num(self.completion - arrays.due)
        self.late_by = np.where(lateness > TOLERANCE * np.abs(self.completion), lateness, 0)
        order = np.lexsort((schedule.end, schedule.start, schedule.machine))
        self.sequences = np.split(
            order, np.searchsorted(schedule.machine[order], np.arange(1, self.shop.machines))
        )
        self.changeover, self.changeover_start = np.zeros(
            (2, len(order))
        )  # before each operation, as late as it can be
        for machine, sequence in enumerate(self.sequences):
            if (matrix := arrays.changeovers[machine]) is not None and len(sequence):
                families, first = arrays.family[sequence], self.shop.set_up_for[machine]
                times = np.append(
                    0 if first is None else matrix[first, families[0]],
                    matrix[families[:-1], families[1:]],
                )
                starts = arrays.clock(
                    machine, arrays.open_time(machine, schedule.start[sequence]) - times
                )
                self.changeover[sequence], self.changeover_start[sequence] = times, starts

    @cached_property
    def work(self) -> Floats:
        """By machine, as are the next three."""
        return np.bincount(self.schedule.machine, self.time, self.shop.machines).astype(float)

    @cached_property
    def changeovers(self) -> Floats:
        return np.bincount(self.schedule.machine, self.changeover, self.shop.machines).astype(float)

    @cached_property
    def open_time(self) -> Floats:
        """Until all is done."""
        return np.array(
            [self.arrays.open_time(machine, self.makespan) for machine in range(self.shop.machines)]
        )

    @cached_property
    def utilisation(self) -> Floats:
        busy = self.work + self.changeovers
        return np.minimum(
            1, np.divide(busy, self.open_time, out=np.zeros_like(busy), where=self.open_time > 0)
        )

    @property
    def bottleneck(self) -> int:
        return int(np.lexsort((self.work, self.utilisation))[-1])
