"""Pareto dominance between points (makespan, total workload, max workload)."""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.shop import Point

Points = NDArray[np.int64]  # one row a point


@kernel
def point_at(points: Points, row: int) -> Point:
    return points[row, 0], points[row, 1], points[row, 2]


@kernel
def set_point(points: Points, row: int, point: Point) -> None:
    points[row, 0], points[row, 1], points[row, 2] = point


@kernel
def covers(a: Point, b: Point) -> bool:
    """Whether a is no worse than b in any objective."""
    return (b[0] - a[0]) | (b[1] - a[1]) | (
        b[2] - a[2]
    ) >= 0  # one test of the sign bits, in place of three branches


@kernel
def dominates(a: Point, b: Point) -> bool:
    return covers(a, b) & (a[0] + a[1] + a[2] < b[0] + b[1] + b[2])


@kernel
def select_best(p1: Point, p2: Point, p3: Point, rng: Rng) -> int:
    """The paper's Select_best: the index of one of the non-dominated candidates, at random."""
    # Counted as 0 or 1 without branches, whose outcomes here would be as good as random.
    first = 1 - (dominates(p2, p1) | dominates(p3, p1))
    second = 1 - (dominates(p1, p2) | dominates(p3, p2))
    third = 1 - (dominates(p1, p3) | dominates(p2, p3))
    drawn = below(rng, first + second + third)
    return (drawn >= first) + (drawn >= first + second)
