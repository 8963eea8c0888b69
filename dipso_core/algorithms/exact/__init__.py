"""The whole Pareto front, by OR-Tools' CP-SAT or by branch and bound.

It uses the model alone, and no kernel.
"""

import logging
from dataclasses import dataclass
from importlib.util import find_spec
from typing import ClassVar

from dipso_core.checks import check_whole
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule, exact_entries
from dipso_core.model.support import STAFFED_SHOPS, Support
from dipso_core.model.timetable import Timetable, in_order_of_time
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .branch_and_bound import branch_and_bound
from .enumeration import Enumeration
from .horizon import without_late_closures
from .old_order import Outline
from .rounding import MAX_HORIZON, within_solvers_range
from .size import MAX_MODEL_SIZE, model_size

log = logging.getLogger("dipso")


@dataclass(frozen=True)
class Exact:
    """Finds the whole front and proves it, with OR-Tools' CP-SAT.

    It minimises the sum of the objectives outside the region that is dominated so far, until
    nothing is left. An iteration is one try at such a minimisation, and an evaluation is one
    schedule that the solver finds.

    In a shop with a `previous` plan, under objectives without `moved`, it then looks for the
    schedule with the fewest moves at each point. `proven` speaks of the front alone.

    Attributes:
        workers: CP-SAT's threads. With more than one, schedules may differ between runs. On Apple
            silicon with pyarrow loaded it uses only one, as more are reported to hang there.

    Raises:
        ValueError: If `workers` is out of range.
        ImportError: If OR-Tools is not installed.
    """

    workers: int = 1
    version: ClassVar[int] = 1
    supports: ClassVar[Support] = STAFFED_SHOPS
    evaluation: ClassVar[str] = "a schedule that the solver finds"

    def __post_init__(self) -> None:
        check_whole("workers", self.workers, 1, 1024)
        if not find_spec("ortools"):
            raise ImportError(
                "the exact algorithm needs OR-Tools, the extra dipso[exact]. "
                'In a checkout, run: pip install ".[exact]"'
            )

    @classmethod
    def version_on(cls, instance: Instance) -> int:
        """Give the version that counts in the id of a run on this shop.

        Args:
            instance: The shop.

        Returns:
            `version`, or one more on the shops for which version 1 could give a false proof.
        """
        inner_steps = (step for job in instance.jobs for step in job[1:-1])
        has_inner_zero = any(time == 0 for step in inner_steps for _, time in step)
        return cls.version + 1 if instance.horizon > MAX_HORIZON or has_inner_zero else cls.version

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        """Find the front. Call `solve`, which checks its arguments and passes them on.

        Args:
            instance: The shop.
            seed: Seeds the solver.
            stop: When to end.
            watch: Is told of the progress, and ends the run by returning True.
            start: A valid schedule to begin from.

        Returns:
            The front, with a schedule for each of its points. `proven` says if it is complete.
        """
        enumeration = Enumeration(instance, stop, watch)
        first = _on_quickest_machines(instance.in_ticks)
        enumeration.keep(first)  # a schedule, however soon time runs out
        given = _outline(instance, start) if start else None
        if given:
            enumeration.keep(given)
        shop = without_late_closures(instance)
        size = model_size(shop)
        if size > MAX_MODEL_SIZE:
            log.warning(
                "%s: its changeovers, closures and crews need %s choices, and exact takes %s. "
                "Use memetic.",
                instance.name,
                f"{size:,}",
                f"{MAX_MODEL_SIZE:,}",
            )
            return enumeration.result(proven=False)
        shop, is_rounded = within_solvers_range(shop)
        from .cp_search import CpSatSearch

        search = CpSatSearch(shop, enumeration, seed, self.workers)
        search.know(first)
        if given and instance.previous:  # so that its moves are reduced, even without a proof
            search.know(given)
        proven = search.run()
        if proven and is_rounded:  # CP-SAT has found good schedules, but proven another shop
            proven = branch_and_bound(enumeration)
        return enumeration.result(proven)


def _outline(shop: Instance, schedule: Schedule) -> Outline:
    return Outline.of(shop, in_order_of_time(shop, exact_entries(shop, schedule)))


def _on_quickest_machines(shop: Instance) -> Outline:
    """Run all that follows no operation, then all that follows only those, and so on."""
    precedence = shop.values.precedence
    depths = [0] * len(shop.operations)
    for operation in precedence.order:
        for later in precedence.successors[operation]:
            depths[later] = max(depths[later], depths[operation] + 1)
    timetable = Timetable(shop)
    for operation in sorted(range(len(depths)), key=depths.__getitem__):
        option = min(shop.values.operations[operation].options, key=lambda option: option.time)
        timetable.add(timetable.slot(operation, option, timetable.soonest_crew(operation, option)))
    return Outline.of_timetable(timetable)
