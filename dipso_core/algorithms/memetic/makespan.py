"""For the makespan alone, on plain shops: a pool of schedules kept apart, and tabu search on their children."""

from collections.abc import Generator, Iterator
from itertools import pairwise
from time import perf_counter
from typing import NamedTuple

import numpy as np

from dipso_core.kernels.annealing.dispatch import dispatch
from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.graph.descent import Course, Descent, descend
from dipso_core.kernels.graph.disjunctive import Graph
from dipso_core.kernels.graph.goal import NO_LIMIT, Goal
from dipso_core.kernels.graph.tabu import Tabu, Tenures, step
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import LOG_ROWS, Limits
from dipso_core.kernels.particles.full_decoding import FullDecoder
from dipso_core.kernels.particles.particle import Particle

from .bounds import Margins, least_idle, least_makespan
from .budget import Budget
from .pool import Member, Pool
from .starts import RandomRules
from .worker import Task, Worker

TENURES = Tenures(shift=6, shift_spread=10, spread_a_critical=0.2)


class Tuning(NamedTuple):
    """The same for every shop."""

    first_patience: float = 0.5  # of a descent, times `moves`, as the run begins
    last_patience: float = 2.0  # and as it ends
    pool_factor: int = 3  # times `population`
    start_share: float = 0.04  # of the run, in which the pool may still grow
    dispatches: int = 20  # for each start
    mutation_rate: float = 0.3
    distance: float = 0.45  # between members at first, as a share of that between starts
    load_value: float = (
        0.05  # a schedule's value is its makespan, this for each tick of the mean load,
    )
    critical_value: float = 2.0  # and this if all its operations are critical
    time_weight: float = 0.45
    load_weight: float = 0.9
    exchange_rate: float = 0.12  # for each further machine that an operation has on average
    ramp: float = 2.0  # these three are in mean processing times
    lead: float = 0.4
    noise: float = 0.03
    tenures: Tenures = TENURES


TUNING = Tuning()


class MakespanSearch(Worker):
    decoder: FullDecoder

    def __init__(self, task: Task, population: int, moves: int) -> None:
        super().__init__(task)
        shop, margins = self.shop, Margins.of(self.shop, self.decoder.terms)
        self.work += 4 * self.operations + 2 * len(shop.option_machine)
        self.lower_bound, self.mean_time = (
            least_makespan(shop, margins),
            max(1.0, float(shop.quickest.mean())),
        )
        self.budget = Budget(task.stop, self.record.counts, int(moves), self.operations)
        self.pool_size, self.generator = (
            TUNING.pool_factor * population,
            np.random.default_rng(task.seed),
        )
        self.rules = RandomRules(shop, self.generator)
        goal = Goal.above((self.lower_bound, 0, 0))._replace(
            limits=np.full(3, NO_LIMIT),
            weights=np.array([1, 0, TUNING.load_weight]),
            idle=least_idle(shop, margins),
            ramp=TUNING.ramp * self.mean_time,
        )
        tabu = Tabu.of(
            shop, goal, TUNING.time_weight, TUNING.noise * self.mean_time, TUNING.tenures
        )
        self.tabu = tabu._replace(
            exchange_rate=min(
                1.0, TUNING.exchange_rate * (len(shop.option_machine) / self.operations - 1)
            )
        )
        self.graph = Graph.of(shop)
        self._descents = self._evolve()
        self._descent: Descent | None = None

    def advance(self, until: Limits) -> None:
        counts = self.record.counts
        while counts.iteration <= until.iteration and counts.evaluations < until.evaluations:
            if not self._descent or not self._descent.course.moves:
                self._descent = next(self._descents)
            if self._descent:
                descend(
                    self.shop, self.graph, self.tabu, self._descent, self.record, until, self.rng
                )
            if not self._descent or counts.logged == LOG_ROWS or self.is_optimal():
                return

    def population(self) -> Population:
        return Population(self.record.archive.particles, self.record.archive.points).head(1)

    def parts(self) -> list[Call]:
        return [(step, (self.shop, self.graph, (0, 0, 0), self.tabu, 0, self.rng))]

    def call_idly(self) -> None:
        nothing = self.shop.job[:0]
        dispatch(self.shop, self.decoder, self.rules.draw(), nothing, self.record, 0)
        descend(
            self.shop,
            self.graph,
            self.tabu,
            self._new_descent(nothing),
            self.record,
            Limits(0, 0, 0),
            self.rng,
        )

    def _evolve(self) -> Iterator[Descent | None]:
        """Yields a descent for the run to carry out, or None after a dispatch."""
        self.budget.began, members, rng = perf_counter(), [], self.generator
        if len(self.record.start):
            members.append((yield from self._descend(self.record.start)))
        while len(members) < 2 or (len(members) < self.pool_size and self._is_starting()):
            members.append((yield from self._descend((yield from self._dispatch()))))
        apart = TUNING.distance * np.mean(
            [np.abs(a.start - b.start).mean() for a, b in pairwise(members)]
        )
        pool = self.pools["makespan"] = Pool(
            self.shop.job, members, lambda: apart * (1 - self.budget.progress())
        )
        while True:
            one = int(rng.integers(len(pool)))
            if rng.random() < TUNING.mutation_rate:
                child = (pool.swapped if rng.random() < 0.5 else pool.shifted)(one, rng)
            else:
                child = pool.crossed(
                    one, (one + int(rng.integers(1, len(pool)))) % len(pool), 0.5, rng
                )
            pool.offer((yield from self._descend(child)))

    def _is_starting(self) -> bool:
        return self.budget.progress() < TUNING.start_share

    def _dispatch(self) -> Generator[None, None, Particle]:
        """The best of some random rules' schedules."""
        tried: list[tuple[int, Particle]] = []
        while not tried or (len(tried) < TUNING.dispatches and self._is_starting()):
            particle = np.empty_like(self.shop.job)
            steps = self.budget.moves_an_iteration if self.record.counts.iteration else 1
            makespan, *_ = dispatch(
                self.shop, self.decoder, self.rules.draw(), particle, self.record, steps
            )
            tried.append((makespan, particle))
            yield
        return min(tried, key=lambda pair: pair[0])[1]

    def _descend(self, particle: Particle) -> Generator[Descent, None, Member]:
        descent = self._new_descent(particle)
        yield descent
        return Member(descent.course.best_value, descent.best_start, descent.best_machine)

    def _new_descent(self, particle: Particle) -> Descent:
        """Brief ones find the rough order of the jobs sooner, and long ones the last ticks."""
        growth = (TUNING.last_patience / TUNING.first_patience) ** self.budget.progress()
        patience = 1 + int(self.budget.moves_an_iteration * TUNING.first_patience * growth)
        course = Course(
            patience=patience,
            moves=patience + 1,
            moves_an_iteration=self.budget.moves_an_iteration,
            work_value=TUNING.load_value / self.instance.machines,
            critical_value=TUNING.critical_value / self.operations,
            lead=1 + int(TUNING.lead * self.mean_time),
        )
        return Descent.of(particle, course)
