"""Moves in which two operations swap machines. Where machines are full, neither could go alone."""

from dipso_core.kernels.compiler.jit import kernel, uint64
from dipso_core.kernels.shop import ShopArrays

from .disjunctive import Graph
from .goal import load_penalty
from .moves import Selection, consider, is_tabu, makespan_cost
from .paths import first_after
from .tabu_list import assignment_key


@kernel
def consider_exchanges(
    shop: ShopArrays, graph: Graph, operation: int, selection: Selection
) -> None:
    """Consider each operation of another machine whose place this one can take without a cycle."""
    old = graph.machine[operation]
    ready = graph.end[graph.predecessor.in_job[operation]]
    rest = graph.tail[graph.successor.in_job[operation]]
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine = shop.option_machine[uint64(option)]
        if machine == old or is_tabu(selection, assignment_key(graph, operation, machine)):
            continue
        other = graph.sequences[first_after(graph, operation, machine)]
        while graph.tail[other] > rest:
            if shop.times[other, old] >= 0 and graph.end[other] > ready:
                cost = _cost(shop, graph, operation, other, selection)
                is_better = cost < selection.best.cost
                if is_better and not is_tabu(selection, assignment_key(graph, other, old)):
                    predecessor = graph.predecessor.on_machine[other]
                    if consider(selection, cost, operation, machine, predecessor):
                        selection.best.displaced = other
            other = graph.successor.on_machine[other]


@kernel
def _cost(shop: ShopArrays, graph: Graph, one: int, other: int, selection: Selection) -> float:
    through_one, cost_there = _in_place_of(shop, graph, one, other, selection)
    through_other, cost_here = _in_place_of(shop, graph, other, one, selection)
    return makespan_cost(selection, max(through_one, through_other)) + cost_there + cost_here


@kernel
def _in_place_of(
    shop: ShopArrays, graph: Graph, operation: int, other: int, selection: Selection
) -> tuple[int, float]:
    """Return the longest path through the operation there, and the cost of the change in load."""
    before = graph.predecessor
    after = graph.successor
    machine = graph.machine[other]
    time = shop.times[operation, machine]
    start = max(graph.end[before.in_job[operation]], graph.end[before.on_machine[other]])
    rest = max(graph.tail[after.in_job[operation]], graph.tail[after.on_machine[other]])
    load = graph.load[machine]
    added = time - graph.time[other]
    cost = selection.time_weight * added + load_penalty(selection.goal, machine, load, load + added)
    return start + time + rest, cost
