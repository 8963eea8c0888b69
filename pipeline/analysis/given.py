"""Checks what the user gives by an instance's name alone: a reference front, or a published result."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from dipso_core import Instance
from dipso_core.support import format_number

from .best_known import bounds_of, is_unlike_namesake

Point = Mapping[str, float]  # by objective
SLACK = 1e-9  # relative, for sums of decimals


class CheckedFront(NamedTuple):
    points: list[list[float]]  # none, if they are another instance's
    doubts: list[str]


def checked_front(label: str, instance: Instance, points: list[list[float]]) -> CheckedFront:
    """A workload that cannot be shows another instance. A low makespan may be a slip or an ideal, so it is named."""
    named = [dict(zip(instance.objectives, point, strict=True)) for point in points]
    faults, gap = impossible_values(instance, named), _missed_least_workload(instance, named)
    subject, is_edited = f"The given front for {label}", is_unlike_namesake(instance)
    reasons = [*faults.values(), *gap]
    if is_edited:
        reasons.append(f"this {label} differs from the public instance of that name")
    if not reasons:
        return CheckedFront(points, [])
    if "total_workload" in faults or (is_edited and len(reasons) > 1):
        return CheckedFront(
            [], [f"{subject} is left out, as it is another instance's: {'; '.join(reasons)}."]
        )
    return CheckedFront(points, [f"{subject} is used, but check it: {'; '.join(reasons)}."])


def impossible_values(instance: Instance, points: Sequence[Point]) -> dict[str, str]:
    """By objective, why no schedule of the instance can have one of these points."""
    faults = {}
    for name, (low, high) in _ranges(instance).items():
        for value in (point[name] for point in points if name in point):
            if not low * (1 - SLACK) <= value <= high * (1 + SLACK):
                side, bound = ("below", low) if value < low else ("above", high)
                has = f"it has the {name.replace('_', ' ')} {format_number(value)}"
                faults[name] = (
                    f"{has}, but no schedule's is {side} {format_number(round(bound, 6))}"
                )
    return faults


def _missed_least_workload(instance: Instance, points: Sequence[Point]) -> Iterator[str]:
    """Every whole front has it: each operation on its quickest machine."""
    if "total_workload" in instance.objectives and (ranges := _ranges(instance)):
        least, lowest = (
            ranges["total_workload"][0],
            min(point["total_workload"] for point in points),
        )
        if lowest > least * (1 + SLACK):
            yield f"its least total workload is {format_number(lowest)}, but a whole front's is {format_number(least)}"


def _ranges(instance: Instance) -> dict[str, tuple[float, float]]:
    if any(instance.load):
        return {}
    quickest = [[min(time for _, time in options) for options in job] for job in instance.jobs]
    least = float(sum(map(sum, quickest)))
    most = float(sum(max(time for _, time in options) for options in instance.operations))
    busiest = max(least / instance.machines, float(max(map(max, quickest))))
    published = bounds.lower_bound if (bounds := bounds_of(instance)) else 0
    return {
        "makespan": (max(busiest, float(max(map(sum, quickest))), published), float("inf")),
        "total_workload": (least, most),
        "max_workload": (busiest, most),
    }
