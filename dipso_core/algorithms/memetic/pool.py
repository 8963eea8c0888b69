"""Good schedules for one weighting of the objectives, kept apart, and their children."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.particles.particle import Particle, particle_of
from dipso_core.kernels.shop import Ticks

JOB_SHIFT_SPREAD = 0.3  # as a share of the schedule's length


class Member(NamedTuple):
    value: float
    # By operation:
    start: Ticks
    machine: NDArray[np.uint32]


class Pool:
    """`job` gives each operation's job. The members are the rows of three arrays."""

    def __init__(
        self, job: NDArray[np.uint32], members: list[Member], least_distance: Callable[[], float]
    ) -> None:
        self.job = job
        self.jobs = int(job[-1]) + 1
        self.least_distance = least_distance
        self.values = np.array([member.value for member in members])
        self.starts = np.array([member.start for member in members])
        self.machines = np.array([member.machine for member in members])
        self.newcomers = dict(enumerate(members))  # by row, those that came since the last merge

    def __len__(self) -> int:
        return len(self.values)

    def crossed(self, one: int, other: int, kept: float, rng: np.random.Generator) -> Particle:
        """Return a child in which each job has its times and machines from one parent, as in IPOX.

        `kept` is the chance that this is the first parent.
        """
        parent = np.where(rng.random(self.jobs) < kept, one, other)[self.job]
        operations = np.arange(len(parent))
        start = self.starts[parent, operations]
        return particle_of(self.job, start, self.machines[parent, operations])

    def shifted(self, one: int, rng: np.random.Generator) -> Particle:
        """Return a member with one job moved in time."""
        start = self.starts[one]
        is_moved = self.job == rng.integers(self.jobs)
        shift = int(rng.normal() * JOB_SHIFT_SPREAD * start.max())
        return particle_of(self.job, np.where(is_moved, start + shift, start), self.machines[one])

    def swapped(self, one: int, rng: np.random.Generator) -> Particle:
        """Return a member with two jobs in each other's place in time."""
        first_job, second_job = rng.integers(self.jobs, size=2)
        in_first = self.job == first_job
        in_second = self.job == second_job
        start = self.starts[one].astype(float)
        shift = start[in_second].mean() - start[in_first].mean()
        start[in_first] += shift
        start[in_second] -= shift
        return particle_of(self.job, start, self.machines[one])

    def offer(self, member: Member) -> None:
        """Let a schedule compete with the nearest member if that is close, or else with the worst.

        The distance between two schedules is the mean difference of their starts.
        """
        if member.value > self.values.max():
            return
        distances = np.abs(self.starts - member.start).mean(axis=1)
        is_close = distances.min() <= self.least_distance()
        rival = int(distances.argmin() if is_close else self.values.argmax())
        if member.value <= self.values[rival]:
            self.values[rival], self.starts[rival], self.machines[rival] = member
            self.newcomers[rival] = member


def merge(pools: list[Pool]) -> None:
    """Offer all newcomers to the first of several workers' pools, and copy it to the others."""
    first, *others = pools
    for other in others:
        for member in other.newcomers.values():
            first.offer(member)
    for other in others:
        other.values = first.values.copy()
        other.starts = first.starts.copy()
        other.machines = first.machines.copy()
    for pool in pools:
        pool.newcomers = {}
