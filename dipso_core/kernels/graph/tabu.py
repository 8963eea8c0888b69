"""One step of a tabu search towards a goal."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.compiler.jit import entry, int64, kernel
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.sorting import Rows

from .disjunctive import Graph, relocate
from .exchanges import consider_exchanges
from .goal import MAKESPAN, MAX_WORKLOAD, TOTAL_WORKLOAD, Goal
from .moves import NOBODY, Move, Selection, consider_reassignments, consider_shifts
from .paths import best_place, critical_path
from .tabu_list import TabuList, assignment_key, empty_tabu_list, order_key

NOTHING_TABU = 2**62  # a step at which every tenure has run out


class Tenures(NamedTuple):
    """In steps: the least, and how many more may be drawn."""

    shift: int = 5
    shift_spread: int = 8
    reassignment: int = 3
    reassignment_spread: int = 15
    spread_a_critical: float = 0.5  # more for each operation of the critical path


class Tabu(NamedTuple):
    goal: Goal
    tabu_until: TabuList
    critical: Rows
    move: Move
    time_weight: float  # the cost of a tick of processing time, whatever the goal
    noise: float  # in ticks: moves whose costs are this close are chosen at random
    tenures: Tenures
    exchange_rate: float = 0.0  # the share of steps that weigh exchanges too

    @classmethod
    def of(
        cls, shop: Shop, goal: Goal, time_weight: float, noise: float, tenures: Tenures
    ) -> "Tabu":
        return cls(
            goal,
            empty_tabu_list(),
            np.zeros(len(shop.times), np.uint32),
            Move(),
            time_weight,
            noise,
            tenures,
        )


@entry
def step(shop: Shop, graph: Graph, point: Point, tabu: Tabu, now: int, rng: Rng) -> bool:
    """Make the allowed move that comes nearest the goal, or else a tabu one. Return False if there is neither."""
    limits, move = tabu.goal.limits, tabu.move
    length = (
        critical_path(graph, point[MAKESPAN], tabu.critical, rng)
        if point[MAKESPAN] > limits[MAKESPAN]
        else 0
    )
    path, move.cost = tabu.critical[:length], np.inf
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
def _make_move(shop: Shop, graph: Graph, tabu: Tabu, path_length: int, now: int, rng: Rng) -> None:
    """An exchange is two reassignments, of which the second goes to its best place."""
    move = tabu.move
    while True:
        vacated = graph.machine[move.operation]
        _forbid_undoing(graph, tabu, path_length, now, rng)
        relocate(shop, graph, move.operation, move.machine, move.predecessor)
        if move.displaced == NOBODY:
            return
        move.operation, move.machine, move.displaced = move.displaced, vacated, NOBODY
        move.predecessor = best_place(graph, move.operation, move.machine)[1]


@kernel
def _consider_workloads(shop: Shop, graph: Graph, selection: Selection) -> None:
    """Reassign the operations that keep a workload past its limit."""
    point, limits = selection.point, selection.goal.limits
    too_much_work = point[TOTAL_WORKLOAD] > limits[TOTAL_WORKLOAD]
    if too_much_work or point[MAX_WORKLOAD] > limits[MAX_WORKLOAD]:
        for operation in range(len(graph.order)):
            overloaded = graph.load[graph.machine[operation]] > limits[MAX_WORKLOAD]
            if overloaded or (too_much_work and graph.time[operation] > shop.quickest[operation]):
                consider_reassignments(shop, graph, operation, False, selection)


@kernel
def _forbid_undoing(graph: Graph, tabu: Tabu, path_length: int, now: int, rng: Rng) -> None:
    """An operation may not return to its machine, or pass back over the same ones, for a few steps."""
    operation, predecessor, old_machine = (
        tabu.move.operation,
        tabu.move.predecessor,
        graph.machine[tabu.move.operation],
    )
    tabu_until, tenures, passed = tabu.tabu_until, tabu.tenures, operation
    until = now + tenures.shift + below(rng, tenures.shift_spread)
    if tabu.move.machine != old_machine:
        spread = tenures.reassignment_spread + int(tenures.spread_a_critical * path_length)
        tabu_until[assignment_key(graph, operation, old_machine)] = (
            now + tenures.reassignment + below(rng, spread)
        )
    elif predecessor != len(graph.order) and graph.rank[predecessor] > graph.rank[operation]:
        while passed != predecessor:
            passed = graph.successor.on_machine[passed]
            tabu_until[order_key(operation, passed)] = until
    else:
        while graph.predecessor.on_machine[passed] != predecessor:
            passed = graph.predecessor.on_machine[passed]
            tabu_until[order_key(passed, operation)] = until
