"""The neighbourhood: lift a critical operation out, and put it back in any mode, at any place.

On each unit it goes after all that end before it is ready, and before all whose tails are no longer
than what follows it. Of those in between, it passes the ones with the longest tails first, on
whichever unit they are. No such place closes a cycle. For one unit these are Mastrolilli and
Gambardella's places.
"""

from dipso_core.kernels.compiler.intrinsics import copy_range
from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.graph.goal import MAKESPAN, load_penalty
from dipso_core.kernels.graph.moves import Selection, consider, is_tabu, makespan_cost
from dipso_core.kernels.graph.tabu_list import order_key
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.sorting import Rows

from .disjunctive import Places, Side, StaffedGraph, column_of, units_of

# A move that seems to leave the makespan as it is mostly changes nothing that matters. It costs
# this share of the operation's time.
PLATEAU = 0.15


@kernel
def consider_insertions(
    shop: ShopArrays, graph: StaffedGraph, places: Places, operation: int, selection: Selection
) -> None:
    modes = graph.decoder.staff.modes
    old_mode = graph.mode[operation]
    old_time = graph.time[operation]
    by_ties = graph.before.by_ties[operation] + graph.after.by_ties[operation]
    relief = 0.0
    for i in range(units_of(graph, old_mode)):
        unit = graph.units[old_mode, i]
        relief += load_penalty(selection.goal, unit, graph.load[unit], graph.load[unit] - old_time)

    later, remaining = _lift(graph, graph.before, graph.after, operation, places.lifted[0], places)
    earlier, rest = _lift(graph, graph.after, graph.before, operation, places.lifted[1], places)
    remaining = max(remaining, rest)
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        mode = graph.by_time[uint64(option)]
        time = modes[mode].time
        cost = relief + selection.time_weight * (time - old_time)
        least = makespan_cost(selection, max(remaining, by_ties + time))
        if cost + least >= selection.best.cost:
            break
        for i in range(units_of(graph, mode)):
            unit = graph.units[mode, i]
            load = graph.load[unit] - (old_time if _holds(graph, old_mode, unit) else 0)
            cost += load_penalty(selection.goal, unit, load, load + time)
        if cost + least < selection.best.cost:
            _consider_places(graph, places, operation, mode, cost, remaining, selection)
    for other in places.lifted[0, :later]:
        graph.before.without[other] = graph.end[other]
    for other in places.lifted[1, :earlier]:
        graph.after.without[other] = graph.tail[other]


@kernel
def arc_key(graph: StaffedGraph, unit: int, first: int, second: int) -> int:
    return order_key(first * len(graph.load) + unit, second)


@kernel
def _holds(graph: StaffedGraph, mode: int, unit: int) -> bool:
    found = False
    for i in range(graph.units.shape[1]):
        found |= graph.units[mode, i] == unit
    return found


@kernel
def _lift(
    graph: StaffedGraph, behind: Side, ahead: Side, operation: int, lowered: Rows, places: Places
) -> tuple[int, int]:
    """Lower the lengths of those that lie ahead on the operation's units, as if it were gone.

    Return how many were lowered, and the longest path through one of them.
    """
    none = len(graph.order)
    mode = graph.mode[operation]
    units = units_of(graph, mode)
    coming = places.slot
    for i in range(units):
        coming[i] = ahead.neighbour[operation, i]
    count = longest = 0
    while count < len(lowered):
        other = coming[0]
        for i in range(1, units):
            if ahead.length[coming[i]] > ahead.length[other]:
                other = coming[i]
        if other == none:
            break
        start = behind.by_ties[other]
        is_tied = start >= behind.length[operation]  # it may wait for the operation in any case
        for column in range(units_of(graph, graph.mode[other])):
            neighbour = behind.neighbour[other, column]
            if neighbour == operation:
                unit = graph.units[graph.mode[other], column]
                neighbour = behind.neighbour[operation, column_of(graph, operation, unit)]
            start = max(start, behind.without[neighbour])
        is_passable = ahead.length[other] > ahead.by_ties[operation]
        if is_passable or not is_tied:
            longest = max(longest, start + ahead.length[other])
        goes_on = is_passable and start + graph.time[other] < behind.length[other]
        behind.without[other] = start + graph.time[other]
        lowered[count] = other
        count += 1
        for i in range(units):
            if coming[i] == other:
                column = column_of(graph, other, graph.units[mode, i])
                coming[i] = ahead.neighbour[other, column] if goes_on else none
    return count, longest


@kernel
def _consider_places(
    graph: StaffedGraph,
    places: Places,
    operation: int,
    mode: int,
    cost: float,
    remaining: int,
    selection: Selection,
) -> None:
    sequences = graph.sequences
    units = units_of(graph, mode)
    time = graph.decoder.staff.modes[mode].time
    start = graph.before.by_ties[operation]
    own_rest = graph.after.by_ties[operation]
    for i in range(units):
        slot = _first_after(graph, graph.units[mode, i], graph.before.by_ties[operation])
        places.previous[i] = sequences[slot - 1]
        places.slot[i] = slot + (sequences[slot] == operation)
        start = max(start, graph.before.without[places.previous[i]])
    while cost + makespan_cost(selection, start + time + own_rest) < selection.best.cost:
        rest = own_rest
        blocking = 0
        for i in range(units):
            following = sequences[places.slot[i]]
            rest = max(rest, graph.after.without[following])
            if graph.tail[following] > graph.tail[sequences[places.slot[blocking]]]:
                blocking = i
        makespan = max(remaining, start + time + rest)
        total = cost + makespan_cost(selection, makespan)
        if makespan == selection.point[MAKESPAN]:
            total += PLATEAU * graph.time[operation]
        is_better = total < selection.best.cost
        is_wanted = is_better and _is_allowed(graph, places, operation, mode, selection)
        if is_wanted and consider(selection, total, operation, mode, 0):
            copy_range(places.previous, 0, places.best_previous, 0, units)
        passed = sequences[places.slot[blocking]]
        if graph.tail[passed] <= own_rest:
            return
        start = max(start, graph.before.without[passed])
        for i in range(units):
            if sequences[places.slot[i]] == passed:
                places.previous[i] = passed
                places.slot[i] += 1 + (sequences[places.slot[i] + 1] == operation)


@kernel
def _is_allowed(
    graph: StaffedGraph, places: Places, operation: int, mode: int, selection: Selection
) -> bool:
    """Return whether the place is a new one, which brings back no arc that is tabu."""
    old_mode = graph.mode[operation]
    is_new = units_of(graph, mode) != units_of(graph, old_mode)
    for i in range(units_of(graph, mode)):
        unit = graph.units[mode, i]
        previous = places.previous[i]
        if graph.units[old_mode, i] == unit and graph.before.neighbour[operation, i] == previous:
            continue
        is_new = True
        following = graph.sequences[places.slot[i]]
        if is_tabu(selection, arc_key(graph, unit, previous, operation)):
            return False
        if is_tabu(selection, arc_key(graph, unit, operation, following)):
            return False
    return is_new


@kernel
def _first_after(graph: StaffedGraph, unit: int, ready: int) -> int:
    """Return the slot of the unit's first operation that ends after that time."""
    low = int64(graph.sequence_start[unit])
    high = int64(graph.sequence_end[unit])
    while low < high:
        middle = (low + high) >> 1
        if graph.end[graph.sequences[uint64(middle)]] <= ready:
            low = middle + 1
        else:
            high = middle
    return low
