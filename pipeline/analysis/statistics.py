"""Intervals and tests. Where the data cannot support one, the answer is None, never NaN.

Ties are the rule in these data, so no p-value comes from a large-sample approximation.
Permutations are drawn with a fixed seed.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

ALPHA = 0.05
PERMUTATIONS = 50_000
CONTRAST_PERMUTATIONS = 10_000
BATCH = 500  # permutations that are drawn at once
# Of two samples together. The time to count all splits grows as the fourth power of this.
MAX_EXACT_RUNS = 200

Sample = NDArray[np.float64]


class Estimate(NamedTuple):
    """A value, with the ends of its 95% interval."""

    value: float
    low: float
    high: float


class Comparison(NamedTuple):
    """A test between two samples.

    Attributes:
        a12: Vargha and Delaney's chance that a value of the first sample is the larger, with ties
            counting half.
        p: The p-value after Holm's correction, or None if no outcome of so few runs could be
            significant.
    """

    a12: float
    p: float | None

    @property
    def direction(self) -> int:
        """1 if the first sample is significantly larger, -1 if it is smaller, and else 0."""
        is_significant = self.p is not None and self.p < ALPHA
        return int(np.sign(self.a12 - 0.5)) if is_significant else 0


@cache
def proportion(
    successes: int, trials: int, method: Literal["wilson", "exact"] = "wilson"
) -> Estimate:
    """Estimate a share, with Wilson's interval or with Clopper and Pearson's exact one.

    Base a verdict on the exact one.
    """
    low, high = stats.binomtest(successes, trials).proportion_ci(1 - ALPHA, method)
    return Estimate(successes / trials, float(low), float(high))


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    factors = np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * factors)
    return np.minimum(adjusted, 1).tolist()


def compare(pairs: Sequence[tuple[Sample, Sample]]) -> list[Comparison]:
    """Run a two-sided Mann–Whitney test on each pair, and correct them as one family."""
    if not pairs:
        return []
    tests = [_mann_whitney(a, b) for a, b in pairs]
    corrected = holm([p for _, p in tests])
    comparisons = []
    for (a, b), (a12, _), p in zip(pairs, tests, corrected, strict=True):
        # The least p-value is 2 / splits, which the correction multiplies by the number of pairs.
        splits = math.comb(a.size + b.size, a.size)
        can_be_significant = splits > 2 * len(pairs) / ALPHA
        comparisons.append(Comparison(a12, p if can_be_significant else None))
    return comparisons


def _mann_whitney(a: Sample, b: Sample) -> tuple[float, float]:
    """Return A12, and twice the smaller tail of the rank sum. SciPy's exact method ignores ties."""
    # Doubled, as tied ranks can end in a half.
    ranks = (2 * stats.rankdata(np.concatenate([a, b]))).astype(int)
    observed = ranks[: a.size].sum()
    sorted_ranks = tuple(np.sort(ranks))
    if len(ranks) <= MAX_EXACT_RUNS:
        sums, counts = _count_rank_sums(sorted_ranks, a.size)
    else:
        sums, counts = _draw_rank_sums(sorted_ranks, a.size)
        # The observed split counts too, beside those that were drawn.
        sums = np.append(sums, observed)
        counts = np.append(counts, 1)
    tail = min(counts[sums <= observed].sum(), counts[sums >= observed].sum()) / counts.sum()
    a12 = (observed - a.size * (a.size + 1)) / (2 * a.size * b.size)
    return float(a12), float(min(1, 2 * tail))


@cache
def _count_rank_sums(ranks: tuple[int, ...], size: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return each sum that `size` of the sorted ranks can have, and the ways to choose them."""
    largest_sum = sum(ranks[-size:])
    # ways[k, s] counts the choices of k of the ranks so far that add up to s.
    ways = np.zeros((size + 1, largest_sum + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return np.arange(largest_sum + 1), ways[size].copy()


def _draw_rank_sums(ranks: tuple[int, ...], size: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the sums of random choices of `size` ranks, and how often each was drawn."""
    values, ties = np.unique(ranks, return_counts=True)
    rng = np.random.default_rng(0)
    batches = [
        rng.multivariate_hypergeometric(ties, size, BATCH, "count") @ values
        for _ in range(PERMUTATIONS // BATCH)
    ]
    return np.unique(batches, return_counts=True)


def mean_ranks(table: NDArray[np.float64]) -> list[float]:
    """Return each column's mean rank, where the largest value of a row has rank 1."""
    return stats.rankdata(-table, axis=1).mean(axis=0).tolist()


def friedman(table: NDArray[np.float64]) -> float | None:
    """Return Friedman's p-value from the permutations of each row, or from a sample of them."""
    instances, methods = table.shape
    if instances < 2 or methods < 3:
        return None

    def squared_rank_sums(*columns: Sample, axis: int) -> Any:
        return sum(column.sum(axis=axis) ** 2 for column in columns)

    ranks = stats.rankdata(table, axis=1)
    test = stats.permutation_test(
        tuple(ranks.T),
        squared_rank_sums,
        permutation_type="samples",
        alternative="greater",
        n_resamples=PERMUTATIONS,
        batch=BATCH,
        rng=0,
    )
    return float(test.pvalue)


def critical_difference(instances: int, methods: int) -> float:
    """Return how far apart mean ranks must lie to differ in Nemenyi's test at the 5% level.

    The test assumes many instances.
    """
    quantile = stats.studentized_range.ppf(1 - ALPHA, methods, np.inf)
    return float(quantile * math.sqrt(methods * (methods + 1) / (12 * instances)))


def contrast(
    first: Sequence[Sample], second: Sequence[Sample], effect: Callable[[Any, Any], Any]
) -> Estimate:
    """Estimate effect(mean of first, mean of second), a difference or a ratio.

    Both sides have one sample for each of the same instances. The interval holds the effects that
    a permutation test within each instance does not reject. A permutation ties with the data at
    just one effect: that between the runs which it swaps. So the interval's ends are quantiles of
    those effects.
    """
    effects = np.sort(np.round(effect(*_means_of_swapped_runs(first, second)), 12))
    # The permutations that swap nothing count in both tails.
    swapping_nothing = CONTRAST_PERMUTATIONS - len(effects)
    tail = max(0, int(CONTRAST_PERMUTATIONS * ALPHA / 2) - swapping_nothing)
    first_mean = np.mean([sample.mean() for sample in first])
    second_mean = np.mean([sample.mean() for sample in second])
    value = round(float(effect(first_mean, second_mean)), 12)
    return Estimate(value, float(effects[tail]), float(effects[-1 - tail]))


def _means_of_swapped_runs(
    first: Sequence[Sample], second: Sequence[Sample]
) -> tuple[Sample, Sample]:
    """Permute the runs within each instance, and average those that leave each side.

    Each side gets one weighted mean for each permutation that swaps any run.
    """
    rng = np.random.default_rng(0)
    first_sums, second_sums, weights = np.zeros((3, CONTRAST_PERMUTATIONS))
    for a, b in zip(first, second, strict=True):
        was_first = np.arange(a.size + b.size) < a.size
        is_first = rng.permuted(np.tile(was_first, (CONTRAST_PERMUTATIONS, 1)), axis=1)
        leaves_first, leaves_second = np.split(is_first != was_first, [a.size], axis=1)
        weight = 1 / a.size + 1 / b.size
        first_sums += weight * (leaves_first @ a)
        second_sums += weight * (leaves_second @ b)
        weights += weight * leaves_first.sum(axis=1)
    swaps = weights > 0
    return first_sums[swaps] / weights[swaps], second_sums[swaps] / weights[swaps]
