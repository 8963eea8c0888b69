import sys

import pytest
from hypothesis import given, settings

from dipso_core import Exact, Stop, read, solve
from tests import plain
from tests.shops import KACEM_FRONTS, points, random_shop, shops


@pytest.mark.parametrize("name", list(KACEM_FRONTS)[:4])
def test_it_proves_table_4(name):
    result = solve(read(name), Exact())
    assert result.proven and points(result.front) == KACEM_FRONTS[name]


@settings(max_examples=60)
@given(shops(jobs=3, machines=3, steps=2))
def test_it_agrees_with_brute_force(instance):
    result = solve(instance, Exact())
    assert result.proven and points(result.front) == plain.brute_force(instance)


@pytest.mark.parametrize("seconds", [0.001, 0.5])
def test_out_of_time_it_keeps_what_it_has_and_claims_no_proof(seconds):
    instance = random_shop(20, 10, 10)
    result = solve(instance, Exact(), stop=Stop(seconds=seconds))
    assert not result.proven
    assert [plain.point_of(instance, schedule) for schedule in result.schedules] == points(result.front) != []


@pytest.mark.parametrize("stop", [Stop(iterations=1), Stop(evaluations=2)])
def test_other_limits_end_it_before_the_proof(stop):
    result = solve(read("kacem_4x5"), Exact(), stop=stop)
    assert (result.iterations, result.proven) == (1, False)


def test_without_ortools_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(ImportError, match=r"dipso\[exact\]"):
        Exact()
