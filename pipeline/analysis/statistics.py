"""Intervals and tests. Where the data cannot support one, the answer is None, never NaN.

Ties are the rule in these data, so no p-value comes from a large-sample approximation. Permutations have a fixed seed.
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
MAX_EXACT_RUNS = 200  # of two samples together; counting takes time as the fourth power of that
Sample = NDArray[np.float64]


class Estimate(NamedTuple):
    value: float
    low: float  # the ends of a 95% interval
    high: float


class Comparison(NamedTuple):
    a12: float  # Vargha and Delaney's chance that a value of the first sample is the larger, ties counting half
    p: (
        float | None
    )  # after Holm's correction; None where no outcome of so few runs could be significant

    @property
    def direction(self) -> int:
        """1 if the first sample is significantly larger, -1 if smaller, else 0."""
        return int(np.sign(self.a12 - 0.5)) if self.p is not None and self.p < ALPHA else 0


@cache
def proportion(
    successes: int, trials: int, method: Literal["wilson", "exact"] = "wilson"
) -> Estimate:
    """With Wilson's interval, or with Clopper and Pearson's exact one, which is the one to base a verdict on."""
    low, high = stats.binomtest(successes, trials).proportion_ci(1 - ALPHA, method)
    return Estimate(successes / trials, float(low), float(high))


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1).tolist()


def compare(pairs: Sequence[tuple[Sample, Sample]]) -> list[Comparison]:
    """Two-sided Mann–Whitney tests, as one family."""
    tests = [_mann_whitney(a, b) for a, b in pairs]
    comparisons = []
    for (a, b), (a12, _), p in zip(pairs, tests, holm([p for _, p in tests]), strict=True):
        has_power = math.comb(a.size + b.size, a.size) > 2 * len(pairs) / ALPHA
        comparisons.append(Comparison(a12, p if has_power else None))
    return comparisons


def _mann_whitney(a: Sample, b: Sample) -> tuple[float, float]:
    """A12, and twice the smaller tail of the rank sum. SciPy's exact method ignores ties."""
    ranks = (2 * stats.rankdata(np.concatenate([a, b]))).astype(
        int
    )  # doubled, as tied ranks can end in a half
    observed = ranks[: a.size].sum()
    count = _count_rank_sums if len(ranks) <= MAX_EXACT_RUNS else _sample_rank_sums
    sums, counts = count(tuple(np.sort(ranks)), a.size)
    extra = (
        0 if len(ranks) <= MAX_EXACT_RUNS else 1
    )  # the observed split, beside those that were drawn
    tail = (min(counts[sums <= observed].sum(), counts[sums >= observed].sum()) + extra) / (
        counts.sum() + extra
    )
    return float((observed - a.size * (a.size + 1)) / (2 * a.size * b.size)), float(
        min(1, 2 * tail)
    )


@cache
def _count_rank_sums(ranks: tuple[int, ...], size: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each sum that so many of the sorted ranks can have, and the number of ways to choose them."""
    ways = np.zeros((size + 1, sum(ranks[-size:]) + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    return np.arange(ways.shape[1]), ways[size].copy()


def _sample_rank_sums(ranks: tuple[int, ...], size: int) -> tuple[NDArray[Any], NDArray[Any]]:
    values, ties = np.unique(ranks, return_counts=True)
    rng = np.random.default_rng(0)
    batches = [
        rng.multivariate_hypergeometric(ties, size, 500, "count") @ values
        for _ in range(PERMUTATIONS // 500)
    ]
    return np.unique(batches, return_counts=True)


def mean_ranks(table: NDArray[np.float64]) -> list[float]:
    """Of each column, 1 being the largest value of a row."""
    return stats.rankdata(-table, axis=1).mean(axis=0).tolist()


def friedman(table: NDArray[np.float64]) -> float | None:
    """The p-value, from the permutations of each row: all of them, or a sample if there are too many."""
    if table.shape[0] < 2 or table.shape[1] < 3:
        return None

    def spread(*columns: Sample, axis: int) -> Any:
        return sum(column.sum(axis=axis) ** 2 for column in columns)

    ranks = stats.rankdata(table, axis=1).T
    how = {
        "permutation_type": "samples",
        "alternative": "greater",
        "n_resamples": PERMUTATIONS,
        "batch": 500,
        "rng": 0,
    }
    return float(stats.permutation_test(tuple(ranks), spread, **how).pvalue)


def critical_difference(instances: int, methods: int) -> float:
    """Nemenyi's: mean ranks that lie further apart differ at the 5% level. It assumes many instances."""
    return float(
        stats.studentized_range.ppf(1 - ALPHA, methods, np.inf)
        * math.sqrt(methods * (methods + 1) / (12 * instances))
    )


def contrast(
    first: Sequence[Sample], second: Sequence[Sample], how: Callable[[Any, Any], Any]
) -> Estimate:
    """how(mean of first, mean of second), for a difference or a ratio, over the same instances.

    The interval holds the effects that a permutation test within each instance does not reject. A permutation ties
    with the data at just one effect: that between the runs which it swaps. So the ends are quantiles of those effects.
    """
    rng, draws = np.random.default_rng(0), PERMUTATIONS // 5
    out, back, swapped = np.zeros((3, draws))
    for a, b in zip(first, second, strict=True):
        is_first = rng.permuted(np.tile(np.arange(a.size + b.size) < a.size, (draws, 1)), axis=1)
        leaves, enters = np.split(
            is_first != (np.arange(a.size + b.size) < a.size), [a.size], axis=1
        )
        weight = 1 / a.size + 1 / b.size
        out, back, swapped = (
            out + weight * (leaves @ a),
            back + weight * (enters @ b),
            swapped + weight * leaves.sum(1),
        )
    moved = swapped > 0
    effects = np.sort(np.round(how(out[moved] / swapped[moved], back[moved] / swapped[moved]), 12))
    beyond = max(
        0, int(draws * ALPHA / 2) - (draws - len(effects))
    )  # those that swap nothing count in both tails
    value = how(*(np.mean([sample.mean() for sample in samples]) for samples in (first, second)))
    return Estimate(round(float(value), 12), float(effects[beyond]), float(effects[-1 - beyond]))
