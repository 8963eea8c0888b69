"""What a tabu search aims at: limits on the three objectives that no known schedule keeps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .archive import Archive
from .dominance import Point, covers, point_at
from .jit import kernel, routine
from .rng import Rng, below

MAKESPAN, TOTAL, LARGEST = range(3)
NO_LIMIT = 2**60
LIGHTEST, HEAVIEST = 0.1, 10.0  # bounds on a weight


class Goal(NamedTuple):
    limits: NDArray[np.int64]
    weights: NDArray[np.float64]  # the cost of a tick past each limit
    pushed: NDArray[np.int64]  # one number: the objective to improve; the other two are constraints
    bounds: NDArray[np.int64]  # that no schedule can beat

    @classmethod
    def above(cls, bounds: Point) -> "Goal":
        return cls(np.zeros(3, np.int64), np.ones(3), np.zeros(1, np.int64), np.array(bounds, np.int64))


@routine
def aim(goal: Goal, archive: Archive, row: int, pushed: int, widen: bool, rng: Rng) -> None:
    """One tick better than that point in one objective, and in the others as lax as the archive leaves room for."""
    limits = goal.limits
    for objective in range(3):
        limits[objective], goal.weights[objective] = archive.points[row, objective] - (objective == pushed), 1
    goal.pushed[0], turn = pushed, 1 + below(rng, 2)
    for objective in ((pushed + turn) % 3, (pushed + 2 * turn) % 3):
        if widen:
            limits[objective] = NO_LIMIT
        for other in range(archive.size[0]):
            if covers(point_at(archive.points, other), (limits[0], limits[1], limits[2])):
                limits[objective] = archive.points[other, objective] - 1
    limits[LARGEST] = min(limits[LARGEST], limits[MAKESPAN])


@kernel
def adapt(goal: Goal, point: Point, factor: float) -> None:
    """Move a goal that is reached on. Weigh broken constraints more and kept ones less, to stay near their edge."""
    limits, weights, pushed = goal.limits, goal.weights, goal.pushed[0]
    if covers(point, (limits[0], limits[1], limits[2])):
        limits[pushed] = point[pushed] - 1
        limits[LARGEST] = min(limits[LARGEST], limits[MAKESPAN])
    for objective in range(3):
        if objective != pushed:
            weight = weights[objective] * (factor if point[objective] > limits[objective] else 1 / factor)
            weights[objective] = min(HEAVIEST, max(LIGHTEST, weight))


@kernel
def penalty(goal: Goal, objective: int, old: int, new: int) -> float:
    """The cost of a change in an objective, or in one machine's load. It is negative for a step towards the limit."""
    limit = goal.limits[objective]
    return goal.weights[objective] * (max(new, limit) - max(old, limit))
