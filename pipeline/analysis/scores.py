"""What one run achieved."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.store.run_file import Run

from .reference import Front, Reference

# What a run's progress is measured in, and the amounts of that at which a curve has its points.
Effort = Literal["evaluations", "seconds"]
Checkpoints = NDArray[np.float64]


class Scores(NamedTuple):
    """One run's scores. The last two are None for an algorithm without a population."""

    hypervolume_ratio: float
    igd_plus: float
    epsilon: float
    share_found: float  # of the reference front
    best_makespan: float | None  # None where the makespan is not an objective
    points: int
    convergence_iteration: int
    convergence_evaluations: int
    convergence_seconds: float
    distinct_share: float | None  # of the population, averaged over the iterations
    share_on_front: float | None  # of the final population


def score(run: Run, reference: Reference) -> Scores:
    samples = run.history.samples
    has_population = len(samples) > 0
    return Scores(
        hypervolume_ratio=reference.hypervolume_ratio(run.front),
        igd_plus=reference.igd_plus(run.front),
        epsilon=reference.epsilon(run.front),
        share_found=reference.share_found(run.front),
        best_makespan=best_values(run.front, run.problem.objectives).get("best_makespan"),
        points=len(run.front),
        convergence_iteration=run.converged.iteration,
        convergence_evaluations=run.converged.evaluations,
        convergence_seconds=run.converged.seconds,
        distinct_share=_mean_distinct(samples) / population_of(run) if has_population else None,
        share_on_front=float(samples["share_on_front"][-1]) if has_population else None,
    )


def population_of(run: Run) -> int:
    """Return the population's size, which a user's algorithm need neither state nor keep to."""
    stated = run.parameters.get("population")
    seen = int(run.history.samples["distinct"].max(initial=1))
    return max(stated, seen) if isinstance(stated, int) else seen


def best_values(front: Front, objectives: Sequence[str]) -> dict[str, float]:
    lowest = front.min(axis=0).tolist()
    return {f"best_{name}": value for name, value in zip(objectives, lowest, strict=True)}


def _mean_distinct(samples: NDArray[np.void]) -> float:
    """Samples thin out as a run goes on, so each stands for the iterations around it."""
    iterations = samples["iteration"]
    span = iterations[-1] - iterations[0]
    if span == 0:
        return float(samples["distinct"][-1])
    return float(np.trapezoid(samples["distinct"], iterations) / span)


def hypervolume_curve(
    run: Run, reference: Reference, effort: Effort, checkpoints: Checkpoints
) -> list[float]:
    """Return the hypervolume ratio of all that the run had found by each checkpoint."""
    points = run.history.points
    counts = _discoveries_by(run, effort, checkpoints)
    ratios = {count: reference.hypervolume_ratio(points[:count]) for count in set(counts)}
    return [ratios[count] for count in counts]


def lowest_curve(run: Run, effort: Effort, checkpoints: Checkpoints) -> NDArray[np.float64]:
    """Return the first objective's lowest value by each checkpoint, or NaN if it has none yet."""
    lowest_by_count = np.append(np.nan, np.minimum.accumulate(run.history.points[:, 0]))
    return lowest_by_count[_discoveries_by(run, effort, checkpoints)]


def _discoveries_by(run: Run, effort: Effort, checkpoints: Checkpoints) -> NDArray[np.intp]:
    """Count the points that the run had discovered by each checkpoint."""
    spent = np.maximum.accumulate(run.history.discoveries[effort])
    return np.searchsorted(spent, checkpoints, "right")
