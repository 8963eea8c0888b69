"""The jitted searches on shops with a previous plan."""

import random
from dataclasses import replace

import numpy as np
import pytest

from dipso_core import NSGA2, Instance, Memetic, Need, Schedule, Stop, replan, solve
from tests import plain, plain_shop
from tests.shops import (
    RAISE_VERSION,
    checksum,
    points,
    replanned_real_shop,
    replanned_staffed_shop,
)


@pytest.mark.parametrize("algorithm", [Memetic(), NSGA2(population=20)], ids=["memetic", "nsga2"])
def test_of_equal_plans_the_one_that_moves_least_wins(algorithm):
    """Any order meets the due dates, except that the last job must now go first."""
    jobs = [[{0: 2, 1: 2}, {2: 1}] for _ in range(12)]
    previous = [[(job % 2, job), (2, 10 + job)] for job in range(12)]
    shop = Instance(jobs, due=[99] * 11 + [3], previous=previous, objectives=["tardiness"])
    result = solve(shop, algorithm, stop=Stop(evaluations=20_000))
    assert result.front.tolist() == [[0]]
    assert result.scores["moved"].tolist() == [2]


@pytest.mark.parametrize("seed", range(12))
def test_memetic_finds_the_fronts_of_tiny_shops_with_their_fewest_moves(seed):
    shop = replanned_real_shop(seed)
    fewest_moves = plain_shop.fewest_moves(shop)
    result = solve(Instance(**shop), Memetic(), stop=Stop(evaluations=30_000))
    assert points(result.front) == plain.non_dominated(fewest_moves.keys())
    assert result.scores["moved"].tolist() == [fewest_moves[at] for at in points(result.front)]


@pytest.mark.parametrize("terms", [{}, {"unlimited": [3]}], ids=["real", "staffed"])
def test_operations_that_take_no_time_are_counted_as_the_rules_count_them(terms):
    """They may start together, and then count in either order. `solve` checks every point."""
    draw = random.Random(0)
    jobs = [[{draw.randrange(2): draw.choice([0, 0, 1]), 2: 3} for _ in range(3)] for _ in range(8)]
    previous = [[(draw.randrange(2), draw.randrange(6)) for _ in job] for job in jobs]
    shop = Instance(jobs, 4, previous=previous, objectives=["flow_time", "moved"], **terms)
    result = solve(shop, Memetic(), stop=Stop(evaluations=30_000))
    assert len(result.front) > 1
    assert result.front[:, 1].tolist() == result.scores["moved"].tolist()


def test_workers_keep_their_work_where_another_would_be_no_sooner():
    """Each machine has had its own worker, though any will do. Only the last job is urgent."""
    machines = [job % 4 for job in range(24)]
    jobs = [[{machine: 3, (machine + 1) % 4: 4}] for machine in machines]
    needs = [[{machine: [Need(range(8))] for machine in job[0]}] for job in jobs]
    shop = Instance(jobs, needs=needs, due=[99] * 24, objectives=["tardiness", "moved"])
    start = 3 * (np.arange(24) // 4)
    old = Schedule(np.array(machines), start, start + 3, np.array(machines)[:, None] + 4)
    urgent = replace(shop, due=[99] * 23 + [3])
    result = replan(urgent, Memetic(), old, stop=Stop(evaluations=30_000))
    assert result.front.tolist() == [[0, 1], [15, 0]]
    assert result.schedules[0].resources.tolist() == old.resources.tolist()


@pytest.mark.parametrize(
    ("draw", "expected"),
    [(replanned_real_shop, {1: (17382, 34248)}), (replanned_staffed_shop, {1: (11754, 26080)})],
)
def test_a_change_of_results_comes_with_a_new_version(draw, expected):
    keys = draw(19, jobs=12, steps=5, machines=4) | {"objectives": ["tardiness", "moved"]}
    shop = Instance(**keys)
    result = solve(shop, Memetic(), 5, Stop(evaluations=60_000))
    assert checksum(result) == expected.get(Memetic.version_on(shop)), RAISE_VERSION
