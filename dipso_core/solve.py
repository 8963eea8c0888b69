"""The one entry point."""

from collections.abc import Callable
from dataclasses import replace
from inspect import signature
from typing import Protocol

from .checks import check_whole
from .model.instance import Instance
from .model.rules import verify
from .model.schedule import Schedule
from .result import Progress, Result
from .stop import Stop

Watcher = Callable[[Progress], bool | None]
ADDED_LATER = {
    "added_later": True
}  # marks a parameter that is left out of run ids while it has its default


class Algorithm(Protocol):
    """A frozen dataclass of parameters that can run.

    Its `version`, if any, rises when a seed's result changes. Its `evaluation`, if any, says what it counts as one,
    where that is not a decoded schedule.
    """

    def run(self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None) -> Result: ...


def solve(
    instance: Instance,
    algorithm: Algorithm,
    seed: int = 0,
    stop: Stop | None = None,
    watch: Watcher | None = None,
    *,
    start: Schedule | None = None,
) -> Result:
    """Search for the Pareto front of the instance's objectives: by default makespan, total and maximum workload.

    `watch` is called several times a second. If it returns True, the run ends with what it has found. `start` is a
    valid schedule for the search to begin from, if the algorithm's `run` takes one.
    """
    if not isinstance(instance, Instance):
        raise TypeError(
            f"instance must be an Instance, such as read('shop.fjs'), not {type(instance).__name__}"
        )
    if isinstance(algorithm, type) or not hasattr(algorithm, "run"):
        raise TypeError(
            f"algorithm must be an algorithm object, such as DIPSO(), not {algorithm!r}"
        )
    if not isinstance(stop, Stop | None):
        raise TypeError(f"stop must be a Stop, such as Stop(seconds=10), not {stop!r}")
    check_whole("seed", seed, 0)
    if start is not None and (faults := verify(instance, start)):
        raise ValueError(f"start must be a valid schedule; replan() takes any other. {faults[0]}")
    warm = (
        {"start": start}
        if start is not None and "start" in signature(algorithm.run).parameters
        else {}
    )
    result = algorithm.run(instance, seed, stop or Stop(), watch, **warm)
    return (
        replace(result, instance=instance)
        if isinstance(result, Result) and result.instance is None
        else result
    )
