"""A proof in Python's integers, for small shops whose times are too finely divided for CP-SAT."""

import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

from dipso_core.model.objectives import OBJECTIVES, Totals
from dipso_core.model.times import Time
from dipso_core.model.timetable import Point, Slot, Timetable, first_run, in_order_of_precedence
from dipso_core.model.values import Option

from .enumeration import Enumeration, Front, covers, is_covered
from .old_order import Outline, has_instant_in_old_order, staying_places
from .pools import Pools, crew_from

log = logging.getLogger("dipso")
MAX_OPERATIONS = 16
NODES_PER_ITERATION = 1000


class _Bound(NamedTuple):
    """The best that a partial schedule can come to."""

    point: Point
    moves: int


def branch_and_bound(enumeration: Enumeration) -> bool:
    """Try every schedule that may add a point to the front. Return whether that was finished.

    If moves break ties, then try those that may reach a point with fewer.
    """
    shop = enumeration.instance
    # It starts each operation as early as it can, which may move one that takes no time.
    may_miss_points = "moved" in shop.objectives and has_instant_in_old_order(shop)
    if len(shop.operations) > MAX_OPERATIONS or may_miss_points:
        log.warning(
            "%s: the times are too finely divided for a proof. Round them to fewer digits.",
            shop.name,
        )
        return False
    proven = _Tree(enumeration, _may_add_a_point).search()
    if proven and enumeration.breaks_ties:
        _Tree(enumeration, _may_move_less).search()
    return proven


def _may_add_a_point(bound: _Bound, front: Front) -> bool:
    return not is_covered(bound.point, front)


def _may_move_less(bound: _Bound, front: Front) -> bool:
    return any(
        bound.moves < kept.moves and covers(bound.point, point) for point, kept in front.items()
    )


class _Tree:
    """All schedules without needless idle time, less those whose bound promises nothing."""

    def __init__(
        self, enumeration: Enumeration, is_promising: Callable[[_Bound, Front], bool]
    ) -> None:
        self._enumeration = enumeration
        self._is_promising = is_promising
        self._timetable = Timetable(enumeration.instance.in_ticks)
        self._pools = Pools(self._timetable.shop)

    def search(self) -> bool:
        """Give the enumeration each of them. Return whether that was finished."""
        enumeration = self._enumeration
        for node, _ in enumerate(self._branch(now=0, after=-1)):
            if node % NODES_PER_ITERATION == 0 and not enumeration.begin_iteration():
                return False
        return not enumeration.is_out_of_evaluations  # or else a schedule may not have been kept

    def _branch(self, now: Time, after: int) -> Iterator[None]:
        """Add operations in the order of their starts, and yield at each node.

        What starts at `now` needs a higher number than `after`, so that no schedule is met twice.
        """
        yield
        timetable = self._timetable
        if not self._is_promising(_lower_bound(timetable, now), self._enumeration.front):
            return
        if len(timetable.slots) == len(timetable.shop.operations):
            self._enumeration.keep(Outline.of_timetable(timetable))
        for slot in _next_slots(timetable, self._pools):
            if (slot.start, slot.operation) > (now, after):
                timetable.add(slot)
                # After one that takes no time, any other may have had to wait for it.
                last = slot.operation if slot.time else -1
                yield from self._branch(slot.start, last)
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


def _lower_bound(timetable: Timetable, now: Time) -> _Bound:
    """Let each remaining operation wait only for those it follows, and for what is scheduled."""
    shop = timetable.shop
    ends, load, changeover, cost, _ = timetable.totals()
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
    totals = Totals(completion, load, changeover, cost, _fewest_moves(timetable))
    point = tuple(
        bounds[name] if name in bounds else OBJECTIVES[name].value(shop.values, totals)
        for name in shop.objectives
    )
    return _Bound(point, totals.moved)


def _fewest_moves(timetable: Timetable) -> int:
    """Let the remaining operations follow in their old order, on their old machines if they can."""
    values = timetable.shop.values
    placed = [(slot.operation, slot.machine, slot.start) for slot in timetable.slots.values()]
    for operation, step in enumerate(values.operations):
        if step.previous and operation not in timetable.slots:
            option = step.options[min(staying_places(step), default=0)]
            # Those with one start count in their old order.
            placed.append((operation, option.machine, values.horizon))
    return len(values.moved(placed))


def _soonest_end(timetable: Timetable, option: Option, ready: Time) -> Time:
    """As if there were no changeovers, and no worker or tool were ever away."""
    if timetable.shop.occupies(option.machine, option.time):
        ready = max(ready, timetable.last_on(option.machine)[1])
    for need in option.needs if option.time else ():
        ready = max(ready, min(map(timetable.free_from, need.any_of)))
    _, course = first_run(timetable.shop, option, (), ready)
    return course.end
