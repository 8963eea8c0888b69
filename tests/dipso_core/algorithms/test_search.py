"""The interface for algorithms in Python, and those that are written against it."""

import re
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numba
import numpy as np
import pytest

import dipso_core.pymoo
from dipso_core import Instance, Rules, Search, Stop, read, solve, verify
from dipso_core.pymoo import MOEAD, NSGA3, SPEA2
from tests import plain_shop
from tests.plain import non_dominated
from tests.shops import SMALL, points, random_shop, real_shop, replanned_real_shop


def by_plain_rules(shop, solution):
    order, machines = solution.tolist()
    steps = [(job, order[:at].count(job)) for at, job in enumerate(order)]
    machine_of = dict(zip(plain_shop.steps(shop), machines, strict=True))
    found = plain_shop.run(shop, [(*step, machine_of[step], None) for step in steps])
    return tuple(found[name] for name in shop["objectives"])


@pytest.mark.parametrize("seed", range(12))
def test_points_are_those_of_the_plain_rules_and_the_front_is_the_best_of_them(seed):
    draw = real_shop if seed % 2 else replanned_real_shop
    shop = draw(seed, jobs=4, steps=3)
    if seed % 3 == 0:  # the paper's problem, which has a decoder of its own
        shop |= {
            "release": [0] * len(shop["jobs"]),
            "wait": [[0] * len(job) for job in shop["jobs"]],
            "closed": [[]] * shop["machines"],
            "changeover": [None] * shop["machines"],
            "objectives": ["makespan", "total_workload", "max_workload"],
        }
    instance = Instance(**shop)
    search = Search(instance, seed, Stop())
    batch = search.random(10)
    batch = np.concatenate([batch, search.mutate(batch), search.cross(batch, batch[::-1], 0.5)])
    expected = [by_plain_rules(shop, solution) for solution in batch]
    assert points(search.evaluate(batch)) == expected
    assert tuple(search.evaluate(batch[3].astype(np.uint8))) == expected[3]
    result = search.result()
    assert points(result.front) == non_dominated(set(expected)) and result.evaluations == 31
    assert all(verify(instance, schedule) == [] for schedule in result.schedules)


@pytest.mark.parametrize(
    ("stop", "iterations", "evaluations"),
    [
        (Stop(evaluations=25), 2, 25),
        (Stop(iterations=3), 3, 40),
        (Stop(stall=4), 4, 50),
        (Stop(seconds=1e-9), 0, 10),
    ],
)
def test_it_counts_and_stops(stop, iterations, evaluations):
    search = Search(SMALL, 0, stop)
    batch = search.random(10)
    found = search.evaluate(batch)
    while search.go_on():
        found = search.evaluate(batch)
    assert np.isinf(found[:, 0]).sum() == 10 * (iterations + 1) - evaluations
    assert np.isinf(search.evaluate(batch)).all()
    result = search.result()
    assert (result.iterations, result.evaluations) == (iterations, evaluations)
    assert len(result.history.samples) == iterations + 1


def test_a_batch_may_hold_any_number_of_new_points():
    shop = Instance(
        [[{0: 2**k, 1: 0.5}] for k in range(10)],
        cost=[[{1: 2**k}] for k in range(10)],
        objectives=["total_workload", "cost"],
    )
    search = Search(shop, 0, Stop())
    batch = np.array([[range(10), [(n >> k) & 1 for k in range(10)]] for n in range(1024)])
    found = search.evaluate(batch)
    front = search.result().front
    assert len(front) == 1024 and points(front) == sorted(points(found))


@pytest.mark.parametrize(
    ("row", "at", "value", "message"),
    [
        (0, 0, 3, "solution 1 has job 3 in its order, but jobs are 0 to 2"),
        (0, 5, -(2**63), "solution 1 has job -9"),
        (0, 0, 1, "solution 1 has job 0 in its order 1 times, but that job has 2"),
        (1, 0, 2, r"solution 1 gives operation 0 machine 2, but only \[0, 1\]"),
        (1, 5, 2**40, "solution 1 gives operation 5 machine 1099"),
        (1, 2, -1, "solution 1 gives operation 2 machine -1"),
    ],
)
def test_an_invalid_solution_is_refused_with_its_fault(row, at, value, message):
    search = Search(SMALL, 0, Stop())
    batch = np.array([[[0, 0, 1, 1, 2, 2], [0, 1, 0, 0, 1, 0]]] * 2)
    search.evaluate(batch)
    batch[1, row, at] = value
    for use in (
        search.evaluate,
        search.mutate,
        search.go_on,
        lambda batch: search.cross(search.random(2), batch),
    ):
        with pytest.raises(ValueError, match=message):
            use(batch)


@pytest.mark.parametrize(
    ("batch", "message"), [(np.zeros((3, 12), int), "shape"), (np.zeros((2, 6)), "whole numbers")]
)
def test_a_wrong_array_is_refused(batch, message):
    with pytest.raises(ValueError, match=message):
        Search(SMALL, 0, Stop()).evaluate(batch)


@pytest.mark.parametrize("objectives", [["makespan"], ["flow_time", "makespan"], None], ids=str)
@pytest.mark.parametrize(
    "algorithm", [NSGA3(12), MOEAD(12), SPEA2(12)], ids=lambda algorithm: type(algorithm).__name__
)
def test_pymoo_keeps_the_budget_improves_and_repeats(algorithm, objectives):
    shop = read("kacem_8x8", objectives=objectives)
    first, start, again = (
        solve(shop, algorithm, 1, Stop(evaluations=count)) for count in (157, 10, 157)
    )
    assert (first.evaluations, start.evaluations) == (157, 10)
    assert points(first.front) == points(again.front)
    assert first.front[0, 0] < start.front[0, 0] and verify(shop, first.schedules[0]) == []
    trivial = solve(Instance([[{0: 1}]]), algorithm, stop=Stop(iterations=2))
    assert points(trivial.front) == [(1, 1, 1)]


@pytest.mark.parametrize("algorithm", [NSGA3(8), MOEAD(8), SPEA2(8), Rules()], ids=repr)
def test_the_baselines_score_real_shops_and_their_moves_by_the_plain_rules(algorithm):
    for seed in range(10):
        draw = real_shop if seed % 2 else replanned_real_shop
        shop = draw(seed, jobs=5, steps=3)
        result = solve(Instance(**shop), algorithm, seed, Stop(evaluations=30))
        scores = [plain_shop.scores(shop, schedule) for schedule in result.schedules]
        front = [tuple(each[name] for name in shop["objectives"]) for each in scores]
        assert front == points(result.front)


def test_pymoo_begins_with_the_previous_plan():
    shop = random_shop(8, 5, 4)
    old = solve(shop, Rules()).schedules[0]
    places = iter(zip(old.machine.tolist(), old.start.tolist(), strict=True))
    previous = [[next(places) for _ in job] for job in shop.jobs]
    shop = replace(shop, previous=previous, objectives=["makespan", "moved"])
    result = solve(shop, NSGA3(8), stop=Stop(evaluations=1))
    assert points(result.front) == [(old.end.max(), 0)]
    with pytest.raises(ValueError, match="the schedule is not valid"):
        Search(shop, 0, Stop()).solution_of(replace(old, start=old.start * 0))


def test_pymoos_baselines_use_the_public_names_alone():
    source = Path(dipso_core.pymoo.__file__).read_text()
    ((module, names),) = re.findall(r"(?m)^\s*from (dipso_core\S*|\.\S*) import (.*)", source)
    assert module == "dipso_core"
    assert set(names.split(", ")) <= set(dipso_core.__all__)


@pytest.mark.parametrize(("objective", "best"), [("flow_time", 1 + 3 + 7 + 14), ("tardiness", 0)])
def test_rules_hold_those_that_are_optimal_on_one_machine(objective, best):
    jobs = [[{0: time}] for time in (4, 1, 7, 2)]
    shop = Instance(jobs, due=[11, 14, 7, 13], objectives=[objective])
    assert points(solve(shop, Rules()).front) == [(best,)]


def test_rules_reach_the_least_workload():
    shop = random_shop(8, 5, 4)
    result = solve(shop, Rules())
    least_work = sum(min(time for _, time in options) for options in shop.operations)
    assert result.evaluations == 28 and result.front[:, 1].min() == least_work


def test_the_clock_stands_still_while_a_users_function_compiles():
    search = Search(SMALL, 0, Stop(seconds=1000))
    began = time.perf_counter()
    search.evaluate(search.random(2))
    numba.njit(lambda values: np.sort(values).cumsum())(np.arange(3))
    assert search.result().seconds < (time.perf_counter() - began) / 2


def test_pymoo_leaves_warnings_on():
    filters = list(warnings.filters)
    solve(SMALL, NSGA3(population=8), stop=Stop(3))
    assert warnings.filters == filters
