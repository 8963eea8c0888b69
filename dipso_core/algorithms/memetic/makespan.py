"""The search for the makespan alone, without calendars: a pool, with tabu search on children."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.dispatching.best_pair import dispatch_best_pair
from dipso_core.kernels.graph.descent import Descent, DescentState, descend
from dipso_core.kernels.graph.disjunctive import Graph
from dipso_core.kernels.graph.goal import NO_LIMIT, Goal
from dipso_core.kernels.graph.staffed.disjunctive import StaffedGraph
from dipso_core.kernels.graph.staffed.tabu import staffed_tabu_step
from dipso_core.kernels.graph.tabu import Tabu, Tenures, tabu_step
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import Limits
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.model.instance import Instance
from dipso_core.model.support import PLAIN_SHOPS, Support
from dipso_core.model.values import Option

from .bounds import Demand, least_makespan
from .evolution import Evolution
from .pool import Pool
from .starts import Dispatches, RandomRules
from .stepping import SteppingWorker
from .worker import Task, tabu_step_work

MAKESPAN_ALONE = np.array([1, 0, 0])  # as the weights of a point


class MakespanTuning(NamedTuple):
    """The settings of the makespan search. Staffed shops have a set of their own."""

    # A descent's patience as the run begins and as it ends, in multiples of `moves`:
    first_patience: float = 0.5
    last_patience: float = 2.0

    pool_factor: int = 3  # the pool's size, in multiples of `population`
    start_share: float = 0.04  # the share of the run in which the pool may still grow
    dispatches: int = 20  # for each founder
    mutation_rate: float = 0.3
    distance: float = 0.45  # between members at first, as a share of that between founders

    # What is added to a schedule's makespan to give its value:
    load_value: float = 0.05  # for each tick of the mean load
    critical_value: float = 2.0  # if all its operations are critical

    tenures: Tenures = Tenures(shift=6, shift_spread=10, spread_per_critical=0.2)
    time_weight: float = 0.45
    load_weight: float = 0.9
    exchange_rate: float = 0.12  # for each further machine that an operation has on average

    # In mean processing times:
    ramp: float = 2.0
    lead: float = 0.4
    noise: float = 0.03


TUNING = MakespanTuning()
STAFFED_TUNING = MakespanTuning(
    start_share=0.08,
    tenures=Tenures(shift=4, shift_spread=10, spread_per_critical=0.8),
    lead=0.25,
    noise=0.06,
)


class MakespanSearch(SteppingWorker[Descent]):
    supports = Support((*PLAIN_SHOPS.terms, "after", "needs"), ["makespan"])

    @classmethod
    def takes(cls, instance: Instance) -> bool:
        """Where workers are alike, annealing does better, as it lets the decoder choose."""
        if not instance.is_within(cls.supports):
            return False
        options = (option for step in instance.values.operations for option in step.options)
        return instance.has_plain_timing or all(map(_fits_the_graph, options))

    def __init__(self, task: Task, population: int, moves: int) -> None:
        super().__init__(task, moves)
        self.work = tabu_step_work(self.shop)
        self.lower_bound = least_makespan(self.instance, self.shop, self.outlook)
        self.graph: Graph | StaffedGraph
        idle = Demand.on_machines(self.instance, self.shop, self.outlook).least_idle()
        if isinstance(self.decoder, StaffedDecoder):
            self.graph = StaffedGraph.of(self.shop, self.decoder)
            self.tuning = STAFFED_TUNING
            idle = np.append(idle, np.zeros(self.instance.resources, np.int64))
        else:
            self.graph = Graph.of(self.shop)
            self.tuning = TUNING
        self.tabu = _tabu_for(self.shop, idle, self.lower_bound, self.tuning)
        self._lead = 1 + int(self.tuning.lead * self.shop.mean_time())
        rules = RandomRules(self.shop, self.outlook, self.generator)
        self._idle_rule = rules.draw()  # only for compiling, but every seed's result counts on it
        self._evolution = MakespanEvolution(self, rules, self.tuning.pool_factor * population)

    def step(self) -> Descent | None:
        return self._evolution.step()

    def carry_out(self, local_search: Descent, until: Limits) -> None:
        descend(self.shop, self.graph, self.tabu, local_search, self.record, until, self.rng)

    def population(self) -> Population:
        return Population.of(self.record.archive)

    def calls_ahead(self) -> list[Call]:
        step = staffed_tabu_step if isinstance(self.graph, StaffedGraph) else tabu_step
        return [(step, (self.shop, self.graph, (0, 0, 0), self.tabu, 0, self.rng))]

    def call_idly(self) -> None:
        no_genes = self.shop.job[:0]
        dispatch_best_pair(self.shop, self.decoder, self._idle_rule, no_genes, self.record, 0)
        self.carry_out(self.descent_from(no_genes), Limits(0, 0, 0))

    def descent_from(self, particle: Particle) -> Descent:
        """Set up a descent, which is the more patient the later in the run it comes.

        Brief ones find the rough order of the jobs sooner, and long ones the last ticks.
        """
        growth = (self.tuning.last_patience / self.tuning.first_patience) ** self.budget.progress()
        patience = 1 + int(self.budget.moves_per_iteration * self.tuning.first_patience * growth)
        state = DescentState(
            patience=patience,
            moves_left=patience + 1,
            moves_per_iteration=self.budget.moves_per_iteration,
            value_per_tick=self.tuning.load_value / len(self.graph.load),
            value_per_critical=self.tuning.critical_value / self.operations,
            lead=self._lead,
        )
        return Descent.of(particle, state)


def _fits_the_graph(option: Option) -> bool:
    are_named = all(len(need.any_of) == 1 for need in option.needs)
    are_held = all(span == option.time for span in option.needs.spans(option.time))
    return option.time > 0 and are_named and are_held


def _tabu_for(shop: ShopArrays, idle: Ticks, lower_bound: int, tuning: MakespanTuning) -> Tabu:
    goal = Goal.above((lower_bound, 0, 0))._replace(
        limits=np.full(3, NO_LIMIT),
        weights=np.array([1, 0, tuning.load_weight]),
        idle=idle,
        ramp=tuning.ramp * shop.mean_time(),
    )
    tabu = Tabu.of(shop, goal, tuning.time_weight, tuning.noise * shop.mean_time(), tuning.tenures)
    further_machines = len(shop.option_machine) / len(shop.job) - 1
    return tabu._replace(exchange_rate=min(1.0, tuning.exchange_rate * further_machines))


class MakespanEvolution(Evolution[Descent]):
    """Each founder descends from the best schedule of some random rules, or from the warm start."""

    def __init__(self, search: MakespanSearch, rules: RandomRules, size: int) -> None:
        super().__init__(search, "makespan")
        self._search = search
        self._tuning = search.tuning
        self._rules = rules
        self._size = size
        self._dispatches: Dispatches | None = None  # those for the next founder, once begun

    def needs_founder(self) -> bool:
        if self._dispatches is not None or len(self.founders) < 2:
            return True
        is_early = self._search.budget.progress() < self._tuning.start_share
        return is_early and len(self.founders) < self._size

    def step_to_founder(self) -> Descent | None:
        search = self._search
        if len(search.record.start) and not self.founders:
            return search.descent_from(search.record.start)
        if self._dispatches is None:
            self._dispatches = Dispatches(
                search, MAKESPAN_ALONE, self._tuning.dispatches, self._tuning.start_share
            )
        if self._dispatches.wants_more():
            self._dispatches.add(self._rules.draw())
            return None
        best = self._dispatches.best_first()[0]
        self._dispatches = None
        return search.descent_from(best)

    def first_distance(self) -> float:
        distances = [np.abs(a.start - b.start).mean() for a, b in pairwise(self.founders)]
        return self._tuning.distance * float(np.mean(distances))

    def breed(self, pool: Pool) -> Descent:
        rng = self._search.generator
        one = int(rng.integers(len(pool)))
        if rng.random() >= self._tuning.mutation_rate:
            other = (one + int(rng.integers(1, len(pool)))) % len(pool)
            child = pool.crossed(one, other, 0.5, rng)
        elif rng.random() < 0.5:
            child = pool.swapped(one, rng)
        else:
            child = pool.shifted(one, rng)
        return self._search.descent_from(child)
