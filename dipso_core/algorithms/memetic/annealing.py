"""The search for real shops: stages of annealing, from several searches that take turns."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from dipso_core.kernels.annealing.metropolis import Chain, Stage, metropolis
from dipso_core.kernels.annealing.staffed.metropolis import ListChain, metropolis_on_list
from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.compiler.jit import compiled_for
from dipso_core.kernels.dispatching.best_pair import dispatch_best_pair
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import Limits
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.model.support import STAFFED_SHOPS

from .annealer import Annealer
from .bounds import least_makespan
from .starts import RuleParameters, rule_for
from .stepping import SteppingWorker
from .thinning import thin
from .turns import Turns
from .worker import Task


class AnnealingSearch(SteppingWorker[Stage]):
    supports = STAFFED_SHOPS
    thins_front = True

    def __init__(self, task: Task, population: int, moves: int) -> None:
        super().__init__(task, moves)
        self.work = 100 + self.operations // 2
        if self.instance.objectives == ("makespan",):
            self.lower_bound = least_makespan(self.instance, self.shop, self.outlook)
        self.chain: Chain | ListChain
        if isinstance(self.decoder, StaffedDecoder):
            self.chain = ListChain.of(self.decoder)
        else:
            self.chain = Chain.of(self.shop, self.decoder.terms)
        self.annealer = Annealer(self)
        self._turns = Turns(self.annealer, population)
        self._sample_size = population

    def step(self) -> Stage | None:
        thin(self.record.archive)
        return self._turns.step()

    def carry_out(self, local_search: Stage, until: Limits) -> None:
        self._metropolis(*self._arguments(local_search, until))

    def population(self) -> Population:
        return Population.of(self.record.archive).first_rows(self._sample_size)

    def calls_ahead(self) -> list[Call]:
        rule = rule_for(self.annealer.even_weighting(), RuleParameters())
        no_genes = self.shop.job[:0]
        return [(dispatch_best_pair, (self.shop, self.decoder, rule, no_genes, self.record, 0))]

    def call_idly(self) -> None:
        self.carry_out(self.annealer.idle_stage(), Limits(0, 0, 0))
        for entry, arguments in self.calls_ahead():
            entry(*arguments)

    @cached_property
    def _metropolis(self) -> Callable[..., None]:
        # On a small shop, checking the types at every stage would take a tenth of the run.
        arguments = self._arguments(self.annealer.idle_stage(), Limits(0, 0, 0))
        entry = metropolis_on_list if isinstance(self.chain, ListChain) else metropolis
        return compiled_for(entry, *arguments)

    def _arguments(self, stage: Stage, until: Limits) -> tuple[Any, ...]:
        return self.shop, self.decoder, self.chain, stage, self.record, until, self.rng
