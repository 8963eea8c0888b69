"""Carvalho and Fernandes' DIPSO. docs/algorithm.md gives its two readings of the paper."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.checks import check_rate, check_whole
from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import entry, kernel, routine, uint32
from dipso_core.kernels.pareto.archive import Archive, find_cover, offer
from dipso_core.kernels.pareto.dominance import covers, dominates, point_at, select_best, set_point
from dipso_core.kernels.pareto.population import Population, offer_all, put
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
from dipso_core.kernels.particles.particle import Particle, copy
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.model.support import STAFFED_SHOPS, Support
from dipso_core.result import Result
from dipso_core.solve import ADDED_LATER, Watcher
from dipso_core.stop import Stop

from .loop import JittedSearch


class Choices(NamedTuple):
    """Where the readings of the paper differ."""

    # Whether a new position replaces a pbest that does not dominate it, and a gbest that it equals.
    replace_on_ties: bool
    # Whether a single gbest is drawn from F1 in each iteration, or stays until it is beaten.
    redraw_gbest: bool
    # Whether an operation that a mutation moves takes its machine along.
    machine_moves_along: bool
    # Whether the result is the best that was found, or what the final swarm has converged on.
    return_best_found: bool


READINGS = {
    "drifting": Choices(True, True, True, True),
    "literal": Choices(False, False, False, False),
}
CONVERGED_PERCENT = 1  # the swarm has converged on a point that so much of it holds


@dataclass(frozen=True)
class DIPSO:
    """Carvalho and Fernandes' particle swarm optimisation with diversity.

    The defaults are the paper's. In an iteration, every particle moves once.

    Attributes:
        population: The number of particles.
        mutation_rate: The chance that a particle is mutated once more after it has moved.
        p_dx: The share of crossovers that are DX. The rest are IPOX.
        gbest: With "set", each move draws its gbest from all non-dominated points found so far.
            With "one", the whole swarm follows a single particle.
        reading: How to settle what the paper leaves open. "drifting" lets a particle replace an
            equally good one, and "literal" keeps to the paper's words. See docs/algorithm.md.

    Raises:
        ValueError: If a parameter is out of range.
    """

    population: int = 1000
    mutation_rate: float = 0.23
    p_dx: float = 0.2
    gbest: Literal["set", "one"] = "set"
    reading: Literal["drifting", "literal"] = field(
        default="drifting", kw_only=True, metadata=ADDED_LATER
    )
    version: ClassVar[int] = 1
    supports: ClassVar[Support] = STAFFED_SHOPS

    def __post_init__(self) -> None:
        check_whole("population", self.population, 1, 1_000_000)
        check_rate("mutation_rate", self.mutation_rate)
        check_rate("p_dx", self.p_dx)
        if self.gbest not in ("set", "one"):
            raise ValueError(f"gbest must be 'set' or 'one', not {self.gbest!r}")
        if self.reading not in tuple(READINGS):
            raise ValueError(f"reading must be 'drifting' or 'literal', not {self.reading!r}")

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        """Run the swarm. Call `solve`, which checks its arguments and passes them on.

        Args:
            instance: The shop.
            seed: Fixes all random choices.
            stop: When to end.
            watch: Is told of the progress, and ends the run by returning True.
            start: A valid schedule to begin from.

        Returns:
            The front, with a schedule for each of its points.
        """
        return SwarmSearch(self, READINGS[self.reading], instance, seed, start).run(stop, watch)


class Swarm(NamedTuple):
    positions: Population
    pbests: Population
    candidates: NDArray[np.uint32]  # P1, P2 and P3
    gbest: NDArray[np.uint32]  # used where gbest is one particle
    f1: Archive  # the first front, from which that particle is drawn
    mutation_rate: float
    p_dx: float
    has_one_gbest: bool
    choices: Choices


class SwarmSearch(JittedSearch):
    def __init__(
        self,
        dipso: DIPSO,
        choices: Choices,
        instance: Instance,
        seed: int,
        start: Schedule | None = None,
    ) -> None:
        super().__init__(instance, seed, start)
        size = dipso.population
        genes = self.operations
        has_one_gbest = dipso.gbest == "one"
        self.buffers = CrossoverBuffers.of(self.shop)
        self.swarm = Swarm(
            positions=Population.empty(size, genes),
            pbests=Population.empty(size, genes),
            candidates=np.empty((3, genes), np.uint32),
            gbest=np.empty(genes, np.uint32),
            f1=Archive.empty(size + 1 if has_one_gbest else 0, genes),
            mutation_rate=float(dipso.mutation_rate),
            p_dx=float(dipso.p_dx),
            has_one_gbest=has_one_gbest,
            choices=choices,
        )

    def advance(self, until: Limits) -> None:
        _move_swarm(self.shop, self.swarm, self.record, until, self.decoder, self.buffers, self.rng)

    def population(self) -> Population:
        return self.started(self.swarm.positions)

    def front(self) -> Archive:
        if not self.swarm.choices.return_best_found:
            return _converged(self.population())
        if not self.swarm.has_one_gbest:
            return self.record.archive  # the gbest set, which nothing in the swarm beats
        pbests = self.started(self.swarm.pbests)
        return _non_dominated(self.population(), pbests, Population.of(self.swarm.f1))


def _non_dominated(*populations: Population) -> Archive:
    rows = sum(len(population.points) for population in populations)
    front = Archive.empty(rows, populations[0].particles.shape[1])
    for population in populations:
        offer_all(front, population)
    return front


def _converged(swarm: Population) -> Archive:
    """Return the points of the swarm's F1 that enough particles hold, or else the commonest."""
    f1 = Population.of(_non_dominated(swarm))
    rows = np.lexsort(f1.points.T[::-1])
    holders = np.array([np.all(swarm.points == point, axis=1).sum() for point in f1.points[rows]])
    is_kept = 100 * holders >= CONVERGED_PERCENT * len(swarm.points)
    if len(rows):
        is_kept[holders.argmax()] = True
    return _non_dominated(f1.at(rows[is_kept]))


@entry
def _move_swarm(
    shop: ShopArrays,
    swarm: Swarm,
    run: RunRecord,
    until: Limits,
    decoder: Decoder,
    buffers: CrossoverBuffers,
    rng: Rng,
) -> None:
    """Move one particle at each step."""
    counts = run.counts
    positions = swarm.positions
    pbests = swarm.pbests
    candidates = swarm.candidates
    choices = swarm.choices
    machines = shop.times.shape[1]
    while keep_going(run, until):
        k = uint32(counts.step)
        particle = positions.particles[k]
        is_start = counts.iteration == 0
        needs_evaluating = True
        if is_start:
            if not takes_start(run, particle):
                randomise(shop, particle, rng)
        elif until.budget - counts.evaluations < 3:  # too little is left for three candidates
            mutate(particle, machines, choices.machine_moves_along, rng)
        else:
            if swarm.has_one_gbest:
                if k == 0 and (choices.redraw_gbest or counts.iteration == 1):
                    _draw_gbest(swarm, rng)
                gbest = swarm.gbest
            else:
                gbest = run.archive.particles[below(rng, run.archive.used.rows)]

            # Make the three candidates, and move to the best.
            p1 = candidates[0]
            p2 = candidates[1]
            p3 = candidates[2]
            p1_is_clone = cross(particle, gbest, swarm.p_dx, p1, buffers, rng)
            p2_is_clone = cross(particle, pbests.particles[k], swarm.p_dx, p2, buffers, rng)
            copy(particle, p3)
            mutate(p3, machines, choices.machine_moves_along, rng)
            current = point_at(positions.points, k)
            point1 = current if p1_is_clone else evaluate(shop, p1, decoder, rng)
            point2 = current if p2_is_clone else evaluate(shop, p2, decoder, rng)
            point3 = evaluate(shop, p3, decoder, rng)
            counts.evaluations += 3
            best = select_best(point1, point2, point3, rng)
            best_point = choose(best == 0, point1, choose(best == 1, point2, point3))
            put(positions, k, candidates[best], best_point)

            # Perhaps mutate it once more.
            if chance(rng, swarm.mutation_rate) and counts.evaluations < until.budget:
                mutate(particle, machines, choices.machine_moves_along, rng)
            else:
                needs_evaluating = False
        if needs_evaluating:
            set_point(positions.points, k, evaluate(shop, particle, decoder, rng))
            counts.evaluations += 1

        # Update its pbest, and gbest.
        point = point_at(positions.points, k)
        pbest = point_at(pbests.points, k)
        if is_start or not dominates(pbest, point):
            if is_start or choices.replace_on_ties or dominates(point, pbest):
                put(pbests, k, particle, point)
            if choices.replace_on_ties or find_cover(run.archive, point) < 0:
                record(run, particle, point)
        if swarm.has_one_gbest:
            _offer_as_gbest(swarm, particle, point, is_start)
        end_step(run, len(positions.points))


@kernel
def _offer_as_gbest(swarm: Swarm, particle: Particle, point: Point, is_start: bool) -> None:
    """Add the particle to F1 for the next draw.

    Where there is no further draw, F1 holds gbest alone, until that is beaten.
    """
    if swarm.choices.replace_on_ties or find_cover(swarm.f1, point) < 0:
        if is_start or swarm.choices.redraw_gbest:
            offer(swarm.f1, particle, point)
        elif covers(point, point_at(swarm.f1.points, 0)):
            offer(swarm.f1, particle, point)
            copy(particle, swarm.gbest)


@routine
def _draw_gbest(swarm: Swarm, rng: Rng) -> None:
    """Keep one member of F1 as gbest, and drop the others."""
    drawn = below(rng, swarm.f1.used.rows)
    copy(swarm.f1.particles[drawn], swarm.gbest)
    swarm.f1.used.rows = 0
    offer(swarm.f1, swarm.gbest, point_at(swarm.f1.points, drawn))
