"""Good schedules for one weighting of the objectives, kept apart from each other, and their children."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.particles.particle import Particle, particle_of

JOB_SHIFT_SPREAD = 0.3  # of the schedule's length


class Member(NamedTuple):
    value: float
    start: NDArray[np.int64]  # these two by operation
    machine: NDArray[np.uint32]


class Pool:
    def __init__(
        self, job: NDArray[np.uint32], members: list[Member], least_distance: Callable[[], float]
    ) -> None:
        self.job, self.jobs, self.least_distance = job, int(job[-1]) + 1, least_distance
        self.values, self.starts, self.machines = (
            np.array(column) for column in zip(*members, strict=True)
        )
        self.news = dict(enumerate(members))  # the members that came since the last merge, by place

    def __len__(self) -> int:
        return len(self.values)

    def crossed(self, one: int, other: int, kept: float, rng: np.random.Generator) -> Particle:
        """As in IPOX, each job keeps its times and machines from one parent."""
        parent = np.where(rng.random(self.jobs) < kept, one, other)[self.job]
        operations = np.arange(len(parent))
        return particle_of(
            self.job, self.starts[parent, operations], self.machines[parent, operations]
        )

    def shifted(self, one: int, rng: np.random.Generator) -> Particle:
        """With one job moved in time."""
        start, is_moved = self.starts[one], self.job == rng.integers(self.jobs)
        shift = int(rng.normal() * JOB_SHIFT_SPREAD * start.max())
        return particle_of(self.job, start + is_moved * shift, self.machines[one])

    def swapped(self, one: int, rng: np.random.Generator) -> Particle:
        """With two jobs in each other's place in time."""
        start, (first, second) = (
            self.starts[one],
            (self.job == job for job in rng.integers(self.jobs, size=2)),
        )
        shift = start[second].mean() - start[first].mean()
        return particle_of(self.job, start + shift * first - shift * second, self.machines[one])

    def offer(self, member: Member) -> None:
        """It competes with the nearest member if their starts differ by little on average, or else with the worst."""
        if member.value <= self.values.max():
            distances = np.abs(self.starts - member.start).mean(axis=1)
            rival = (
                distances.argmin()
                if distances.min() <= self.least_distance()
                else self.values.argmax()
            )
            if member.value <= self.values[rival]:
                self.values[rival], self.starts[rival], self.machines[rival] = member
                self.news[int(rival)] = member


def merge(pools: list[Pool]) -> None:
    """Make the pools of several workers one again."""
    first, *others = pools
    for other in others:
        for member in other.news.values():
            first.offer(member)
    for pool in pools:
        pool.values, pool.starts, pool.machines = (
            first.values.copy(),
            first.starts.copy(),
            first.machines.copy(),
        )
        pool.news = {}
