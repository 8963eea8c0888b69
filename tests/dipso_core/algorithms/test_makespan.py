"""The makespan as the only objective."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dipso_core import Instance, Memetic, Stop, read, solve, verify
from dipso_core.algorithms import loop
from dipso_core.algorithms.memetic.bounds import least_makespan
from dipso_core.algorithms.memetic.outlook import Outlook
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays
from tests import plain, plain_shop
from tests.shops import (
    KACEM_FRONTS,
    RAISE_VERSION,
    points,
    random_shop,
    real_shop,
    shops,
    staffed_shop,
)

SHOP = random_shop(12, 6, 6).with_objectives("makespan")


def bound(instance):
    shop = ShopArrays.of(instance)
    return least_makespan(instance, shop, Outlook.of(instance, shop, TermArrays.of(instance)))


@settings(max_examples=100)
@given(shops(jobs=3, machines=3, steps=2, times=st.integers(0, 30).map(lambda n: Fraction(n, 10))))
def test_it_finds_the_optimum_of_tiny_shops(instance):
    shop = instance.with_objectives("makespan")
    result = solve(shop, Memetic(moves=30), stop=Stop(iterations=100))
    assert result.front.tolist() == [[float(plain.brute_force(instance)[0][0])]]
    assert plain.point_of(instance, result.schedules[0])[0] == result.front[0, 0]


@pytest.mark.parametrize(("draw", "jobs"), [(real_shop, 3), (staffed_shop, 2)])
@pytest.mark.slow
def test_the_lower_bound_never_passes_the_optimum_and_often_meets_it(draw, jobs):
    tiny = [draw(seed, jobs) | {"objectives": ["makespan"]} for seed in range(200)]
    slack = [plain_shop.brute_force(shop)[0][0] - bound(Instance(**shop)) for shop in tiny]
    assert min(slack) == 0 and slack.count(0) > 40


@pytest.mark.parametrize(
    ("jobs", "expected"),
    [
        # A job:
        ([[{0: 4}, {1: 5}], [{2: 1}]], 9),
        # A machine, with the least time before and after its work:
        ([[{0: 1}, {2: 5}, {0: 4}], [{1: 3}, {2: 5}, {1: 2}]], 13),
        # A group of machines:
        ([[{0: 4, 1: 4}, {k: 1}] for k in range(2, 6)], 9),
    ],
)
def test_each_kind_of_bound_ends_the_search_with_a_proof(jobs, expected):
    result = solve(Instance(jobs, objectives=["makespan"]), Memetic(), stop=Stop(evaluations=10**6))
    assert points(result.front) == [(expected,)] and result.proven and result.evaluations < 1000


@pytest.mark.parametrize("name", KACEM_FRONTS)
def test_it_reaches_the_proven_kacem_makespans(name):
    result = solve(read(name, objectives=["makespan"]), Memetic(), stop=Stop(evaluations=50_000))
    assert points(result.front) == [KACEM_FRONTS[name][0][:1]]


def test_a_makespan_above_the_bound_is_not_called_proven():
    shop = Instance([[{0: 2, 1: 2}]] * 3, objectives=["makespan"])
    result = solve(shop, Memetic(), stop=Stop(evaluations=999))
    assert (points(result.front), result.proven, result.evaluations) == ([(4,)], False, 999)


def test_a_seed_fixes_the_result_for_a_version_wherever_the_loop_pauses(monkeypatch):
    for burst in (loop.BURST_WORK, 10_000):
        monkeypatch.setattr(loop, "BURST_WORK", burst)
        (schedule,) = solve(SHOP, Memetic(), 5, Stop(evaluations=20_000)).schedules
        found = Memetic.version_on(SHOP), schedule.end.max(), schedule.start.sum()
        assert found == (2, 86, 2854), RAISE_VERSION


def test_it_begins_at_its_start():
    good = solve(SHOP, Memetic(), stop=Stop(evaluations=20_000))
    result = solve(SHOP, Memetic(), stop=Stop(evaluations=1), start=good.schedules[0])
    assert points(result.front) == points(good.front) and not verify(SHOP, result.schedules[0])
