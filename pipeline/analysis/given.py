"""Checks of reference fronts and published results, which a user matches to instances by name."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dipso_core import Instance
from dipso_core.internal import format_number
from dipso_core.words import in_words

from .best_known import bounds_of, is_unlike_namesake

NamedPoint = Mapping[str, float]  # by objective
TOLERANCE = 1e-9  # relative, for sums of decimals


class CheckedFront(NamedTuple):
    points: list[list[float]]  # empty if they are another instance's
    doubts: list[str]


def checked_front(label: str, instance: Instance, points: list[list[float]]) -> CheckedFront:
    """Check that a given front is the instance's own.

    An impossible total workload shows that it is another instance's, so it is left out. Too low a
    makespan may be a slip or an ideal point, so that only raises a doubt.
    """
    named = [dict(zip(instance.objectives, point, strict=True)) for point in points]
    faults = impossible_values(instance, named)
    reasons = list(faults.values())
    if gap := _missed_least_workload(instance, named):
        reasons.append(gap)
    is_foreign = "total_workload" in faults
    if is_unlike_namesake(instance):
        # The front is likely the public instance's, if anything else about it is doubtful.
        is_foreign = bool(reasons)
        reasons.append(f"this {label} differs from the public instance of that name")
    if not reasons:
        return CheckedFront(points, [])
    why = "; ".join(reasons)
    if is_foreign:
        doubt = f"The given front for {label} is left out, as it is another instance's: {why}."
        return CheckedFront([], [doubt])
    # Whether it is used is not known yet, as a run may prove the front.
    return CheckedFront(points, [f"Check the given front for {label}: {why}."])


def impossible_values(instance: Instance, points: Sequence[NamedPoint]) -> dict[str, str]:
    """Say, for each objective at fault, why no schedule can have one of these points."""
    faults = {}
    for name, (low, high) in _possible_ranges(instance).items():
        values = [point[name] for point in points if name in point]
        for value in values:
            if low * (1 - TOLERANCE) <= value <= high * (1 + TOLERANCE):
                continue
            side, bound = ("below", low) if value < low else ("above", high)
            faults[name] = (
                f"it has the {in_words(name)} {format_number(value)}, "
                f"but no schedule's is {side} {format_number(round(bound, 6))}"
            )
    return faults


def _missed_least_workload(instance: Instance, points: Sequence[NamedPoint]) -> str | None:
    """A whole front has a point at which each operation adds the least to the workload."""
    ranges = _possible_ranges(instance)
    if "total_workload" not in instance.objectives or not ranges:
        return None
    least_possible, _ = ranges["total_workload"]
    least_given = min(point["total_workload"] for point in points)
    if least_given > least_possible * (1 + TOLERANCE):
        return (
            f"its least total workload is {format_number(least_given)}, "
            f"but a whole front's is {format_number(least_possible)}"
        )
    return None


def _possible_ranges(instance: Instance) -> dict[str, tuple[float, float]]:
    """Bound the paper's objectives from both sides, unless machines begin with a load."""
    if any(instance.load):
        return {}
    quickest = [[min(time for _, time in options) for options in job] for job in instance.jobs]
    longest_job = float(max(map(sum, quickest)))
    unlimited = set(instance.unlimited)
    loads = [
        [0 if machine in unlimited else time for machine, time in options]
        for options in instance.operations
    ]
    least_work = float(sum(map(min, loads)))
    most_work = float(sum(map(max, loads)))
    loaded_machines = max(1, instance.machines - len(unlimited))
    least_max_workload = max(least_work / loaded_machines, float(max(map(min, loads))))
    bounds = bounds_of(instance)
    published = bounds.lower_bound if bounds else 0
    return {
        "makespan": (max(least_max_workload, longest_job, published), math.inf),
        "total_workload": (least_work, most_work),
        "max_workload": (least_max_workload, most_work),
    }
