"""The work that a process does once beforehand, so that it counts in no run's time."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

from dipso_core import Instance, Need, Search, Stop, solve
from pipeline.compose.code import is_ours
from pipeline.compose.spec import RunSpec, ShopKind

WARM_UP_SECONDS = 0.5
# Two jobs of one operation, on a machine each, and a value of each term that fits them.
_JOBS = [[{0: 1}], [{1: 1}]]
_TERMS: dict[str, Any] = {
    "release": [1, 0],
    "due": [1, 1],
    "weight": [2, 1],
    "wait": [[1], [0]],
    "family": [[0], [0]],
    "changeover": [[[0, 1], [1, 0]], None],
    "set_up_for": [0, None],
    "closed": [[(2, 3)], []],
    "pausing": False,
    "cost": [[{0: 1}], [{1: 1}]],
    "load": [1, 0],
    "needs": [[{0: [Need([0])]}], [{1: []}]],
    "resource_closed": [[(2, 3)], []],
    "after": [[[]], [[(0, 0)]]],
    "not_before": [[1], [0]],
    "unlimited": [1],
    "previous": [[(0, 0)], [None]],
}
_EITHER_WORKER = [[{0: [Need([0, 1])]}], [{1: []}]]
_warmed_up: set[tuple[type, ShopKind]] = set()


def compile_kernels(spec: RunSpec) -> None:
    """Compile those of dipso's kernels that the run needs, or load them from the cache."""
    algorithm: Any = spec.method.algorithm
    if is_ours(type(algorithm)):
        _compile_algorithm(algorithm, spec.problem.kind)
    else:
        _compile_search(spec.problem.kind)


@cache
def _compile_algorithm(algorithm: Any, kind: ShopKind) -> None:
    """Run it with its own parameters, as a variant or a team of workers needs further kernels."""
    for shop in _smallest_shops(kind):
        solve(shop, algorithm, stop=Stop(evaluations=1))


@cache
def _compile_search(kind: ShopKind) -> None:
    """Compile the kernels that a user's algorithm calls through `Search`."""
    Search(_smallest_shops(kind)[0], 0, Stop())


def _smallest_shops(kind: ShopKind) -> list[Instance]:
    """Return tiny shops with the same terms, which need all the kernels that any of its kind does.

    `Memetic` has one search for needs that name a worker, and another for workers who are alike.
    """
    terms = {name: _TERMS[name] for name in kind.terms}
    variants = [terms, terms | {"needs": _EITHER_WORKER}] if "needs" in terms else [terms]
    resources = 2 if kind.terms & {"needs", "resource_closed"} else 0
    common: dict[str, Any] = {"objectives": kind.objectives, "resources": resources}
    return [Instance(_JOBS, **common, **variant) for variant in variants]


def warm_up(spec: RunSpec) -> None:
    """Run a user's algorithm briefly before it first runs against the clock.

    That does its imports and fills its caches. Under other limits there is no warm-up, as no
    result depends on the time, and an algorithm with a long set-up would pay for it twice.
    """
    algorithm = spec.method.algorithm
    stop = spec.method.stop
    key = (type(algorithm), spec.problem.kind)
    if stop.seconds is None or is_ours(type(algorithm)) or key in _warmed_up:
        return
    _warmed_up.add(key)
    short_stop = replace(stop, seconds=min(stop.seconds, WARM_UP_SECONDS))
    # If an error here matters, the real run will raise it too.
    with suppress(Exception):
        solve(spec.problem.instance, algorithm, spec.seed, short_stop)
