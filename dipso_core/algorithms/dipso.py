"""Carvalho and Fernandes' DIPSO. docs/algorithm.md gives the reading of the paper that it follows."""

from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.checks import check_rate, check_whole
from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import entry, routine, uint32
from dipso_core.kernels.pareto.archive import Archive, offer
from dipso_core.kernels.pareto.dominance import dominates, point_at, select_best, set_point
from dipso_core.kernels.pareto.population import Population, offer_all, put
from dipso_core.kernels.pareto.run_record import Limits, RunRecord, end_step, keep_going, record
from dipso_core.kernels.particles.crossover import CrossoverBuffers, cross
from dipso_core.kernels.particles.decoding import DecoderState, evaluate
from dipso_core.kernels.particles.mutation import mutate, randomise
from dipso_core.kernels.particles.particle import copy
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import Shop
from dipso_core.model.instance import Instance
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .search import Search


@dataclass(frozen=True)
class DIPSO:
    """Particle swarm optimisation with diversity. The defaults are the paper's."""

    population: int = 1000
    mutation_rate: float = 0.23
    p_dx: float = 0.2  # the share of crossovers that are DX; the rest are IPOX
    gbest: Literal["set", "one"] = "set"
    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        check_whole("population", self.population, 1, 1_000_000)
        check_rate("mutation_rate", self.mutation_rate)
        check_rate("p_dx", self.p_dx)
        if self.gbest not in ("set", "one"):
            raise ValueError(f"gbest must be 'set' or 'one', not {self.gbest!r}")

    def run(self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None) -> Result:
        return _SwarmSearch(self, instance, seed).run(stop, watch)


class Swarm(NamedTuple):
    positions: Population
    pbests: Population
    candidates: NDArray[np.uint32]  # P1, P2 and P3
    gbest: NDArray[np.uint32]  # gbest, where it is one particle
    f1: Archive  # from which the next gbest is drawn
    mutation_rate: float
    p_dx: float
    has_one_gbest: bool


class _SwarmSearch(Search):
    def __init__(self, dipso: DIPSO, instance: Instance, seed: int) -> None:
        super().__init__(instance, seed)
        size, genes, has_one_gbest = dipso.population, self.operations, dipso.gbest == "one"
        self.buffers = CrossoverBuffers.of(self.shop)
        self.swarm = Swarm(
            Population.empty(size, genes),
            Population.empty(size, genes),
            np.empty((3, genes), np.uint32),
            np.empty(genes, np.uint32),
            Archive.empty(size + 1 if has_one_gbest else 0, genes),
            float(dipso.mutation_rate),
            float(dipso.p_dx),
            has_one_gbest,
        )

    def advance(self, until: Limits) -> None:
        _move_swarm(self.shop, self.swarm, self.record, until, self.decoder, self.buffers, self.rng)

    def population(self) -> Population:
        return self.started(self.swarm.positions)

    def front(self) -> Archive:
        """The non-dominated points of the swarm, the pbests and gbest. A gbest set is just that."""
        if not self.swarm.has_one_gbest:
            return self.record.archive
        f1, pbests = self.swarm.f1, self.started(self.swarm.pbests)
        front = Archive.empty(f1.used.rows + len(pbests.points), self.operations)
        offer_all(front, pbests)  # no position is better than its pbest
        offer_all(front, Population(f1.particles, f1.points).head(f1.used.rows))
        return front


@entry
def _move_swarm(
    shop: Shop, swarm: Swarm, run: RunRecord, until: Limits, decoder: DecoderState, buffers: CrossoverBuffers, rng: Rng
) -> None:
    counts, positions, pbests, candidates = run.counts, swarm.positions, swarm.pbests, swarm.candidates
    machines = shop.times.shape[1]
    while keep_going(run, until):
        k = uint32(counts.step)
        particle, is_start = positions.particles[k], counts.iteration == 0
        if is_start:
            randomise(shop, particle, rng)
            unscored = True
        elif until.budget - counts.evaluations < 3:  # too little is left for Select_best
            mutate(particle, machines, rng)
            unscored = True
        else:
            if swarm.has_one_gbest and k == 0:
                _draw_gbest(swarm, rng)
            gbest = swarm.gbest if swarm.has_one_gbest else run.archive.particles[below(rng, run.archive.used.rows)]
            p1, p2, p3 = candidates[0], candidates[1], candidates[2]
            p1_unchanged = cross(particle, gbest, swarm.p_dx, p1, buffers, rng)
            p2_unchanged = cross(particle, pbests.particles[k], swarm.p_dx, p2, buffers, rng)
            copy(particle, p3)
            mutate(p3, machines, rng)
            current = point_at(positions.points, k)
            scores = (
                current if p1_unchanged else evaluate(shop, p1, decoder, rng),
                current if p2_unchanged else evaluate(shop, p2, decoder, rng),
                evaluate(shop, p3, decoder, rng),
            )
            counts.evaluations += 3
            best = select_best(scores[0], scores[1], scores[2], rng)
            put(positions, k, candidates[best], choose(best == 0, scores[0], choose(best == 1, scores[1], scores[2])))
            unscored = chance(rng, swarm.mutation_rate) and counts.evaluations < until.budget
            if unscored:
                mutate(particle, machines, rng)
        if unscored:
            set_point(positions.points, k, evaluate(shop, particle, decoder, rng))
            counts.evaluations += 1
        point = point_at(positions.points, k)
        if is_start or not dominates(point_at(pbests.points, k), point):
            put(pbests, k, particle, point)
            record(run, particle, point)
        if swarm.has_one_gbest:
            offer(swarm.f1, particle, point)
        end_step(run, len(positions.points))


@routine
def _draw_gbest(swarm: Swarm, rng: Rng) -> None:
    """Keep one member of F1 as gbest, and drop the others."""
    drawn = below(rng, swarm.f1.used.rows)
    copy(swarm.f1.particles[drawn], swarm.gbest)
    swarm.f1.used.rows = 0
    offer(swarm.f1, swarm.gbest, point_at(swarm.f1.points, drawn))
