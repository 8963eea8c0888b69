"""The searches of a run on a real shop. Each has a `step`, so that they can take turns."""

import numpy as np

from dipso_core.kernels.annealing.metropolis import Stage
from dipso_core.kernels.particles.particle import Particle, particle_of

from .annealer import STAGE_MOVES, Annealer
from .evolution import Evolution
from .pool import Pool
from .starts import Dispatches, RuleParameters, rule_for
from .stepping import best_of
from .weighting import Weighting

POOL_GENES = 5_000_000  # the most in all its members
POOL_DISTANCE = 1.5  # between members at first, in mean processing times
CROSSOVER_RATE = 0.85
KEPT_JOBS = 0.6
# Where moves count, a price for them keeps the previous plan's good parts through the hottest share
# of a cooling. It begins at this multiple of the temperature, and falls to nothing.
GUIDED = 0.3
GUIDING_PRICE = 2.5


class WeightedSearch:
    """The search for one weighting of the objectives, which gets that `share` of the run.

    It dispatches, and anneals the best schedule and any warm start briefly. Then it evolves a pool
    if it can afford that many moves, or else anneals once for the rest of the run. It is finished
    once the front meets the lower bounds of its objectives.
    """

    def __init__(
        self, annealer: Annealer, weighting: Weighting, share: float, population: int
    ) -> None:
        self.is_finished = False
        self._annealer = annealer
        self._weighting = weighting
        self._share = share
        self._population = population
        tuning = annealer.tuning
        self._dispatches = Dispatches(
            annealer.worker, weighting.point_weights, tuning.dispatches, tuning.dispatch_share
        )
        self._best_parameters = self._next_parameters = RuleParameters()
        self._brief_stages: list[Stage] = []
        self._main: Cooling | AnnealingEvolution | None = None

    def step(self) -> Stage | None:
        if self._main is None:
            if self._dispatches.wants_more():
                self._dispatch()
                return None
            untried = self._brief_starts()[len(self._brief_stages) :]
            if untried:
                return self._anneal_briefly(untried[0])
            self._main = self._choose_main()
        stage = self._main.step()
        self.is_finished = self._annealer.has_met_lower_bounds(self._weighting)
        return None if self.is_finished else stage

    def _dispatch(self) -> None:
        """Try one rule, and vary the best one so far for the next try."""
        if self._dispatches.add(rule_for(self._weighting, self._next_parameters)):
            self._best_parameters = self._next_parameters
        self._next_parameters = self._best_parameters.varied(self._annealer.worker.generator)

    def _warm_starts(self) -> list[Particle]:
        record = self._annealer.worker.record
        start = record.start
        if self._annealer.profile.has_prices:
            start = record.archive.particles[self._annealer.best_row(self._weighting)].copy()
        return [start] if len(start) else []

    def _brief_starts(self) -> list[Particle]:
        return [self._dispatches.best_first()[0], *self._warm_starts()]

    def _anneal_briefly(self, start: Particle) -> Stage:
        cold = self._annealer.tuning.cold
        stage = self._annealer.stage(self._weighting, start, self._annealer.brief_moves, cold, cold)
        self._brief_stages.append(stage)
        return stage

    def _choose_main(self) -> "Cooling | AnnealingEvolution":
        annealer = self._annealer
        moves = self._share * annealer.worker.budget.expected_moves(annealer.tuning.speed)
        if moves > annealer.tuning.pool_moves * annealer.options**2:
            starts = [*self._warm_starts(), *self._dispatches.best_first()]
            return AnnealingEvolution(annealer, self._weighting, starts, self._population)
        # The warm start's stage came last, and wins a tie.
        best = min(map(best_of, reversed(self._brief_stages)), key=lambda member: member.value)
        start = particle_of(annealer.worker.shop.job, best.start, best.machine)
        return Cooling(annealer, self._weighting, start, moves)


class Cooling:
    """One annealing that ends when the run does, as a series of stages of falling temperature."""

    def __init__(
        self, annealer: Annealer, weighting: Weighting, start: Particle, moves: float
    ) -> None:
        self._annealer = annealer
        self._weighting = weighting
        self._particle = start
        self._stage_moves = int(np.clip(moves / 50, 10, STAGE_MOVES))
        self._began = annealer.worker.budget.progress()

    def step(self) -> Stage:
        progress = self._annealer.worker.budget.progress()
        cooled = (progress - self._began) / max(1e-9, 1 - self._began)
        tuning = self._annealer.tuning
        temperature = tuning.hot * (tuning.cool / tuning.hot) ** cooled
        course = self._particle, self._stage_moves, temperature, temperature
        if self._annealer.profile.has_prices and cooled < GUIDED:
            price = GUIDING_PRICE * temperature * (1 - cooled / GUIDED)
            stage = self._annealer.priced_stage(self._weighting, price, *course)
        else:
            stage = self._annealer.stage(self._weighting, *course)
        self._particle = stage.particle  # into which the stage writes where it ends
        return stage


class AnnealingEvolution(Evolution[Stage]):
    """A pool whose founders and children get brief annealings."""

    def __init__(
        self, annealer: Annealer, weighting: Weighting, starts: list[Particle], population: int
    ) -> None:
        worker = annealer.worker
        super().__init__(worker, weighting.point_weights.tobytes())
        self._annealer = annealer
        self._weighting = weighting
        self._starts = starts
        self._tuning = tuning = annealer.tuning
        self._size = min(tuning.pool_factor * population, max(2, POOL_GENES // worker.operations))
        self._moves = max(
            worker.budget.moves_per_iteration, int(tuning.child_moves * annealer.options**2)
        )

    def needs_founder(self) -> bool:
        return len(self.founders) < self._size

    def step_to_founder(self) -> Stage:
        start = self._starts[len(self.founders) % len(self._starts)]
        return self._annealer.stage(
            self._weighting, start, 2 * self._moves, self._tuning.hot, self._tuning.cold
        )

    def first_distance(self) -> float:
        return POOL_DISTANCE * self._annealer.profile.mean_time

    def breed(self, pool: Pool) -> Stage:
        rng = self._annealer.worker.generator
        one, other = rng.integers(len(pool), size=2)
        if one != other and rng.random() < CROSSOVER_RATE:
            child = pool.crossed(one, other, KEPT_JOBS, rng)
        else:
            child = pool.shifted(one, rng)
        return self._annealer.stage(
            self._weighting, child, self._moves, self._tuning.warm, self._tuning.cold
        )


class GapSearch:
    """Fills the gaps of the front, by brief annealings under random weightings.

    Each begins at the front's best point for its weighting. On a small shop it begins at any
    point, and at a random temperature.
    """

    is_finished = False

    def __init__(self, annealer: Annealer) -> None:
        self._annealer = annealer

    def step(self) -> Stage:
        annealer = self._annealer
        rng = annealer.worker.generator
        archive = annealer.worker.record.archive
        weights = rng.dirichlet(np.full(len(annealer.profile.objectives), 0.6))
        weighting = annealer.across_front(weights + 1e-4)
        if annealer.profile.is_small:
            row = int(rng.integers(archive.used.rows))
            hot = annealer.tuning.warm * 30 ** rng.random()
        else:
            row = annealer.best_row(weighting)
            hot = annealer.tuning.warm
        return annealer.stage(weighting, archive.particles[row], annealer.brief_moves, hot, hot / 4)
