"""Shares a run on a real shop among its searches.

There is one for each end of the front, which is one objective alone. With several objectives there
is also one for the front's centre, and one for its gaps. Where `moved` is among them, a search at
many prices for a move stands in for those two. It goes first, and the ends go on from its plans.
"""

from collections import deque
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from dipso_core.kernels.annealing.metropolis import Stage

from .annealer import Annealer
from .priced_search import PricedSearch
from .profile import SMALL_SHOP
from .searches import GapSearch, WeightedSearch
from .weighting import Weighting
from .worker import Task

# Each search's share of the run, relative to the others'.
EFFORT = {
    "tardiness": 6,
    "late_jobs": 3,
    "flow_time": 2,
    "makespan": 1.5,
    "changeover": 3,
    "max_workload": 0.5,
}
OTHER_EFFORT = 0.2
CENTRE_EFFORT = 1.1
GAP_EFFORT = 1.0
PRICED_EFFORT = 2.3
PRICED_FIRST = 0.17  # the share of the run that it has to itself


@dataclass(eq=False)
class Account:
    """What a search has had of the run."""

    search: WeightedSearch | GapSearch | PricedSearch
    effort: float
    spent: float = 0.0  # moves, or seconds under a time limit, divided by the effort


class Turns:
    """Each end gets one dispatch first. From then on, the search that is furthest behind goes."""

    def __init__(self, annealer: Annealer, population: int) -> None:
        self._annealer = annealer
        self._budget = annealer.worker.budget
        self._population = population
        self._objectives = len(annealer.profile.objectives)
        has_front = self._objectives > 1
        self._has_prices = annealer.profile.has_prices
        has_centre = has_front and not self._has_prices

        efforts = [EFFORT.get(name, OTHER_EFFORT) for name in annealer.profile.objectives]
        own = _dealt([*efforts, CENTRE_EFFORT] if has_centre else efforts, annealer.worker.task)
        self._total_effort = sum(own.values()) + (GAP_EFFORT if has_front else 0)
        self._lacks_centre = self._objectives in own

        ends = [Weighting(annealer.profile, weights) for weights in np.eye(self._objectives)]
        self._accounts = [self._open(end, own[i]) for i, end in enumerate(ends) if i in own]
        self._first_dispatches = deque(self._accounts)
        if self._lacks_centre:
            # The centre is weighted by the front's span, so it needs a schedule at every end.
            others = [self._open(end, 0) for i, end in enumerate(ends) if i not in own]
            self._first_dispatches.extend(others)
        self._gaps = Account(GapSearch(annealer), GAP_EFFORT)
        if self._has_prices:
            # In a team, the worker that has the end of `moved` is soon free for it.
            is_alone = annealer.worker.task.workers == 1
            self._gaps = Account(PricedSearch(annealer), PRICED_EFFORT if is_alone else GAP_EFFORT)

        self._current: Account | None = None
        self._moves = 0  # of the current turn
        self._began = 0.0

    def step(self) -> Stage | None:
        if self._first_dispatches:
            return self._first_dispatches.popleft().search.step()
        if self._lacks_centre:
            centre = self._annealer.across_front(np.ones(self._objectives))
            self._accounts.append(self._open(centre, CENTRE_EFFORT))
            self._lacks_centre = False
        self._charge_last_turn()
        while True:
            account = self._furthest_behind()
            self._began = perf_counter()
            stage = account.search.step()
            if not account.search.is_finished:
                self._current = account
                self._moves = stage.state.moves_left if stage else 1
                return stage
            self._accounts.remove(account)

    def _open(self, weighting: Weighting, effort: float) -> Account:
        share = effort / self._total_effort
        return Account(WeightedSearch(self._annealer, weighting, share, self._population), effort)

    def _charge_last_turn(self) -> None:
        if self._current is not None:
            cost = perf_counter() - self._began if self._budget.stop.seconds else self._moves
            self._current.spent += cost / self._current.effort

    def _furthest_behind(self) -> Account:
        if self._has_prices and self._budget.progress() < PRICED_FIRST:
            return self._gaps
        if not self._has_prices:
            # Gaps are worth filling once the ends have settled, which on a small shop is at once.
            settled = 0.1 + 4 * self._budget.progress() ** 3
            self._gaps.effort = GAP_EFFORT * settled + (SMALL_SHOP / self._annealer.options) ** 2
        # One objective has no gaps, but they keep the run going if its search has finished.
        if self._objectives == 1 and self._accounts:
            return self._accounts[0]
        return min([*self._accounts, self._gaps], key=lambda account: account.spent)


def _dealt(efforts: list[float], task: Task) -> dict[int, float]:
    """Deal the searches out to a team, and return this worker's efforts by their indices.

    Each search goes to the least busy worker. Workers that get none repeat another's.
    """
    hands: list[list[int]] = [[] for _ in range(task.workers)]
    for i in sorted(range(len(efforts)), key=lambda i: -efforts[i]):
        least_busy = min(hands, key=lambda hand: sum(efforts[j] for j in hand))
        least_busy.append(i)
    return {i: efforts[i] for i in sorted(hands[task.worker % len(efforts)])}
