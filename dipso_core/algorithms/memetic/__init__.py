"""The search for shops of real size; see docs/memetic.md."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

from dipso_core.checks import check_rate, check_whole
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import PAPER_OBJECTIVES
from dipso_core.model.schedule import Schedule
from dipso_core.model.support import Support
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
    """Recombination with local search, for shops of real size.

    It uses tabu search on the paper's shops and objectives, and for the makespan of those that add
    only assemblies and named workers. On any others it uses annealing. An evaluation is one move.
    For the paper's front, an iteration is one tabu search or a series of brief ones;
    otherwise it is `moves` moves.

    Attributes:
        population: The number of starting schedules for the paper's front. The pools of the other
            searches hold a multiple of it.
        moves: The length of a tabu search into a gap of the front, and of an iteration.
        makespan_share: For the paper's front, the share of all moves that goes to longer searches
            for the lowest makespan.
        workers: The number of threads, which share their best schedules.

    Raises:
        ValueError: If a parameter is out of range.
    """

    population: int = 6
    moves: int = 700
    makespan_share: float = 0.35
    workers: int = field(default=1, kw_only=True, metadata=ADDED_LATER)
    version: ClassVar[int] = 1
    supports: ClassVar[Support] = AnnealingSearch.supports
    evaluation: ClassVar[str] = "a move of local search"

    def __post_init__(self) -> None:
        check_whole("population", self.population, 1, 100_000)
        check_whole("moves", self.moves, 1, 10**9)
        check_rate("makespan_share", self.makespan_share)
        check_whole("workers", self.workers, 1, 1024)

    @classmethod
    def version_on(cls, instance: Instance) -> int:
        """Give the version that counts in the id of a run on this shop.

        Args:
            instance: The shop.

        Returns:
            `version`, or one more for the makespan alone, which version 1 took from a search on
            three objectives.
        """
        return cls.version + 1 if instance.objectives == ("makespan",) else cls.version

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        """Run the search. Call `solve`, which checks its arguments and passes them on.

        Args:
            instance: The shop.
            seed: Fixes all random choices.
            stop: When to end.
            watch: Is told of the progress, and ends the run by returning True.
            start: A valid schedule to begin from.

        Returns:
            The front, with a schedule for each of its points.
        """
        searched = instance
        new_worker: Callable[[Task], Worker]
        if MakespanSearch.takes(instance):
            new_worker = partial(MakespanSearch, population=self.population, moves=self.moves)
        elif instance.is_within(TabuSearch.supports):
            new_worker = partial(
                TabuSearch,
                population=self.population,
                moves=self.moves,
                makespan_share=self.makespan_share,
            )
            if instance.objectives != PAPER_OBJECTIVES:
                searched = instance.with_objectives(*PAPER_OBJECTIVES)
        else:
            new_worker = partial(AnnealingSearch, population=self.population, moves=self.moves)
        task = Task.of(searched, seed, stop, start)
        search = new_worker(task) if self.workers == 1 else Team(task, self.workers, new_worker)
        if searched is instance:
            return search.run(stop, watch)
        return run_projected(search, instance, stop, watch)
