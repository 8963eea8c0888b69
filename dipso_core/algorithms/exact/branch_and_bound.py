"""A proof in Python's integers, for small shops whose times are too finely divided for CP-SAT."""

import logging
from collections.abc import Iterator

from dipso_core.model.objectives import OBJECTIVES, Totals
from dipso_core.model.times import Time
from dipso_core.model.timetable import Point, Slot, Timetable, first_run, in_order_of_precedence
from dipso_core.model.values import Option

from .enumeration import Enumeration, is_covered
from .pools import Pools, crew_from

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
    shop = enumeration.instance.in_ticks
    nodes = _branch(enumeration, Timetable(shop), Pools(shop), now=0, after=-1)
    for node, _ in enumerate(nodes):
        if node % NODES_PER_ITERATION == 0 and not enumeration.begin_iteration():
            return False
    return not enumeration.is_out_of_evaluations  # or else a schedule may not have been kept


def _branch(
    enumeration: Enumeration, timetable: Timetable, pools: Pools, now: Time, after: int
) -> Iterator[None]:
    """Add operations in the order of their starts, and yield at each node.

    What starts at `now` must have a higher number than `after`, so that no schedule is met twice.
    """
    yield
    shop = timetable.shop
    if is_covered(_lower_bound(timetable, now), enumeration.front):
        return
    if len(timetable.slots) == len(shop.operations):
        enumeration.keep(timetable.order)
    for slot in _next_slots(timetable, pools):
        if (slot.start, slot.operation) > (now, after):
            timetable.add(slot)
            # After one that takes no time, any other may have had to wait for it.
            last = slot.operation if slot.time else -1
            yield from _branch(enumeration, timetable, pools, slot.start, last)
            timetable.remove_last()


def _next_slots(timetable: Timetable, pools: Pools) -> Iterator[Slot]:
    """Yield each way to run each operation whose predecessors are all scheduled."""
    values = timetable.shop.values
    done = timetable.slots
    for operation, predecessors in enumerate(values.precedence.predecessors):
        if operation in done or not all(before in done for before in predecessors):
            continue
        for option in values.operations[operation].options:
            for choice in pools.choices(option):
                yield timetable.slot(operation, option, crew_from(choice, timetable))


def _lower_bound(timetable: Timetable, now: Time) -> Point:
    """Let each remaining operation wait only for those it follows, and for what is scheduled."""
    shop = timetable.shop
    ends, load, changeover, cost, moved = timetable.totals()
    completion = list(ends)
    total_workload = sum(load)
    max_workload = max(load)
    ready_after: dict[int, Time] = {}  # by remaining operation
    for operation in in_order_of_precedence(shop):
        if operation in timetable.slots:
            continue
        step = shop.values.operations[operation]
        predecessors = shop.values.precedence.predecessors[operation]
        ready = max(
            now, timetable.ready(operation), *(ready_after.get(at, 0) for at in predecessors)
        )
        end = min(_soonest_end(timetable, option, ready) for option in step.options)
        completion[step.job] = end
        ready_after[operation] = end + shop.wait_after[operation]
        works = [
            (option.machine, 0 if option.machine in shop.unlimited else option.time)
            for option in step.options
        ]
        total_workload += min(work for _, work in works)
        max_workload = max(max_workload, min(load[machine] + work for machine, work in works))
        cost += min(option.cost or 0 for option in step.options)
    mean_workload = (total_workload + len(load) - 1) // len(load)  # rounded up
    max_workload = max(max_workload, mean_workload)
    bounds = {
        "makespan": max(max_workload - max(shop.load), *completion),
        "total_workload": total_workload,
        "max_workload": max_workload,
    }
    totals = Totals(completion, load, changeover, cost, moved)
    return tuple(
        bounds[name] if name in bounds else OBJECTIVES[name].value(shop.values, totals)
        for name in shop.objectives
    )


def _soonest_end(timetable: Timetable, option: Option, ready: Time) -> Time:
    """As if there were no changeovers, and no worker or tool were ever away."""
    if timetable.shop.occupies(option.machine, option.time):
        ready = max(ready, timetable.last_on(option.machine)[1])
    for need in option.needs if option.time else ():
        ready = max(ready, min(map(timetable.free_from, need.any_of)))
    _, course = first_run(timetable.shop, option, (), ready)
    return course.end
