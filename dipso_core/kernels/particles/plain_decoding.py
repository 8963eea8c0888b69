"""The paper's decoding, for its own shops and objectives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import halves, move, rarely
from dipso_core.kernels.compiler.jit import kernel, uint64
from dipso_core.kernels.compiler.simd_decoding import objectives, occupy
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, Shop

from .mutation import random_machine
from .particle import Particle, Timetable, gene

READY = 0  # a machine's row holds its ready time, then its load


class PlainDecoder(NamedTuple):
    """Jobs and machines while a particle is decoded: three parts of one array, so that one copy resets them."""

    machines: NDArray[np.int64]  # one row a machine
    job_ready: NDArray[np.int64]
    next_row: NDArray[
        np.int64
    ]  # for each job, where its next operation begins in the flattened times
    whole: NDArray[np.int64]
    at_time_zero: NDArray[np.int64]

    @classmethod
    def of(cls, shop: Shop, row_length: int | None = None) -> "PlainDecoder":
        jobs, machines = len(shop.first_operation) - 1, shop.times.shape[1]
        state = np.zeros(2 * (machines + jobs), np.int64)
        pairs, job_ready, next_row = np.split(state, [2 * machines, 2 * machines + jobs])
        next_row[:] = shop.first_operation[:-1].astype(np.int64) * (row_length or machines)
        return cls(pairs.reshape(machines, 2), job_ready, next_row, state, state.copy())


@kernel
def reset(decoder: PlainDecoder) -> None:
    move(decoder.at_time_zero, 0, decoder.whole, 0, len(decoder.whole))


@kernel
def evaluate(shop: Shop, particle: Particle, decoder: PlainDecoder, rng: Rng) -> Point:
    """Start each operation, left to right, when its job and its machine are free.

    An operation on a machine that cannot run it is given a random one that can, in the particle too.
    """
    reset(decoder)
    machines, job_ready, next_row = decoder.machines, decoder.job_ready, decoder.next_row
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


@kernel
def timetable(shop: Shop, particle: Particle, decoder: PlainDecoder, table: Timetable) -> None:
    """Write the schedule of an evaluated particle into the table."""
    reset(decoder)
    machines, job_ready, next_operation = decoder.machines, decoder.job_ready, decoder.next_row
    for job in range(len(next_operation)):
        next_operation[job] = shop.first_operation[job]
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        operation = next_operation[job]
        next_operation[job] += 1
        time = shop.times[operation, machine]
        occupy(job_ready, job, machines, machine, time)
        table.machine[operation] = machine
        table.start[operation], table.end[operation] = job_ready[job] - time, job_ready[job]
