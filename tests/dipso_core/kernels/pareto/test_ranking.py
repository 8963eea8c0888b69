"""NSGA-II's ranking and crowding against pymoo's."""

import numpy as np
import pytest
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from dipso_core.kernels.pareto.ranking import (
    Ranking,
    measure_crowding,
    put_best_first,
    sort_into_fronts,
)


def rows_of(points):
    return np.arange(len(points), dtype=np.uint32), Ranking.empty(len(points))


def without_ties(seed, count):
    random = np.random.default_rng(seed)
    return np.column_stack([random.choice(10**12, count, replace=False) for _ in range(3)])


@pytest.mark.parametrize("span", [3, 12, 1000, 10**14])
@pytest.mark.parametrize("seed", range(3))
def test_fronts_agree_with_pymoo(seed, span):
    random = np.random.default_rng(seed)
    points = random.permutation(np.unique(random.integers(0, span, (400, 3)), axis=0))
    rows, ranking = rows_of(points)
    sort_into_fronts(points, rows, ranking)
    _, expected = NonDominatedSorting().do(points.astype(float), return_rank=True)
    assert ranking.front.tolist() == expected.tolist()
    assert (np.diff(ranking.front[rows]) >= 0).all()


@pytest.mark.parametrize("count", [3, 10, 200])
def test_crowding_agrees_with_pymoo(count):
    points = without_ties(count, count)
    rows, ranking = rows_of(points)
    measure_crowding(points, rows, ranking)
    mean_over_objectives = calc_crowding_distance(points.astype(float))
    np.testing.assert_allclose(ranking.crowding, 3 * mean_over_objectives)


def test_survivors_are_whole_fronts_and_then_the_least_crowded():
    points = without_ties(0, 300)
    rows, ranking = rows_of(points)
    put_best_first(points, rows, 150, ranking)
    expected = []
    for front in NonDominatedSorting().do(points.astype(float)):
        expected += front[np.argsort(-calc_crowding_distance(points[front].astype(float)))].tolist()
    assert set(rows[:150].tolist()) == set(expected[:150])


def test_copies_of_a_good_point_do_not_push_out_all_others():
    points = np.array([(1, 1, 1)] * 50 + [(2 + i, 60 - i, 5) for i in range(50)])
    rows, ranking = rows_of(points)
    put_best_first(points, rows, 50, ranking)
    assert (rows[:50] < 50).sum() <= 2
