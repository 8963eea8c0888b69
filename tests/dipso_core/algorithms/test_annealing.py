"""Memetic on real shops, where it anneals: what a seed gives must change only with the version."""

import pytest

from dipso_core import Instance, Memetic, Rules, Stop, read, solve
from dipso_core.algorithms import loop
from tests.shops import RAISE_VERSION, SMALL_SHOPS, checksum, real_shop


def generated(seed, objectives):
    keys = real_shop(seed, jobs=12, steps=5, machines=4)
    return Instance(**keys | {"objectives": objectives.split()})


def run(shop, evaluations=60_000, workers=1, start=None):
    stop = Stop(evaluations=evaluations)
    return solve(shop, Memetic(workers=workers), 5, stop, start=start)


SMALL = read(SMALL_SHOPS / "everything.json", objectives=["tardiness", "cost", "changeover"])
PAUSING = generated(19, "tardiness changeover cost")
# Each case has a shop, the options of its run, and its checksum under each version.
CASES = {
    "pausing": (PAUSING, {}, {1: (115296, 217020)}),
    "unbroken": (generated(11, "flow_time makespan"), {}, {1: (2929, 5858)}),
    "makespan alone": (generated(5, "makespan"), {}, {2: (34, 374)}),
    "no times": (generated(9, "total_workload max_workload changeover"), {}, {1: (2016, 24526)}),
    "a pool": (generated(7, "flow_time"), {"evaluations": 300_000}, {1: (256, 420)}),
    "a small shop": (SMALL, {"evaluations": 300_000}, {1: (1234, 1299)}),
    "a team": (PAUSING, {"workers": 2}, {1: (102098, 219477)}),
}


@pytest.mark.parametrize(("shop", "options", "expected"), CASES.values(), ids=CASES)
def test_a_change_of_results_comes_with_a_new_version(shop, options, expected):
    assert checksum(run(shop, **options)) == expected.get(Memetic.version_on(shop)), RAISE_VERSION


def test_a_change_of_results_from_a_warm_start_comes_with_a_new_version():
    result = run(PAUSING, start=solve(PAUSING, Rules()).schedules[0])
    assert checksum(result) == {1: (111693, 203482)}.get(Memetic.version_on(PAUSING)), RAISE_VERSION


def test_a_pool_gives_the_same_wherever_the_loop_pauses(monkeypatch):
    shop, options, _ = CASES["a pool"]
    undisturbed = checksum(run(shop, **options))
    monkeypatch.setattr(loop, "BURST_WORK", 10_000)
    assert checksum(run(shop, **options)) == undisturbed
