"""The paper's decoding, for its own shops and objectives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import copy_range, halves, rarely
from dipso_core.kernels.compiler.jit import kernel, uint64
from dipso_core.kernels.compiler.simd_decoding import objectives, occupy
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.model.support import PLAIN_SHOPS

from .mutation import random_machine
from .particle import Particle, ScheduleArrays, gene

READY = 0  # a machine's row holds its ready time, then its load

SUPPORTS = PLAIN_SHOPS


class PlainDecoder(NamedTuple):
    """The state of jobs and machines while a particle is decoded.

    The first three arrays are parts of `whole`, so that one copy resets them.
    `next_row` saves a multiplication for each gene, without which DIPSO takes 2% longer on 10×10
    and 6% on mk10.
    """

    machines: NDArray[np.int64]  # one row a machine
    job_ready: NDArray[np.int64]
    next_row: NDArray[np.int64]  # by job, where its next operation begins in the flattened times
    whole: NDArray[np.int64]
    at_time_zero: NDArray[np.int64]

    @classmethod
    def of(cls, shop: ShopArrays, row_length: int | None = None) -> "PlainDecoder":
        """With a `row_length` of 1, `next_row` counts operations."""
        jobs = len(shop.first_operation) - 1
        machines = shop.times.shape[1]
        whole = np.zeros(2 * (machines + jobs), np.int64)
        pairs, job_ready, next_row = np.split(whole, [2 * machines, 2 * machines + jobs])
        next_row[:] = shop.first_operation[:-1].astype(np.int64) * (row_length or machines)
        return cls(pairs.reshape(machines, 2), job_ready, next_row, whole, whole.copy())


@kernel
def reset(decoder: PlainDecoder) -> None:
    copy_range(decoder.at_time_zero, 0, decoder.whole, 0, len(decoder.whole))


@kernel
def evaluate(shop: ShopArrays, particle: Particle, decoder: PlainDecoder, rng: Rng) -> Point:
    """Start each operation, left to right, when its job and its machine are free.

    A gene whose machine cannot run its operation is repaired, with a random machine that can.
    """
    reset(decoder)
    machines, job_ready, next_row, _, _ = decoder
    times = shop.times.flat
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        row = next_row[job]
        time = times[uint64(row + machine)]
        if rarely(time < 0):
            operation = int(~time)
            machine = random_machine(shop, operation, rng)
            particle[i] = gene(job, machine)
            time = times[uint64(row + machine)]
        next_row[job] = row + len(machines)
        occupy(job_ready, job, machines, machine, time)
    return objectives(machines)


@kernel
def write_schedule(
    shop: ShopArrays, particle: Particle, decoder: PlainDecoder, schedule: ScheduleArrays
) -> None:
    reset(decoder)
    machines, job_ready, next_operation, _, _ = decoder
    for job in range(len(next_operation)):
        next_operation[job] = shop.first_operation[job]
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        operation = next_operation[job]
        next_operation[job] += 1
        time = shop.times[operation, machine]
        occupy(job_ready, job, machines, machine, time)
        schedule.machine[operation] = machine
        schedule.start[operation] = job_ready[job] - time
        schedule.end[operation] = job_ready[job]
