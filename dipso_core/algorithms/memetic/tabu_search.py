"""The search for the paper's problem: tabu searches from the gbest set into the front's gaps."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.compiler.jit import entry, int64, kernel, routine
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.dispatching.job_first import JobPicker, dispatch_job_first
from dipso_core.kernels.graph.disjunctive import (
    Graph,
    load_particle,
    order_by_time,
    point_of,
    save_particle,
)
from dipso_core.kernels.graph.goal import MAKESPAN, Goal, adapt, choose_goal
from dipso_core.kernels.graph.tabu import Tabu, Tenures, tabu_step
from dipso_core.kernels.pareto.archive import Archive, find_cover
from dipso_core.kernels.pareto.dominance import covers, point_at
from dipso_core.kernels.pareto.population import Population, put
from dipso_core.kernels.pareto.run_record import (
    Limits,
    RunRecord,
    end_step,
    keep_going,
    record,
    takes_start,
)
from dipso_core.kernels.particles.crossover import CrossoverBuffers, cross
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.particles.plain_decoding import PlainDecoder
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.sorting import Rows, sorting_space
from dipso_core.model.support import PLAIN_SHOPS

from .bounds import divided_up
from .worker import Task, Worker, tabu_step_work


class TabuTuning(NamedTuple):
    """The settings of the search, which are the same for every shop.

    scripts/benchmark_ablation.py switches each part off in turn.
    """

    makespan_length: int = 30  # of a makespan search, in multiples of `moves`
    cross_on_stall: bool = True
    gap_crossover: float = 0.33  # of the iterations in gaps, those that are a series of children
    child_moves: int = 20
    widen_goals: bool = True
    weight_factor: float = 1.1
    time_weight: float = 0.3
    # In mean processing times:
    noise: float = 0.05
    start_noise: float = 0.1


TUNING = TabuTuning()
NO_PBEST = -1


class Iteration(Struct):
    """The iteration under way, which is one search or a series of brief ones."""

    moves: int = 0
    moves_per_search: int = 0
    pbest: int = NO_PBEST  # the one that it may replace


class MakespanSearches(Struct):
    moves: int = 0  # of all so far
    last_start: int = -1  # the lowest makespan when the last one began


class TabuSearchState(NamedTuple):
    pbests: Population
    particle: Particle
    parents: NDArray[np.uint32]
    graph: Graph
    tabu: Tabu
    iteration: Iteration
    makespan_searches: MakespanSearches
    picker: JobPicker
    decoder: PlainDecoder
    buffers: CrossoverBuffers
    sorting_space: Rows
    moves: int
    makespan_share: float
    tuning: TabuTuning


class SearchStart(NamedTuple):
    """Where a search begins: at a member of the gbest set, or at its child with a mate."""

    row: int
    improved: int  # the objective
    mate: Particle
    is_child: bool


class TabuSearch(Worker):
    supports = PLAIN_SHOPS

    def __init__(self, task: Task, population: int, moves: int, makespan_share: float) -> None:
        super().__init__(task)
        shop = self.shop
        least_work = int(shop.quickest.sum())
        mean_time = max(1, least_work / self.operations)
        picker = JobPicker.of(shop, TUNING.start_noise * mean_time)
        least_load = max(divided_up(least_work, self.instance.machines), int(shop.quickest.max()))
        least_makespan = max(least_load, int(picker.work_left.max()))
        goal = Goal.above((least_makespan, least_work, least_load))
        self.work = tabu_step_work(shop)
        self.state = TabuSearchState(
            pbests=Population.empty(population, self.operations),
            particle=np.empty(self.operations, np.uint32),
            parents=np.empty((2, self.operations), np.uint32),
            graph=Graph.of(shop),
            tabu=Tabu.of(shop, goal, TUNING.time_weight, TUNING.noise * mean_time, Tenures()),
            iteration=Iteration(moves=population),
            makespan_searches=MakespanSearches(),
            picker=picker,
            decoder=PlainDecoder.of(shop),
            buffers=CrossoverBuffers.of(shop),
            sorting_space=sorting_space(self.operations),
            moves=int(moves),
            makespan_share=float(makespan_share),
            tuning=TUNING,
        )

    def advance(self, until: Limits) -> None:
        _search(self.shop, self.state, self.record, until, self.rng)

    def calls_ahead(self) -> list[Call]:
        return [(tabu_step, (self.shop, self.state.graph, (0, 0, 0), self.state.tabu, 0, self.rng))]

    def population(self) -> Population:
        return self.started(self.state.pbests)


@entry
def _search(
    shop: ShopArrays, state: TabuSearchState, run: RunRecord, until: Limits, rng: Rng
) -> None:
    """At each step, dispatch a starting particle, begin a tabu search, or make one move."""
    counts = run.counts
    iteration = state.iteration
    pbests = state.pbests
    particle = state.particle
    graph = state.graph
    point = point_of(graph)
    while keep_going(run, until):
        is_start = counts.iteration == 0
        if is_start:
            iteration.pbest = counts.step
            if not takes_start(run, particle):
                start_weight = (counts.step / iteration.moves) ** 2
                dispatch_job_first(shop, state.picker, start_weight, particle, state.decoder, rng)
            load_particle(shop, particle, graph)
        elif counts.step % iteration.moves_per_search == 0:
            _begin_search(shop, state, run, rng)
        elif not tabu_step(shop, graph, point, state.tabu, counts.evaluations, rng):
            iteration.moves = counts.step + 1  # no move is left, so the iteration ends here
        point = point_of(graph)
        counts.evaluations += 1
        cover = find_cover(run.archive, point)
        k = iteration.pbest
        is_gbest = cover < 0 or covers(point, point_at(run.archive.points, cover))
        is_pbest = k != NO_PBEST and (is_start or point[MAKESPAN] <= pbests.points[k, MAKESPAN])
        if is_gbest or is_pbest:
            save_particle(graph, particle)
            record(run, particle, point)
        if is_pbest:
            put(pbests, k, particle, point)
        adapt(state.tabu.goal, point, state.tuning.weight_factor)
        end_step(run, iteration.moves)


@routine
def _begin_search(shop: ShopArrays, state: TabuSearchState, run: RunRecord, rng: Rng) -> None:
    """Choose a member of the gbest set and a goal next to it, and load the particle to start at."""
    archive = run.archive
    goal = state.tabu.goal
    evaluations = run.counts.evaluations
    lowest = _lowest_makespan(archive)
    is_in_series = run.counts.step > 0
    has_share_left = state.makespan_searches.moves < state.makespan_share * evaluations
    can_improve = archive.points[lowest, MAKESPAN] > goal.lower_bounds[MAKESPAN]
    state.iteration.pbest = NO_PBEST
    if has_share_left and can_improve and not is_in_series:
        start = _makespan_search(state, archive, lowest, evaluations, rng)
    else:
        start = _gap_search(state, archive, is_in_series, rng)
    choose_goal(goal, archive, start.row, start.improved, state.tuning.widen_goals, rng)
    particle = archive.particles[start.row]
    if start.is_child:
        _copy_by_time(shop, particle, state.parents[0], state.graph, state.sorting_space)
        _copy_by_time(shop, start.mate, state.parents[1], state.graph, state.sorting_space)
        particle = state.particle
        cross(state.parents[0], state.parents[1], 0.0, particle, state.buffers, rng)
    load_particle(shop, particle, state.graph)


@kernel
def _lowest_makespan(archive: Archive) -> int:
    lowest = 0
    for row in range(archive.used.rows):
        if archive.points[row, MAKESPAN] < archive.points[lowest, MAKESPAN]:
            lowest = row
    return lowest


@kernel
def _makespan_search(
    state: TabuSearchState, archive: Archive, lowest: int, evaluations: int, rng: Rng
) -> SearchStart:
    """Plan a long search from the lowest makespan.

    If the last such search brought nothing, it begins at that schedule's child with a pbest.
    """
    iteration = state.iteration
    searches = state.makespan_searches
    affordable = state.moves + evaluations // 2  # so that a short run is not all one search
    moves = min(state.tuning.makespan_length * state.moves, affordable)
    iteration.moves = iteration.moves_per_search = moves
    searches.moves += moves
    makespan = archive.points[lowest, MAKESPAN]
    is_child = makespan == searches.last_start and state.tuning.cross_on_stall
    searches.last_start = makespan
    mate = archive.particles[lowest]
    if is_child:
        iteration.pbest = below(rng, len(state.pbests.points))
        mate = state.pbests.particles[iteration.pbest]
    return SearchStart(lowest, int64(MAKESPAN), mate, is_child)


@kernel
def _gap_search(
    state: TabuSearchState, archive: Archive, is_in_series: bool, rng: Rng
) -> SearchStart:
    """Plan a search from any point, in an objective that can still improve there.

    It may be one of a series of brief searches, each of which begins at a child.
    """
    row = improved = 0
    for _ in range(20):
        row = below(rng, archive.used.rows)
        improved = below(rng, 3)
        if archive.points[row, improved] > state.tabu.goal.lower_bounds[improved]:
            break
    mate = archive.particles[below(rng, archive.used.rows)]
    is_child = is_in_series or chance(rng, state.tuning.gap_crossover)
    state.iteration.moves = state.moves
    state.iteration.moves_per_search = state.tuning.child_moves if is_child else state.moves
    return SearchStart(row, improved, mate, is_child)


@routine
def _copy_by_time(
    shop: ShopArrays, parent: Particle, copy: Particle, graph: Graph, space: Rows
) -> None:
    load_particle(shop, parent, graph)
    order_by_time(graph, space)
    save_particle(graph, copy)
