"""What one run achieved."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.store.run_file import Run

from .reference import Front, Reference


class Scores(NamedTuple):
    hypervolume_ratio: float
    igd_plus: float
    epsilon: float
    share_found: float  # of the reference front
    best_makespan: float | None  # None where it is no objective
    points: int
    convergence_iteration: int
    convergence_evaluations: int
    convergence_seconds: float
    distinct_share: (
        float | None
    )  # of the population, averaged over the iterations; None without a population
    share_on_front: float | None  # of the final population


def score(run: Run, reference: Reference) -> Scores:
    front, samples = run.front, run.history.samples
    return Scores(
        reference.hypervolume_ratio(front),
        reference.igd_plus(front),
        reference.epsilon(front),
        reference.share_found(front),
        best_values(run.front, run.problem.objectives).get("best_makespan"),
        len(front),
        *run.converged,
        _mean_distinct(samples) / population_of(run) if len(samples) else None,
        float(samples["share_on_front"][-1]) if len(samples) else None,
    )


def population_of(run: Run) -> int:
    """A user's algorithm need have no such parameter, nor keep to it."""
    stated = run.parameters.get("population")
    return max(
        stated if isinstance(stated, int) else 1,
        int(run.history.samples["distinct"].max(initial=1)),
    )


def best_values(front: Front, objectives: Sequence[str]) -> dict[str, float]:
    return {
        f"best_{name}": value
        for name, value in zip(objectives, front.min(axis=0).tolist(), strict=True)
    }


def _mean_distinct(samples: NDArray[np.void]) -> float:
    """Samples thin out as a run goes on, so each stands for the iterations around it."""
    iterations, distinct = samples["iteration"], samples["distinct"]
    span = iterations[-1] - iterations[0]
    return float(np.trapezoid(distinct, iterations) / span if span else distinct[-1])


def hypervolume_curve(
    run: Run, reference: Reference, clock: str, marks: NDArray[np.float64]
) -> list[float]:
    """The ratio of all that the run had found by each mark. The clock is "evaluations" or "seconds"."""
    points, counts = run.history.points, _found_by(run, clock, marks)
    ratios = {count: reference.hypervolume_ratio(points[:count]) for count in set(counts)}
    return [ratios[count] for count in counts]


def lowest_curve(run: Run, clock: str, marks: NDArray[np.float64]) -> NDArray[np.float64]:
    """Likewise, the lowest value of the first objective. It is NaN before the run has any."""
    return np.append(np.nan, np.minimum.accumulate(run.history.points[:, 0]))[
        _found_by(run, clock, marks)
    ]


def _found_by(run: Run, clock: str, marks: NDArray[np.float64]) -> NDArray[np.intp]:
    return np.searchsorted(np.maximum.accumulate(run.history.discoveries[clock]), marks, "right")
