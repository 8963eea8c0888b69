"""One step of tabu search for the makespan of a staffed shop."""

import numpy as np

from dipso_core.kernels.compiler.jit import entry, int64, kernel
from dipso_core.kernels.graph.goal import MAKESPAN
from dipso_core.kernels.graph.moves import Selection, is_tabu
from dipso_core.kernels.graph.tabu import NOTHING_TABU, Tabu
from dipso_core.kernels.graph.tabu_list import order_key
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.sorting import Rows

from .disjunctive import StaffedGraph, relocate, units_of
from .insertions import arc_key, consider_insertions

# For how many steps an operation stays where it was put: the least, and how many more may be drawn.
REST = 2
REST_SPREAD = 4
REST_PER_CRITICAL = 0.2


@entry
def staffed_tabu_step(
    shop: ShopArrays, graph: StaffedGraph, point: Point, tabu: Tabu, now: int, rng: Rng
) -> bool:
    """Make the best allowed move, or else the best tabu one. Return False if there is neither."""
    length = _critical_path(graph, point[MAKESPAN], tabu.critical, rng)
    places = graph.places
    move = tabu.move
    move.cost = np.inf
    for when in (int64(now), int64(NOTHING_TABU)):
        selection = Selection(
            point, tabu.goal, tabu.tabu_until, when, tabu.time_weight, tabu.noise, rng, move
        )
        for operation in tabu.critical[:length]:
            if not is_tabu(selection, order_key(operation, operation)):
                consider_insertions(shop, graph, places, operation, selection)
        if move.cost < np.inf:
            _forbid_undoing(graph, tabu, length, now, rng)
            relocate(graph, move.operation, move.machine, places.best_previous)
            return True
    return False


@kernel
def _critical_path(graph: StaffedGraph, makespan: int, path: Rows, rng: Rng) -> int:
    """Write a random one of the longest paths, last operation first, and return its length."""
    none = len(graph.order)
    ties = graph.before.ties
    operation = none
    draws = 0
    for last in graph.last_of_job:
        if graph.end[last] == makespan:
            draws += 1
            operation = int64(last) if below(rng, draws) == 0 else operation
    length = 0
    while operation != none:
        path[length] = operation
        length += 1
        start = graph.end[operation] - graph.time[operation]
        chosen = none
        draws = 0
        for other in ties.items[ties.first[operation] : ties.first[operation + 1]]:
            if graph.end[other] == start:
                draws += 1
                chosen = int64(other) if below(rng, draws) == 0 else chosen
        for other in graph.before.neighbour[operation]:
            if graph.end[other] == start:
                draws += 1
                chosen = int64(other) if below(rng, draws) == 0 else chosen
        operation = chosen
    return length


@kernel
def _forbid_undoing(graph: StaffedGraph, tabu: Tabu, path_length: int, now: int, rng: Rng) -> None:
    """Forbid the operation to move again soon, and the arcs that it leaves to come back."""
    operation = tabu.move.operation
    mode = graph.mode[operation]
    tenures = tabu.tenures
    rest = REST + below(rng, REST_SPREAD + int(REST_PER_CRITICAL * path_length))
    tabu.tabu_until[order_key(operation, operation)] = now + rest
    spread = tenures.shift_spread + int(tenures.spread_per_critical * path_length)
    until = now + tenures.shift + below(rng, spread)
    for i in range(units_of(graph, mode)):
        unit = graph.units[mode, i]
        previous = graph.before.neighbour[operation, i]
        following = graph.after.neighbour[operation, i]
        tabu.tabu_until[arc_key(graph, unit, previous, operation)] = until
        tabu.tabu_until[arc_key(graph, unit, operation, following)] = until
