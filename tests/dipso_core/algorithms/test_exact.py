import logging
import random
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings

from dipso_core import Exact, Instance, Schedule, Stop, read, solve, verify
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


def six_operations(seed, time):
    draw = random.Random(seed)
    machines, sizes = draw.randint(2, 3), draw.choice([(2, 2, 2), (3, 3), (1, 2, 3), (1, 1, 2, 2)])
    operations = (
        {k: time(draw) for k in draw.sample(range(machines), draw.randint(1, 2))} for _ in range(6)
    )
    return Instance([[next(operations) for _ in range(size)] for size in sizes], machines)


def assert_proven(instance):
    result = solve(instance, Exact(), stop=Stop(seconds=60))
    assert result.proven and points(result.front) == [
        tuple(map(float, p)) for p in plain.brute_force(instance)
    ]
    assert not any(verify(instance, schedule) for schedule in result.schedules)
    return result


@pytest.mark.parametrize("digits", range(4, 14))
def test_it_agrees_with_brute_force_at_any_size_of_times(digits):
    for seed in range(6):
        assert_proven(
            six_operations(seed, lambda draw: draw.randint(10 ** (digits - 1), 10**digits))
        )


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_brute_force_on_quotients_and_on_times_that_rounding_would_make_equal(seed):
    rates = [61, 55, 79, 73, 68, 9]
    assert_proven(
        six_operations(seed, lambda draw: Fraction(draw.randint(60, 200), draw.choice(rates)))
    )
    assert_proven(
        six_operations(seed, lambda draw: draw.randint(1, 2) * 10**12 + draw.randint(0, 9))
    )


def test_the_quotients_that_presolve_calls_infeasible():
    first = [[None, 121 / 61, 69 / 55], [None, 10 / 9, 169 / 75]]
    second = [[171 / 79, None, 67 / 68], [193 / 30, 93 / 73, 26 / 9]]
    assert assert_proven(Instance([first, second])).front.round(3).tolist() == [
        [3.370, 4.625, 2.385]
    ]


def test_the_six_digit_times_that_stall_probing():
    assert_proven(
        Instance(
            [
                [{0: 189079}],
                [{0: 563869}, {1: 719802, 0: 863503}],
                [{0: 213108}, {0: 626752, 1: 266536}],
            ]
        )
    )


def test_a_shop_too_large_and_too_finely_divided_gets_schedules_but_no_proof(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("dipso"), "propagate", True)
    instance = Instance([[{0: 10**12 + i} for i in range(17)]])
    result = solve(instance, Exact())
    assert not result.proven and verify(instance, result.schedules[0]) == []
    assert "too finely divided for a proof" in caplog.text


def test_a_shop_with_too_many_changeovers_is_given_up_at_once(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("dipso"), "propagate", True)
    result = solve(Instance([[{0: 1}] * 600], changeover=[[[1]]]), Exact())
    assert (result.iterations, result.proven) == (0, False) and "Use memetic" in caplog.text


@pytest.mark.parametrize("tick", [0, 10**-11])
def test_a_proof_covers_every_schedule_that_verify_accepts_even_with_a_zero_time_inside_another(
    tick,
):
    instance = Instance([[{0: 10 - tick}], [{1: 5}, {0: 0}, {1: 5}]])
    assert verify(instance, Schedule([0, 1, 0, 1], [0, 0, 5, 5], [10 - tick, 5, 5, 10])) == []
    result = solve(instance, Exact())
    assert result.proven and result.front[:, 0].tolist() == [10]


@pytest.mark.parametrize("seconds", [0.001, 0.5])
def test_out_of_time_it_keeps_what_it_has_and_claims_no_proof(seconds):
    instance = random_shop(20, 10, 10)
    result = solve(instance, Exact(), stop=Stop(seconds=seconds))
    assert not result.proven
    assert (
        [plain.point_of(instance, schedule) for schedule in result.schedules]
        == points(result.front)
        != []
    )


@pytest.mark.parametrize("stop", [Stop(iterations=1), Stop(evaluations=2)])
def test_other_limits_end_it_before_the_proof(stop):
    result = solve(read("kacem_4x5"), Exact(), stop=stop)
    assert (result.iterations, result.proven) == (1, False)


def test_without_ortools_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(ImportError, match=r"dipso\[exact\]"):
        Exact()
