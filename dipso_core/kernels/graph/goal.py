"""What a tabu search aims at: limits on the three objectives that no known schedule keeps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.dominance import covers, point_at
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.shop import Point

MAKESPAN, TOTAL_WORKLOAD, MAX_WORKLOAD = range(3)
NO_LIMIT = 2**60
MIN_WEIGHT = 0.1
MAX_WEIGHT = 10.0


class Focus(Struct):
    objective: int = MAKESPAN  # the one to improve; the other two are constraints


class Goal(NamedTuple):
    limits: NDArray[np.int64]
    weights: NDArray[np.float64]  # the cost of a tick past each limit
    focus: Focus
    lower_bounds: NDArray[np.int64]
    ramp: float  # how far below its limit a load begins to cost
    idle: NDArray[np.int64]  # by machine, the least wait; with a ramp it counts as load

    @classmethod
    def above(cls, bounds: Point) -> "Goal":
        """Make a goal for a shop with these lower bounds. `choose_goal` sets its limits."""
        return cls(
            limits=np.zeros(3, np.int64),
            weights=np.ones(3),
            focus=Focus(),
            lower_bounds=np.array(bounds, np.int64),
            ramp=0.0,
            idle=np.zeros(0, np.int64),
        )


@routine
def choose_goal(
    goal: Goal, archive: Archive, row: int, improved: int, widen: bool, rng: Rng
) -> None:
    """Aim one tick better than the archive's point in one objective.

    With `widen`, the other two limits are as lax as the archive's other points leave room for.
    """
    limits = goal.limits
    for objective in range(3):
        limits[objective] = archive.points[row, objective]
        goal.weights[objective] = 1
    limits[improved] -= 1
    goal.focus.objective = improved
    turn = 1 + below(rng, 2)  # puts the other two in a random order
    for objective in ((improved + turn) % 3, (improved + 2 * turn) % 3):
        if widen:
            limits[objective] = NO_LIMIT
        for other in range(archive.used.rows):
            if covers(point_at(archive.points, other), (limits[0], limits[1], limits[2])):
                limits[objective] = archive.points[other, objective] - 1
    limits[MAX_WORKLOAD] = min(limits[MAX_WORKLOAD], limits[MAKESPAN])


@kernel
def adapt(goal: Goal, point: Point, factor: float) -> None:
    """Tighten a goal that is reached, and adjust the weights of its constraints.

    Broken ones get more weight and kept ones less, so that the search stays near their edge.
    """
    limits = goal.limits
    weights = goal.weights
    improved = goal.focus.objective
    if covers(point, (limits[0], limits[1], limits[2])):
        limits[improved] = point[improved] - 1
        limits[MAX_WORKLOAD] = min(limits[MAX_WORKLOAD], limits[MAKESPAN])
    for objective in range(3):
        if objective != improved:
            is_broken = point[objective] > limits[objective]
            weight = weights[objective] * (factor if is_broken else 1 / factor)
            weights[objective] = min(MAX_WEIGHT, max(MIN_WEIGHT, weight))


@kernel
def penalty(goal: Goal, objective: int, old: int, new: int) -> float:
    """Return the cost of a change in an objective. It is negative for a step towards the limit."""
    limit = goal.limits[objective]
    return goal.weights[objective] * (max(new, limit) - max(old, limit))


@kernel
def load_penalty(goal: Goal, machine: int, old: int, new: int) -> float:
    """Return the cost of a change in a machine's load."""
    if not goal.ramp:
        return penalty(goal, MAX_WORKLOAD, old, new)
    room = goal.limits[MAX_WORKLOAD] - goal.idle[machine]
    change = _rounded_hinge(new - room, goal.ramp) - _rounded_hinge(old - room, goal.ramp)
    return goal.weights[MAX_WORKLOAD] * change


@kernel
def _rounded_hinge(excess: int, ramp: float) -> float:
    """Return max(excess, 0), plus a parabola that begins at -ramp and levels off at 0."""
    near = min(ramp, max(0.0, excess + ramp))
    return max(excess, 0) + near * near * (0.5 / ramp)
