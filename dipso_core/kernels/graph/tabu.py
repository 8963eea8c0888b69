"""One step of a tabu search towards a goal."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.compiler.jit import int64, kernel, routine
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.sorting import Rows

from .disjunctive import Graph, relocate
from .goal import MAKESPAN, MAX_WORKLOAD, TOTAL_WORKLOAD, Goal
from .moves import Move, Selection, consider_reassignments, consider_shifts
from .paths import critical_path
from .tabu_list import TabuList, assignment_key, empty_tabu_list, order_key

NOTHING_TABU = 2**62  # a step at which every tenure has run out


class Tabu(NamedTuple):
    goal: Goal
    tabu_until: TabuList
    critical: Rows
    move: Move
    time_weight: float  # the cost of a tick of processing time, whatever the goal
    noise: float  # in ticks: moves whose costs are this close are chosen at random

    @classmethod
    def of(cls, shop: Shop, goal: Goal, time_weight: float, noise: float) -> "Tabu":
        return cls(goal, empty_tabu_list(), np.zeros(len(shop.times), np.uint32), Move(), time_weight, noise)


@routine
def step(shop: Shop, graph: Graph, point: Point, tabu: Tabu, now: int, rng: Rng) -> bool:
    """Make the allowed move that comes nearest the goal, or else a tabu one. Return False if there is neither."""
    limits, move = tabu.goal.limits, tabu.move
    length = critical_path(graph, point[MAKESPAN], tabu.critical, rng) if point[MAKESPAN] > limits[MAKESPAN] else 0
    path, move.cost = tabu.critical[:length], np.inf
    for when in (int64(now), int64(NOTHING_TABU)):
        selection = Selection(point, tabu.goal, tabu.tabu_until, when, tabu.time_weight, tabu.noise, rng, move)
        for operation in path:
            consider_reassignments(shop, graph, operation, True, selection)
        consider_shifts(graph, path, selection)
        _consider_workloads(shop, graph, selection)
        if move.cost < np.inf:
            _forbid_undoing(graph, tabu, length, now, rng)
            relocate(shop, graph, move.operation, move.machine, move.predecessor)
            return True
    return False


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
    operation, predecessor, old_machine = tabu.move.operation, tabu.move.predecessor, graph.machine[tabu.move.operation]
    tabu_until, passed, until = tabu.tabu_until, operation, now + 5 + below(rng, 8)
    if tabu.move.machine != old_machine:
        tabu_until[assignment_key(graph, operation, old_machine)] = now + 3 + below(rng, 15 + path_length // 2)
    elif predecessor != len(graph.order) and graph.rank[predecessor] > graph.rank[operation]:
        while passed != predecessor:
            passed = graph.successor.on_machine[passed]
            tabu_until[order_key(operation, passed)] = until
    else:
        while graph.predecessor.on_machine[passed] != predecessor:
            passed = graph.predecessor.on_machine[passed]
            tabu_until[order_key(passed, operation)] = until
