"""Solutions as users' algorithms hold them: an order of jobs, and each operation's machine."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import copy_range, rarely
from dipso_core.kernels.compiler.jit import (
    by_decoder,
    entry,
    int64,
    kernel,
    routine,
    uint32,
    uint64,
)
from dipso_core.kernels.compiler.simd_decoding import objectives, occupy
from dipso_core.kernels.rng import Rng, chance
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.terms import point_of

from . import building, plain_decoding
from .building import RealDecoder
from .crossover import CrossoverBuffers, cross
from .decoding import Decoder
from .mutation import mutate, random_machine, randomise
from .particle import Particle, gene, job_of, machine_of
from .plain_decoding import PlainDecoder

Batch = NDArray[np.int32]  # [solution, ORDER or MACHINES, position or operation]
ORDER = 0
MACHINES = 1
INVALID = -1  # stands for the first objective of an invalid solution


class Workspace(NamedTuple):
    next_operation: NDArray[np.uint32]  # by job
    particles: NDArray[np.uint32]  # two parents and a child
    buffers: CrossoverBuffers

    @classmethod
    def of(cls, shop: ShopArrays) -> "Workspace":
        return cls(
            next_operation=shop.first_operation[:-1].copy(),
            particles=np.zeros((3, len(shop.job)), np.uint32),
            buffers=CrossoverBuffers.of(shop),
        )


def counting_operations(decoder: Decoder, shop: ShopArrays) -> Decoder:
    """Adapt a decoder to `decode`, for which its place in each job must be an operation."""
    return PlainDecoder.of(shop, row_length=1) if isinstance(decoder, PlainDecoder) else decoder


@kernel
def _reset_plain(shop: ShopArrays, decoder: PlainDecoder) -> None:
    plain_decoding.reset(decoder)


@kernel
def _reset_real(shop: ShopArrays, decoder: RealDecoder) -> None:
    building.reset(shop, decoder)


@kernel
def _next_plain(decoder: PlainDecoder, job: int) -> int:
    return uint64(decoder.next_row[job])


@kernel
def _next_real(decoder: RealDecoder, job: int) -> int:
    return uint64(decoder.next_operation[job])


@kernel
def _end_plain(shop: ShopArrays, decoder: PlainDecoder, job: int) -> int:
    """Running on into the next job does no harm here, and is found out in the end."""
    return uint64(len(shop.job))


@kernel
def _end_real(shop: ShopArrays, decoder: RealDecoder, job: int) -> int:
    return uint64(shop.first_operation[job + 1])


@kernel
def _run_plain(
    _: ShopArrays, decoder: PlainDecoder, job: int, operation: int, machine: int, time: int
) -> None:
    decoder.next_row[job] = operation + uint64(1)
    occupy(decoder.job_ready, job, decoder.machines, machine, time)


@kernel
def _run_real(
    shop: ShopArrays, decoder: RealDecoder, job: int, _: int, machine: int, __: int
) -> None:
    building.run_next(shop, decoder, job, machine)


@kernel
def _plain_point(decoder: PlainDecoder) -> Point:
    return objectives(decoder.machines)


@kernel
def _real_point(decoder: RealDecoder) -> Point:
    return point_of(decoder.terms, decoder.job_ready, decoder.load, decoder.sums)


_reset = by_decoder(_reset_plain, _reset_real)
_next_operation = by_decoder(_next_plain, _next_real)
_end_of_job = by_decoder(_end_plain, _end_real)
_run = by_decoder(_run_plain, _run_real)
_point = by_decoder(_plain_point, _real_point)


@kernel
def decode(shop: ShopArrays, batch: Batch, row: int, decoder: Decoder) -> Point:
    """Return the objectives of one solution, or INVALID in place of the first."""
    order = batch[row, ORDER]
    machine_by_operation = batch[row, MACHINES]
    times = shop.times.flat
    machines = uint64(shop.times.shape[1])
    _reset(shop, decoder)
    for i in range(len(order)):
        job = uint32(order[i])  # as unsigned, a negative number is too large
        if rarely(job >= len(decoder.job_ready)):
            return INVALID, 0, 0
        operation = _next_operation(decoder, job)
        if rarely(operation >= _end_of_job(shop, decoder, job)):
            return INVALID, 0, 0
        machine = uint32(machine_by_operation[operation])
        if rarely(machine >= machines):
            return INVALID, 0, 0
        time = times[operation * machines + machine]
        if rarely(time < 0):
            return INVALID, 0, 0
        _run(shop, decoder, job, operation, machine, time)
    # Each job must have appeared once for each of its operations.
    for j in range(len(decoder.job_ready)):
        if rarely(_next_operation(decoder, j) != shop.first_operation[uint64(j + 1)]):
            return INVALID, 0, 0
    return _point(decoder)


@routine
def to_particle(
    shop: ShopArrays, batch: Batch, row: int, particle: Particle, space: Workspace
) -> bool:
    """Encode one solution as a particle, and return whether it is valid."""
    next_operation = space.next_operation
    copy_range(shop.first_operation, 0, next_operation, 0, len(next_operation))
    for i in range(len(particle)):
        job = batch[row, ORDER, i]
        if not 0 <= job < len(next_operation):
            return False
        operation = next_operation[job]
        if operation == shop.first_operation[job + 1]:
            return False
        machine = batch[row, MACHINES, operation]
        if not 0 <= machine < shop.times.shape[1] or shop.times[operation, machine] < 0:
            return False
        particle[i] = gene(job, machine)
        next_operation[job] += 1
    return True


@routine
def _from_particle(
    shop: ShopArrays, particle: Particle, batch: Batch, row: int, space: Workspace, rng: Rng
) -> None:
    """Write a particle as a solution, repairing its machines as decoding does."""
    next_operation = space.next_operation
    copy_range(shop.first_operation, 0, next_operation, 0, len(next_operation))
    for i in range(len(particle)):
        job = job_of(particle[i])
        machine = int64(machine_of(particle[i]))
        operation = next_operation[job]
        next_operation[job] += 1
        if shop.times[operation, machine] < 0:
            machine = int64(random_machine(shop, operation, rng))
        batch[row, ORDER, i] = job
        batch[row, MACHINES, operation] = machine


@entry
def randomise_all(shop: ShopArrays, batch: Batch, space: Workspace, rng: Rng) -> None:
    for row in range(len(batch)):
        randomise(shop, space.particles[0], rng)
        _from_particle(shop, space.particles[0], batch, row, space, rng)


@entry
def mutate_all(shop: ShopArrays, batch: Batch, rate: float, space: Workspace, rng: Rng) -> bool:
    """Mutate that share of the solutions in place. Return whether those were valid."""
    for row in range(len(batch)):
        if chance(rng, rate):
            if not to_particle(shop, batch, row, space.particles[0], space):
                return False
            mutate(space.particles[0], shop.times.shape[1], True, rng)
            _from_particle(shop, space.particles[0], batch, row, space, rng)
    return True


@entry
def cross_all(
    shop: ShopArrays, batch: Batch, mates: Batch, p_dx: float, space: Workspace, rng: Rng
) -> bool:
    """Replace each solution by a child of it and its mate. Return whether all were valid."""
    first = space.particles[0]
    second = space.particles[1]
    child = space.particles[2]
    for row in range(len(batch)):
        if not to_particle(shop, batch, row, first, space):
            return False
        if not to_particle(shop, mates, row, second, space):
            return False
        cross(first, second, p_dx, child, space.buffers, rng)
        _from_particle(shop, child, batch, row, space, rng)
    return True
