"""The counts and finds of a run, which let a search loop pause anywhere and carry on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, kernel
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.particles.particle import Particle, copy
from dipso_core.kernels.shop import Point

from .archive import Archive, find_cover, offer
from .dominance import Points, point_at, set_point
from .population import Population

LOG_ROWS = 256


class Counts(Struct):
    iteration: int = 0  # the one under way, 0 being the starting population
    step: int = 0  # within that iteration
    evaluations: int = 0
    logged: int = 0  # the rows of the log that are in use


class Log(NamedTuple):
    """Points that are new to the archive since the last pause, and when each was found."""

    iteration: NDArray[np.int64]
    evaluations: NDArray[np.int64]
    points: Points


class RunRecord(NamedTuple):
    counts: Counts
    log: Log
    archive: Archive  # of all that the run has recorded
    start: Particle  # the first of the starting population; empty unless the run has a warm start

    @classmethod
    def empty(cls, operations: int, start: Particle | None = None) -> "RunRecord":
        iteration, evaluations = np.empty((2, LOG_ROWS), np.int64)
        log = Log(iteration, evaluations, np.empty((LOG_ROWS, 3), np.int64))
        if start is None:
            start = np.empty(0, np.uint32)
        return cls(Counts(), log, Archive.empty(LOG_ROWS, operations), start)


class Limits(NamedTuple):
    """Where a search loop returns to Python. Only the budget may affect the result."""

    iteration: int  # the last one to run
    evaluations: int  # may be passed, to finish a step
    budget: int  # of evaluations, never passed


@kernel
def keep_going(run: RunRecord, until: Limits) -> bool:
    """Return whether to take another step. A step may record one point."""
    counts = run.counts
    return (
        counts.iteration <= until.iteration
        and counts.evaluations < until.evaluations
        and counts.logged < LOG_ROWS
    )


@kernel
def takes_start(run: RunRecord, particle: Particle) -> bool:
    """Copy the warm start, if any, into the first starting particle. Return whether it did."""
    is_due = run.counts.step == 0 and len(run.start) > 0
    if is_due:
        copy(run.start, particle)
    return is_due


@kernel
def end_step(run: RunRecord, steps: int) -> None:
    """Count a step of an iteration that has so many."""
    counts = run.counts
    counts.step += 1
    if counts.step == steps:
        counts.step = 0
        counts.iteration += 1


@kernel
def record(run: RunRecord, particle: Particle, point: Point) -> None:
    """Offer an evaluated particle to the run's archive, and log its point if that is new."""
    counts = run.counts
    log = run.log
    if offer(run.archive, particle, point):
        log.iteration[counts.logged] = counts.iteration
        log.evaluations[counts.logged] = counts.evaluations
        set_point(log.points, counts.logged, point)
        counts.logged += 1


@entry
def record_new(run: RunRecord, population: Population) -> None:
    """Record the particles whose points the archive does not cover. The log needs room for all."""
    for row in range(len(population.points)):
        point = point_at(population.points, row)
        if find_cover(run.archive, point) < 0:
            record(run, population.particles[row], point)
