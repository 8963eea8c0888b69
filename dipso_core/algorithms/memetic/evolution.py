"""The pool loop: found a pool, then breed a child, improve it and offer it, again and again."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Generic

from .pool import Member, Pool
from .stepping import LocalSearch, SteppingWorker, best_of


class Evolution(ABC, Generic[LocalSearch]):
    """A subclass says where founders and children come from, and what improves them.

    The distance that members must keep shrinks to nothing over the run.
    """

    def __init__(self, worker: SteppingWorker[LocalSearch], key: Hashable) -> None:
        self.founders: list[Member] = []
        self._worker: SteppingWorker[LocalSearch] = worker
        self._key = key
        self._pool: Pool | None = None
        self._last: LocalSearch | None = None

    @abstractmethod
    def needs_founder(self) -> bool:
        """Return whether the pool is to get another founder."""

    @abstractmethod
    def step_to_founder(self) -> LocalSearch | None:
        """Return the local search that gives the next founder, or dispatch towards it."""

    @abstractmethod
    def first_distance(self) -> float:
        """Return how far apart the members' starts must be, on average, as the run begins."""

    @abstractmethod
    def breed(self, pool: Pool) -> LocalSearch:
        """Return a local search from a new child."""

    def step(self) -> LocalSearch | None:
        if self._last is not None:
            self._take_in(best_of(self._last))
        if self._pool is None and not self.needs_founder():
            self._pool = self._worker.pools[self._key] = self._found_pool()
        self._last = self.step_to_founder() if self._pool is None else self.breed(self._pool)
        return self._last

    def _take_in(self, member: Member) -> None:
        if self._pool is None:
            self.founders.append(member)
        else:
            self._pool.offer(member)

    def _found_pool(self) -> Pool:
        distance = self.first_distance()
        budget = self._worker.budget
        pool = Pool(
            self._worker.shop.job, self.founders, lambda: distance * (1 - budget.progress())
        )
        self.founders.clear()
        return pool
