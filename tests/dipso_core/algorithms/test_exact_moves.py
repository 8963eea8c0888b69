"""`Exact` on shops with a previous plan."""

import logging
import random
from itertools import combinations, product

import pytest

from dipso_core import Exact, Instance, Stop, read, solve
from dipso_core.algorithms.exact import cp_search
from dipso_core.algorithms.exact.branch_and_bound import branch_and_bound
from dipso_core.algorithms.exact.enumeration import Enumeration
from dipso_core.algorithms.exact.solver import Solver
from tests import plain, plain_shop
from tests.shops import STAFFED_SHOPS, points, replanned_real_shop, replanned_staffed_shop


def assert_has_fewest_moves(result, fewest_moves):
    front = plain.non_dominated(fewest_moves.keys())
    assert result.proven and points(result.front) == front
    assert result.scores["moved"].tolist() == [fewest_moves[point] for point in front]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_both_ways_agree_with_brute_force_on_the_front_and_its_moves(seed):
    shop = replanned_real_shop(seed) if seed % 2 else replanned_staffed_shop(seed)
    instance = Instance(**shop)
    fewest_moves = plain_shop.fewest_moves(shop)
    assert_has_fewest_moves(solve(instance, Exact()), fewest_moves)
    enumeration = Enumeration(instance, Stop(), None)
    assert_has_fewest_moves(enumeration.result(branch_and_bound(enumeration)), fewest_moves)


def shop_with_instants(seed):
    """Two jobs of two operations, half of which take no time, in any old order."""
    draw = random.Random(seed)
    machines = [draw.choice([0, 0, 0, 1]) for _ in range(4)]
    options = [[{"machine": k, "processing": draw.choice([0, 0, 1, 2])}] for k in machines]
    places = [[machine, draw.randint(0, 5)] for machine in machines]
    return {
        "machines": 2,
        "jobs": [options[:2], options[2:]],
        "release": [0, draw.randint(0, 2)],
        "previous": [places[:2], places[2:]],
        "objectives": ["flow_time", "moved"] if seed % 2 else ["makespan"],
    }


def fewest_moves_over_all_starts(shop):
    options = [options[0] for job in shop["jobs"] for options in job]
    machines = [option["machine"] for option in options]
    times = [option["processing"] for option in options]
    release = shop["release"][1]
    rivals = [
        (a, b)
        for a, b in combinations(range(4), 2)
        if machines[a] == machines[b] and times[a] and times[b]
    ]
    fewest = {}
    for start in product(range(release + sum(times) + 1), repeat=4):
        end = [since + time for since, time in zip(start, times, strict=True)]
        is_too_early = start[1] < end[0] or start[2] < release or start[3] < end[2]
        if is_too_early or any(start[a] < end[b] and start[b] < end[a] for a, b in rivals):
            continue
        places = zip(machines, start, strict=True)
        moved = plain_shop.moved(shop, dict(zip(plain_shop.steps(shop), places, strict=True)))
        scores = {"makespan": max(end), "flow_time": end[1] + end[3] - release, "moved": moved}
        point = tuple(scores[name] for name in shop["objectives"])
        fewest[point] = min(moved, fewest.get(point, moved))
    return fewest


@pytest.mark.parametrize("seed", range(24))
def test_what_takes_no_time_is_held_back_where_that_saves_a_move(seed):
    shop = shop_with_instants(seed)
    assert_has_fewest_moves(solve(Instance(**shop), Exact()), fewest_moves_over_all_starts(shop))


def test_two_that_must_start_together_wait_for_a_day_when_both_workers_are_in():
    def step(time, worker):
        return [{"machine": 0, "processing": time, "needs": [{"any_of": [worker]}]}]

    away = [[(tick, tick + 1) for tick in range(first, 60, 2)] for first in (0, 1)]
    terms = {"previous": [[(0, 1), (0, 0)]], "objectives": ["makespan", "moved"]}
    result = solve(Instance([[step(0, 0), step(1, 1)]], resource_closed=away, **terms), Exact())
    assert result.proven and points(result.front) == [(3, 1), (61, 0)]


def test_fine_times_get_no_proof_where_an_instant_may_have_to_be_held_back(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("dipso"), "propagate", True)
    terms = {"release": [1, 0], "previous": [[(0, 0)], [(0, 1)]]}
    shop = Instance([[{0: 10**12}], [{0: 0}]], objectives=["makespan", "moved"], **terms)
    result = solve(shop, Exact())
    assert points(result.front) == [(10**12 + 1, 0)]
    assert not result.proven and "too finely divided for a proof" in caplog.text


def test_the_proof_stands_when_the_run_ends_before_the_moves_are_reduced():
    shop = read(STAFFED_SHOPS / "previous.json", objectives=["tardiness"])
    whole = solve(shop, Exact())
    cut_short = solve(shop, Exact(), stop=Stop(iterations=2))
    assert whole.proven and cut_short.proven and whole.iterations > 2
    assert (points(whole.front), whole.scores["moved"].tolist()) == ([(6,)], [2])


def test_a_front_that_is_slow_to_prove_leaves_time_for_the_moves_and_then_goes_on(monkeypatch):
    minimise = Solver.minimise
    tried = set()

    def prove_nothing_before_the_moves(solver, found, must_stop):
        tried.update(solver.model.objectives)
        return minimise(solver, found, must_stop) and "moved" in tried

    monkeypatch.setattr(Solver, "minimise", prove_nothing_before_the_moves)
    monkeypatch.setattr(cp_search, "FRONTS_SHARE_OF_TIME", 0.01)
    old_plan = [[(0, start)] for start in (3, 1, 4, 0, 5, 2)]
    shop = Instance([[{0: 2, 1: 2}]] * 6, previous=old_plan, objectives=["makespan"])
    assert_has_fewest_moves(solve(shop, Exact(), stop=Stop(seconds=20)), {(6,): 3})
