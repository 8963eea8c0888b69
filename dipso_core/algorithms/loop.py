"""Runs a jitted search loop in short bursts, between which it stops, reports and samples."""

from abc import ABC, abstractmethod
from time import perf_counter

from dipso_core.kernels.compiler.ahead import Call, compiling_ahead
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import Limits
from dipso_core.kernels.shop import Shop
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .state import Moment, RunState

NEVER = 2**62
BURST_WORK = 4_000_000  # genes decoded between two looks at the clock: a few hundredths of a second


class JittedSearch(RunState, ABC):
    """A subclass adds its own arrays and its loop."""

    def __init__(
        self, instance: Instance, seed: int, start: Schedule | None = None, shop: Shop | None = None
    ) -> None:
        super().__init__(instance, seed, start, shop)
        self.work = self.operations + instance.machines  # of one evaluation, in genes decoded

    @abstractmethod
    def advance(self, until: Limits) -> None:
        """Run the loop while `keep_going` allows."""

    @abstractmethod
    def population(self) -> Population:
        """The particles whose diversity is sampled."""

    def started(self, population: Population) -> Population:
        """The rows that exist, as a run may stop within its starting population."""
        counts = self.record.counts
        return population if counts.iteration else population.head(counts.step)

    def compile(self) -> None:
        with compiling_ahead(*self.parts(), *self.result_calls()):
            self.call_idly()
            super().compile()

    def parts(self) -> list[Call]:
        """Entries that another core may compile, while this one begins on those of `call_idly`."""
        return []

    def call_idly(self) -> None:
        self.advance(Limits(-1, 0, 0))

    def run(self, stop: Stop, watch: Watcher | None) -> Result:
        self.compile()
        began = perf_counter()
        counts, budget = self.record.counts, stop.evaluations or NEVER
        burst, stall = 1 + BURST_WORK // self.work, stop.stall or NEVER
        last = NEVER if stop.iterations is None else stop.iterations
        now: Moment = 0, 0.0
        while True:
            until = min(last, self.last_new + stall, self.next_sample)
            self.advance(Limits(int(until), int(min(now[0] + burst, budget)), int(budget)))
            before, now = now, (int(counts.evaluations), perf_counter() - began)
            under_way = int(counts.iteration)
            iteration = under_way if counts.step else under_way - 1
            if counts.logged:
                self.empty_log(before, now)
            ended = (
                under_way > min(last, self.last_new + stall)
                or now[0] >= budget
                or now[1] >= (stop.seconds or NEVER)
            )
            if (watch and watch(self.progress(iteration, now))) or self.is_optimal():
                ended = True
            if ended or under_way > self.next_sample:
                self.sample(iteration, now, self.population())
            if ended:
                return self.result(iteration, (now[0], perf_counter() - began))
