"""The search for shops of real size; see docs/memetic.md. May import the kernels, the model and `loop`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

from dipso_core.checks import check_rate, check_whole
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import PAPER_OBJECTIVES
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result
from dipso_core.solve import ADDED_LATER, Watcher
from dipso_core.stop import Stop

from .annealing import AnnealingSearch
from .makespan import MakespanSearch
from .projection import run_projected
from .tabu_search import TabuSearch
from .team import Team
from .worker import Task, Worker


@dataclass(frozen=True)
class Memetic:
    """Recombination, with tabu search on the paper's shops and objectives, and with annealing on any others.

    An evaluation is one move. An iteration is one tabu search or a series of brief ones, or else `moves` moves.
    """

    population: int = 6
    moves: int = 700  # of a tabu search into a gap
    makespan_share: float = (
        0.35  # of all its moves, for longer searches after the lowest makespan alone
    )
    workers: int = field(
        default=1, kw_only=True, metadata=ADDED_LATER
    )  # threads, which share their best schedules
    version: ClassVar[int] = 1
    evaluation: ClassVar[str] = "a move of local search"

    def __post_init__(self) -> None:
        check_whole("population", self.population, 1, 100_000)
        check_whole("moves", self.moves, 1, 10**9)
        check_rate("makespan_share", self.makespan_share)
        check_whole("workers", self.workers, 1, 1024)

    @classmethod
    def version_on(cls, instance: Instance) -> int:
        """One more than `version` for the makespan alone, which version 1 took from a search on three objectives."""
        return cls.version + 1 if instance.objectives == ("makespan",) else cls.version

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        searched, population, moves = instance, self.population, self.moves
        new_worker: Callable[[Task], Worker]
        if not instance.has_plain_timing or not set(instance.objectives) <= set(PAPER_OBJECTIVES):
            new_worker = partial(AnnealingSearch, population=population, moves=moves)
        elif instance.objectives == ("makespan",):
            new_worker = partial(MakespanSearch, population=population, moves=moves)
        else:
            new_worker = partial(
                TabuSearch, population=population, moves=moves, makespan_share=self.makespan_share
            )
            if instance.objectives != PAPER_OBJECTIVES:
                searched = instance.with_objectives(*PAPER_OBJECTIVES)
        task = Task.of(searched, seed, stop, start)
        search = new_worker(task) if self.workers == 1 else Team(task, self.workers, new_worker)
        return (
            search.run(stop, watch)
            if searched is instance
            else run_projected(search, instance, stop, watch)
        )
