"""A memetic DIPSO: crossover with gbest, then a tabu search into a gap of the front. See docs/memetic.md."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import check_rate, check_whole
from ..instance import Instance
from ..kernels.archive import find_cover
from ..kernels.crossover import Scratch, cross
from ..kernels.decoding import Floor
from ..kernels.dispatch import Dispatcher, dispatch
from ..kernels.dominance import covers, point_at
from ..kernels.goal import MAKESPAN, Goal, adapt, aim
from ..kernels.graph import Graph, load_particle, order_by_time, point_of, save_particle
from ..kernels.jit import entry, int64, routine
from ..kernels.ledger import CURSOR, EVALUATIONS, ITERATION, Ledger, Until, keep_going, next_row, record
from ..kernels.particle import Particle
from ..kernels.population import Population, put
from ..kernels.rng import Rng, below, chance
from ..kernels.shop import Shop
from ..kernels.sorting import Rows, sorting_space
from ..kernels.tabu import Tabu, step
from ..result import Result
from ..search import Search
from ..solve import Watcher
from ..stop import Stop


@dataclass(frozen=True)
class Memetic:
    """An iteration is one tabu search or a series of brief ones, and an evaluation is one move."""

    population: int = 6
    moves: int = 700  # of a search into a gap
    makespan_share: float = 0.35  # of all moves, for longer searches after the lowest makespan alone
    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        check_whole("population", self.population, 1, 100_000)
        check_whole("moves", self.moves, 1, 10**9)
        check_rate("makespan_share", self.makespan_share)

    def run(self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None) -> Result:
        return _Hunt(self, instance, seed).run(stop, watch)


class Tuning(NamedTuple):
    """The same for every shop. scripts/benchmark_ablation.py switches each part off in turn."""

    longer: int = 30  # a makespan search against one into a gap
    cross_on_stall: bool = True
    gap_crossover: float = 0.33  # of the iterations in gaps, those that are a series of children
    child_moves: int = 20
    widen_goals: bool = True
    weight_factor: float = 1.1
    thrift: float = 0.3
    noise: float = 0.05  # this and the next are shares of the mean processing time
    start_noise: float = 0.1


TUNING = Tuning()
# The moves of this iteration and of each of its searches, the pbest that it may replace, and makespan searches' totals.
LENGTH, PERIOD, PBEST, SPENT, LAST_MAKESPAN = range(5)


class Pack(NamedTuple):
    pbests: Population
    particles: NDArray[np.uint32]  # a child and its two parents
    state: NDArray[np.int64]
    dispatcher: Dispatcher
    space: Rows
    moves: int
    makespan_share: float
    tuning: Tuning


class _Hunt(Search):
    def __init__(self, memetic: Memetic, instance: Instance, seed: int) -> None:
        super().__init__(instance, seed)
        shop, least_work = self.shop, int(self.shop.quickest.sum())
        mean_time = max(1, least_work / self.operations)
        dispatcher = Dispatcher.of(shop, TUNING.start_noise * mean_time)
        least_load = max(-(-least_work // instance.machines), int(shop.quickest.max()))
        goal = Goal.above((max(least_load, int(dispatcher.work_left.max())), least_work, least_load))
        self.graph, self.scratch = Graph.of(shop), Scratch.of(shop)
        self.tabu = Tabu.of(shop, goal, TUNING.thrift, TUNING.noise * mean_time)
        self.work += 4 * self.operations + 2 * len(shop.option_machine)
        self.pack = Pack(
            Population.empty(memetic.population, self.operations),
            np.empty((3, self.operations), np.uint32),
            np.full(5, -1, np.int64),
            dispatcher,
            sorting_space(self.operations),
            int(memetic.moves),
            float(memetic.makespan_share),
            TUNING,
        )

    def advance(self, until: Until) -> None:
        _hunt(self.shop, self.pack, self.graph, self.tabu, self.ledger, until, self.floor, self.scratch, self.rng)

    def population(self) -> Population:
        return self.started(self.pack.pbests)


@entry
def _hunt(
    shop: Shop,
    pack: Pack,
    graph: Graph,
    tabu: Tabu,
    ledger: Ledger,
    until: Until,
    floor: Floor,
    scratch: Scratch,
    rng: Rng,
) -> None:
    counts, state, pbests, particle = ledger.counts, pack.state, pack.pbests, pack.particles[0]
    point = point_of(graph)
    while keep_going(ledger, until):
        is_start = counts[ITERATION] == 0
        if is_start:
            state[LENGTH], state[PBEST] = len(pbests.points), counts[CURSOR]
            dispatch(shop, pack.dispatcher, (counts[CURSOR] / state[LENGTH]) ** 2, particle, floor, rng)
            load_particle(shop, particle, graph)
        elif counts[CURSOR] % state[PERIOD] == 0:
            _begin_search(shop, pack, graph, tabu.goal, ledger, scratch, rng)
        elif not step(shop, graph, point, tabu, counts[EVALUATIONS], rng):
            state[LENGTH] = counts[CURSOR] + 1
        point = point_of(graph)
        counts[EVALUATIONS] += 1
        cover, k = find_cover(ledger.archive, point), state[PBEST]
        is_gbest = cover < 0 or covers(point, point_at(ledger.archive.points, cover))
        is_pbest = k >= 0 and (is_start or point[MAKESPAN] <= pbests.points[k, MAKESPAN])
        if is_gbest or is_pbest:
            save_particle(graph, particle)
            record(ledger, particle, point)
        if is_pbest:
            put(pbests, k, particle, point)
        adapt(tabu.goal, point, pack.tuning.weight_factor)
        next_row(ledger, state[LENGTH])


@routine
def _begin_search(shop: Shop, pack: Pack, graph: Graph, goal: Goal, ledger: Ledger, scratch: Scratch, rng: Rng) -> None:
    """Choose a member of the gbest set and a goal next to it, and load the particle to start from."""
    archive, state, tuning, evaluations = ledger.archive, pack.state, pack.tuning, ledger.counts[EVALUATIONS]
    row, pushed = 0, int64(MAKESPAN)
    for other in range(archive.size[0]):
        row = other if archive.points[other, MAKESPAN] < archive.points[row, MAKESPAN] else row
    makespan, mate = archive.points[row, MAKESPAN], archive.particles[row]
    state[PBEST], crossing = -1, ledger.counts[CURSOR] > 0
    if not crossing and state[SPENT] + 1 < pack.makespan_share * evaluations and makespan > goal.bounds[MAKESPAN]:
        affordable = pack.moves + evaluations // 2  # so that a short run is not all one search
        state[LENGTH] = state[PERIOD] = min(tuning.longer * pack.moves, affordable)
        state[SPENT] += state[LENGTH]
        if makespan == state[LAST_MAKESPAN] and tuning.cross_on_stall:
            state[PBEST] = below(rng, len(pack.pbests.points))
            mate, crossing = pack.pbests.particles[state[PBEST]], True
        state[LAST_MAKESPAN] = makespan
    else:
        for _ in range(20):
            row, pushed = below(rng, archive.size[0]), below(rng, 3)
            if archive.points[row, pushed] > goal.bounds[pushed]:
                break
        mate, crossing = archive.particles[below(rng, archive.size[0])], crossing or chance(rng, tuning.gap_crossover)
        state[LENGTH], state[PERIOD] = pack.moves, tuning.child_moves if crossing else pack.moves
    aim(goal, archive, row, pushed, tuning.widen_goals, rng)
    start = archive.particles[row]
    if crossing:
        _copy_by_time(shop, start, pack.particles[1], graph, pack.space)
        _copy_by_time(shop, mate, pack.particles[2], graph, pack.space)
        start = pack.particles[0]
        cross(pack.particles[1], pack.particles[2], 0.0, start, scratch, rng)
    load_particle(shop, start, graph)


@routine
def _copy_by_time(shop: Shop, parent: Particle, copy: Particle, graph: Graph, space: Rows) -> None:
    load_particle(shop, parent, graph)
    order_by_time(graph, space)
    save_particle(graph, copy)
