import logging
import platform
import random
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings

from dipso_core import Exact, Instance, Schedule, Stop, read, solve, verify
from dipso_core.algorithms.exact import solver
from dipso_core.algorithms.exact.branch_and_bound import branch_and_bound
from dipso_core.algorithms.exact.enumeration import Enumeration
from dipso_core.algorithms.exact.threads import usable_workers
from tests import plain, plain_shop
from tests.shops import (
    KACEM_FRONTS,
    STAFFED_FRONTS,
    STAFFED_SHOPS,
    points,
    random_shop,
    shops,
    staffed_shop,
)


@pytest.mark.parametrize("name", list(KACEM_FRONTS)[:4])
def test_it_proves_table_4(name):
    result = solve(read(name), Exact())
    assert result.proven and points(result.front) == KACEM_FRONTS[name]


@settings(max_examples=60)
@given(shops(jobs=3, machines=3, steps=2))
def test_it_agrees_with_brute_force(instance):
    result = solve(instance, Exact())
    assert result.proven and points(result.front) == plain.brute_force(instance)


@pytest.mark.parametrize(("name", "objectives", "front"), STAFFED_FRONTS)
def test_it_proves_the_fronts_of_staffed_shops(name, objectives, front):
    result = solve(read(STAFFED_SHOPS / name, objectives=objectives), Exact())
    assert result.proven and points(result.front) == sorted(front)


def by_branch_and_bound(instance):
    enumeration = Enumeration(instance, Stop(), None)
    return enumeration.result(branch_and_bound(enumeration))


def with_a_twin(shop):
    """Add a resource that is like the first in every way."""
    twin = shop["resources"]
    for options in (options for job in shop["jobs"] for options in job):
        for need in (need for option in options for need in option.get("needs", [])):
            if 0 in need["any_of"]:
                need["any_of"] = [*need["any_of"], twin]
    closed = shop["resource_closed"]
    return shop | {"resources": twin + 1, "resource_closed": [*closed, closed[0]]}


@pytest.mark.parametrize("seed", range(60))
def test_both_ways_agree_with_brute_force_on_staffed_shops(seed):
    shop = with_a_twin(staffed_shop(seed, jobs=2)) if seed % 2 else staffed_shop(seed)
    instance = Instance(**shop)
    front = plain_shop.brute_force(shop)
    for result in (solve(instance, Exact()), by_branch_and_bound(instance)):
        assert result.proven and points(result.front) == front
        for schedule, point in zip(result.schedules, front, strict=True):
            assert tuple(map(plain_shop.scores(shop, schedule).get, instance.objectives)) == point


@pytest.mark.parametrize("seed", range(10))
def test_a_staffed_shop_with_fine_times_is_rounded_and_then_proven(seed):
    """An earliest start of one tick leaves the times no common factor, and delays nothing."""
    shop = staffed_shop(seed) | {"objectives": ["makespan", "late_jobs"]}
    shop["release"][0] += 1
    shop["not_before"][0][0] = None
    fine = Instance(**shop).rescaled(lambda time: time * 10**10, int, int)
    first, *others = fine.not_before or [[0] * len(job) for job in fine.jobs]
    result = solve(replace(fine, not_before=[[1, *first[1:]], *others]), Exact())
    front = [(makespan * 10**10, late) for makespan, late in plain_shop.brute_force(shop)]
    assert result.proven and points(result.front) == front


def test_workers_who_are_alike_are_not_told_apart():
    crew = [{"any_of": range(30)}] * 3
    jobs = [[[{"machine": 0, "processing": 5, "needs": crew}]]] * 11
    shop = Instance(jobs, unlimited=[0], objectives=["makespan"])
    result = solve(shop, Exact(), stop=Stop(seconds=20))
    assert result.proven and points(result.front) == [(10,)]


def test_a_set_up_waits_for_the_next_shift_in_years_of_them():
    setter = [{"any_of": [0], "time": 40}]
    jobs = [[[{"machine": 0, "processing": time, "needs": setter}]] for time in (600, 60)]
    away = [(day * 1440 + 60, (day + 1) * 1440) for day in range(2000)]
    result = solve(Instance(jobs, resource_closed=[away], objectives=["makespan"]), Exact())
    assert result.proven and points(result.front) == [(1500,)]


def test_a_shop_with_too_many_kinds_of_crews_is_given_up_at_once(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("dipso"), "propagate", True)
    jobs = [[[{"machine": 0, "processing": 5, "needs": [{"any_of": range(200)}] * 3}]]]
    away = [[(worker, worker + 1)] for worker in range(200)]
    result = solve(Instance(jobs, resource_closed=away), Exact())
    assert (result.iterations, result.proven) == (0, False) and "Use memetic" in caplog.text


@pytest.mark.parametrize("tick", [0, 10**-11])
def test_what_takes_no_time_holds_nobody_and_may_follow_a_later_job(tick):
    def step(machine, time):
        return [{"machine": machine, "processing": time, "needs": [{"any_of": [0]}]}]

    jobs = [[step(1, 0), {1: 5}], [{2: 5}, step(2, 0)], [step(0, 10 - tick)]]
    after = [[[(1, 1)], []], [[], []], [[]]]
    result = solve(Instance(jobs, after=after, objectives=["makespan"]), Exact())
    assert result.proven and points(result.front) == [(10,)]


def six_operations(seed, time):
    draw = random.Random(seed)
    machines = draw.randint(2, 3)
    sizes = draw.choice([(2, 2, 2), (3, 3), (1, 2, 3), (1, 1, 2, 2)])
    operations = (
        {k: time(draw) for k in draw.sample(range(machines), draw.randint(1, 2))} for _ in range(6)
    )
    return Instance([[next(operations) for _ in range(size)] for size in sizes], machines)


def assert_proven(instance):
    result = solve(instance, Exact(), stop=Stop(seconds=60))
    expected = [tuple(map(float, point)) for point in plain.brute_force(instance)]
    assert result.proven and points(result.front) == expected
    assert not any(verify(instance, schedule) for schedule in result.schedules)
    return result


@pytest.mark.parametrize("digits", range(4, 14))
def test_it_agrees_with_brute_force_at_any_size_of_times(digits):
    def time(draw):
        return draw.randint(10 ** (digits - 1), 10**digits)

    for seed in range(6):
        assert_proven(six_operations(seed, time))


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_brute_force_on_quotients_and_on_times_that_rounding_would_make_equal(seed):
    def quotient(draw):
        return Fraction(draw.randint(60, 200), draw.choice([61, 55, 79, 73, 68, 9]))

    def nearly_round(draw):
        return draw.randint(1, 2) * 10**12 + draw.randint(0, 9)

    assert_proven(six_operations(seed, quotient))
    assert_proven(six_operations(seed, nearly_round))


def test_the_quotients_that_presolve_calls_infeasible():
    first = [[None, 121 / 61, 69 / 55], [None, 10 / 9, 169 / 75]]
    second = [[171 / 79, None, 67 / 68], [193 / 30, 93 / 73, 26 / 9]]
    result = assert_proven(Instance([first, second]))
    assert result.front.round(3).tolist() == [[3.370, 4.625, 2.385]]


def test_the_six_digit_times_that_stall_probing():
    jobs = [
        [{0: 189079}],
        [{0: 563869}, {1: 719802, 0: 863503}],
        [{0: 213108}, {0: 626752, 1: 266536}],
    ]
    assert_proven(Instance(jobs))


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
def test_a_proof_covers_schedules_with_a_zero_time_inside_another_as_verify_accepts_them(tick):
    instance = Instance([[{0: 10 - tick}], [{1: 5}, {0: 0}, {1: 5}]])
    assert verify(instance, Schedule([0, 1, 0, 1], [0, 0, 5, 5], [10 - tick, 5, 5, 10])) == []
    result = solve(instance, Exact())
    assert result.proven and result.front[:, 0].tolist() == [10]


@pytest.mark.parametrize("seconds", [0.001, 0.5])
def test_out_of_time_it_keeps_what_it_has_and_claims_no_proof(seconds):
    instance = random_shop(20, 10, 10)
    result = solve(instance, Exact(), stop=Stop(seconds=seconds))
    assert not result.proven
    checked = [plain.point_of(instance, schedule) for schedule in result.schedules]
    assert checked == points(result.front) != []


@pytest.mark.parametrize("stop", [Stop(iterations=1), Stop(evaluations=2)])
def test_other_limits_end_it_before_the_proof(stop):
    result = solve(read("kacem_4x5"), Exact(), stop=stop)
    assert (result.iterations, result.proven) == (1, False)


def pretend(monkeypatch, system, machine, has_pyarrow):
    monkeypatch.setattr(logging.getLogger("dipso"), "propagate", True)
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    if has_pyarrow:
        monkeypatch.setitem(sys.modules, "pyarrow", sys.modules.get("pyarrow", object()))
    else:
        monkeypatch.delitem(sys.modules, "pyarrow", raising=False)


@pytest.mark.parametrize(
    ("system", "machine", "has_pyarrow", "wanted", "expected"),
    [
        ("Darwin", "arm64", True, 4, 1),
        ("Darwin", "arm64", True, 1, 1),
        ("Darwin", "arm64", False, 4, 4),
        ("Darwin", "x86_64", True, 4, 4),
        ("Linux", "arm64", True, 4, 4),
    ],
)
def test_only_apple_silicon_with_pyarrow_is_held_to_one_worker_and_is_told_so(
    system, machine, has_pyarrow, wanted, expected, monkeypatch, caplog
):
    pretend(monkeypatch, system, machine, has_pyarrow)
    assert usable_workers(wanted) == expected
    assert ("1 worker in place of" in caplog.text) == (expected != wanted)


def test_the_solver_gets_the_usable_workers(monkeypatch):
    pretend(monkeypatch, "Darwin", "arm64", has_pyarrow=True)
    used = set()

    def minimise(self, *_):
        used.add(self.workers)
        return True

    monkeypatch.setattr(solver.Solver, "minimise", minimise)
    solve(read("kacem_4x5"), Exact(workers=4))
    assert used == {1}


def test_without_ortools_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(ImportError, match=r"dipso\[exact\]"):
        Exact()
