"""A proof in Python's integers, for small shops whose times are too finely divided for CP-SAT."""

import logging
from collections.abc import Iterator
from itertools import accumulate, pairwise

from dipso_core.model.objectives import OBJECTIVES, Totals
from dipso_core.model.times import Time
from dipso_core.model.timetable import Point, Timetable

from .enumeration import Enumeration, is_covered

log = logging.getLogger("dipso")
MAX_OPERATIONS = 16
NODES_PER_ITERATION = 1000


def branch_and_bound(enumeration: Enumeration) -> bool:
    """Try every schedule that may add a point to the front. Return whether that was finished."""
    if len(enumeration.instance.operations) > MAX_OPERATIONS:
        log.warning(
            "%s: the times are too finely divided for a proof. Round them to fewer digits.",
            enumeration.instance.name,
        )
        return False
    nodes = _branch(enumeration, Timetable(enumeration.instance.in_ticks), now=0, after=-1)
    for node, _ in enumerate(nodes):
        if node % NODES_PER_ITERATION == 0 and not enumeration.begin_iteration():
            return False
    return not enumeration.is_out_of_evaluations  # or else a schedule may not have been kept


def _branch(
    enumeration: Enumeration, timetable: Timetable, now: Time, after: int
) -> Iterator[None]:
    """Add operations in the order of their starts, and yield at each node.

    What starts at `now` must have a higher number than `after`, so that no schedule is met twice.
    """
    yield
    shop = timetable.shop
    if is_covered(_lower_bound(timetable, now), enumeration.front):
        return
    if len(timetable.slots) == len(shop.operations):
        enumeration.keep([(slot.operation, slot.machine) for slot in timetable.slots])
    for job, left in enumerate(_operations_left(timetable)):
        if not left:
            continue
        operation = left[0]
        for machine, _ in shop.operations[operation]:
            slot = timetable.earliest(operation, machine, timetable.job_ready(job))
            if (slot.start, operation) > (now, after):
                timetable.add(slot)
                # After one that takes no time, any other may have had to wait for it.
                last = operation if slot.time else -1
                yield from _branch(enumeration, timetable, slot.start, last)
                timetable.remove_last()


def _operations_left(timetable: Timetable) -> Iterator[range]:
    """Yield, for each job, its operations that are not yet scheduled."""
    spans = pairwise(accumulate(map(len, timetable.shop.jobs), initial=0))
    for (first, past_last), done in zip(spans, timetable.of_job, strict=True):
        yield range(first + len(done), past_last)


def _lower_bound(timetable: Timetable, now: Time) -> Point:
    """Let each remaining operation wait only for its own job and for what is scheduled already."""
    shop = timetable.shop
    ready, load, changeover, cost = timetable.totals()
    completion = list(ready)
    total_workload = sum(load)
    max_workload = max(load)
    for job, left in enumerate(_operations_left(timetable)):
        for operation in left:
            options = shop.operations[operation]
            soonest = max(completion[job], now)
            end = min(
                timetable.earliest(operation, machine, soonest, with_changeover=False).end
                for machine, _ in options
            )
            completion[job] = end + shop.wait_after[operation]
            total_workload += min(time for _, time in options)
            max_workload = max(max_workload, min(load[machine] + time for machine, time in options))
            if shop.cost:
                cost += min(shop.costs[operation].values())
    mean_workload = (total_workload + len(load) - 1) // len(load)  # rounded up
    max_workload = max(max_workload, mean_workload)
    bounds = {
        "makespan": max(max_workload - max(shop.load), *completion),
        "total_workload": total_workload,
        "max_workload": max_workload,
    }
    totals = Totals(completion, load, changeover, cost)
    return tuple(
        bounds[name] if name in bounds else OBJECTIVES[name].value(shop.values, totals)
        for name in shop.objectives
    )
