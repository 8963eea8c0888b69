"""Runs a jitted search loop in short bursts, between which it stops, reports and samples."""

from abc import ABC, abstractmethod
from time import perf_counter

from dipso_core.kernels.compiler.ahead import Call, compiling_ahead
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import Limits
from dipso_core.kernels.shop import ShopArrays
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .state import Elapsed, RunState

UNLIMITED = 2**62
# The genes to decode between two looks at the clock, which takes a few hundredths of a second.
BURST_WORK = 4_000_000


def limits_of(stop: Stop) -> Limits:
    """Return the limits on a whole run's iterations and evaluations."""
    budget = int(stop.evaluations or UNLIMITED)
    last = UNLIMITED if stop.iterations is None else int(stop.iterations)
    return Limits(iteration=last, evaluations=budget, budget=budget)


class JittedSearch(RunState, ABC):
    """A search whose loop is jitted. A subclass adds its own arrays and that loop."""

    def __init__(
        self,
        instance: Instance,
        seed: int,
        start: Schedule | None = None,
        shop: ShopArrays | None = None,
    ) -> None:
        super().__init__(instance, seed, start, shop)
        self.work = self.operations + instance.machines  # of one evaluation, in genes decoded

    @abstractmethod
    def advance(self, until: Limits) -> None:
        """Run the loop while `keep_going` allows."""

    @abstractmethod
    def population(self) -> Population:
        """Return the particles whose diversity is sampled."""

    def started(self, population: Population) -> Population:
        """Return the rows that exist, as a run may stop within its starting population."""
        counts = self.record.counts
        return population if counts.iteration else population.first_rows(counts.step)

    def latest_iteration(self) -> int:
        """Return the last iteration of which a step has been taken."""
        counts = self.record.counts
        return int(counts.iteration if counts.step else counts.iteration - 1)

    def compile(self) -> None:
        with compiling_ahead(*self.calls_ahead(), *self.result_calls()):
            self.call_idly()
            super().compile()

    def calls_ahead(self) -> list[Call]:
        """Return calls that another core may compile, while this one begins on `call_idly`."""
        return []

    def call_idly(self) -> None:
        """Call the search's entries with nothing to do."""
        self.advance(Limits(-1, 0, 0))

    def run(self, stop: Stop, watch: Watcher | None) -> Result:
        self.compile()
        began = perf_counter()
        counts = self.record.counts
        budget = limits_of(stop).budget
        burst = 1 + BURST_WORK // self.work
        now = Elapsed(0, 0.0)
        while True:
            until = Limits(
                iteration=min(self._last_iteration(stop), self.next_sample),
                evaluations=min(now.evaluations + burst, budget),
                budget=budget,
            )
            self.advance(until)
            before = now
            now = Elapsed(int(counts.evaluations), perf_counter() - began)
            if counts.logged:
                self.move_log_to_history(before, now)
            iteration = self.latest_iteration()
            is_told_to_stop = watch is not None and watch(self.progress(iteration, now))
            has_ended = is_told_to_stop or self._has_ended(stop, now)
            if has_ended or counts.iteration > self.next_sample:
                self.sample(iteration, now, self.population())
            if has_ended:
                return self.result(iteration, now._replace(seconds=perf_counter() - began))

    def _last_iteration(self, stop: Stop) -> int:
        """Return the last iteration that may run, unless a new point is found before it ends."""
        stalled = self.last_new + int(stop.stall or UNLIMITED)
        return min(limits_of(stop).iteration, stalled)

    def _has_ended(self, stop: Stop, now: Elapsed) -> bool:
        return (
            self.record.counts.iteration > self._last_iteration(stop)
            or now.evaluations >= (stop.evaluations or UNLIMITED)
            or now.seconds >= (stop.seconds or UNLIMITED)
            or self.is_optimal()
        )
