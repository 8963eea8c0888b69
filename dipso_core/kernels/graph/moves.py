"""The neighbourhood of the tabu search, and the choice among its moves."""

from typing import NamedTuple

from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.sorting import Rows

from .disjunctive import ONE, Graph, Orientation, backward, forward
from .goal import MAKESPAN, TOTAL_WORKLOAD, Goal, load_penalty, penalty
from .paths import best_place, may_pass
from .tabu_list import TabuList, assignment_key, order_key

MAX_SHIFT = 30  # how many places an operation may move along its machine
NOBODY = -1


class TabuMove(Struct):
    operation: int = 0
    machine: int = 0
    predecessor: int = 0  # on that machine
    cost: float = 0.0
    displaced: int = NOBODY  # an operation there that goes to the old machine in exchange


class Shift(NamedTuple):
    """A move of an operation along its block, towards one of the block's two edges."""

    operation: int
    edge: int  # the operation at that edge
    places: int  # from the one to the other
    anywhere: bool  # whether it may stop on the way, or must pass the edge


class Selection(NamedTuple):
    """What moves are judged by, and the best one so far."""

    point: Point  # of the schedule as it stands
    goal: Goal
    tabu_until: TabuList
    now: int
    time_weight: float
    noise: float
    rng: Rng
    best: TabuMove


@kernel
def consider(
    selection: Selection, cost: float, operation: int, machine: int, predecessor: int
) -> bool:
    """Keep the move if it is the best so far even with noise added, and return whether it is."""
    best = selection.best
    if cost >= best.cost:
        return False
    cost += selection.noise * uniform(selection.rng)
    if cost >= best.cost:
        return False
    best.operation = operation
    best.machine = machine
    best.predecessor = predecessor
    best.cost = cost
    best.displaced = NOBODY
    return True


@kernel
def is_tabu(selection: Selection, key: int) -> bool:
    return selection.tabu_until[key] > selection.now


@kernel
def makespan_cost(selection: Selection, makespan: int) -> float:
    """Return the cost of a move that would give this makespan."""
    return penalty(selection.goal, MAKESPAN, selection.point[MAKESPAN], makespan)


@kernel
def consider_reassignments(
    shop: ShopArrays, graph: Graph, operation: int, is_critical: bool, selection: Selection
) -> None:
    """Consider the best place on each other machine.

    The workloads are exact, and the makespan is an estimate.
    """
    first_option = shop.first_option[operation]
    end_of_options = shop.first_option[operation + 1]
    if first_option + 1 == end_of_options:
        return
    goal = selection.goal
    makespan, total, _ = selection.point
    before, after, end, tail, _ = forward(graph)
    load = graph.load
    old = graph.machine[operation]
    old_time = graph.time[operation]
    relief = load_penalty(goal, old, load[old], load[old] - old_time)
    remaining = makespan  # the longest path that is known to stay
    if is_critical:
        remaining = end[before.on_machine[operation]] + tail[after.on_machine[operation]]
    in_job = end[before.in_job[operation]] + tail[after.in_job[operation]]
    for option in range(first_option, end_of_options):
        machine = shop.option_machine[uint64(option)]
        time = shop.times[operation, machine]
        may_help = is_critical or relief < 0 or time < old_time
        if machine == old or not may_help:
            continue
        added = time - old_time
        cost = relief + load_penalty(goal, machine, load[machine], load[machine] + time)
        cost += penalty(goal, TOTAL_WORKLOAD, total, total + added) + selection.time_weight * added
        least_makespan = max(remaining, max(in_job, load[machine]) + time)
        if cost + makespan_cost(selection, least_makespan) >= selection.best.cost:
            continue
        if not is_tabu(selection, assignment_key(graph, operation, machine)):
            through, predecessor = best_place(graph, operation, machine)
            cost += makespan_cost(selection, max(remaining, through + time))
            consider(selection, cost, operation, machine, predecessor)


@kernel
def consider_shifts(graph: Graph, path: Rows, selection: Selection) -> None:
    """Consider the N7 neighbourhood: the moves to the two edges of each block, and from them.

    A block is a run of critical operations on one machine. The path lists its last one first.
    """
    before = graph.predecessor.on_machine
    length = uint64(len(path))
    last = uint64(0)
    while last < length:
        first = last
        while first + ONE < length and before[path[first]] == path[first + ONE]:
            first += ONE
        if first > last:
            for i in range(last, first + ONE):
                later = Shift(path[i], path[last], int64(i - last), i == first)
                _consider_shift(graph, forward(graph), later, selection)
                earlier = Shift(path[i], path[first], int64(first - i), i == last)
                _consider_shift(graph, backward(graph), earlier, selection)
        last = first + ONE


@kernel
def _consider_shift(
    graph: Graph, orientation: Orientation, shift: Shift, selection: Selection
) -> None:
    """Judge by Balas and Vazacopoulos' estimate, and give up once a part of it is too long."""
    operation, edge, places, anywhere = shift
    behind, ahead, end, tail, is_forward = orientation
    own_rest = tail[ahead.in_job[operation]]
    if not anywhere and (places > MAX_SHIFT or _is_hopeless(selection, end[edge] + own_rest)):
        return
    own_ready = end[behind.in_job[operation]]
    own_time = graph.time[operation]
    ready = end[behind.on_machine[operation]]
    longest = 0  # of the paths through the operations that it passes
    passed = operation
    for place in range(1, min(places, MAX_SHIFT) + 1):
        passed = ahead.on_machine[passed]
        ready = max(ready, end[behind.in_job[passed]]) + graph.time[passed]
        longest = max(longest, ready + tail[ahead.in_job[passed]])
        if _is_hopeless(selection, max(longest, ready + own_time + own_rest)):
            return
        key = order_key(passed, operation) if is_forward else order_key(operation, passed)
        if is_tabu(selection, key) or not may_pass(graph, orientation, operation, passed):
            return
        if anywhere or place == places:
            beyond = ahead.on_machine[passed]
            through = max(ready, own_ready) + own_time + max(own_rest, tail[beyond])
            cost = makespan_cost(selection, max(longest, through))
            predecessor = passed if is_forward else beyond
            consider(selection, cost, operation, graph.machine[operation], predecessor)


@kernel
def _is_hopeless(selection: Selection, makespan: int) -> bool:
    return makespan_cost(selection, makespan) >= selection.best.cost
