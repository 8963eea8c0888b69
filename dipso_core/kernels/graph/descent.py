"""A tabu search for the makespan alone, from one particle until it has long brought nothing."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import by_class, entry, int64, kernel
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.archive import find_cover
from dipso_core.kernels.pareto.run_record import Limits, RunRecord, end_step, keep_going, record
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, ShopArrays, Ticks

from . import disjunctive
from .disjunctive import Graph, point_of, save_particle
from .goal import MAKESPAN, MAX_WORKLOAD
from .staffed import disjunctive as staffed
from .staffed.disjunctive import StaffedGraph
from .staffed.tabu import staffed_tabu_step
from .tabu import Tabu, tabu_step


class DescentState(Struct):
    patience: int  # moves without a better value, after which it ends
    moves_left: int  # that are left of those
    moves_per_iteration: int
    # A schedule's value is its makespan, plus these for its work and its critical operations:
    value_per_tick: float
    value_per_critical: float
    lead: int  # how far below the best makespan it aims
    has_begun: int = 0
    best_value: float = np.inf


class Descent(NamedTuple):
    particle: Particle  # where it starts
    state: DescentState
    # The schedule with the best value, by operation:
    best_start: Ticks
    best_machine: NDArray[np.uint32]

    @classmethod
    def of(cls, particle: Particle, state: DescentState) -> "Descent":
        best_start = np.empty(len(particle), np.int64)
        return cls(particle.copy(), state, best_start, np.empty_like(particle))


@kernel
def _plain_step(
    shop: ShopArrays, graph: Graph, point: Point, tabu: Tabu, now: int, rng: Rng
) -> bool:
    return tabu_step(shop, graph, point, tabu, now, rng)


@kernel
def _staffed_step(
    shop: ShopArrays, graph: StaffedGraph, point: Point, tabu: Tabu, now: int, rng: Rng
) -> bool:
    return staffed_tabu_step(shop, graph, point, tabu, now, rng)


_step = by_class("graph", _plain_step, _staffed_step)
_load = by_class("graph", disjunctive.load_particle, staffed.load_particle)


@entry
def descend(
    shop: ShopArrays,
    graph: Any,  # a Graph or a StaffedGraph, which have the same names for all that is read here
    tabu: Tabu,
    descent: Descent,
    run: RunRecord,
    until: Limits,
    rng: Rng,
) -> None:
    """Go on with a descent, until it ends or the run must pause. Loading it counts as a move."""
    state = descent.state
    counts = run.counts
    goal = tabu.goal
    zero = int64(0)  # a literal 0 has a type of its own, for which callees would compile again
    makespan = point_of(graph)[MAKESPAN]
    while state.moves_left and keep_going(run, until):
        state.moves_left -= 1
        if not state.has_begun:
            _load(shop, descent.particle, graph)
            state.has_begun = 1
        elif not _step(shop, graph, (makespan, zero, zero), tabu, counts.evaluations, rng):
            state.moves_left = 0
        counts.evaluations += 1
        makespan, total_workload, _ = point_of(graph)
        value = makespan + state.value_per_tick * total_workload
        if value < state.best_value:  # only then is the count worth its time
            value += state.value_per_critical * _critical_operations(graph, makespan)
        if value < state.best_value:
            state.best_value = value
            state.moves_left = state.patience
            goal.limits[MAKESPAN] = makespan - state.lead
            goal.limits[MAX_WORKLOAD] = makespan - 1
            _keep_as_best(graph, descent)
        if find_cover(run.archive, (makespan, zero, zero)) < 0:
            save_particle(graph, descent.particle)
            record(run, descent.particle, (makespan, zero, zero))
        end_step(run, state.moves_per_iteration if counts.iteration else 1)
        if makespan <= goal.lower_bounds[MAKESPAN]:
            state.moves_left = 0


@kernel
def _keep_as_best(graph: Graph, descent: Descent) -> None:
    for operation in range(len(graph.order)):
        descent.best_start[operation] = graph.end[operation] - graph.time[operation]
        descent.best_machine[operation] = graph.machine[operation]


@kernel
def _critical_operations(graph: Graph, makespan: int) -> int:
    count = 0
    for operation in range(len(graph.order)):
        if graph.end[operation] + graph.tail[operation] - graph.time[operation] == makespan:
            count += 1
    return count
