"""The searches of a run on a real shop.

Each is a generator, so that they can take turns. It yields a stage of annealing for the run to carry out, or None after
a dispatch.
"""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.dispatch import dispatch
from dipso_core.kernels.annealing.metropolis import Stage
from dipso_core.kernels.particles.full_decoding import FullDecoder
from dipso_core.kernels.particles.particle import Particle, particle_of

from .budget import Budget
from .directions import Direction, Scale
from .pool import Member, Pool
from .starts import FIRST_STRENGTHS, rule_for, varied
from .worker import Worker

HOT, WARM, COOL, COLD = 1.2, 0.5, 0.11, 0.08  # temperatures
PULL = 0.5  # how far a stage aims from its best known point towards the front's lowest makespan and workload
STAGE_MOVES = 5000
SMALL_SHOP = 60  # processing times
DISPATCHES, DISPATCH_SHARE = 40, 0.4  # the most for one direction, and of the run for all
# The first two go with the square of the number of processing times.
POOL_MOVES, CHILD_MOVES = 200, 0.08  # from where a pool beats one long annealing, and for a child
POOL_FACTOR, POOL_DISTANCE = 6, 1.5  # times the population; and the mean processing time, at first
CROSSOVER_RATE, KEPT_JOBS = 0.85, 0.6


class Searches:
    def __init__(self, run: Worker, decoder: FullDecoder, budget: Budget, population: int) -> None:
        self.run, self.shop, self.decoder, self.budget, self.population = (
            run,
            run.shop,
            decoder,
            budget,
            population,
        )
        self.scale, self.options = (
            Scale(run.shop, decoder.terms, run.instance.objectives),
            len(run.shop.option_machine),
        )
        self.generator = np.random.default_rng(run.task.seed)

    def along(self, direction: Direction, share: float) -> Iterator[Stage | None]:
        """Dispatch, then anneal once for the whole run, or evolve a pool if that many moves can be afforded."""
        starts = yield from self._dispatch(direction)
        best = yield from self._anneal(direction, starts[0], self._brief_moves(), COLD, COLD)
        if len(given := self.run.record.start):
            warm = yield from self._anneal(direction, given, self._brief_moves(), COLD, COLD)
            best, starts = min(warm, best, key=lambda member: member.value), [given, *starts]
        moves = share * self.budget.expected_moves()
        if moves > POOL_MOVES * self.options**2:
            stages = self._evolve(direction, starts)
        else:
            stages = self._cool(
                direction, particle_of(self.shop.job, best.start, best.machine), moves
            )
        for stage in stages:
            if self._meets_lower_bound(direction):
                return
            yield stage

    def _dispatch(self, direction: Direction) -> Generator[None, None, list[Particle]]:
        """Vary the best rule so far. Return all their schedules, the best first."""
        tried: list[tuple[float, Particle]] = []
        best = strengths = FIRST_STRENGTHS
        while not tried or (len(tried) < DISPATCHES and self.budget.progress() < DISPATCH_SHARE):
            particle, rule = np.empty_like(self.shop.job), rule_for(direction, strengths)
            steps = (
                self.budget.moves_an_iteration
                if self.budget.counts.iteration
                else len(self.scale.objectives)
            )
            value = direction.weights @ dispatch(
                self.shop, self.decoder, rule, particle, self.run.record, steps
            )
            if all(value < other for other, _ in tried):
                best = strengths
            tried.append((value, particle))
            strengths = varied(best, self.generator)
            yield
        return [particle for _, particle in sorted(tried, key=lambda pair: pair[0])]

    def _cool(self, direction: Direction, particle: Particle, moves: float) -> Iterator[Stage]:
        """One annealing, which ends when the run does."""
        began, length = self.budget.progress(), int(np.clip(moves / 50, 10, STAGE_MOVES))
        while True:
            temperature = HOT * (COOL / HOT) ** (
                (self.budget.progress() - began) / max(1e-9, 1 - began)
            )
            yield self._new_stage(direction, particle, length, temperature, temperature)

    def _evolve(self, direction: Direction, starts: list[Particle]) -> Iterator[Stage]:
        """Brief annealings of children. The pool's members may draw nearer as the run goes on."""
        moves, members = max(self.budget.moves_an_iteration, int(CHILD_MOVES * self.options**2)), []
        for i in range(min(POOL_FACTOR * self.population, max(2, 5_000_000 // len(self.shop.job)))):
            members.append(
                (yield from self._anneal(direction, starts[i % len(starts)], 2 * moves, HOT, COLD))
            )
        pool = Pool(
            self.shop.job,
            members,
            lambda: POOL_DISTANCE * self.scale.time * (1 - self.budget.progress()),
        )
        self.run.pools[direction.weights.tobytes()], rng = pool, self.generator
        while True:
            one, other = rng.integers(len(pool), size=2)
            is_crossed = one != other and rng.random() < CROSSOVER_RATE
            child = (
                pool.crossed(one, other, KEPT_JOBS, rng) if is_crossed else pool.shifted(one, rng)
            )
            pool.offer((yield from self._anneal(direction, child, moves, WARM, COLD)))

    def fill_gaps(self) -> Iterator[Stage]:
        """Anneal from the front's best point for a random weighting, or on small shops from any, and at any heat."""
        moves, is_small = self._brief_moves(), self.options < SMALL_SHOP
        while True:
            direction = self.across_front(
                self.generator.dirichlet(np.full(len(self.scale.objectives), 0.6)) + 1e-4
            )
            archive = self.run.record.archive
            if is_small:
                row, temperature = (
                    int(self.generator.integers(archive.used.rows)),
                    WARM * 30 ** self.generator.random(),
                )
            else:
                row, temperature = self._best_row(direction), WARM
            yield from self._anneal(
                direction, archive.particles[row], moves, temperature, temperature / 4
            )

    def _anneal(
        self, direction: Direction, start: Particle, moves: int, hot: float, cold: float
    ) -> Generator[Stage, None, Member]:
        """Return the best schedule on the way."""
        stage = self._new_stage(direction, start.copy(), moves, hot, cold)
        yield stage
        return Member(stage.course.best_value, stage.best_start, stage.best_machine)

    def _new_stage(
        self, direction: Direction, particle: Particle, moves: int, hot: float, cold: float
    ) -> Stage:
        near = self.run.record.archive.points[self._best_row(direction)]
        near = near - PULL * (near - self._points().min(axis=0))
        return Stage.of(
            particle,
            direction.weights,
            direction.energy(near),
            direction.mix,
            moves,
            hot,
            cold,
            self.budget.moves_an_iteration,
        )

    def _brief_moves(self) -> int:
        return min(max(10 * self.options, 500), 2 * STAGE_MOVES)

    def _points(self) -> NDArray[Any]:
        return self.run.record.archive.points[: self.run.record.archive.used.rows]

    def _best_row(self, direction: Direction) -> int:
        return int((self._points() @ direction.weights).argmin())

    def across_front(self, weights: NDArray[Any]) -> Direction:
        """With weights for the front's whole span in each objective."""
        units = self.scale.objective_units
        return Direction(
            self.scale, weights / np.maximum(np.ptp(self._points(), axis=0)[: len(units)], units)
        )

    def _meets_lower_bound(self, direction: Direction) -> bool:
        least = zip(self.scale.objectives, self._points().min(axis=0).tolist(), strict=False)
        return all(
            value == self.scale.lower_bounds.get(name)
            for name, value in least
            if direction.shares[name]
        )
