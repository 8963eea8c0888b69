"""Evaluating a batch of solutions for an algorithm that is written in Python."""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, int64
from dipso_core.kernels.particles.decoding import Decoder
from dipso_core.kernels.particles.solutions import INVALID, Batch, Workspace, decode, to_particle
from dipso_core.kernels.shop import ShopArrays

from .archive import find_cover
from .dominance import covers, point_at, set_point
from .population import Population
from .run_record import LOG_ROWS, RunRecord, record


@entry
def evaluate_all(
    shop: ShopArrays,
    batch: Batch,
    decoder: Decoder,
    space: Workspace,
    run: RunRecord,
    values: NDArray[np.float64],
) -> int:
    """Write the solutions' objectives, in ticks, and record those that are new.

    Return the number of rows done. It stops before an invalid row, and once the log is full.
    """
    counts = run.counts
    archive = run.archive
    particle = space.particles[0]
    # The point that last covered a solution is tried first. That saves 2% on 10×10.
    worst = int64(2**62)
    cover = (worst, worst, worst)
    for row in range(len(batch)):
        point = decode(shop, batch, row, decoder)
        if point[0] == INVALID:
            return row
        for objective in range(values.shape[1]):
            values[row, objective] = point[objective]
        counts.evaluations += 1
        if covers(cover, point):
            continue
        found = find_cover(archive, point)
        if found >= 0:
            cover = point_at(archive.points, found)
            continue
        to_particle(shop, batch, row, particle, space)
        record(run, particle, point)
        if counts.logged == LOG_ROWS:
            return row + 1
    return len(batch)


@entry
def to_population(
    shop: ShopArrays, batch: Batch, decoder: Decoder, space: Workspace, population: Population
) -> int:
    """Fill the population with the valid solutions, and return their number."""
    valid = 0
    for row in range(len(batch)):
        if to_particle(shop, batch, row, population.particles[valid], space):
            set_point(population.points, valid, decode(shop, batch, row, decoder))
            valid += 1
    return valid
