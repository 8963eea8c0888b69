"""Every search on shops with workers, tools, assemblies and unlimited machines."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from dipso_core import DIPSO, NSGA2, Instance, Memetic, Rules, Search, Stop, read, solve
from dipso_core.algorithms import loop
from dipso_core.algorithms.memetic.makespan import MakespanSearch
from tests import plain, plain_shop
from tests.shops import (
    OBJECTIVES,
    RAISE_VERSION,
    STAFFED_FRONTS,
    STAFFED_SHOPS,
    checksum,
    points,
    replanned_staffed_shop,
    staffed_shop,
)

pytestmark = pytest.mark.slow

SEARCHES = {
    "dipso": DIPSO(population=8),
    "nsga2": NSGA2(population=8),
    "rules": Rules(),
    "memetic": Memetic(moves=20),
}


def assert_sound(shop, result):
    expected = [plain_shop.scores(shop, schedule) for schedule in result.schedules]
    assert None not in expected
    for name in OBJECTIVES:
        assert result.scores[name].tolist() == [scores[name] for scores in expected]
    front = [tuple(scores[name] for name in shop["objectives"]) for scores in expected]
    assert points(result.front) == front == plain.non_dominated(front)


def graph_shop(seed, **size):
    """Keep only what tabu search takes: arcs between jobs, and needs that name one resource."""
    shop = staffed_shop(seed, **size)
    for options in (options for job in shop["jobs"] for options in job):
        options[:] = [
            option | {"needs": [{"any_of": [resource]} for resource in crew], "processing": time}
            for option in options
            for time, crew in enumerate(plain_shop.crews(option)[:2], option["processing"])
        ]
    del shop["not_before"], shop["unlimited"]
    return shop | {
        "release": [0] * len(shop["jobs"]),
        "wait": [[0] * len(job) for job in shop["jobs"]],
        "changeover": [None] * shop["machines"],
        "closed": [[]] * shop["machines"],
        "resource_closed": [[]] * shop["resources"],
        "objectives": ["makespan"],
    }


@pytest.mark.parametrize("algorithm", SEARCHES.values(), ids=SEARCHES)
def test_any_budget_gives_valid_schedules_with_the_right_scores(algorithm):
    for seed in range(80):
        draw = staffed_shop if seed % 3 else replanned_staffed_shop
        shop = draw(seed, jobs=10, steps=4, machines=4)
        stop = Stop(evaluations=1 + seed**2 % 3000)
        assert_sound(shop, solve(Instance(**shop), algorithm, seed, stop))


@pytest.mark.parametrize("draw", [staffed_shop, replanned_staffed_shop, graph_shop])
def test_memetic_finds_the_whole_front_of_tiny_shops(draw):
    for shop in map(draw, range(30)):
        result = solve(Instance(**shop), Memetic(), stop=Stop(evaluations=30_000))
        assert_sound(shop, result)
        assert points(result.front) == plain_shop.brute_force(shop)


def test_tabu_search_closes_no_cycle_with_crews_and_assemblies():
    for seed in range(60):
        shop = graph_shop(seed, jobs=10, steps=5, machines=4)
        assert MakespanSearch.takes(Instance(**shop))
        assert_sound(shop, solve(Instance(**shop), Memetic(), seed, Stop(evaluations=3000)))


@pytest.mark.parametrize(("name", "objectives", "front"), STAFFED_FRONTS)
def test_memetic_finds_the_fronts_of_the_small_shops(name, objectives, front):
    shop = read(STAFFED_SHOPS / name, objectives=objectives.split(","))
    assert points(solve(shop, Memetic(), stop=Stop(evaluations=200_000)).front) == front


@pytest.mark.parametrize("algorithm", [SEARCHES["nsga2"], Memetic(), Memetic(workers=2)], ids=repr)
@pytest.mark.parametrize("draw", [staffed_shop, graph_shop])
def test_a_warm_start_keeps_its_crews_and_is_never_lost(algorithm, draw):
    for seed in range(8):
        shop = Instance(**draw(seed, jobs=16, steps=4) | {"objectives": ["makespan"]})
        good = solve(shop, Memetic(), stop=Stop(evaluations=50_000))
        again = solve(shop, algorithm, 1, Stop(evaluations=4000), start=good.schedules[0])
        assert again.front[0, 0] <= good.front[0, 0]


@pytest.mark.parametrize("algorithm", SEARCHES.values(), ids=SEARCHES)
def test_times_of_zero_and_decimals_give_valid_schedules(algorithm):
    for seed in range(30):
        shop = Instance(**staffed_shop(seed, jobs=6, steps=3) | {"changeover": None})
        draw = random.Random(seed)

        def scaled(pairs, draw=draw):
            return [
                (machine, time * draw.choice([0, Fraction(1, 3), 1])) for machine, time in pairs
            ]

        shop = replace(shop, jobs=[list(map(scaled, job)) for job in shop.jobs])
        assert solve(shop, algorithm, seed, Stop(evaluations=500)).schedules  # which it verifies


def test_a_solution_names_the_second_option_of_a_machine_beyond_the_machines():
    workers = [
        {"machine": 1, "processing": 5 - one, "needs": [{"any_of": [one]}]} for one in (0, 1)
    ]
    shop = Instance([[workers], [{0: 2}]], after=[[[(1, 0)]], [[]]], objectives=["makespan"])
    search = Search(shop, 0, Stop())
    # The first job's turn comes first, but it is put off until the second is done.
    assert search.evaluate([[[0, 1], [1, 0]], [[0, 1], [3, 0]]]).tolist() == [[7], [6]]
    (best,) = search.result().schedules
    assert best.resources.tolist() == [[1], [-1]]
    assert search.solution_of(best).tolist() == [[1, 0], [3, 0]]
    with pytest.raises(ValueError, match=r"machine 2, but only \[1, 3\] can run it"):
        search.evaluate(np.array([[0, 1], [2, 0]]))
    with pytest.raises(ValueError, match="has job 0 in its order 2 times"):
        search.evaluate(np.array([[0, 0], [1, 0]]))


def test_the_decoder_leaves_a_crew_for_the_later_needs():
    needs = [{"any_of": [0, 1]}, {"any_of": [0, 2]}, {"any_of": [0, 2]}]
    shop = Instance([[[{"machine": 0, "processing": 3, "needs": needs}]]] * 3)
    result = solve(shop, NSGA2(population=8), stop=Stop(evaluations=20))
    assert result.schedules[0].resources[:, 0].tolist() == [1, 1, 1]


def large(draw, objectives):
    return Instance(**draw(19, jobs=14, steps=5, machines=4) | {"objectives": objectives.split()})


# Each case has a shop, an algorithm, and its checksum under each version.
CASES = {
    "annealing": (large(staffed_shop, "late_jobs flow_time cost"), Memetic(), {1: (11951, 18871)}),
    "tabu search": (large(graph_shop, "makespan"), Memetic(), {2: (43, 687)}),
    "the decoder": (
        large(staffed_shop, "tardiness makespan"),
        NSGA2(population=20),
        {1: (3120, 5860)},
    ),
}


@pytest.mark.parametrize(("shop", "algorithm", "expected"), CASES.values(), ids=CASES)
def test_a_change_of_results_comes_with_a_new_version(shop, algorithm, expected, monkeypatch):
    version = Memetic.version_on(shop) if isinstance(algorithm, Memetic) else algorithm.version
    for burst in (loop.BURST_WORK, 10_000):  # wherever the loop pauses
        monkeypatch.setattr(loop, "BURST_WORK", burst)
        result = solve(shop, algorithm, 5, Stop(evaluations=30_000))
        assert checksum(result) == expected.get(version), RAISE_VERSION
