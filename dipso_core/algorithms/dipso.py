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
from dipso_core.kernels.shop import Point, Shop
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result
from dipso_core.solve import ADDED_LATER, Watcher
from dipso_core.stop import Stop

from .loop import JittedSearch


class Choices(NamedTuple):
    """Where the readings of the paper differ."""

    replace_on_ties: (
        bool  # a pbest unless it dominates the new position, and a gbest by an equal point
    )
    redraw_gbest: (
        bool  # a single one, from F1 in each iteration; or else it stays until it is beaten
    )
    machine_moves_along: bool  # with the operation that a mutation moves
    return_best_found: bool  # or else the points on which the final swarm has converged


READINGS = {
    "drifting": Choices(True, True, True, True),
    "literal": Choices(False, False, False, False),
}
CONVERGED_PERCENT = 1  # of the swarm must hold a point


@dataclass(frozen=True)
class DIPSO:
    """Particle swarm optimisation with diversity. The defaults are the paper's."""

    population: int = 1000
    mutation_rate: float = 0.23
    p_dx: float = 0.2  # the share of crossovers that are DX; the rest are IPOX
    gbest: Literal["set", "one"] = "set"
    reading: Literal["drifting", "literal"] = field(
        default="drifting", kw_only=True, metadata=ADDED_LATER
    )
    version: ClassVar[int] = 1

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
        return SwarmSearch(self, READINGS[self.reading], instance, seed, start).run(stop, watch)


class Swarm(NamedTuple):
    positions: Population
    pbests: Population
    candidates: NDArray[np.uint32]  # P1, P2 and P3
    gbest: NDArray[np.uint32]  # gbest, where it is one particle
    f1: Archive  # from which it is drawn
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
            choices,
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
        return _non_dominated(
            self.population(), self.started(self.swarm.pbests), _members(self.swarm.f1)
        )


def _members(archive: Archive) -> Population:
    return Population(archive.particles, archive.points).head(archive.used.rows)


def _non_dominated(*populations: Population) -> Archive:
    front = Archive.empty(
        sum(len(population.points) for population in populations), populations[0].particles.shape[1]
    )
    for population in populations:
        offer_all(front, population)
    return front


def _converged(swarm: Population) -> Archive:
    """The points of the swarm's F1 that enough particles hold; if there is none, the first that most hold."""
    f1 = _members(_non_dominated(swarm))
    rows = np.lexsort(f1.points.T[::-1])
    holders = np.array([np.all(swarm.points == point, axis=1).sum() for point in f1.points[rows]])
    is_kept = 100 * holders >= CONVERGED_PERCENT * len(swarm.points)
    if len(rows):
        is_kept[holders.argmax()] = True
    return _non_dominated(Population(f1.particles[rows[is_kept]], f1.points[rows[is_kept]]))


@entry
def _move_swarm(
    shop: Shop,
    swarm: Swarm,
    run: RunRecord,
    until: Limits,
    decoder: Decoder,
    buffers: CrossoverBuffers,
    rng: Rng,
) -> None:
    counts, positions, pbests, candidates = (
        run.counts,
        swarm.positions,
        swarm.pbests,
        swarm.candidates,
    )
    machines, choices = shop.times.shape[1], swarm.choices
    while keep_going(run, until):
        k = uint32(counts.step)
        particle, is_start = positions.particles[k], counts.iteration == 0
        if is_start:
            if not takes_start(run, particle):
                randomise(shop, particle, rng)
            unscored = True
        elif until.budget - counts.evaluations < 3:  # too little is left for Select_best
            mutate(particle, machines, choices.machine_moves_along, rng)
            unscored = True
        else:
            if swarm.has_one_gbest and k == 0 and (choices.redraw_gbest or counts.iteration == 1):
                _draw_gbest(swarm, rng)
            gbest = (
                swarm.gbest
                if swarm.has_one_gbest
                else run.archive.particles[below(rng, run.archive.used.rows)]
            )
            p1, p2, p3 = candidates[0], candidates[1], candidates[2]
            p1_unchanged = cross(particle, gbest, swarm.p_dx, p1, buffers, rng)
            p2_unchanged = cross(particle, pbests.particles[k], swarm.p_dx, p2, buffers, rng)
            copy(particle, p3)
            mutate(p3, machines, choices.machine_moves_along, rng)
            current = point_at(positions.points, k)
            scores = (
                current if p1_unchanged else evaluate(shop, p1, decoder, rng),
                current if p2_unchanged else evaluate(shop, p2, decoder, rng),
                evaluate(shop, p3, decoder, rng),
            )
            counts.evaluations += 3
            best = select_best(scores[0], scores[1], scores[2], rng)
            put(
                positions,
                k,
                candidates[best],
                choose(best == 0, scores[0], choose(best == 1, scores[1], scores[2])),
            )
            unscored = chance(rng, swarm.mutation_rate) and counts.evaluations < until.budget
            if unscored:
                mutate(particle, machines, choices.machine_moves_along, rng)
        if unscored:
            set_point(positions.points, k, evaluate(shop, particle, decoder, rng))
            counts.evaluations += 1
        point, pbest = point_at(positions.points, k), point_at(pbests.points, k)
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
    """Add it to F1 for the next draw. Where there is no further draw, F1 is gbest alone, until that is beaten."""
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
