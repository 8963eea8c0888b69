"""A set of non-dominated points, with one particle for each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.particles.particle import Particle, copy
from dipso_core.kernels.shop import Point

from .dominance import Points, covers, point_at, set_point


class Used(Struct):
    """How much of an array is in use."""

    rows: int = 0


class Archive(NamedTuple):
    particles: NDArray[np.uint32]
    points: Points
    used: Used

    @classmethod
    def empty(cls, capacity: int, operations: int) -> "Archive":
        particles = np.empty((capacity, operations), np.uint32)
        return cls(particles, np.empty((capacity, 3), np.int64), Used())

    def used_points(self) -> Points:
        return self.points[: self.used.rows]

    def with_room(self, rows: int) -> "Archive":
        """Return this archive, or a larger copy, with at least that many rows free."""
        size = self.used.rows
        if size + rows <= len(self.points):
            return self
        larger = Archive.empty(2 * (size + rows), self.particles.shape[1])
        larger.particles[:size] = self.particles[:size]
        larger.points[:size] = self.points[:size]
        larger.used.rows = size
        return larger


@kernel
def find_cover(archive: Archive, point: Point) -> int:
    """Return the first row that is no worse than the point, or -1."""
    for row in range(archive.used.rows):
        if covers(point_at(archive.points, row), point):
            return row
    return -1


@kernel
def offer(archive: Archive, particle: Particle, point: Point) -> bool:
    """Keep the particle unless it is dominated, and return whether its point is new.

    It replaces a particle that has the same point. The archive needs a free row.
    """
    row = find_cover(archive, point)
    if row < 0:
        _insert(archive, particle, point)
    elif covers(point, point_at(archive.points, row)):
        copy(particle, archive.particles[row])
    return row < 0


@routine
def _insert(archive: Archive, particle: Particle, point: Point) -> None:
    """Add a new point. The last row takes the place of each one that it dominates."""
    size = archive.used.rows
    for row in range(size - 1, -1, -1):
        if covers(point, point_at(archive.points, row)):
            size -= 1
            copy(archive.particles[size], archive.particles[row])
            set_point(archive.points, row, point_at(archive.points, size))
    copy(particle, archive.particles[size])
    set_point(archive.points, size, point)
    archive.used.rows = size + 1
