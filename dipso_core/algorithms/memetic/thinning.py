"""Keeps a real shop's front to a size that can be searched, stored and looked at."""

import numpy as np

from dipso_core.kernels.pareto.archive import Archive

MAX_POINTS, MIN_POINTS, MAX_GENES = 500, 60, 1_000_000


def thin(archive: Archive) -> None:
    """If it is full, keep half: the ends, and then always the point that is furthest from those kept."""
    rows, capacity = (
        archive.used.rows,
        max(MIN_POINTS, min(MAX_POINTS, MAX_GENES // archive.particles.shape[1])),
    )
    if rows < capacity:
        return
    points = archive.points[:rows] / np.maximum(np.ptp(archive.points[:rows], axis=0), 1)
    ends, distance, kept = list(points.argmin(axis=0)), np.full(rows, np.inf), set()
    for _ in range(capacity // 2):
        kept.add(row := ends.pop() if ends else distance.argmax())
        distance = np.minimum(distance, np.abs(points - points[row]).sum(axis=1))
    order = sorted(kept)
    archive.points[: len(order)], archive.particles[: len(order)] = (
        archive.points[order],
        archive.particles[order],
    )
    archive.used.rows = len(order)
