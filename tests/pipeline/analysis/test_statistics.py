"""Against textbook values."""

import math
from operator import sub

import numpy as np
import pytest

from pipeline.analysis.statistics import compare, contrast, friedman, holm, proportion


def test_wilsons_interval():
    assert proportion(8, 30) == pytest.approx((0.2667, 0.1418, 0.4445), abs=1e-4)
    assert proportion(0, 10).high == pytest.approx(0.2775, abs=1e-4)


def test_holms_correction():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_mann_whitney_as_a_family_with_its_effect_size():
    low, high = np.arange(6.0), np.arange(6.0) + 10
    apart, equal = compare([(high, low), (np.ones(6), np.ones(6))])
    assert (apart.a12, apart.p, apart.direction) == (1, pytest.approx(2 * 2 / math.comb(12, 6)), 1)
    assert (equal.a12, equal.p, equal.direction) == (0.5, 1, 0)


def test_too_few_runs_give_no_p_value():
    assert compare([(np.arange(3.0), np.arange(3.0) + 10)])[0].p is None


def test_friedman():
    assert friedman(np.array([[3.0, 2, 1]] * 4)) == ([1, 2, 3], pytest.approx(math.exp(-4)))  # chi-squared is 8
    assert friedman(np.ones((4, 3))) == ([2, 2, 2], 1)
    assert friedman(np.array([[1.0, 2]])) == ([2, 1], None)


def test_a_bootstrap_interval_is_near_the_normal_one():
    sample = np.tile([0.0, 2.0], 200)  # mean 1, standard error 0.05
    assert contrast([sample], [np.zeros(9)], sub) == pytest.approx((1, 0.902, 1.098), abs=0.015)
