"""The neighbourhood of the tabu search, and the choice among its moves."""

from typing import NamedTuple

from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.sorting import Rows

from .disjunctive import Direction, Graph, backward, forward
from .goal import MAKESPAN, TOTAL_WORKLOAD, Goal, load_penalty, penalty
from .paths import best_place, may_pass
from .tabu_list import TabuList, assignment_key, order_key

MAX_SHIFT = 30  # how many places an operation may move along its machine
NOBODY = -1


class Move(Struct):
    operation: int = 0
    machine: int = 0
    predecessor: int = 0  # on that machine
    cost: float = 0.0
    displaced: int = NOBODY  # an operation there that goes to the old machine in exchange


class Shift(NamedTuple):
    """Of an operation along its block."""

    operation: int
    end: int  # of the block, that it moves towards
    places: int  # from there
    anywhere: bool  # on the way, and not only past the end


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
def consider(
    selection: Selection, cost: float, operation: int, machine: int, predecessor: int
) -> bool:
    """Return whether it is now the best move."""
    best = selection.best
    if cost < best.cost:
        cost += selection.noise * uniform(selection.rng)
        if cost < best.cost:
            best.operation, best.machine, best.predecessor, best.cost = (
                operation,
                machine,
                predecessor,
                cost,
            )
            best.displaced = NOBODY
            return True
    return False


@kernel
def is_tabu(selection: Selection, key: int) -> bool:
    return selection.tabu_until[key] > selection.now


@kernel
def consider_reassignments(
    shop: Shop, graph: Graph, operation: int, is_critical: bool, selection: Selection
) -> None:
    """The best place on each other machine. The workloads are exact, and the makespan is an estimate."""
    first, end = shop.first_option[operation], shop.first_option[operation + 1]
    if first + 1 == end:
        return
    goal, load, (makespan, total, _) = selection.goal, graph.load, selection.point
    old, old_time = graph.machine[operation], graph.time[operation]
    relief = load_penalty(goal, old, load[old], load[old] - old_time)
    remaining = makespan  # the longest path that is known to stay
    if is_critical:
        before, after = (
            graph.predecessor.on_machine[operation],
            graph.successor.on_machine[operation],
        )
        remaining = graph.head[before] + graph.tail[after]
    in_job = (
        graph.head[graph.predecessor.in_job[operation]]
        + graph.tail[graph.successor.in_job[operation]]
    )
    for option in range(first, end):
        machine = shop.option_machine[uint64(option)]
        time = shop.times[operation, machine]
        if machine != old and (is_critical or relief < 0 or time < old_time):
            added = time - old_time
            cost = relief + load_penalty(goal, machine, load[machine], load[machine] + time)
            cost += (
                penalty(goal, TOTAL_WORKLOAD, total, total + added) + selection.time_weight * added
            )
            at_best = cost + penalty(
                goal, MAKESPAN, makespan, max(remaining, max(in_job, load[machine]) + time)
            )
            if at_best < selection.best.cost and not is_tabu(
                selection, assignment_key(graph, operation, machine)
            ):
                through, predecessor = best_place(graph, operation, machine)
                cost += penalty(goal, MAKESPAN, makespan, max(remaining, through + time))
                consider(selection, cost, operation, machine, predecessor)


@kernel
def consider_shifts(graph: Graph, path: Rows, selection: Selection) -> None:
    """N7: in each block of critical operations on one machine, moves to its two ends and from them."""
    last, one = uint64(0), uint64(1)
    while last < uint64(len(path)):
        first = last
        while (
            first + one < uint64(len(path))
            and graph.predecessor.on_machine[path[first]] == path[first + one]
        ):
            first += one
        if first > last:
            for i in range(last, first + one):
                later = Shift(path[i], path[last], int64(i - last), i == first)
                _consider_shift(graph, forward(graph), later, selection)
                earlier = Shift(path[i], path[first], int64(first - i), i == last)
                _consider_shift(graph, backward(graph), earlier, selection)
        last = first + one


@kernel
def _consider_shift(graph: Graph, direction: Direction, shift: Shift, selection: Selection) -> None:
    """With Balas and Vazacopoulos' estimate. It is given up as soon as a part of that is too long."""
    operation, end, places, anywhere = shift
    behind, ahead, head, tail, is_forward = direction
    own_rest = tail[ahead.in_job[operation]]
    if not anywhere and (places > MAX_SHIFT or _is_hopeless(selection, head[end] + own_rest)):
        return
    own_ready, own_time = head[behind.in_job[operation]], graph.time[operation]
    ready, longest, passed = head[behind.on_machine[operation]], 0, operation
    for place in range(1, min(places, MAX_SHIFT) + 1):
        passed = ahead.on_machine[passed]
        ready = max(ready, head[behind.in_job[passed]]) + graph.time[passed]
        longest = max(longest, ready + tail[ahead.in_job[passed]])
        if _is_hopeless(selection, max(longest, ready + own_time + own_rest)):
            return
        key = order_key(passed, operation) if is_forward else order_key(operation, passed)
        if is_tabu(selection, key) or not may_pass(graph, direction, operation, passed):
            return
        if anywhere or place == places:
            beyond = ahead.on_machine[passed]
            through = max(ready, own_ready) + own_time + max(own_rest, tail[beyond])
            cost = penalty(
                selection.goal, MAKESPAN, selection.point[MAKESPAN], max(longest, through)
            )
            consider(
                selection,
                cost,
                operation,
                graph.machine[operation],
                passed if is_forward else beyond,
            )


@kernel
def _is_hopeless(selection: Selection, makespan: int) -> bool:
    return (
        penalty(selection.goal, MAKESPAN, selection.point[MAKESPAN], makespan)
        >= selection.best.cost
    )
