"""For real shops: searches for each objective alone, for all together, and for the front between, taking turns."""

from collections.abc import Callable, Iterator
from functools import cached_property
from time import perf_counter
from typing import Any

import numpy as np

from dipso_core.kernels.annealing.dispatch import dispatch
from dipso_core.kernels.annealing.metropolis import Chain, Stage, metropolis
from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.compiler.jit import compiled_for
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import LOG_ROWS, Limits
from dipso_core.kernels.particles.full_decoding import FullDecoder

from .bounds import Margins, least_makespan
from .budget import Budget
from .directions import Direction
from .searches import SMALL_SHOP, Searches
from .starts import FIRST_STRENGTHS, rule_for
from .thinning import thin
from .worker import Task, Worker

# Each search's share of the run, against the others'.
EFFORT = {"tardiness": 6, "flow_time": 2, "makespan": 1.5, "changeover": 3, "max_workload": 0.5}
OTHER_EFFORT, CENTRE_EFFORT, GAP_EFFORT = 0.2, 1.1, 1.0


class AnnealingSearch(Worker):
    decoder: FullDecoder
    thins_front = True

    def __init__(self, task: Task, population: int, moves: int) -> None:
        super().__init__(task)
        self.work = 100 + self.operations // 2
        if self.instance.objectives == ("makespan",):
            self.lower_bound = least_makespan(self.shop, Margins.of(self.shop, self.decoder.terms))
        self.budget = Budget(task.stop, self.record.counts, int(moves), self.operations)
        self.searches = Searches(self, self.decoder, self.budget, population)
        self.chain = Chain.of(self.shop, self.decoder.terms)
        self._turns = self._take_turns()
        self._stage: Stage | None = None

    def advance(self, until: Limits) -> None:
        counts = self.record.counts
        while counts.iteration <= until.iteration and counts.evaluations < until.evaluations:
            if not self._stage or not self._stage.course.moves:
                thin(self.record.archive)
                self._stage = next(self._turns)
            if self._stage:
                self._metropolis(
                    self.shop, self.decoder, self.chain, self._stage, self.record, until, self.rng
                )
            # A dispatch may take as long as a whole burst of moves.
            if not self._stage or counts.logged == LOG_ROWS or self.is_optimal():
                return

    def population(self) -> Population:
        archive = self.record.archive
        return Population(archive.particles, archive.points).head(
            min(self.searches.population, archive.used.rows)
        )

    def parts(self) -> list[Call]:
        rule = rule_for(self._any_direction(), FIRST_STRENGTHS)
        return [(dispatch, (self.shop, self.decoder, rule, self.shop.job[:0], self.record, 0))]

    def call_idly(self) -> None:
        self._metropolis(*self._idle_arguments())
        for entry, arguments in self.parts():
            entry(*arguments)

    @cached_property
    def _metropolis(self) -> Callable[..., None]:
        """On a small shop, checking the types at every stage would take a tenth of the run."""
        return compiled_for(metropolis, *self._idle_arguments())

    def _idle_arguments(self) -> tuple[Any, ...]:
        direction, nothing = self._any_direction(), self.shop.job[:0]
        stage = Stage.of(
            nothing, direction.weights, direction.energy(np.zeros(3)), direction.mix, 0, 1, 1, 1
        )
        return self.shop, self.decoder, self.chain, stage, self.record, Limits(0, 0, 0), self.rng

    def _any_direction(self) -> Direction:
        return Direction(self.searches.scale, np.ones(len(self.instance.objectives)))

    def _take_turns(self) -> Iterator[Stage | None]:
        """The search that is furthest behind its share goes next."""
        names, along, scale = self.instance.objectives, self.searches.along, self.searches.scale
        self.budget.began = perf_counter()
        efforts = [EFFORT.get(name, OTHER_EFFORT) for name in names]
        own = _dealt([*efforts, CENTRE_EFFORT] if len(names) > 1 else efforts, self.task)
        total = sum(own.values()) + (GAP_EFFORT if len(names) > 1 else 0)
        ends = [Direction(scale, weights) for weights in np.eye(len(names))]
        shares = {along(end, own[i] / total): own[i] for i, end in enumerate(ends) if i in own}
        yield from map(next, list(shares))
        if len(names) in own:
            # The centre is weighted by the front's span, so it needs a schedule at every end.
            yield from (next(along(end, 0)) for i, end in enumerate(ends) if i not in own)
            shares[
                along(self.searches.across_front(np.ones(len(names))), CENTRE_EFFORT / total)
            ] = CENTRE_EFFORT
        gaps = self.searches.fill_gaps()
        spent = dict.fromkeys([*shares, gaps] if len(names) > 1 else shares, 0.0)
        while True:
            # Gaps are worth filling once the ends have settled, which on a small shop is at once.
            shares[gaps] = (
                GAP_EFFORT * (0.1 + 4 * self.budget.progress() ** 3)
                + (SMALL_SHOP / self.searches.options) ** 2
            )
            search = min(spent, key=spent.__getitem__, default=gaps)
            began = perf_counter()
            try:
                stage = next(search)
            except StopIteration:
                del spent[search]
            else:
                moves = stage.course.moves if stage else 1
                yield stage
                cost = perf_counter() - began if self.budget.stop.seconds else moves
                spent[search] = spent.get(search, 0) + cost / shares[search]


def _dealt(efforts: list[float], task: Task) -> dict[int, float]:
    """This worker's searches, by their places. Each goes to the least busy worker, and those left over double one."""
    longest_first = sorted(range(len(efforts)), key=lambda i: -efforts[i])
    hands: list[list[int]] = [[] for _ in range(task.workers)]
    for i in longest_first:
        min(hands, key=lambda hand: sum(efforts[j] for j in hand)).append(i)
    return {i: efforts[i] for i in sorted(hands[task.worker % len(efforts)])}
