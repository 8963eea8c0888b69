"""What counts in a run's time, and what is done beforehand."""

import sys
import time
from dataclasses import dataclass

import numba
import pytest
from numba.extending import overload

from dipso_core import Search, Stop, read, verify
from pipeline.compose.spec import Method, Problem, RunSpec
from pipeline.run.timing import solve_timed
from tests.commands import run


@dataclass(frozen=True)
class Preparing:
    """Sleeps or compiles before it makes its Search, and evaluates one batch."""

    sleep: float = 0
    compiles: bool = False

    def run(self, instance, seed, stop, watch):
        time.sleep(self.sleep)
        if self.compiles:
            numba.njit(lambda: slow_to_compile() + 1)()
        search = Search(instance, seed, stop, watch)
        search.evaluate(search.random(10))
        search.go_on()
        return search.result()


def slow_to_compile():
    return 0


@overload(slow_to_compile)
def _compile_slowly():
    time.sleep(1)
    return slow_to_compile


def solved(algorithm, **limits):
    method = Method("mine", algorithm, Stop(**limits))
    return solve_timed(RunSpec(Problem.of(read("kacem_4x5")), method, 0))


@pytest.mark.parametrize("limits", [{"seconds": 0.3}, {"evaluations": 10}])
def test_time_before_the_search_counts_and_delays_the_history(limits):
    solved(Preparing(), **limits)  # loads the kernels
    result = solved(Preparing(sleep=1), **limits)
    assert 1 <= result.seconds < 1.5
    for records in (result.history.discoveries, result.history.samples):
        assert 1 <= records["seconds"].min() <= records["seconds"].max() <= result.seconds


def test_compiling_does_not_count():
    assert solved(Preparing(compiles=True), seconds=0.3).seconds < 0.5


def test_verifying_does_not_count(monkeypatch):
    def verify_slowly(*arguments):
        time.sleep(0.6)
        return verify(*arguments)

    monkeypatch.setattr(sys.modules["dipso_core.solve"], "verify", verify_slowly)
    assert solved(Preparing(), evaluations=1).seconds < 0.5


COMPILES_NOTHING_IN_A_RUN = """
import sys
from numba.core.event import install_recorder
from dipso_core import solve
from pipeline.compose.composition import compose_sweep
from pipeline.compose.overrides import expand
from pipeline.run.warming import compile_kernels

for spec in compose_sweep(expand(sys.argv[1:])).specs.values():
    compile_kernels(spec)
    with install_recorder("numba:compiler_lock") as recorder:
        solve(spec.problem.instance, spec.method.algorithm, spec.seed, spec.method.stop)
    assert not recorder.buffer, spec.method
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    "methods", ["+experiment=exp4", "reading=literal", "algorithm=memetic algorithm.workers=2"]
)
def test_a_variants_kernels_are_ready_before_its_run(methods, tmp_path):
    overrides = [*methods.split(), "instance=kacem_4x5", "stop.evaluations=5000"]
    run([sys.executable, "-c", COMPILES_NOTHING_IN_A_RUN, *overrides], tmp_path)
