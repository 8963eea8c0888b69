"""Two operations that change machines with each other. Where machines are full, neither could move alone."""

from dipso_core.kernels.compiler.jit import kernel, uint64
from dipso_core.kernels.shop import Shop

from .disjunctive import Graph
from .goal import MAKESPAN, load_penalty, penalty
from .moves import Selection, consider, is_tabu
from .paths import first_after
from .tabu_list import assignment_key


@kernel
def consider_exchanges(shop: Shop, graph: Graph, operation: int, selection: Selection) -> None:
    """With those of other machines whose places it can take without waiting for itself."""
    head, tail, old = graph.head, graph.tail, graph.machine[operation]
    ready, rest = head[graph.predecessor.in_job[operation]], tail[graph.successor.in_job[operation]]
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine = shop.option_machine[uint64(option)]
        if machine == old or is_tabu(selection, assignment_key(graph, operation, machine)):
            continue
        other = graph.sequences[first_after(graph, operation, machine)]
        while tail[other] > rest:
            if shop.times[other, old] >= 0 and head[other] > ready:
                cost = _cost(shop, graph, operation, other, selection)
                is_open = cost < selection.best.cost and not is_tabu(
                    selection, assignment_key(graph, other, old)
                )
                if is_open and consider(
                    selection, cost, operation, machine, graph.predecessor.on_machine[other]
                ):
                    selection.best.displaced = other
            other = graph.successor.on_machine[other]


@kernel
def _cost(shop: Shop, graph: Graph, one: int, other: int, selection: Selection) -> float:
    through_one, cost_there = _in_place_of(shop, graph, one, other, selection)
    through_other, cost_here = _in_place_of(shop, graph, other, one, selection)
    longest = max(through_one, through_other)
    return (
        penalty(selection.goal, MAKESPAN, selection.point[MAKESPAN], longest)
        + cost_there
        + cost_here
    )


@kernel
def _in_place_of(
    shop: Shop, graph: Graph, operation: int, other: int, selection: Selection
) -> tuple[int, float]:
    """The longest path through the operation, and what the change in that machine's load costs."""
    before, after, machine = graph.predecessor, graph.successor, graph.machine[other]
    time, load = shop.times[operation, machine], graph.load[machine]
    start = max(graph.head[before.in_job[operation]], graph.head[before.on_machine[other]])
    rest = max(graph.tail[after.in_job[operation]], graph.tail[after.on_machine[other]])
    added = time - graph.time[other]
    return start + time + rest, selection.time_weight * added + load_penalty(
        selection.goal, machine, load, load + added
    )
