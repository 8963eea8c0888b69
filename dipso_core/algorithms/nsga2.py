"""Deb, Pratap, Agarwal and Meyarivan's NSGA-II, on DIPSO's particle, operators and decoder."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from dipso_core.checks import check_rate, check_whole
from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import entry, kernel
from dipso_core.kernels.pareto.dominance import set_point
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.ranking import Ranking, put_best_first
from dipso_core.kernels.pareto.run_record import (
    Limits,
    RunRecord,
    end_step,
    keep_going,
    record,
    takes_start,
)
from dipso_core.kernels.particles.crossover import CrossoverBuffers, cross
from dipso_core.kernels.particles.decoding import Decoder, evaluate
from dipso_core.kernels.particles.mutation import mutate, randomise
from dipso_core.kernels.particles.particle import copy
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.sorting import Rows
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .loop import JittedSearch


@dataclass(frozen=True)
class NSGA2:
    """An iteration is a generation. Like a gbest set, the front it returns is the best of all that it met."""

    population: int = 1000
    mutation_rate: float = 0.23
    p_dx: float = 0.2
    crossover_rate: float = 0.9
    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        check_whole("population", self.population, 1, 1_000_000)
        for name in ("mutation_rate", "p_dx", "crossover_rate"):
            check_rate(name, getattr(self, name))

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        return _GeneticSearch(self, instance, seed, start).run(stop, watch)


class Generation(NamedTuple):
    pool: Population  # parents and children
    rows: Rows  # of the parents, then of the children
    ranking: Ranking
    mutation_rate: float
    p_dx: float
    crossover_rate: float


class _GeneticSearch(JittedSearch):
    def __init__(
        self, nsga2: NSGA2, instance: Instance, seed: int, start: Schedule | None = None
    ) -> None:
        super().__init__(instance, seed, start)
        self.size, self.buffers = nsga2.population, CrossoverBuffers.of(self.shop)
        self.generation = Generation(
            Population.empty(2 * self.size, self.operations),
            np.arange(2 * self.size, dtype=np.uint32),
            Ranking.empty(2 * self.size),
            float(nsga2.mutation_rate),
            float(nsga2.p_dx),
            float(nsga2.crossover_rate),
        )

    def advance(self, until: Limits) -> None:
        _evolve(
            self.shop, self.generation, self.record, until, self.decoder, self.buffers, self.rng
        )

    def population(self) -> Population:
        pool, parents = self.generation.pool, self.generation.rows[: self.size]
        return self.started(Population(pool.particles[parents], pool.points[parents]))


@entry
def _evolve(
    shop: Shop,
    generation: Generation,
    run: RunRecord,
    until: Limits,
    decoder: Decoder,
    buffers: CrossoverBuffers,
    rng: Rng,
) -> None:
    counts, pool, rows, ranking = run.counts, generation.pool, generation.rows, generation.ranking
    size = len(rows) // 2
    parents = rows[:size]
    while keep_going(run, until):
        is_start = counts.iteration == 0
        row = rows[counts.step if is_start else size + counts.step]
        child = pool.particles[row]
        if is_start:
            if not takes_start(run, child):
                randomise(shop, child, rng)
        else:
            first = pool.particles[_tournament(parents, ranking, rng)]
            second = pool.particles[_tournament(parents, ranking, rng)]
            if chance(rng, generation.crossover_rate):
                is_clone = cross(first, second, generation.p_dx, child, buffers, rng)
            else:
                copy(first, child)
                is_clone = True
            if is_clone or chance(rng, generation.mutation_rate):
                mutate(child, shop.times.shape[1], True, rng)
        point = evaluate(shop, child, decoder, rng)
        counts.evaluations += 1
        set_point(pool.points, row, point)
        record(run, child, point)
        end_step(run, size)
        if counts.step == 0:
            if not is_start:
                for i in range(
                    size
                ):  # children first: of two equal points the newer ranks ahead, as in a gbest set
                    rows[i], rows[size + i] = rows[size + i], rows[i]
            put_best_first(pool.points, parents if is_start else rows, size, ranking)


@kernel
def _tournament(parents: Rows, ranking: Ranking, rng: Rng) -> int:
    """Of two at random, the one in the better front, or else the less crowded."""
    a, b = parents[below(rng, len(parents))], parents[below(rng, len(parents))]
    lead = ranking.front[b] - ranking.front[a]
    # Without branches, whose outcomes would be as good as random.
    return choose((lead > 0) | (lead == 0) & (ranking.crowding[a] >= ranking.crowding[b]), a, b)
