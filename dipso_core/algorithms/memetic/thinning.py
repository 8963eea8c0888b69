"""Keeps a real shop's front to a size that can be searched, stored and looked at."""

import numpy as np

from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.dominance import Points

MIN_POINTS = 60
MAX_POINTS = 500
MAX_GENES = 1_000_000


def thin(archive: Archive) -> None:
    """Keep half of the archive if it is full."""
    operations = archive.particles.shape[1]
    capacity = max(MIN_POINTS, min(MAX_POINTS, MAX_GENES // operations))
    if archive.used.rows < capacity:
        return
    kept = _spread_rows(archive.used_points(), capacity // 2)
    archive.points[: len(kept)] = archive.points[kept]
    archive.particles[: len(kept)] = archive.particles[kept]
    archive.used.rows = len(kept)


def _spread_rows(points: Points, most: int) -> list[int]:
    """Pick the front's ends, and then always the point that is furthest from those picked."""
    scaled = points / np.maximum(np.ptp(points, axis=0), 1)
    ends = list(scaled.argmin(axis=0))
    distance = np.full(len(points), np.inf)
    picked = set()
    for _ in range(most):
        row = int(ends.pop() if ends else distance.argmax())
        picked.add(row)
        distance = np.minimum(distance, np.abs(scaled - scaled[row]).sum(axis=1))
    return sorted(picked)
