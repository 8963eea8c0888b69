"""A set of non-dominated points, with one particle for each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .dominance import Point, Points, covers, point_at, set_point
from .jit import kernel, routine
from .particle import Particle, copy


class Archive(NamedTuple):
    particles: NDArray[np.uint32]
    points: Points
    size: NDArray[np.int64]  # one number: the rows in use

    @classmethod
    def empty(cls, capacity: int, operations: int) -> "Archive":
        return cls(
            np.empty((capacity, operations), np.uint32), np.empty((capacity, 3), np.int64), np.zeros(1, np.int64)
        )

    def with_room(self, rows: int) -> "Archive":
        """This archive, or a larger copy, with at least that many rows free."""
        size = self.size[0]
        if size + rows <= len(self.points):
            return self
        larger = Archive.empty(2 * (size + rows), self.particles.shape[1])
        larger.particles[:size], larger.points[:size], larger.size[0] = self.particles[:size], self.points[:size], size
        return larger


@kernel
def find_cover(archive: Archive, point: Point) -> int:
    """The first row that is no worse than the point, or -1."""
    for row in range(archive.size[0]):
        if covers(point_at(archive.points, row), point):
            return row
    return -1


@kernel
def offer(archive: Archive, particle: Particle, point: Point) -> bool:
    """Keep the particle unless it is dominated, and say whether its point is new. The archive needs a free row."""
    row = find_cover(archive, point)
    if row < 0:
        _insert(archive, particle, point)
    elif covers(point, point_at(archive.points, row)):
        copy(particle, archive.particles[row])
    return row < 0


@routine
def _insert(archive: Archive, particle: Particle, point: Point) -> None:
    size = archive.size[0]
    for row in range(size - 1, -1, -1):
        if covers(point, point_at(archive.points, row)):
            size -= 1
            copy(archive.particles[size], archive.particles[row])
            set_point(archive.points, row, point_at(archive.points, size))
    copy(particle, archive.particles[size])
    set_point(archive.points, size, point)
    archive.size[0] = size + 1
