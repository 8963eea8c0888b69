"""Intervals and tests. Where the data cannot support one, the answer is None, never NaN."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

ALPHA = 0.05
Sample = NDArray[np.float64]


class Estimate(NamedTuple):
    value: float
    low: float  # the ends of a 95% interval
    high: float


class Comparison(NamedTuple):
    a12: float  # Vargha and Delaney's chance that a value of the first sample is the larger, ties counting half
    p: float | None  # after Holm's correction; None where no outcome of so few runs could be significant

    @property
    def direction(self) -> int:
        """1 if the first sample is significantly larger, -1 if smaller, else 0."""
        return int(np.sign(self.a12 - 0.5)) if self.p is not None and self.p < ALPHA else 0


@cache
def proportion(successes: int, trials: int) -> Estimate:
    """With Wilson's interval."""
    low, high = stats.binomtest(successes, trials).proportion_ci(1 - ALPHA, "wilson")
    return Estimate(successes / trials, float(low), float(high))


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def compare(pairs: Sequence[tuple[Sample, Sample]]) -> list[Comparison]:
    """Two-sided Mann–Whitney tests, as one family."""
    tests = [(a.size * b.size / 2, 1.0) if np.ptp([*a, *b]) == 0 else stats.mannwhitneyu(a, b) for a, b in pairs]
    comparisons = []
    for (a, b), (u, _), p in zip(pairs, tests, holm([p for _, p in tests]), strict=True):
        has_power = math.comb(a.size + b.size, a.size) > 2 * len(pairs) / ALPHA
        comparisons.append(Comparison(float(u / (a.size * b.size)), p if has_power else None))
    return comparisons


def friedman(table: NDArray[np.float64]) -> tuple[list[float], float | None]:
    """Each column's mean rank, 1 being the largest value of a row, and the p-value."""
    ranks = stats.rankdata(-table, axis=1).mean(axis=0).tolist()
    if table.shape[0] < 2 or table.shape[1] < 3:
        return ranks, None
    return ranks, float(stats.friedmanchisquare(*table.T).pvalue) if np.ptp(table, axis=1).any() else 1.0


def contrast(first: Sequence[Sample], second: Sequence[Sample], how: Callable[[Any, Any], Any]) -> Estimate:
    """how(mean of first, mean of second), with a bootstrap interval that resamples each instance's runs apart."""

    def statistic(*samples: Sample, axis: int = -1) -> Any:
        means = [sample.mean(axis=axis) for sample in samples]
        return np.round(how(np.mean(means[: len(first)], axis=0), np.mean(means[len(first) :], axis=0)), 12)

    samples = [*first, *second]
    resampled = stats.bootstrap(samples, statistic, n_resamples=2000, batch=250, method="percentile", rng=0)
    return Estimate(float(statistic(*samples)), *map(float, resampled.confidence_interval))
