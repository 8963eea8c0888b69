"""The one entry point."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from inspect import signature
from typing import Protocol

import numpy as np

from .checks import check_whole
from .model.instance import Instance
from .model.limits import InstanceWarning
from .model.repair import Entries, previous_plan, repaired
from .model.rules import verify
from .model.schedule import Schedule, exact_entries, schedule_of
from .model.support import Support
from .remainder import Candidate, Remainder
from .result import InvalidResult, Progress, Result
from .stop import Stop
from .tally import current_tally, new_tally

Watcher = Callable[[Progress], bool | None]
# Marks a parameter that is left out of run ids while it has its default.
ADDED_LATER = {"added_later": True}
UNUSED_PROGRESS = (
    "the progress is left out, so work that has begun is planned again. "
    "To use it, give the present time: --now, or replan(shop, algorithm, plan, now)"
)


class Algorithm(Protocol):
    """A frozen dataclass of parameters that can run. It may have these class attributes.

    Attributes:
        version: A number that rises whenever a seed's result changes.
        evaluation: What it counts as an evaluation, where that is not a decoded schedule.
        supports: A `Support`, with the terms and objectives that it takes into account.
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
    """Search for the Pareto front of an instance's objectives.

    Args:
        instance: The shop and its objectives, from `read`, `Model` or `Instance`. If it has
            a `past`, only what has not begun is planned.
        algorithm: For example `Memetic()`, `DIPSO()`, `Exact()`, or one of your own.
        seed: Decides the random numbers. Without a time limit, a seed always gives one result.
        stop: When the run ends. By default after 1,400 iterations.
        watch: Is called with the `Progress` several times a second. If it returns True, the run
            ends with what it has found.
        start: A valid schedule for the search to begin from, if the algorithm's `run` takes one.
            In a shop with a `previous` plan, the default is that plan, repaired as need be.

    Returns:
        The front and its schedules, each of which has passed `verify`.

    Raises:
        InstanceError: If the shop has a term or objective that the algorithm does not support.
        InvalidResult: If the algorithm returns an invalid schedule, or misstates its objectives.

    Warns:
        InstanceWarning: If the shop's workbook has progress, which only `replan` can use.
    """
    check_arguments(instance, algorithm, seed, stop)
    if any(instance.values.progress or ()):
        warnings.warn(UNUSED_PROGRESS, InstanceWarning, stacklevel=2)
    if instance.past is None:
        check_supported(instance, algorithm)
    if start is not None and (faults := verify(instance, start)):
        raise ValueError(f"start must be a valid schedule; replan() takes any other. {faults[0]}")
    if instance.past:
        entries = exact_entries(instance, start) if start else []
        planned = {entry.operation: entry for entry in entries} or previous_plan(instance)
        return solve_rest(instance, algorithm, seed, stop, watch, planned, entries or None)
    keywords = {}
    if "start" in signature(algorithm.run).parameters:
        start = start or _previous_schedule(instance)
        keywords = {"start": start} if start else {}
    with new_tally() as tally:
        result = algorithm.run(instance, seed, stop or Stop(), watch, **keywords)
    if not isinstance(result, Result):
        return result  # outside a sweep, a user's algorithm is free to return something else
    result = tally.charged_to(result)
    current_tally().evaluations += result.evaluations  # if another run has called `solve`
    return verified(result, instance)


def solve_rest(
    instance: Instance,
    algorithm: Algorithm,
    seed: int,
    stop: Stop | None,
    watch: Watcher | None,
    planned: Entries,
    incumbent: Candidate | None = None,
    check: Callable[[Result, Instance], Result] | None = None,
) -> Result:
    """Search what is left of a shop, from an old plan, and return schedules of the whole.

    The `incumbent` is a valid schedule that stays where nothing is better. `check` sees the result
    as the algorithm gave it.
    """
    remainder = Remainder(instance, planned, incumbent)
    shop = remainder.shop
    if shop is None:
        return remainder.without_search()
    if not _takes_previous(algorithm) and "moved" not in shop.objectives and shop.previous:
        steps = shop.values.operations
        shop = shop.with_values(operations=tuple(replace(step, previous=None) for step in steps))

    def watch_whole(progress: Progress) -> bool | None:
        assert watch
        return watch(replace(progress, front=remainder.whole_front(progress.front)))

    watcher = watch_whole if watch else None
    result = solve(shop, algorithm, seed, stop, watcher, start=remainder.start)
    return remainder.whole_result(check(result, shop) if check else result)


def _takes_previous(algorithm: Algorithm) -> bool:
    supports = getattr(algorithm, "supports", None)
    return isinstance(supports, Support) and "previous" in supports.terms


def _previous_schedule(instance: Instance) -> Schedule | None:
    if instance.previous is None:
        return None
    return schedule_of(repaired(instance, previous_plan(instance)))


def check_supported(instance: Instance, algorithm: Algorithm) -> None:
    supports = getattr(algorithm, "supports", None)
    if isinstance(supports, Support):
        instance.check_within(supports, type(algorithm).__name__)


def verified(result: Result, instance: Instance) -> Result:
    """The result as one of this instance, if its schedules are valid and have their points."""
    for row, schedule in enumerate(result.schedules):
        if faults := verify(instance, schedule):
            raise InvalidResult(f"schedule {row} is not valid. {faults[0]}")
    result = replace(result, instance=instance)
    front = np.asarray(result.front)
    if front.shape != (len(result.schedules), len(instance.objectives)):
        return result
    for name, stated in zip(instance.objectives, front.T, strict=True):
        actual = result.scores[name]
        is_wrong = ~np.isclose(stated.astype(float), actual, rtol=1e-12, atol=0)
        if is_wrong.any():
            row = int(is_wrong.argmax())
            raise InvalidResult(f"schedule {row} has the {name} {actual[row]}, not {stated[row]}")
    return result


def check_arguments(instance: object, algorithm: object, seed: int, stop: object) -> None:
    if not isinstance(instance, Instance):
        raise TypeError(
            f"instance must be an Instance, such as read('shop.fjs') or model.build(), "
            f"not {type(instance).__name__}"
        )
    if isinstance(algorithm, type) or not hasattr(algorithm, "run"):
        raise TypeError(
            f"algorithm must be an algorithm object, such as DIPSO(), not {algorithm!r}"
        )
    if not isinstance(stop, Stop | None):
        raise TypeError(f"stop must be a Stop, such as Stop(seconds=10), not {stop!r}")
    check_whole("seed", seed, 0)
