"""Intervals and tests, against textbook values."""

import math
from operator import sub, truediv

import numpy as np
import pytest
from scipy import stats

from pipeline.analysis.statistics import compare, contrast, friedman, holm, mean_ranks, proportion


def failing(failures, runs):
    """Make a sample of ones, with a zero for each failure."""
    return np.repeat([0.0, 1.0], [failures, runs - failures])


def test_wilsons_interval():
    assert proportion(8, 30) == pytest.approx((0.2667, 0.1418, 0.4445), abs=1e-4)
    assert proportion(0, 10).high == pytest.approx(0.2775, abs=1e-4)


def test_holms_correction():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_mann_whitney_as_a_family_with_its_effect_size():
    low = np.arange(6.0)
    high = low + 10
    apart, equal = compare([(high, low), (np.ones(6), np.ones(6))])
    assert (apart.a12, apart.p, apart.direction) == (1, pytest.approx(2 * 2 / math.comb(12, 6)), 1)
    assert (equal.a12, equal.p, equal.direction) == (0.5, 1, 0)


def test_too_few_runs_give_no_p_value():
    assert compare([(np.arange(3.0), np.arange(3.0) + 10)])[0].p is None


@pytest.mark.parametrize(
    ("runs", "failures", "tolerance"), [(30, 4, 1e-9), (100, 6, 1e-9), (300, 5, 0.06)]
)
def test_with_two_values_mann_whitney_is_fishers_exact_test(runs, failures, tolerance):
    (found,) = compare([(np.ones(runs), failing(failures, runs))])
    fishers = 2 * math.comb(runs, failures) / math.comb(2 * runs, failures)
    assert found.p == pytest.approx(fishers, rel=tolerance)


@pytest.mark.parametrize("seed", range(5))
def test_mann_whitney_with_ties_agrees_with_listing_every_split(seed):
    a, b = np.split(np.random.default_rng(seed).integers(0, 4, 13).astype(float), [5])
    listed = stats.mannwhitneyu(a, b, method=stats.PermutationMethod(n_resamples=np.inf))
    assert compare([(a, b)])[0] == pytest.approx((listed.statistic / 40, listed.pvalue))


def test_friedman_counts_permutations():
    assert mean_ranks(np.array([[3.0, 2, 1], [5, 5, 1]])) == [1.25, 1.75, 3]
    assert friedman(np.array([[3.0, 2, 1]] * 4)) == pytest.approx(1 / 6**3)
    # The chi-squared approximation gives 0.0498 here.
    assert friedman(np.array([[2.0, 1, 1]] * 3 + [[1, 1, 1]])) == pytest.approx(1 / 9)
    too_many_to_list = np.array([[2.0, 1, 1, 1]] * 3 + [[1, 1, 1, 1]] * 9)
    assert friedman(too_many_to_list) == pytest.approx(1 / 16, rel=0.05)
    assert friedman(np.ones((4, 3))) == 1
    assert friedman(np.array([[1.0, 2]])) is None


def test_the_exact_interval_of_a_share_keeps_what_the_binomial_test_does_not_reject():
    exact = proportion(17, 20, "exact")
    assert proportion(17, 20).high < 0.95 < exact.high
    assert exact.high == pytest.approx(0.9679, abs=1e-4)


def test_a_contrasts_interval_is_near_the_normal_one():
    sample = np.tile([0.0, 2.0], 200)  # mean 1, standard error 0.05
    assert contrast([sample + 1], [sample], sub) == pytest.approx((1, 0.861, 1.139), abs=0.015)
    ratio = contrast([2 * sample + 20], [sample + 10], truediv)
    assert ratio == pytest.approx((2, 1.975, 2.025), abs=0.004)


def test_a_contrast_shows_a_lead_just_where_the_exact_test_does():
    # Fisher's p-values are 0.112 and 0.011.
    assert contrast([np.ones(30)], [failing(4, 30)], sub).low == 0
    assert contrast([np.ones(30)], [failing(7, 30)], sub).low > 0
