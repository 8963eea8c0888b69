"""A proof in Python's own integers, for small shops whose times are too finely divided for CP-SAT."""

import logging
from collections.abc import Iterator
from itertools import accumulate, pairwise

from dipso_core.model.objectives import OBJECTIVES, Totals
from dipso_core.model.times import Time
from dipso_core.model.timetable import Point, Timetable

from .enumeration import Enumeration, is_covered

log = logging.getLogger("dipso")
MAX_OPERATIONS = 16
NODES_AN_ITERATION = 1000


def branch_and_bound(enumeration: Enumeration) -> bool:
    """Try every schedule that may add a point to the front. Return whether that was finished."""
    if len(enumeration.instance.operations) > MAX_OPERATIONS:
        log.warning(
            "%s: the times are too finely divided for a proof. Round them to fewer digits.",
            enumeration.instance.name,
        )
        return False
    for node, _ in enumerate(_branch(enumeration, Timetable(enumeration.instance.in_ticks), 0, -1)):
        if node % NODES_AN_ITERATION == 0 and not enumeration.begin_iteration():
            return False
    return (
        enumeration.evaluations != enumeration.stop.evaluations
    )  # or a schedule may have gone unkept


def _branch(
    enumeration: Enumeration, timetable: Timetable, now: Time, after: int
) -> Iterator[None]:
    """Add operations in the order of their starts, and yield at each node.

    What starts at `now` must come after that operation, so that no schedule is met twice.
    """
    yield
    shop = timetable.shop
    if is_covered(_lower_bound(timetable, now), enumeration.front):
        return
    if len(timetable.slots) == len(shop.operations):
        enumeration.keep([(slot.operation, slot.machine) for slot in timetable.slots])
    for job, left in enumerate(_operations_left(timetable)):
        for machine, _ in shop.operations[left[0]] if left else ():
            slot = timetable.earliest(left[0], machine, timetable.job_ready(job))
            if (slot.start, slot.operation) > (now, after):
                timetable.add(slot)
                # After one that takes no time, any other may have had to wait for it.
                yield from _branch(
                    enumeration, timetable, slot.start, slot.operation if slot.time else -1
                )
                timetable.remove_last()


def _operations_left(timetable: Timetable) -> Iterator[range]:
    spans = pairwise(accumulate(map(len, timetable.shop.jobs), initial=0))
    return (
        range(first + len(done), past_last)
        for (first, past_last), done in zip(spans, timetable.of_job, strict=True)
    )


def _lower_bound(timetable: Timetable, now: Time) -> Point:
    """As if each remaining operation had only its own job, and what is scheduled already, to wait for."""
    shop, (ready, load, changeover, cost) = timetable.shop, timetable.totals()
    completion, total, largest = list(ready), sum(load), max(load)
    for job, left in enumerate(_operations_left(timetable)):
        for operation in left:
            options, soonest = shop.operations[operation], max(completion[job], now)
            end = min(
                timetable.earliest(operation, machine, soonest, with_changeover=False).end
                for machine, _ in options
            )
            completion[job], total = (
                end + shop.wait_after[operation],
                total + min(time for _, time in options),
            )
            largest = max(largest, min(load[machine] + time for machine, time in options))
            cost += min(shop.costs[operation].values()) if shop.cost else 0
    totals, largest = (
        Totals(completion, load, changeover, cost),
        max(largest, -(-total // len(load))),
    )
    bounds = {
        "makespan": max(largest - max(shop.load), *completion),
        "total_workload": total,
        "max_workload": largest,
    }
    return tuple(
        bounds[name] if name in bounds else OBJECTIVES[name].value(shop.values, totals)
        for name in shop.objectives
    )
