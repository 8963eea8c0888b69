"""The neighbourhood of the tabu search, and the choice among its moves."""

from typing import NamedTuple

from dipso_core.kernels.compiler.jit import kernel
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.sorting import Rows

from .disjunctive import Direction, Graph, backward, forward
from .goal import MAKESPAN, MAX_WORKLOAD, TOTAL_WORKLOAD, Goal, penalty
from .paths import best_place, may_pass
from .tabu_list import TabuList, assignment_key, order_key

MAX_SHIFT = 30  # how many places an operation may move along its machine


class Move(Struct):
    operation: int = 0
    machine: int = 0
    predecessor: int = 0  # on that machine
    cost: float = 0.0


class Selection(NamedTuple):
    """What moves are judged by, and the best one so far."""

    point: Point  # of the schedule as it stands
    goal: Goal
    tabu_until: TabuList
    now: int
    time_weight: float
    noise: float
    rng: Rng
    best: Move


@kernel
def _consider(selection: Selection, cost: float, operation: int, machine: int, predecessor: int) -> None:
    best = selection.best
    if cost < best.cost:
        cost += selection.noise * uniform(selection.rng)
        if cost < best.cost:
            best.operation, best.machine, best.predecessor, best.cost = operation, machine, predecessor, cost


@kernel
def _is_tabu(selection: Selection, key: int) -> bool:
    return selection.tabu_until[key] > selection.now


@kernel
def consider_reassignments(shop: Shop, graph: Graph, operation: int, is_critical: bool, selection: Selection) -> None:
    """The best place on each other machine. The workloads are exact, and the makespan is an estimate."""
    goal, load, (makespan, total, _) = selection.goal, graph.load, selection.point
    old, old_time = graph.machine[operation], graph.time[operation]
    relief = penalty(goal, MAX_WORKLOAD, load[old], load[old] - old_time)
    remaining = makespan  # the longest path that is known to stay
    if is_critical:
        before, after = graph.predecessor.on_machine[operation], graph.successor.on_machine[operation]
        remaining = graph.head[before] + graph.tail[after]
    at_best = penalty(goal, MAKESPAN, makespan, remaining)
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine = shop.option_machine[option]
        time = shop.times[operation, machine]
        if machine != old and (is_critical or relief < 0 or time < old_time):
            added = time - old_time
            cost = relief + penalty(goal, MAX_WORKLOAD, load[machine], load[machine] + time)
            cost += penalty(goal, TOTAL_WORKLOAD, total, total + added) + selection.time_weight * added
            if cost + at_best < selection.best.cost and not _is_tabu(
                selection, assignment_key(graph, operation, machine)
            ):
                through, predecessor = best_place(graph, operation, machine)
                cost += penalty(goal, MAKESPAN, makespan, max(remaining, through + time))
                _consider(selection, cost, operation, machine, predecessor)


@kernel
def consider_shifts(graph: Graph, path: Rows, selection: Selection) -> None:
    """In each block of critical operations on one machine, moves to its two ends and from them."""
    last = 0
    while last < len(path):
        first = last
        while first + 1 < len(path) and graph.predecessor.on_machine[path[first]] == path[first + 1]:
            first += 1
        for i in range(last, first + 1):
            _consider_shift(graph, forward(graph), path[i], i - last, i == first, selection)
            _consider_shift(graph, backward(graph), path[i], first - i, i == last, selection)
        last = first + 1


@kernel
def _consider_shift(
    graph: Graph, direction: Direction, operation: int, places: int, anywhere: bool, selection: Selection
) -> None:
    """A move that many places ahead, or anywhere up to there, with Balas and Vazacopoulos' estimate."""
    if places > MAX_SHIFT and not anywhere:
        return
    behind, ahead, head, tail, is_forward = direction
    own_ready, own_rest = head[behind.in_job[operation]], tail[ahead.in_job[operation]]
    ready, longest, passed = head[behind.on_machine[operation]], 0, operation
    for place in range(1, min(places, MAX_SHIFT) + 1):
        passed = ahead.on_machine[passed]
        key = order_key(passed, operation) if is_forward else order_key(operation, passed)
        if _is_tabu(selection, key) or not may_pass(graph, direction, operation, passed):
            return
        ready = max(ready, head[behind.in_job[passed]]) + graph.time[passed]
        longest = max(longest, ready + tail[ahead.in_job[passed]])
        if anywhere or place == places:
            beyond = ahead.on_machine[passed]
            through = max(ready, own_ready) + graph.time[operation] + max(own_rest, tail[beyond])
            cost = penalty(selection.goal, MAKESPAN, selection.point[MAKESPAN], max(longest, through))
            _consider(selection, cost, operation, graph.machine[operation], passed if is_forward else beyond)
