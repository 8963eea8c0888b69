"""What a process does once, so that no run pays for it."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from dipso_core import Instance, Search, Stop, solve
from pipeline.compose.code import is_ours
from pipeline.compose.spec import Kind, RunSpec

WARM_UP_SECONDS = 0.5
_warmed: set[tuple[type, Kind]] = set()


def compile_kernels(spec: RunSpec) -> None:
    """Those of dipso's that the run needs, or load them from the cache."""
    algorithm = type(spec.method.algorithm)
    _compile(algorithm if is_ours(algorithm) else None, spec.problem.kind)


@cache
def _compile(algorithm: Any, kind: Kind) -> None:
    alike = Instance(
        [[[1]]], release=[0 if kind.has_plain_timing else 1], due=[1], objectives=kind.objectives
    )
    if algorithm:
        solve(alike, algorithm(), stop=Stop(evaluations=1))
    else:
        Search(alike, 0, Stop())


def warm_up(spec: RunSpec) -> None:
    """Before a user's algorithm first runs against the clock, a short run does its imports and fills its caches."""
    algorithm, stop = spec.method.algorithm, spec.method.stop
    key = type(algorithm), spec.problem.kind
    if stop.seconds is None or is_ours(type(algorithm)) or key in _warmed:
        return
    _warmed.add(key)
    with suppress(Exception):  # which the real run will raise, if it matters
        solve(
            spec.problem.instance,
            algorithm,
            spec.seed,
            replace(stop, seconds=min(stop.seconds, WARM_UP_SECONDS)),
        )
