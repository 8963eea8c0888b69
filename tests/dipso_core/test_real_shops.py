"""Every algorithm on shops with all the terms, against the plain reference."""

import random
from fractions import Fraction
from functools import cache

import pytest

from dipso_core import DIPSO, NSGA2, Exact, Instance, Memetic, Schedule, Stop, read, solve, verify
from dipso_core.algorithms.exact import rounding
from tests import plain, plain_shop
from tests.shops import (
    KACEM_FRONTS,
    OBJECTIVES,
    SMALL_FRONTS,
    SMALL_SHOPS,
    points,
    real_shop,
    replanned_real_shop,
    starts,
)

SEARCHES = [
    DIPSO(population=8),
    DIPSO(8, gbest="one", reading="literal"),
    NSGA2(population=8),
    Memetic(moves=20),
]
each_search = pytest.mark.parametrize(
    "algorithm", SEARCHES, ids=["dipso", "literal", "nsga2", "memetic"]
)


def assert_sound(shop, result):
    expected = [plain_shop.scores(shop, schedule) for schedule in result.schedules]
    assert None not in expected
    assert not any(verify(Instance(**shop), schedule) for schedule in result.schedules)
    assert set(result.scores) == set(OBJECTIVES)
    for name in OBJECTIVES:
        assert result.scores[name].tolist() == [scores[name] for scores in expected]
    front = [tuple(scores[name] for name in shop["objectives"]) for scores in expected]
    assert points(result.front) == front == plain.non_dominated(front)


@pytest.mark.slow
@each_search
def test_any_budget_gives_valid_schedules_with_the_right_scores(algorithm):
    for seed in range(150):
        draw = real_shop if seed % 3 else replanned_real_shop
        shop = draw(seed, jobs=8, steps=4, machines=4)
        budget = 1 + seed**2 % 3000
        result = solve(Instance(**shop), algorithm, seed, Stop(evaluations=budget))
        assert_sound(shop, result)
        assert result.evaluations == budget or result.proven


@cache
def tiny_shops_and_fronts():
    shops = [*map(real_shop, range(80)), *map(replanned_real_shop, range(80, 120))]
    return [(shop, plain_shop.brute_force(shop)) for shop in shops]


@pytest.mark.parametrize("way", ["CP-SAT", "branch and bound", "memetic"])
@pytest.mark.slow
def test_the_whole_front_is_found_on_tiny_shops(way, monkeypatch):
    if way == "branch and bound":
        monkeypatch.setattr(rounding, "MAX_HORIZON", 0)
        monkeypatch.setattr(rounding, "ROUNDED_HORIZON", 10)
    algorithm = Memetic() if way == "memetic" else Exact()
    for shop, front in tiny_shops_and_fronts():
        result = solve(Instance(**shop), algorithm, stop=Stop(evaluations=20_000))
        assert_sound(shop, result)
        assert points(result.front) == front
        assert result.proven == (way != "memetic") or shop["objectives"] == ["makespan"]


@pytest.mark.parametrize(("name", "objectives", "front"), SMALL_FRONTS)
@pytest.mark.slow
def test_the_small_shops_fronts_are_proven_and_found(name, objectives, front):
    shop = read(SMALL_SHOPS / name, objectives=objectives.split(","))
    proof = solve(shop, Exact())
    assert proof.proven and points(proof.front) == front
    assert points(solve(shop, Memetic(), stop=Stop(evaluations=500_000)).front) == front


def with_one_moved(shop, schedule, draw):
    i = draw.randrange(len(schedule.start))
    machine = schedule.machine[i]
    time = plain_shop.option(shop, *plain_shop.steps(shop)[i], machine)["processing"]
    start = schedule.start.copy()
    end = schedule.end.copy()
    start[i] += draw.randint(-3, 3)
    end[i] = plain_shop.open_ticks(shop, machine, start[i], time)[-1] + 1
    return Schedule(schedule.machine, start, end)


def test_verify_agrees_with_the_reference_on_schedules_with_one_operation_moved():
    draw = random.Random(0)
    rules = set()
    for seed in range(300):
        shop = real_shop(seed, jobs=4, steps=3)
        instance = Instance(**shop)
        (schedule,) = solve(instance, SEARCHES[0], stop=Stop(evaluations=1)).schedules
        moved = with_one_moved(shop, schedule, draw)
        faults = verify(instance, moved)
        assert bool(faults) == (plain_shop.scores(shop, moved) is None)
        rules |= {fault.split(":")[0] for fault in faults}
    assert rules == {
        "start",
        "release",
        "precedence",
        "wait",
        "closed",
        "pausing",
        "overlap",
        "changeover",
    }


@pytest.mark.parametrize("algorithm", [SEARCHES[0], SEARCHES[3], Exact()], ids=repr)
@pytest.mark.parametrize(
    "objectives", [("tardiness", "cost", "changeover"), ("flow_time", "makespan")]
)
@pytest.mark.parametrize("unit", [Fraction(1, 10), 10**9 + 7])
def test_times_weights_and_costs_in_other_units_scale_the_front(algorithm, objectives, unit):
    whole = Instance(**real_shop(5) | {"objectives": objectives})
    shop = whole.rescaled(
        lambda time: time * unit,
        lambda weight: Fraction(weight, 4),
        lambda cost: Fraction(cost, 100),
    )
    factor = {
        "tardiness": Fraction(unit, 4),
        "flow_time": Fraction(unit, 4),
        "cost": Fraction(1, 100),
    }
    front = plain_shop.brute_force(real_shop(5) | {"objectives": objectives})
    expected = [
        tuple(float(v * factor.get(name, unit)) for name, v in zip(objectives, p, strict=True))
        for p in front
    ]
    result = solve(shop, algorithm, stop=Stop(iterations=1000))
    assert points(result.front) == expected
    assert result.scores[objectives[0]].tolist() == [point[0] for point in expected]
    assert not any(verify(shop, schedule) for schedule in result.schedules)


@pytest.mark.parametrize("algorithm", [*SEARCHES, Exact()], ids=repr)
@pytest.mark.parametrize("pausing", [True, False])
def test_an_operation_that_takes_no_time_waits_for_its_changeover_and_an_open_instant(
    algorithm, pausing
):
    terms = {
        "changeover": [[[0, 2], [9, 0]]],
        "closed": [[[5, 8]]],
        "pausing": pausing,
        "objectives": ["makespan"],
    }
    shop = Instance([[{0: 3}], [{0: 0}]], **terms)
    (schedule,) = solve(shop, algorithm, stop=Stop(iterations=50)).schedules
    assert (schedule.start.tolist(), schedule.end.tolist()) == ([0, 8], [3, 8])
    assert verify(shop, schedule) == []


@pytest.mark.parametrize("algorithm", [Memetic(), Exact()], ids=repr)
@pytest.mark.parametrize(
    ("objectives", "columns"), [(["makespan"], [0]), (["max_workload", "total_workload"], [2, 1])]
)
def test_some_of_the_papers_objectives_give_that_view_of_its_front(algorithm, objectives, columns):
    seen = []
    shop = read("kacem_8x8", objectives=objectives)
    result = solve(shop, algorithm, 0, Stop(evaluations=300_000), seen.append)
    whole_front = KACEM_FRONTS["kacem_8x8"]
    front = plain.non_dominated(tuple(point[i] for i in columns) for point in whole_front)
    assert points(result.front) == front and seen[-1].front.shape[1] == len(columns)
    assert result.history.first_reached(result.front)[objectives].tolist() == front


@each_search
def test_a_seed_fixes_the_result_wherever_the_loop_pauses(algorithm, monkeypatch):
    shop = read(SMALL_SHOPS / "cost.json", objectives="flow_time,cost")

    def outcome(seed):
        result = solve(shop, algorithm, seed, Stop(iterations=300))
        return result.history.points.tolist(), starts(result)

    undisturbed = outcome(1)
    monkeypatch.setattr("dipso_core.algorithms.loop.BURST_WORK", 1)
    assert outcome(1) == undisturbed != outcome(2)
