"""What a run returns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model.objectives import OBJECTIVES
from .model.schedule import Schedule

_MOMENT = [("iteration", np.int64), ("evaluations", np.int64), ("seconds", np.float64)]
DISCOVERY = np.dtype(_MOMENT + [(name, np.float64) for name in OBJECTIVES])
SAMPLE = np.dtype([*_MOMENT, ("front_size", np.int64), ("distinct", np.int64), ("share_on_front", np.float64)])


@dataclass(frozen=True, eq=False)
class History:
    """Two record arrays, in the order of time."""

    discoveries: NDArray[np.void]  # DISCOVERY: each point that nothing found before it was as good as
    samples: NDArray[np.void]  # SAMPLE: the population at the end of some iterations

    @property
    def points(self) -> NDArray[np.float64]:
        return np.column_stack([self.discoveries[name] for name in OBJECTIVES])

    def first_reached(self, front: NDArray[Any]) -> NDArray[np.void]:
        """For each point, the first discovery that is at least as good."""
        m, tw, w = (np.ascontiguousarray(self.discoveries[name]) for name in OBJECTIVES)
        return self.discoveries[[np.argmax((m <= a) & (tw <= b) & (w <= c)) for a, b, c in front]]


@dataclass(frozen=True, eq=False)
class Result:
    front: NDArray[Any]  # one sorted row a point: makespan, total workload, max workload
    schedules: tuple[Schedule, ...]  # one a point
    iterations: int
    evaluations: int
    seconds: float  # without compilation
    history: History
    proven: bool = False  # that the front is the whole Pareto front

    @property
    def best_balanced(self) -> int:
        """The row with the most even machine loads: the least maximum workload, then the least makespan."""
        return best_balanced(self.front)


def best_balanced(front: NDArray[Any]) -> int:
    return int(np.lexsort((front[:, 1], front[:, 0], front[:, 2]))[0])


@dataclass(frozen=True, eq=False)
class Progress:
    """A run so far."""

    front: NDArray[Any]
    iterations: int
    evaluations: int
    seconds: float
