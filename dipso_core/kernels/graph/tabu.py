"""One step of a tabu search towards a goal."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.compiler.jit import entry, int64, kernel
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.sorting import Rows

from .disjunctive import Graph, relocate
from .exchanges import consider_exchanges
from .goal import MAKESPAN, MAX_WORKLOAD, TOTAL_WORKLOAD, Goal
from .moves import NOBODY, Selection, TabuMove, consider_reassignments, consider_shifts
from .paths import best_place, critical_path
from .tabu_list import TabuList, assignment_key, empty_tabu_list, order_key

NOTHING_TABU = 2**62  # a step at which every tenure has run out


class Tenures(NamedTuple):
    """For how many steps undoing a move is tabu: the least, and how many more may be drawn."""

    shift: int = 5
    shift_spread: int = 8
    reassignment: int = 3
    reassignment_spread: int = 15
    spread_per_critical: float = 0.5  # more for each operation of the critical path


class Tabu(NamedTuple):
    goal: Goal
    tabu_until: TabuList
    critical: Rows  # room for a critical path
    move: TabuMove
    time_weight: float  # the cost of a tick of processing time, whatever the goal
    noise: float  # in ticks: moves whose costs are this close are chosen at random
    tenures: Tenures
    exchange_rate: float = 0.0  # the share of steps that weigh exchanges too

    @classmethod
    def of(
        cls, shop: ShopArrays, goal: Goal, time_weight: float, noise: float, tenures: Tenures
    ) -> "Tabu":
        critical = np.zeros(len(shop.times), np.uint32)
        return cls(goal, empty_tabu_list(), critical, TabuMove(), time_weight, noise, tenures)


@entry
def tabu_step(shop: ShopArrays, graph: Graph, point: Point, tabu: Tabu, now: int, rng: Rng) -> bool:
    """Make the allowed move that comes nearest the goal, or else the best tabu one.

    Return False if there is neither.
    """
    length = 0
    if point[MAKESPAN] > tabu.goal.limits[MAKESPAN]:
        length = critical_path(graph, point[MAKESPAN], tabu.critical, rng)
    path = tabu.critical[:length]
    move = tabu.move
    move.cost = np.inf
    for when in (int64(now), int64(NOTHING_TABU)):
        selection = Selection(
            point, tabu.goal, tabu.tabu_until, when, tabu.time_weight, tabu.noise, rng, move
        )
        for operation in path:
            consider_reassignments(shop, graph, operation, True, selection)
        consider_shifts(graph, path, selection)
        if tabu.exchange_rate and chance(rng, tabu.exchange_rate):
            for operation in path:
                consider_exchanges(shop, graph, operation, selection)
        _consider_workloads(shop, graph, selection)
        if move.cost < np.inf:
            _make_move(shop, graph, tabu, length, now, rng)
            return True
    return False


@kernel
def _make_move(
    shop: ShopArrays, graph: Graph, tabu: Tabu, path_length: int, now: int, rng: Rng
) -> None:
    """Make the chosen move. In an exchange, the displaced operation then takes its best place."""
    move = tabu.move
    while True:
        vacated = graph.machine[move.operation]
        _forbid_undoing(graph, tabu, path_length, now, rng)
        relocate(shop, graph, move.operation, move.machine, move.predecessor)
        if move.displaced == NOBODY:
            return
        move.operation = move.displaced
        move.machine = vacated
        move.displaced = NOBODY
        _, move.predecessor = best_place(graph, move.operation, move.machine)


@kernel
def _consider_workloads(shop: ShopArrays, graph: Graph, selection: Selection) -> None:
    """Consider reassigning the operations that keep a workload past its limit."""
    point = selection.point
    limits = selection.goal.limits
    too_much_work = point[TOTAL_WORKLOAD] > limits[TOTAL_WORKLOAD]
    if too_much_work or point[MAX_WORKLOAD] > limits[MAX_WORKLOAD]:
        for operation in range(len(graph.order)):
            overloaded = graph.load[graph.machine[operation]] > limits[MAX_WORKLOAD]
            if overloaded or (too_much_work and graph.time[operation] > shop.quickest[operation]):
                consider_reassignments(shop, graph, operation, False, selection)


@kernel
def _forbid_undoing(graph: Graph, tabu: Tabu, path_length: int, now: int, rng: Rng) -> None:
    """Forbid the operation to return to its machine, or to pass back over the same ones."""
    operation = tabu.move.operation
    predecessor = tabu.move.predecessor
    old_machine = graph.machine[operation]
    tabu_until = tabu.tabu_until
    tenures = tabu.tenures
    until = now + tenures.shift + below(rng, tenures.shift_spread)
    passed = operation
    if tabu.move.machine != old_machine:
        spread = tenures.reassignment_spread + int(tenures.spread_per_critical * path_length)
        until = now + tenures.reassignment + below(rng, spread)
        tabu_until[assignment_key(graph, operation, old_machine)] = until
    elif predecessor != len(graph.order) and graph.rank[predecessor] > graph.rank[operation]:
        while passed != predecessor:
            passed = graph.successor.on_machine[passed]
            tabu_until[order_key(operation, passed)] = until
    else:
        while graph.predecessor.on_machine[passed] != predecessor:
            passed = graph.predecessor.on_machine[passed]
            tabu_until[order_key(passed, operation)] = until
