"""Carvalho and Fernandes' DIPSO. docs/algorithm.md gives the reading of the paper that it follows."""

from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks import check_rate, check_whole
from ..instance import Instance
from ..kernels.archive import Archive, offer
from ..kernels.crossover import Scratch, cross
from ..kernels.decoding import Floor, evaluate
from ..kernels.dominance import dominates, point_at, select_best, set_point
from ..kernels.intrinsics import choose
from ..kernels.jit import entry, routine, uint32
from ..kernels.ledger import CURSOR, EVALUATIONS, ITERATION, Ledger, Until, keep_going, next_row, record
from ..kernels.mutation import mutate, randomise
from ..kernels.particle import copy
from ..kernels.population import Population, offer_all, put
from ..kernels.rng import Rng, below, chance
from ..kernels.shop import Shop
from ..result import Result
from ..search import Search
from ..solve import Watcher
from ..stop import Stop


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
        return _Flight(self, instance, seed).run(stop, watch)


class Swarm(NamedTuple):
    positions: Population
    pbests: Population
    candidates: NDArray[np.uint32]  # P1, P2 and P3
    leader: NDArray[np.uint32]  # gbest, where it is one particle
    f1: Archive  # from which the next leader is drawn
    mutation_rate: float
    p_dx: float
    has_leader: bool


class _Flight(Search):
    def __init__(self, dipso: DIPSO, instance: Instance, seed: int) -> None:
        super().__init__(instance, seed)
        size, genes, has_leader = dipso.population, self.operations, dipso.gbest == "one"
        self.scratch = Scratch.of(self.shop)
        self.swarm = Swarm(
            Population.empty(size, genes),
            Population.empty(size, genes),
            np.empty((3, genes), np.uint32),
            np.empty(genes, np.uint32),
            Archive.empty(size + 1 if has_leader else 0, genes),
            float(dipso.mutation_rate),
            float(dipso.p_dx),
            has_leader,
        )

    def advance(self, until: Until) -> None:
        _fly(self.shop, self.swarm, self.ledger, until, self.floor, self.scratch, self.rng)

    def population(self) -> Population:
        return self.started(self.swarm.positions)

    def front(self) -> Archive:
        """The non-dominated points of the swarm, the pbests and gbest. A gbest set is just that."""
        if not self.swarm.has_leader:
            return self.ledger.archive
        f1, pbests = self.swarm.f1, self.started(self.swarm.pbests)
        front = Archive.empty(f1.size[0] + len(pbests.points), self.operations)
        offer_all(front, pbests)  # no position is better than its pbest
        offer_all(front, Population(f1.particles, f1.points).head(f1.size[0]))
        return front


@entry
def _fly(shop: Shop, swarm: Swarm, ledger: Ledger, until: Until, floor: Floor, scratch: Scratch, rng: Rng) -> None:
    counts, positions, pbests, candidates = ledger.counts, swarm.positions, swarm.pbests, swarm.candidates
    machines = shop.times.shape[1]
    while keep_going(ledger, until):
        k = uint32(counts[CURSOR])
        particle, is_start = positions.particles[k], counts[ITERATION] == 0
        if is_start:
            randomise(shop, particle, rng)
            unscored = True
        elif until.budget - counts[EVALUATIONS] < 3:  # too little is left for Select_best
            mutate(particle, machines, rng)
            unscored = True
        else:
            if swarm.has_leader and k == 0:
                _draw_leader(swarm, rng)
            gbest = swarm.leader if swarm.has_leader else ledger.archive.particles[below(rng, ledger.archive.size[0])]
            p1, p2, p3 = candidates[0], candidates[1], candidates[2]
            p1_unchanged = cross(particle, gbest, swarm.p_dx, p1, scratch, rng)
            p2_unchanged = cross(particle, pbests.particles[k], swarm.p_dx, p2, scratch, rng)
            copy(particle, p3)
            mutate(p3, machines, rng)
            current = point_at(positions.points, k)
            scores = (
                current if p1_unchanged else evaluate(shop, p1, floor, rng),
                current if p2_unchanged else evaluate(shop, p2, floor, rng),
                evaluate(shop, p3, floor, rng),
            )
            counts[EVALUATIONS] += 3
            best = select_best(scores[0], scores[1], scores[2], rng)
            put(positions, k, candidates[best], choose(best == 0, scores[0], choose(best == 1, scores[1], scores[2])))
            unscored = chance(rng, swarm.mutation_rate) and counts[EVALUATIONS] < until.budget
            if unscored:
                mutate(particle, machines, rng)
        if unscored:
            set_point(positions.points, k, evaluate(shop, particle, floor, rng))
            counts[EVALUATIONS] += 1
        point = point_at(positions.points, k)
        if is_start or not dominates(point_at(pbests.points, k), point):
            put(pbests, k, particle, point)
            record(ledger, particle, point)
        if swarm.has_leader:
            offer(swarm.f1, particle, point)
        next_row(ledger, len(positions.points))


@routine
def _draw_leader(swarm: Swarm, rng: Rng) -> None:
    """Keep one member of F1 as gbest, and drop the others."""
    drawn = below(rng, swarm.f1.size[0])
    copy(swarm.f1.particles[drawn], swarm.leader)
    swarm.f1.size[0] = 0
    offer(swarm.f1, swarm.leader, point_at(swarm.f1.points, drawn))
