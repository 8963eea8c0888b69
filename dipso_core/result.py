"""What a run returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model.exact_schedule import ExactSchedule
from .model.instance import Instance
from .model.objectives import OBJECTIVES, PAPER_OBJECTIVES
from .model.schedule import Schedule
from .model.times import Time

_MOMENT = [("iteration", np.int64), ("evaluations", np.int64), ("seconds", np.float64)]
SAMPLE = np.dtype(
    [*_MOMENT, ("front_size", np.int64), ("distinct", np.int64), ("share_on_front", np.float64)]
)


def discovery_type(objectives: Iterable[str]) -> np.dtype[np.void]:
    return np.dtype(_MOMENT + [(name, np.float64) for name in objectives])


class InvalidResult(ValueError):
    """An algorithm returned a schedule that breaks a rule, or misstated its objectives."""


@dataclass(frozen=True, eq=False)
class History:
    """How a run went, as two record arrays in the order of time.

    Both have the fields `iteration`, `evaluations` and `seconds`.

    Attributes:
        discoveries: Each point that no earlier one equalled or dominated, with a field for each
            objective.
        samples: The population at the end of some iterations: `front_size`, the number of
            `distinct` members, and their `share_on_front`.
    """

    discoveries: NDArray[np.void]
    samples: NDArray[np.void]

    @property
    def objectives(self) -> tuple[str, ...]:
        """The names of the run's objectives."""
        return (self.discoveries.dtype.names or ())[len(_MOMENT) :]

    @property
    def points(self) -> NDArray[np.float64]:
        """The discoveries' objectives, with a row for each discovery."""
        return np.column_stack([self.discoveries[name] for name in self.objectives])

    def first_reached(self, front: NDArray[Any]) -> NDArray[np.void]:
        """Return, for each point, the first discovery that is at least as good.

        Args:
            front: A row for each point, such as `result.front`.

        Raises:
            ValueError: If the run never reached one of the points.
        """
        columns = np.ascontiguousarray(self.points.T)
        rows = []
        for point in np.asarray(front):
            is_as_good = (columns <= point[:, None]).all(axis=0)
            if not is_as_good.any():
                raise ValueError(f"the run never reached the point {point.tolist()}")
            rows.append(is_as_good.argmax())
        return self.discoveries[rows]


@dataclass(frozen=True, eq=False)
class Result:
    """The best schedules that a run found.

    Attributes:
        front: A row for each point, sorted, and a column for each of the instance's objectives.
        schedules: A schedule for each row of the front.
        iterations: How many the run made.
        evaluations: How many candidates it weighed.
        seconds: How long it searched, without compiling.
        history: When it found what.
        proven: Whether the front is proven to be the whole Pareto front.
        instance: What was solved. `solve` fills it in.
    """

    front: NDArray[Any]
    schedules: tuple[Schedule, ...]
    iterations: int
    evaluations: int
    seconds: float
    history: History
    proven: bool = False
    instance: Instance | None = field(default=None, repr=False, kw_only=True)

    @property
    def best_balanced(self) -> int:
        """The row with the most even loads or, under other objectives, the best compromise."""
        return best_balanced(self.front, self.history.objectives)

    @cached_property
    def scores(self) -> dict[str, NDArray[Any]]:
        """Every objective, not only the run's, each with a value for each schedule."""
        instance = self.instance
        if instance is None:
            raise ValueError("scores need the result's instance; get the result from solve()")
        rows = [ExactSchedule.of(instance, schedule).scores() for schedule in self.schedules]
        return {
            name: _as_array([row[name] for row in rows], instance.scales[name])
            for name in OBJECTIVES
        }


@dataclass(frozen=True, eq=False)
class Progress:
    """A run so far, as `watch` gets it.

    Attributes:
        front: The best points so far, as in `Result`.
        iterations: How many the run has made.
        evaluations: How many candidates it has weighed.
        seconds: How long it has searched.
    """

    front: NDArray[Any]
    iterations: int
    evaluations: int
    seconds: float


def _as_array(values: list[Time], scale: int) -> NDArray[Any]:
    """A schedule that was made elsewhere may have decimals, even in a shop of whole numbers."""
    are_integers = scale == 1 and all(type(value) is int and value < 2**63 for value in values)
    return np.array(values, np.int64 if are_integers else np.float64)


def best_balanced(front: NDArray[Any], objectives: Sequence[str] = PAPER_OBJECTIVES) -> int:
    """The row with the least maximum workload, and among those the least makespan.

    Under other objectives than the paper's, it is the row whose worst one is nearest its best.
    """
    if tuple(objectives) == PAPER_OBJECTIVES:
        makespan, total_workload, max_workload = front.T
        return int(np.lexsort((total_workload, makespan, max_workload))[0])
    span = np.ptp(front, axis=0)
    shortfall = (front - front.min(axis=0)) / np.where(span > 0, span, 1)
    return int(np.lexsort((shortfall.sum(axis=1), shortfall.max(axis=1)))[0])


def unbeaten_so_far(points: NDArray[Any]) -> list[int]:
    """The rows that no earlier one equals or dominates."""
    rows = []
    front = points[:0]
    for row, point in enumerate(points):
        if not (front <= point).all(axis=1).any():
            rows.append(row)
            front = np.vstack([front[(front < point).any(axis=1)], point])
    return rows


def with_objectives(history: History, names: Sequence[str], points: NDArray[Any]) -> History:
    """The same run, with another point for each discovery."""
    discoveries = np.empty(len(points), discovery_type(names))
    for measure, _ in _MOMENT:
        discoveries[measure] = history.discoveries[measure]
    for name, values in zip(names, points.T, strict=True):
        discoveries[name] = values
    return History(discoveries, history.samples)


def delayed(history: History, measure: str, by: float) -> History:
    """A history in which everything came so many "seconds" or "evaluations" later."""
    later = History(history.discoveries.copy(), history.samples.copy())
    later.discoveries[measure] = history.discoveries[measure] + by
    later.samples[measure] = history.samples[measure] + by
    return later


def with_points(history: History, front: NDArray[Any], moment: tuple[int, int, float]) -> History:
    """A history that reaches the whole front. Points that it lacks are dated at that moment."""
    discoveries = history.discoveries.copy()
    points = history.points
    added = []
    for point in front.astype(float):
        is_same_but_for_rounding = np.isclose(points, point, rtol=1e-14, atol=0).all(axis=1)
        for name, value in zip(history.objectives, point, strict=True):
            discoveries[name][is_same_but_for_rounding] = value
        if not is_same_but_for_rounding.any():
            added.append((*moment, *point))
    rows = np.concatenate([discoveries, np.array(added, discoveries.dtype)])
    in_order = History(rows[np.argsort(rows["evaluations"], kind="stable")], history.samples)
    return History(in_order.discoveries[unbeaten_so_far(in_order.points)], history.samples)


def points_in_units(ticks: NDArray[np.int64], instance: Instance) -> NDArray[Any]:
    """A column for each of the instance's objectives: integers, unless one can be a decimal."""
    scales = np.array([instance.scales[name] for name in instance.objectives])
    points = ticks[:, : len(scales)]
    return points if (scales == 1).all() else points / scales
