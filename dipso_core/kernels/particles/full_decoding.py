"""Decoding under all the terms of a real shop, for any objectives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import halves, move, rarely
from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.terms import Sums, Terms, changeover_time, cost_of, point_of
from dipso_core.kernels.timing import Ticks, clock_at, earliest

from .mutation import random_machine
from .particle import Particle, Timetable, gene


class FullDecoder(NamedTuple):
    """Jobs and machines while a particle is decoded."""

    terms: Terms
    next_operation: NDArray[np.uint32]  # these two by job
    job_ready: Ticks
    free: Ticks  # these three by machine; this one in open time
    family: NDArray[np.uint32]
    load: Ticks
    sums: Sums

    @classmethod
    def of(cls, shop: Shop, terms: Terms) -> "FullDecoder":
        free, load = np.zeros((2, shop.times.shape[1]), np.int64)
        jobs = shop.first_operation[:-1].copy(), terms.release.copy()
        return cls(terms, *jobs, free, terms.set_up_for.copy(), load, Sums())


@kernel
def reset(shop: Shop, decoder: FullDecoder) -> None:
    move(shop.first_operation, 0, decoder.next_operation, 0, len(decoder.next_operation))
    move(decoder.terms.release, 0, decoder.job_ready, 0, len(decoder.job_ready))
    for machine in range(len(decoder.free)):
        decoder.free[machine], decoder.family[machine] = 0, decoder.terms.set_up_for[machine]
        decoder.load[machine] = decoder.terms.load[machine]
    decoder.sums.changeover = decoder.sums.cost = 0


@kernel
def run_next(shop: Shop, decoder: FullDecoder, job: int, machine: int) -> tuple[int, int]:
    """Run the job's next operation as early as it can. Return its start in open time, and its end."""
    terms, operation = decoder.terms, decoder.next_operation[job]
    time, family = shop.times[operation, machine], terms.family[operation]
    changeover = changeover_time(terms, machine, decoder.family[machine], family)
    start, end = earliest(
        terms.calendars, machine, decoder.job_ready[job], decoder.free[machine] + changeover, time
    )
    decoder.next_operation[job], decoder.job_ready[job] = operation + 1, end + terms.wait[operation]
    decoder.free[machine], decoder.family[machine] = start + time, family
    decoder.load[machine] += time
    decoder.sums.changeover += changeover
    decoder.sums.cost += cost_of(terms, operation, machine)
    return start, end


@routine
def evaluate(shop: Shop, particle: Particle, decoder: FullDecoder, rng: Rng) -> Point:
    reset(shop, decoder)
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        if rarely(shop.times[decoder.next_operation[job], machine] < 0):
            machine = random_machine(shop, decoder.next_operation[job], rng)
            particle[i] = gene(job, machine)
        run_next(shop, decoder, job, machine)
    return point_of(decoder.terms, decoder.job_ready, decoder.load, decoder.sums)


@kernel
def timetable(shop: Shop, particle: Particle, decoder: FullDecoder, table: Timetable) -> None:
    reset(shop, decoder)
    for i in range(len(particle)):
        job, machine = halves(particle, i)
        operation = decoder.next_operation[job]
        start, table.end[operation] = run_next(shop, decoder, job, machine)
        table.machine[operation], table.start[operation] = (
            machine,
            clock_at(decoder.terms.calendars, machine, start),
        )
