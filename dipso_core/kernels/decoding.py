"""From a particle to its objectives and its schedule."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .dominance import Point
from .intrinsics import halves, move, rarely
from .jit import entry, kernel, uint64
from .pairs import objectives, occupy
from .particle import Particle, gene
from .rng import Rng, below
from .shop import Shop


class Floor(NamedTuple):
    """The state of jobs and machines while a particle is decoded: three parts of one array, so one copy resets them."""

    machines: NDArray[np.int64]  # one row a machine: ready time, load
    job_ready: NDArray[np.int64]
    next_row: NDArray[np.int64]  # for each job, where its next operation begins in the flattened times
    state: NDArray[np.int64]
    at_time_zero: NDArray[np.int64]

    @classmethod
    def of(cls, shop: Shop) -> "Floor":
        jobs, machines = len(shop.first_operation) - 1, shop.times.shape[1]
        state = np.zeros(2 * (machines + jobs), np.int64)
        pairs, job_ready, next_row = np.split(state, [2 * machines, 2 * machines + jobs])
        next_row[:] = shop.first_operation[:-1].astype(np.int64) * machines
        return cls(pairs.reshape(machines, 2), job_ready, next_row, state, state.copy())


@kernel
def reset(floor: Floor) -> None:
    move(floor.at_time_zero, 0, floor.state, 0, len(floor.state))


@kernel
def random_machine(shop: Shop, operation: int, rng: Rng) -> int:
    """One of the machines that can run the operation."""
    first = shop.first_option[operation]
    return shop.option_machine[first + below(rng, shop.first_option[operation + 1] - first)]


@kernel
def evaluate(shop: Shop, particle: Particle, floor: Floor, rng: Rng) -> Point:
    """Start each operation, left to right, when its job and its machine are free.

    An operation on a machine that cannot run it is given a random one that can, in the particle too.
    """
    reset(floor)
    machines, job_ready, next_row = floor[:3]
    times = shop.times.flat
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        row = next_row[job]
        time = times[uint64(row + machine)]
        if rarely(time < 0):
            machine = random_machine(shop, int(~time), rng)
            particle[i] = gene(job, machine)
            time = times[uint64(row + machine)]
        next_row[job] = row + len(machines)
        occupy(job_ready, job, machines, machine, time)
    return objectives(machines)


@entry
def timetable(shop: Shop, particle: Particle, floor: Floor, table: NDArray[np.int64]) -> None:
    """Fill the rows of `table` with the machine, start and end of each operation of an evaluated particle."""
    reset(floor)
    machines, job_ready, next_operation = floor[:3]
    for job in range(len(next_operation)):
        next_operation[job] = shop.first_operation[job]
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        operation = next_operation[job]
        next_operation[job] += 1
        time = shop.times[operation, machine]
        occupy(job_ready, job, machines, machine, time)
        table[0, operation], table[1, operation], table[2, operation] = machine, job_ready[job] - time, job_ready[job]
