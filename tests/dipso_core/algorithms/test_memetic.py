import pytest
from hypothesis import given, settings

from dipso_core import Memetic, Stop, read, solve
from tests import plain
from tests.shops import KACEM_FRONTS, points, shops


@pytest.mark.parametrize("name", KACEM_FRONTS)
def test_it_finds_the_proven_kacem_fronts(name):
    result = solve(read(name), Memetic(), stop=Stop(evaluations=300_000))
    assert points(result.front) == KACEM_FRONTS[name]


@settings(max_examples=60)
@given(shops(jobs=3, machines=3, steps=2))
def test_it_agrees_with_brute_force_on_tiny_shops(instance):
    result = solve(instance, Memetic(moves=30), stop=Stop(iterations=300))
    assert points(result.front) == plain.brute_force(instance)
