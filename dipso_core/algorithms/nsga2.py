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
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.sorting import Rows
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.model.support import STAFFED_SHOPS, Support
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .loop import JittedSearch


@dataclass(frozen=True)
class NSGA2:
    """Deb, Pratap, Agarwal and Meyarivan's NSGA-II, with DIPSO's operators and decoder.

    An iteration is a generation. The front that it returns is the best of all that it evaluated.

    Attributes:
        population: The number of parents, and of children in a generation.
        mutation_rate: The chance that a child is mutated. A mere copy of a parent always is.
        p_dx: The share of crossovers that are DX. The rest are IPOX.
        crossover_rate: The chance that a child comes from a crossover, and is not a copy.

    Raises:
        ValueError: If a parameter is out of range.
    """

    population: int = 1000
    mutation_rate: float = 0.23
    p_dx: float = 0.2
    crossover_rate: float = 0.9
    version: ClassVar[int] = 1
    supports: ClassVar[Support] = STAFFED_SHOPS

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
        """Run the generations. Call `solve`, which checks its arguments and passes them on.

        Args:
            instance: The shop.
            seed: Fixes all random choices.
            stop: When to end.
            watch: Is told of the progress, and ends the run by returning True.
            start: A valid schedule to begin from.

        Returns:
            The front, with a schedule for each of its points.
        """
        return _GeneticSearch(self, instance, seed, start).run(stop, watch)


class Generation(NamedTuple):
    members: Population  # parents and children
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
        self.size = nsga2.population
        self.buffers = CrossoverBuffers.of(self.shop)
        self.generation = Generation(
            members=Population.empty(2 * self.size, self.operations),
            rows=np.arange(2 * self.size, dtype=np.uint32),
            ranking=Ranking.empty(2 * self.size),
            mutation_rate=float(nsga2.mutation_rate),
            p_dx=float(nsga2.p_dx),
            crossover_rate=float(nsga2.crossover_rate),
        )

    def advance(self, until: Limits) -> None:
        _evolve(
            self.shop, self.generation, self.record, until, self.decoder, self.buffers, self.rng
        )

    def population(self) -> Population:
        parents = self.generation.rows[: self.size]
        return self.started(self.generation.members.at(parents))


@entry
def _evolve(
    shop: ShopArrays,
    generation: Generation,
    run: RunRecord,
    until: Limits,
    decoder: Decoder,
    buffers: CrossoverBuffers,
    rng: Rng,
) -> None:
    """Make one child at each step, and pick the survivors at the end of each generation."""
    counts = run.counts
    members = generation.members
    rows = generation.rows
    ranking = generation.ranking
    size = len(rows) // 2
    parents = rows[:size]
    while keep_going(run, until):
        is_start = counts.iteration == 0
        row = rows[counts.step if is_start else size + counts.step]
        child = members.particles[row]
        if is_start:
            if not takes_start(run, child):
                randomise(shop, child, rng)
        else:
            first = members.particles[_tournament(parents, ranking, rng)]
            second = members.particles[_tournament(parents, ranking, rng)]
            if chance(rng, generation.crossover_rate):
                is_clone = cross(first, second, generation.p_dx, child, buffers, rng)
            else:
                copy(first, child)
                is_clone = True
            if is_clone or chance(rng, generation.mutation_rate):
                mutate(child, shop.times.shape[1], True, rng)
        point = evaluate(shop, child, decoder, rng)
        counts.evaluations += 1
        set_point(members.points, row, point)
        record(run, child, point)
        end_step(run, size)
        if counts.step == 0:
            if not is_start:
                # Children go first, so that of two equal points the newer one ranks ahead.
                for i in range(size):
                    rows[i], rows[size + i] = rows[size + i], rows[i]
            put_best_first(members.points, parents if is_start else rows, size, ranking)


@kernel
def _tournament(parents: Rows, ranking: Ranking, rng: Rng) -> int:
    """Draw two parents, and return the one in the better front, or else the less crowded one."""
    a = parents[below(rng, len(parents))]
    b = parents[below(rng, len(parents))]
    lead = ranking.front[b] - ranking.front[a]
    # With branches here, whose outcomes are as good as random, a run on 10×10 takes 5% longer.
    wins_tie = (lead == 0) & (ranking.crowding[a] >= ranking.crowding[b])
    return choose((lead > 0) | wins_tie, a, b)
