"""Holds a user's algorithm to the time that it really took.

A `Search` counts from when it is made, so it misses whatever `run` does before that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core import Exact, Instance, Result, Search, Stop, solve
from dipso_core.internal import Algorithm, History
from pipeline.compose.results import checked
from pipeline.compose.spec import RunSpec

NOISE_SECONDS = 0.1
# Generous bounds on the time to build one schedule of a result.
SECONDS_PER_SCHEDULE = 1e-4
SECONDS_PER_OPERATION = 1e-6


@dataclass
class _Timed:
    """Times an algorithm's `run`, which leaves out the verifying that `solve` adds."""

    algorithm: Algorithm
    clock: Callable[[], float]
    seconds: float = 0

    def run_timed(self, instance: Instance, seed: int, stop: Stop, watch: Any) -> Result:
        began = self.clock()
        result = self.algorithm.run(instance, seed, stop, watch)
        self.seconds = self.clock() - began
        return result

    # Tracebacks are shown from the first function named "run", which must be the user's.
    run = run_timed


def solve_timed(spec: RunSpec) -> Result:
    """Run a user's algorithm, check its result, and correct a time that is clearly too short."""
    instance = spec.problem.instance
    algorithm = spec.method.algorithm
    began = perf_counter()
    timed = _Timed(algorithm, _clock_of_a_search(instance))
    seconds_to_begin = perf_counter() - began
    result = solve(instance, timed, spec.seed, spec.method.stop)
    result = checked(result, instance, isinstance(algorithm, Exact))

    seconds_per_schedule = SECONDS_PER_SCHEDULE + SECONDS_PER_OPERATION * len(instance.operations)
    allowance = seconds_to_begin + seconds_per_schedule * len(result.schedules) + NOISE_SECONDS
    uncounted = timed.seconds - result.seconds
    if uncounted <= allowance:
        return result
    # The uncounted time is taken to have come first, so that no point is dated too early.
    history = History(
        _delayed(result.history.discoveries, uncounted), _delayed(result.history.samples, uncounted)
    )
    return replace(result, seconds=timed.seconds, history=history)


def _clock_of_a_search(instance: Instance) -> Callable[[], float]:
    """Make a `Search` and return its clock, which stands still while numba compiles."""
    search = Search(instance, 0, Stop())
    search.evaluate(search.random(1))
    return lambda: search.result().seconds


def _delayed(records: NDArray[np.void], seconds: float) -> NDArray[np.void]:
    delayed = records.copy()
    delayed["seconds"] = records["seconds"] + seconds
    return delayed
