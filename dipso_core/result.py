"""What a run returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model.instance import Instance
from .model.objectives import scores
from .model.schedule import Schedule, exact_entries
from .model.terms import OBJECTIVES, PAPER_OBJECTIVES

_MOMENT = [("iteration", np.int64), ("evaluations", np.int64), ("seconds", np.float64)]


def discovery_type(objectives: Sequence[str]) -> np.dtype[np.void]:
    return np.dtype(_MOMENT + [(name, np.float64) for name in objectives])


DISCOVERY = discovery_type(PAPER_OBJECTIVES)
SAMPLE = np.dtype(
    [*_MOMENT, ("front_size", np.int64), ("distinct", np.int64), ("share_on_front", np.float64)]
)


@dataclass(frozen=True, eq=False)
class History:
    """Two record arrays, in the order of time."""

    discoveries: NDArray[np.void]  # each point that nothing found before it was as good as
    samples: NDArray[np.void]  # SAMPLE: the population at the end of some iterations

    @property
    def objectives(self) -> tuple[str, ...]:
        return (self.discoveries.dtype.names or ())[len(_MOMENT) :]

    @property
    def points(self) -> NDArray[np.float64]:
        return np.column_stack([self.discoveries[name] for name in self.objectives])

    def first_reached(self, front: NDArray[Any]) -> NDArray[np.void]:
        """For each point, the first discovery that is at least as good."""
        columns = np.ascontiguousarray(self.points.T)
        return self.discoveries[
            [np.argmax((columns <= point[:, None]).all(axis=0)) for point in np.asarray(front)]
        ]


@dataclass(frozen=True, eq=False)
class Result:
    front: NDArray[
        Any
    ]  # one sorted row a point, and one column for each of the instance's objectives
    schedules: tuple[Schedule, ...]  # one a point
    iterations: int
    evaluations: int
    seconds: float  # without compilation
    history: History
    proven: bool = False  # that the front is the whole Pareto front
    instance: Instance | None = field(default=None, repr=False, kw_only=True)  # `solve` fills it in

    @property
    def best_balanced(self) -> int:
        """The row with the most even machine loads. Under other objectives than the paper's, the best compromise."""
        return best_balanced(self.front, self.history.objectives)

    @cached_property
    def scores(self) -> dict[str, NDArray[Any]]:
        """All seven objectives, each with one value a schedule."""
        if (instance := self.instance) is None:
            raise ValueError("scores need the result's instance; get the result from solve()")
        rows = [scores(instance, exact_entries(instance, schedule)) for schedule in self.schedules]
        columns = {name: [row[name] for row in rows] for name in OBJECTIVES}
        return {
            name: np.array(
                values, np.int64 if instance.scales[name] == 1 and max(values) < 2**63 else float
            )
            for name, values in columns.items()
        }


def best_balanced(front: NDArray[Any], objectives: Sequence[str] = PAPER_OBJECTIVES) -> int:
    """The least maximum workload, then makespan; or else the point whose worst objective is nearest its best."""
    if tuple(objectives) == PAPER_OBJECTIVES:
        makespan, total_workload, max_workload = front.T
        return int(np.lexsort((total_workload, makespan, max_workload))[0])
    span = np.ptp(front, axis=0)
    shortfall = (front - front.min(axis=0)) / np.where(span, span, 1)
    return int(np.lexsort((shortfall.sum(axis=1), shortfall.max(axis=1)))[0])


def unbeaten_so_far(points: NDArray[Any]) -> list[int]:
    """The rows that no earlier one equals or dominates."""
    rows, front = [], points[:0]
    for row, point in enumerate(points):
        if not (front <= point).all(axis=1).any():
            rows.append(row)
            front = np.vstack([front[(front < point).any(axis=1)], point])
    return rows


def points_in_units(ticks: NDArray[np.int64], instance: Instance) -> NDArray[Any]:
    """One column for each of the instance's objectives. Integers, unless one of them can be a decimal."""
    scales = np.array([instance.scales[name] for name in instance.objectives])
    return ticks[:, : len(scales)] if (scales == 1).all() else ticks[:, : len(scales)] / scales


@dataclass(frozen=True, eq=False)
class Progress:
    """A run so far."""

    front: NDArray[Any]
    iterations: int
    evaluations: int
    seconds: float
