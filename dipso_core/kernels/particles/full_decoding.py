"""Decoding under all the terms of a real shop, for any objectives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import copy_range, halves, rarely
from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.previous import counts_moves, note
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, ShopArrays, Ticks
from dipso_core.kernels.terms import Sums, TermArrays, changeover_time, cost_of, point_of
from dipso_core.kernels.timing import clock_at, earliest
from dipso_core.model.support import REAL_SHOPS

from .mutation import random_machine
from .particle import Particle, ScheduleArrays, gene

SUPPORTS = REAL_SHOPS


class FullDecoder(NamedTuple):
    """The state of jobs and machines while a schedule is built, one operation at a time."""

    terms: TermArrays
    # By job:
    next_operation: NDArray[np.uint32]
    job_ready: Ticks
    # By machine:
    free: Ticks  # in open time
    family: NDArray[np.uint32]
    load: Ticks

    sums: Sums

    @classmethod
    def of(cls, shop: ShopArrays, terms: TermArrays) -> "FullDecoder":
        free, load = np.zeros((2, shop.times.shape[1]), np.int64)
        return cls(
            terms=terms,
            next_operation=shop.first_operation[:-1].copy(),
            job_ready=terms.release.copy(),
            free=free,
            family=terms.set_up_for.copy(),
            load=load,
            sums=Sums(),
        )


@kernel
def reset(shop: ShopArrays, decoder: FullDecoder) -> None:
    copy_range(shop.first_operation, 0, decoder.next_operation, 0, len(decoder.next_operation))
    copy_range(decoder.terms.release, 0, decoder.job_ready, 0, len(decoder.job_ready))
    for machine in range(len(decoder.free)):
        decoder.free[machine] = 0
        decoder.family[machine] = decoder.terms.set_up_for[machine]
        decoder.load[machine] = decoder.terms.load[machine]
    decoder.sums.changeover = decoder.sums.cost = 0


@kernel
def run_next(shop: ShopArrays, decoder: FullDecoder, job: int, machine: int) -> tuple[int, int]:
    """Run the job's next operation as early as it can.

    Return its start in open time, and its end by the clock.
    """
    terms = decoder.terms
    operation = decoder.next_operation[job]
    time = shop.times[operation, machine]
    family = terms.family[operation]
    changeover = changeover_time(terms, machine, decoder.family[machine], family)
    machine_ready = decoder.free[machine] + changeover
    start, end = earliest(terms.closures, machine, decoder.job_ready[job], machine_ready, time)
    decoder.job_ready[job] = end + terms.wait[operation]
    decoder.next_operation[job] = operation + 1
    decoder.free[machine] = start + time
    decoder.family[machine] = family
    decoder.load[machine] += time
    decoder.sums.changeover += changeover
    decoder.sums.cost += cost_of(terms, operation, machine)
    if counts_moves(terms.previous):
        note(terms.previous, operation, machine, start)
    return start, end


@routine
def evaluate(shop: ShopArrays, particle: Particle, decoder: FullDecoder, rng: Rng) -> Point:
    """Decode a particle, and repair each gene whose machine cannot run its operation."""
    reset(shop, decoder)
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        if rarely(shop.times[decoder.next_operation[job], machine] < 0):
            machine = random_machine(shop, decoder.next_operation[job], rng)
            particle[i] = gene(job, machine)
        run_next(shop, decoder, job, machine)
    return point_of(decoder.terms, decoder.job_ready, decoder.load, decoder.sums)


@kernel
def write_schedule(
    shop: ShopArrays, particle: Particle, decoder: FullDecoder, schedule: ScheduleArrays
) -> None:
    reset(shop, decoder)
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        operation = decoder.next_operation[job]
        start, end = run_next(shop, decoder, job, machine)
        schedule.machine[operation] = machine
        schedule.start[operation] = clock_at(decoder.terms.closures, machine, start)
        schedule.end[operation] = end
