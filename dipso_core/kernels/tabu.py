"""One step of a tabu search towards a goal."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .dominance import Point
from .goal import LARGEST, MAKESPAN, TOTAL, Goal, penalty
from .graph import Graph, Side, relocate
from .jit import int64, kernel, routine, uint32
from .paths import best_place, critical_path, may_pass
from .rng import Rng, below, uniform
from .shop import Shop
from .sorting import Rows

REACH = 30  # how many places an operation may slide along its machine
BAN_BITS = 14
NO_BANS = 2**62  # a step at which all have run out


class Tabu(NamedTuple):
    goal: Goal
    banned_until: NDArray[np.int64]  # hashed by (operation, machine) and by (earlier operation, later operation)
    critical: Rows
    cost: NDArray[np.float64]  # one number: that of the best move so far
    move: NDArray[np.int64]  # its operation, machine and predecessor there
    thrift: float  # the cost of a tick of processing time, whatever the goal
    noise: float  # in ticks: moves whose costs are this close are chosen at random

    @classmethod
    def of(cls, shop: Shop, goal: Goal, thrift: float, noise: float) -> "Tabu":
        bans, critical = np.zeros(2**BAN_BITS, np.int64), np.zeros(len(shop.times), np.uint32)
        return cls(goal, bans, critical, np.zeros(1), np.zeros(3, np.int64), thrift, noise)


@routine
def step(shop: Shop, graph: Graph, point: Point, tabu: Tabu, now: int, rng: Rng) -> bool:
    """Make the allowed move that comes nearest the goal, or else a banned one. Return False if there is neither."""
    limits = tabu.goal.limits
    length = critical_path(graph, point[MAKESPAN], tabu.critical, rng) if point[MAKESPAN] > limits[MAKESPAN] else 0
    too_much_work = point[TOTAL] > limits[TOTAL]
    tabu.cost[0] = np.inf
    for when in (int64(now), int64(NO_BANS)):
        for i in range(length):
            _reassignments(shop, graph, tabu.critical[i], True, point, tabu, when, rng)
        _slides(graph, length, point, tabu, when, rng)
        for operation in range(len(graph.order) * (too_much_work or point[LARGEST] > limits[LARGEST])):
            overloaded = graph.load[graph.machine[operation]] > limits[LARGEST]
            if overloaded or (too_much_work and graph.time[operation] > shop.quickest[operation]):
                _reassignments(shop, graph, operation, False, point, tabu, when, rng)
        if tabu.cost[0] < np.inf:
            _ban_undoing(graph, tabu, length, now, rng)
            relocate(shop, graph, tabu.move[0], tabu.move[1], tabu.move[2])
            return True
    return False


@kernel
def _pair(a: int, b: int) -> int:
    return uint32(uint32((a * 40503 + b) * 2654435761) >> 32 - BAN_BITS)


@kernel
def _placing(graph: Graph, operation: int, machine: int) -> int:
    return _pair(operation, len(graph.order) + machine)


@kernel
def _ban_undoing(graph: Graph, tabu: Tabu, path_length: int, now: int, rng: Rng) -> None:
    """An operation may not return to its machine, or pass back over the same ones, for a few steps."""
    operation, machine, previous = tabu.move[0], tabu.move[1], tabu.move[2]
    bans, passed, until = tabu.banned_until, operation, now + 5 + below(rng, 8)
    if machine != graph.machine[operation]:
        bans[_placing(graph, operation, graph.machine[operation])] = now + 3 + below(rng, 15 + path_length // 2)
    elif previous != len(graph.order) and graph.rank[previous] > graph.rank[operation]:
        while passed != previous:
            passed = graph.after.on_machine[passed]
            bans[_pair(operation, passed)] = until
    else:
        while graph.before.on_machine[passed] != previous:
            passed = graph.before.on_machine[passed]
            bans[_pair(passed, operation)] = until


@kernel
def _consider(tabu: Tabu, cost: float, operation: int, machine: int, previous: int, rng: Rng) -> None:
    if cost < tabu.cost[0]:
        cost += tabu.noise * uniform(rng)
        if cost < tabu.cost[0]:
            tabu.cost[0], tabu.move[0], tabu.move[1], tabu.move[2] = cost, operation, machine, previous


@kernel
def _reassignments(
    shop: Shop, graph: Graph, operation: int, is_critical: bool, point: Point, tabu: Tabu, now: int, rng: Rng
) -> None:
    """Consider the best place on each other machine. The workloads are exact, and the makespan is an estimate."""
    goal, load, before, after = tabu.goal, graph.load, graph.before, graph.after
    old, old_time = graph.machine[operation], graph.time[operation]
    relief = penalty(goal, LARGEST, load[old], load[old] - old_time)
    remaining = point[MAKESPAN]  # the longest path that is known to stay
    if is_critical:
        remaining = before.path[before.on_machine[operation]] + after.path[after.on_machine[operation]]
    at_best = penalty(goal, MAKESPAN, point[MAKESPAN], remaining)
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine = shop.option_machine[option]
        time = shop.times[operation, machine]
        if machine != old and (is_critical or relief < 0 or time < old_time):
            cost = relief + penalty(goal, LARGEST, load[machine], load[machine] + time)
            cost += penalty(goal, TOTAL, point[TOTAL], point[TOTAL] + time - old_time) + tabu.thrift * (time - old_time)
            if cost + at_best < tabu.cost[0] and tabu.banned_until[_placing(graph, operation, machine)] <= now:
                through, previous = best_place(graph, operation, machine)
                cost += penalty(goal, MAKESPAN, point[MAKESPAN], max(remaining, through + time))
                _consider(tabu, cost, operation, machine, previous, rng)


@kernel
def _slides(graph: Graph, length: int, point: Point, tabu: Tabu, now: int, rng: Rng) -> None:
    """In each block of critical operations on one machine, consider moves to its two ends and from them."""
    path, last = tabu.critical, 0
    while last < length:
        first = last
        while first + 1 < length and graph.before.on_machine[path[first]] == path[first + 1]:
            first += 1
        for i in range(last, first + 1):
            _slide(graph, graph.before, graph.after, True, path[i], i - last, i == first, point, tabu, now, rng)
            _slide(graph, graph.after, graph.before, False, path[i], first - i, i == last, point, tabu, now, rng)
        last = first + 1


@kernel
def _slide(
    graph: Graph,
    behind: Side,
    ahead: Side,
    later: bool,
    operation: int,
    places: int,
    anywhere: bool,
    point: Point,
    tabu: Tabu,
    now: int,
    rng: Rng,
) -> None:
    """Consider moving that many places ahead, or anywhere up to there, with Balas and Vazacopoulos' estimate."""
    if places > REACH and not anywhere:
        return
    own_ready, own_rest = behind.path[behind.in_job[operation]], ahead.path[ahead.in_job[operation]]
    ready, longest, passed = behind.path[behind.on_machine[operation]], 0, operation
    for place in range(1, min(places, REACH) + 1):
        passed = ahead.on_machine[passed]
        is_banned = tabu.banned_until[_pair(passed, operation) if later else _pair(operation, passed)] > now
        if is_banned or not may_pass(graph, behind, ahead, operation, passed):
            return
        ready = max(ready, behind.path[behind.in_job[passed]]) + graph.time[passed]
        longest = max(longest, ready + ahead.path[ahead.in_job[passed]])
        if anywhere or place == places:
            beyond = ahead.on_machine[passed]
            through = max(ready, own_ready) + graph.time[operation] + max(own_rest, ahead.path[beyond])
            cost = penalty(tabu.goal, MAKESPAN, point[MAKESPAN], max(longest, through))
            _consider(tabu, cost, operation, graph.machine[operation], passed if later else beyond, rng)
