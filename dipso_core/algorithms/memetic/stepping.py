"""The loop of the searches that decide in Python what a jitted local search does next.

Such a search is an object with a method `step`. Each call either returns a local search for the
worker to carry out, or dispatches one schedule and returns None. By the next call that local
search has ended, and its result can be read.
"""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np

from dipso_core.kernels.annealing.metropolis import Stage
from dipso_core.kernels.graph.descent import Descent
from dipso_core.kernels.pareto.run_record import LOG_ROWS, Limits
from dipso_core.kernels.particles.building import RealDecoder

from .budget import Budget
from .outlook import Outlook
from .pool import Member
from .worker import Task, Worker

LocalSearch = TypeVar("LocalSearch", Stage, Descent)


class SteppingWorker(Worker, ABC, Generic[LocalSearch]):
    decoder: RealDecoder

    def __init__(self, task: Task, moves_per_iteration: int) -> None:
        super().__init__(task)
        self.budget = Budget(
            task.stop, self.record.counts, int(moves_per_iteration), self.operations
        )
        self.outlook = Outlook.of(self.instance, self.shop, self.decoder.terms)
        self.generator = np.random.default_rng(task.seed)  # for the choices made in Python
        self._under_way: LocalSearch | None = None

    @abstractmethod
    def step(self) -> LocalSearch | None:
        """Return the next local search, or dispatch one schedule and return None."""

    @abstractmethod
    def carry_out(self, local_search: LocalSearch, until: Limits) -> None:
        """Go on with the local search, until it ends or the run must pause."""

    def advance(self, until: Limits) -> None:
        counts = self.record.counts
        if counts.evaluations == 0:
            self.budget.start_clock()
        while counts.iteration <= until.iteration and counts.evaluations < until.evaluations:
            if self._under_way is None or not self._under_way.state.moves_left:
                self._under_way = self.step()
            if self._under_way is None:
                return  # as a dispatch may take as long as a whole burst of moves
            self.carry_out(self._under_way, until)
            if counts.logged == LOG_ROWS or self.is_optimal():
                return


def best_of(local_search: Stage | Descent) -> Member:
    """Return the best schedule that a local search has met."""
    return Member(local_search.state.best_value, local_search.best_start, local_search.best_machine)
