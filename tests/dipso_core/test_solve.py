"""What holds for every algorithm."""

import os
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dipso_core import DIPSO, NSGA2, Exact, Instance, Memetic, Stop, read, solve
from dipso_core.algorithms import loop
from tests import plain
from tests.shops import RAISE_VERSION, SMALL, checksum, points, random_shop, shops, starts

SEARCHES = [
    DIPSO(population=8),
    DIPSO(population=8, gbest="one"),
    NSGA2(population=8),
    Memetic(moves=20),
]
each_search = pytest.mark.parametrize(
    "algorithm", SEARCHES, ids=["dipso", "one gbest", "nsga2", "memetic"]
)


@each_search
@settings(max_examples=50)
@given(
    instance=shops(times=st.integers(0, 30).map(lambda n: Fraction(n, 10))),
    evaluations=st.integers(1, 400),
)
def test_any_budget_is_kept_exactly_and_gives_valid_non_dominated_schedules(
    algorithm, instance, evaluations
):
    result = solve(instance, algorithm, evaluations, Stop(evaluations=evaluations))
    front = points(result.front)
    assert result.evaluations == evaluations and not result.proven
    checked = [plain.point_of(instance, schedule) for schedule in result.schedules]
    assert checked == front == plain.non_dominated(front)


@each_search
def test_a_seed_fixes_the_result_wherever_the_loop_pauses(algorithm, monkeypatch):
    def outcome(seed):
        result = solve(random_shop(8, 5, 4), algorithm, seed, Stop(iterations=60))
        return points(result.front), starts(result), result.evaluations

    undisturbed = outcome(1)
    monkeypatch.setattr(loop, "BURST_WORK", 1)
    assert outcome(1) == undisturbed != outcome(2)


GOLDEN = {
    ("DIPSO", 1): (15444, 81600),
    ("NSGA2", 1): (17816, 87074),
    ("Memetic", 1): (14143, 63156),
}


@pytest.mark.parametrize(
    "algorithm", [DIPSO(), NSGA2(), Memetic()], ids=lambda algorithm: type(algorithm).__name__
)
def test_a_change_of_results_comes_with_a_new_version(algorithm):
    result = solve(random_shop(12, 6, 6), algorithm, 5, Stop(evaluations=60_000))
    expected = GOLDEN.get((type(algorithm).__name__, algorithm.version))
    assert checksum(result) == expected, RAISE_VERSION


@pytest.mark.parametrize("algorithm", [*SEARCHES, Exact()], ids=repr)
@pytest.mark.parametrize("unit", [10**13 + 1, Fraction(1, 10)])
def test_large_and_decimal_times_are_exact(algorithm, unit):
    scaled = Instance(
        [[{k: time * unit for k, time in options} for options in job] for job in SMALL.jobs]
    )
    expected = [tuple(float(value * unit) for value in point) for point in plain.brute_force(SMALL)]
    assert points(solve(scaled, algorithm, stop=Stop(iterations=500)).front) == expected


@each_search
def test_the_first_limit_reached_ends_a_run(algorithm):
    instance = read("kacem_8x8")
    all_three = Stop(iterations=3, evaluations=10**9, seconds=999)
    assert solve(instance, algorithm, stop=all_three).iterations == 3
    assert solve(instance, algorithm, stop=Stop(iterations=10**12, seconds=0.05)).seconds >= 0.05
    stalled = solve(instance, algorithm, stop=Stop(stall=25))
    assert stalled.iterations == stalled.history.discoveries["iteration"][-1] + 25
    assert solve(instance, algorithm).iterations == 1400


@pytest.mark.parametrize("algorithm", [*SEARCHES, Exact()], ids=repr)
def test_a_watcher_can_end_a_run(algorithm):
    seen = []

    def watch(progress):
        seen.append(progress)
        return True

    result = solve(read("kacem_15x10"), algorithm, 0, Stop(seconds=999), watch)
    assert len(seen) == 1 and points(seen[0].front) == points(result.front)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["DIPSO()", "Exact()", "Memetic(workers=2)"])
def test_ctrl_c_interrupts_a_search(algorithm):
    code = f"""
from dipso_core import *
def watch(progress):
    if progress.seconds > 0.3:
        print(flush=True)
solve(read('kacem_15x10'), {algorithm}, 0, Stop(seconds=999), watch)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        process.stdout.readline()
        os.kill(process.pid, signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: DIPSO(population=0), "population"),
        (lambda: DIPSO(mutation_rate=23), "mutation_rate"),
        (lambda: DIPSO(p_dx=float("nan")), "p_dx"),
        (lambda: DIPSO(gbest="two"), "gbest"),
        (lambda: DIPSO(reading="close"), "reading"),
        (lambda: NSGA2(population=2.5), "population"),
        (lambda: Memetic(moves=0), "moves"),
        (lambda: Memetic(workers=0), "workers"),
        (lambda: Stop(seconds=-1), "seconds"),
        (lambda: solve(SMALL, DIPSO(), seed=-1), "seed"),
    ],
)
def test_a_value_out_of_range_is_refused_by_name(make, name):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        make()


def test_the_core_imports_nothing_of_the_pipeline():
    unwanted = {"pipeline", "ray", "hydra", "pyarrow", "matplotlib"}
    code = f"import sys, dipso_core; print({unwanted} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
