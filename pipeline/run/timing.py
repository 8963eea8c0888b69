"""Holds a user's algorithm to the time that it really took.

A `Search` counts from when it is made, so it misses whatever `run` does before that.
"""

from dataclasses import dataclass, replace
from typing import Any

from dipso_core import Exact, Instance, Result, Search, Stop, solve
from dipso_core.internal import Algorithm, delayed, running_seconds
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
    seconds: float = 0

    def run_timed(self, instance: Instance, seed: int, stop: Stop, watch: Any) -> Result:
        began = running_seconds()
        result = self.algorithm.run(instance, seed, stop, watch)
        self.seconds = running_seconds() - began
        return result

    # Tracebacks are shown from the first function named "run", which must be the user's.
    run = run_timed


def solve_timed(spec: RunSpec) -> Result:
    """Run a user's algorithm, check its result, and correct a time that is clearly too short."""
    instance = spec.problem.instance
    algorithm = spec.method.algorithm
    seconds_to_begin = _seconds_to_make_a_search(instance)
    timed = _Timed(algorithm)
    result = solve(instance, timed, spec.seed, spec.method.stop)
    result = checked(result, instance, isinstance(algorithm, Exact))

    seconds_per_schedule = SECONDS_PER_SCHEDULE + SECONDS_PER_OPERATION * len(instance.operations)
    allowance = seconds_to_begin + seconds_per_schedule * len(result.schedules) + NOISE_SECONDS
    uncounted = timed.seconds - result.seconds
    if uncounted <= allowance:
        return result
    # The uncounted time is taken to have come first, so that no point is dated too early.
    history = delayed(result.history, "seconds", uncounted)
    return replace(result, seconds=timed.seconds, history=history)


def _seconds_to_make_a_search(instance: Instance) -> float:
    began = running_seconds()
    Search(instance, 0, Stop())
    return running_seconds() - began
