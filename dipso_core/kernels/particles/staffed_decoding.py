"""Decoding for shops with workers, tools, assemblies, earliest starts or unlimited machines.

An operation whose turn comes before all its predecessors have run is put off until they have.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import copy_range, halves, rarely
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.placing import Frontier, occupy, try_mode
from dipso_core.kernels.previous import counts_moves, note
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, ShopArrays, Ticks
from dipso_core.kernels.staff import NO_MODE, Records, StaffArrays, mode_at
from dipso_core.kernels.terms import Sums, TermArrays, point_of
from dipso_core.model.limits import MAX_NEEDS
from dipso_core.model.support import STAFFED_SHOPS

from .mutation import random_machine
from .particle import Particle, ScheduleArrays, gene

SUPPORTS = STAFFED_SHOPS
BLOCKED = 2**60  # when a job is ready whose next operation lacks a predecessor

PLACED = np.dtype(
    [
        ("ready", np.int64),  # by those of its predecessors that have run
        ("start", np.int64),
        ("end", np.int64),
        ("mode", np.uint32),
        ("missing", np.uint32),  # predecessors that have not run, and its own turn
    ],
    align=True,
)


class StaffedDecoder(NamedTuple):
    terms: TermArrays
    staff: StaffArrays
    frontier: Frontier
    # By job:
    next_operation: NDArray[np.uint32]
    job_ready: Ticks  # in the end, when it is complete
    # By machine:
    family: NDArray[np.uint32]  # the frontier's
    load: Ticks
    # By operation:
    placed: Records
    crews: NDArray[np.uint32]

    order: NDArray[np.uint32]  # in which the operations have run
    run: NDArray[np.int64]  # holds how many have
    sums: Sums

    @classmethod
    def of(cls, shop: ShopArrays, terms: TermArrays, staff: StaffArrays) -> "StaffedDecoder":
        operations = len(shop.job)
        frontier = Frontier.of(terms)
        return cls(
            terms=terms,
            staff=staff,
            frontier=frontier,
            next_operation=shop.first_operation[:-1].copy(),
            job_ready=terms.release.copy(),
            family=frontier.family,
            load=terms.load.copy(),
            placed=np.zeros(operations, PLACED),
            crews=np.zeros((operations, MAX_NEEDS), np.uint32),
            order=np.zeros(operations, np.uint32),
            run=np.zeros(1, np.int64),
            sums=Sums(),
        )


@routine
def reset(shop: ShopArrays, decoder: StaffedDecoder) -> None:
    terms = decoder.terms
    staff = decoder.staff
    for unit in range(len(decoder.frontier.free)):
        decoder.frontier.free[unit] = 0
    copy_range(terms.set_up_for, 0, decoder.family, 0, len(decoder.family))
    copy_range(terms.load, 0, decoder.load, 0, len(decoder.load))
    first = staff.predecessors.first
    for operation in range(len(decoder.placed)):
        decoder.placed[operation].ready = staff.earliest[operation]
        decoder.placed[operation].missing = 1 + first[operation + 1] - first[operation]
    for job in range(len(decoder.job_ready)):
        decoder.next_operation[job] = shop.first_operation[job]
        _note_if_next(shop, decoder, shop.first_operation[job])
    decoder.sums.changeover = decoder.sums.cost = decoder.run[0] = 0


@routine
def run_next(shop: ShopArrays, decoder: StaffedDecoder, job: int, column: int) -> None:
    """Give the job's next operation its turn, and run all that can then run."""
    operation = decoder.next_operation[job]
    decoder.next_operation[job] = operation + 1
    decoder.job_ready[job] = BLOCKED
    placed = decoder.placed
    placed[operation].mode = mode_at(decoder.staff, operation, column)
    placed[operation].missing -= 1
    if placed[operation].missing:
        return
    successors = decoder.staff.successors
    at = decoder.run[0]
    decoder.order[at] = operation
    decoder.run[0] += 1
    while at < decoder.run[0]:
        operation = decoder.order[uint64(at)]
        at += 1
        ready = _run(shop, decoder, operation) + decoder.terms.wait[operation]
        for arc in range(successors.first[operation], successors.first[operation + 1]):
            successor = successors.items[uint64(arc)]
            placed[successor].ready = max(placed[successor].ready, ready)
            placed[successor].missing -= 1
            _note_if_next(shop, decoder, successor)
            if placed[successor].missing == 0:
                decoder.order[decoder.run[0]] = successor
                decoder.run[0] += 1


@kernel
def _run(shop: ShopArrays, decoder: StaffedDecoder, operation: int) -> int:
    """Place an operation whose predecessors have run, and return its end."""
    terms, staff, frontier = decoder[:3]
    placed = decoder.placed[operation]
    mode = int64(placed.mode)
    way = staff.modes[placed.mode]
    start, end, changeover = try_mode(terms, staff, frontier, int64(operation), mode, placed.ready)
    occupy(terms, staff, frontier, int64(operation), mode, end)
    placed.start = start
    placed.end = end
    for i in range(way.needs):
        decoder.crews[operation, i] = frontier.crew[i].unit
    if not staff.is_unlimited[way.machine]:
        decoder.load[way.machine] += way.time
    decoder.sums.changeover += changeover
    decoder.sums.cost += way.cost
    if counts_moves(terms.previous):
        note(terms.previous, operation, way.machine, start)
    job = shop.job[operation]
    if operation + 1 == shop.first_operation[job + 1]:
        decoder.job_ready[job] = end
    return end


@kernel
def _note_if_next(shop: ShopArrays, decoder: StaffedDecoder, operation: int) -> None:
    job = shop.job[operation]
    if decoder.next_operation[job] == operation:
        placed = decoder.placed[operation]
        decoder.job_ready[job] = placed.ready if placed.missing == 1 else BLOCKED


@routine
def run_all(shop: ShopArrays, particle: Particle, decoder: StaffedDecoder) -> None:
    """Decode a particle that needs no repair."""
    reset(shop, decoder)
    for i in range(len(particle)):
        job, column = halves(particle, i)
        run_next(shop, decoder, int64(job), int64(column))


@routine
def evaluate(shop: ShopArrays, particle: Particle, decoder: StaffedDecoder, rng: Rng) -> Point:
    """Decode a particle, and repair each gene that stands for no mode of its operation."""
    reset(shop, decoder)
    for i in range(len(particle)):
        job, column = halves(particle, i)
        if rarely(mode_at(decoder.staff, decoder.next_operation[job], column) == NO_MODE):
            column = random_machine(shop, decoder.next_operation[job], rng)
            particle[i] = gene(job, column)
        run_next(shop, decoder, int64(job), int64(column))
    return point_of(decoder.terms, decoder.job_ready, decoder.load, decoder.sums)


@kernel
def write_schedule(
    shop: ShopArrays, particle: Particle, decoder: StaffedDecoder, schedule: ScheduleArrays
) -> None:
    run_all(shop, particle, decoder)
    for operation in range(len(particle)):
        placed = decoder.placed[operation]
        way = decoder.staff.modes[placed.mode]
        schedule.machine[operation] = way.machine
        schedule.start[operation] = placed.start
        schedule.end[operation] = placed.end
        for i in range(way.needs):
            schedule.resources[operation, i] = decoder.crews[operation, i] - len(decoder.load)
