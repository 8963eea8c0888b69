"""Evaluating a batch of solutions for an algorithm that is written in Python."""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, int64
from dipso_core.kernels.particles.decoding import Decoder
from dipso_core.kernels.particles.solutions import INVALID, Batch, Workspace, decode, to_particle
from dipso_core.kernels.shop import Shop

from .archive import find_cover
from .dominance import covers, point_at, set_point
from .population import Population
from .run_record import LOG_ROWS, RunRecord, record


@entry
def evaluate_all(
    shop: Shop,
    batch: Batch,
    decoder: Decoder,
    space: Workspace,
    run: RunRecord,
    values: NDArray[np.float64],
) -> int:
    """Write their objectives, in ticks. Return the row at which it stops: an invalid one, or once the log is full."""
    counts, archive, worst = run.counts, run.archive, int64(2**62)
    cover = worst, worst, worst  # the last point that covered one
    for row in range(len(batch)):
        point = decode(shop, batch, row, decoder)
        if point[0] == INVALID:
            return row
        for objective in range(values.shape[1]):
            values[row, objective] = point[objective]
        counts.evaluations += 1
        if not covers(cover, point):
            found = find_cover(archive, point)
            if found >= 0:
                cover = point_at(archive.points, found)
            else:
                to_particle(shop, batch, row, space.particles[0], space)
                record(run, space.particles[0], point)
                if counts.logged == LOG_ROWS:
                    return row + 1
    return len(batch)


@entry
def to_population(
    shop: Shop, batch: Batch, decoder: Decoder, space: Workspace, population: Population
) -> int:
    """Of those that are valid. Return how many that is."""
    valid = 0
    for row in range(len(batch)):
        if to_particle(shop, batch, row, population.particles[valid], space):
            set_point(population.points, valid, decode(shop, batch, row, decoder))
            valid += 1
    return valid
