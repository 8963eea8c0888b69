"""Particles with their points, and measures of their diversity."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, kernel, uint64
from dipso_core.kernels.particles.particle import Particle, copy
from dipso_core.kernels.shop import Point

from .archive import Archive, find_cover, offer
from .dominance import Points, covers, point_at, set_point


class Population(NamedTuple):
    particles: NDArray[np.uint32]
    points: Points

    @classmethod
    def empty(cls, size: int, operations: int) -> "Population":
        return cls(np.empty((size, operations), np.uint32), np.empty((size, 3), np.int64))

    @classmethod
    def of(cls, archive: Archive) -> "Population":
        """Return a view of the archive's members."""
        return cls(archive.particles, archive.points).first_rows(archive.used.rows)

    def at(self, rows: NDArray[np.integer]) -> "Population":
        """Return a copy of these rows."""
        return Population(self.particles[rows], self.points[rows])

    def first_rows(self, rows: int) -> "Population":
        return Population(self.particles[:rows], self.points[:rows])


@kernel
def put(population: Population, row: int, particle: Particle, point: Point) -> None:
    copy(particle, population.particles[row])
    set_point(population.points, row, point)


@entry
def offer_all(archive: Archive, population: Population) -> None:
    for row in range(len(population.points)):
        offer(archive, population.particles[row], point_at(population.points, row))


@entry
def measure_diversity(
    population: Population, front: Archive, weights: NDArray[np.uint64], hashes: NDArray[np.uint64]
) -> int:
    """Hash each particle with the random weights, and count those whose point is on the front."""
    on_front = 0
    for row in range(len(population.points)):
        particle = population.particles[row]
        total = uint64(0)
        for i in range(len(particle)):
            total += particle[i] * weights[i]
        hashes[row] = total
        point = point_at(population.points, row)
        cover = find_cover(front, point)
        if cover >= 0 and covers(point, point_at(front.points, cover)):
            on_front += 1
    return on_front
