"""The whole Pareto front, by OR-Tools' CP-SAT or by branch and bound. It uses the model alone, and no kernel."""

import logging
from collections import Counter
from dataclasses import dataclass
from importlib.util import find_spec
from typing import ClassVar

from dipso_core.checks import check_whole
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.model.timetable import Point, StartOrder, Timetable, start_order
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .branch_and_bound import branch_and_bound
from .enumeration import Enumeration, with_point
from .horizon import without_late_closures
from .rounding import MAX_HORIZON, within_solvers_range

log = logging.getLogger("dipso")
MAX_MODEL_SIZE = 300_000


@dataclass(frozen=True)
class Exact:
    """Minimises the objectives' sum outside the region dominated so far, until nothing is left: that proves the front.

    An iteration is one try at such a minimisation, and an evaluation is one schedule that the solver found.
    """

    workers: int = 1  # CP-SAT's threads. With more than one, schedules may differ between runs.
    version: ClassVar[int] = 1
    evaluation: ClassVar[str] = "a schedule that the solver finds"

    def __post_init__(self) -> None:
        check_whole("workers", self.workers, 1, 1024)
        if not find_spec("ortools"):
            raise ImportError(
                'the exact algorithm needs OR-Tools, the extra dipso[exact]. In a checkout, run: pip install ".[exact]"'
            )

    @classmethod
    def version_on(cls, instance: Instance) -> int:
        """One more than `version` on the shops for which version 1 could give a false proof."""
        has_inner_zero = any(
            time == 0 for job in instance.jobs for step in job[1:-1] for _, time in step
        )
        return cls.version + 1 if instance.horizon > MAX_HORIZON or has_inner_zero else cls.version

    def run(
        self,
        instance: Instance,
        seed: int,
        stop: Stop,
        watch: Watcher | None,
        start: Schedule | None = None,
    ) -> Result:
        enumeration = Enumeration(instance, stop, watch)
        enumeration.keep(_quickest_machines(instance))  # a schedule, however soon time runs out
        if start:
            enumeration.keep(start_order(start))
        shop = without_late_closures(instance)
        if (size := _model_size(shop)) > MAX_MODEL_SIZE:
            log.warning(
                "%s: its changeovers and closures need %s choices, and exact takes %s. Use memetic.",
                instance.name,
                f"{size:,}",
                f"{MAX_MODEL_SIZE:,}",
            )
            return enumeration.result(False)
        shop, is_rounded = within_solvers_range(shop)
        proven = self._exhaust(shop, seed, enumeration)
        if is_rounded:  # CP-SAT has found good schedules, but its proof is for another shop
            proven = proven and branch_and_bound(enumeration)
        return enumeration.result(proven)

    def _exhaust(self, shop: Instance, seed: int, enumeration: Enumeration) -> bool:
        """Give the enumeration each schedule that CP-SAT finds for the shop. Return whether none is left."""
        from .cp_model import Model
        from .solver import Solver

        model = Model(shop)
        solver = Solver(model, seed, self.workers)
        front: dict[Point, None] = {
            Timetable(shop, _quickest_machines(enumeration.instance)).point(): None
        }

        def found(order: StartOrder) -> bool:
            nonlocal front
            front = with_point(front, Timetable(shop, order).point(), None)
            return enumeration.keep(order)

        if any(enumeration.must_stop() for _ in model.build()):
            return False
        while enumeration.begin_iteration():
            solver.exclude(list(front))
            if solver.minimise(found, enumeration.must_stop):
                return True
        return False


def _model_size(instance: Instance) -> int:
    """On each machine, the pairs of operations that may follow each other, and of an operation and a closure."""
    counts = Counter(machine for options in instance.operations for machine, _ in options)
    return sum(
        n * (len(instance.closed[k]) + (n if instance.changeover[k] else 0))
        for k, n in counts.items()
    )


def _quickest_machines(instance: Instance) -> StartOrder:
    """Every job's first operation, then every second one, and so on."""
    steps = [step for job in instance.jobs for step in range(len(job))]
    order = sorted(range(len(steps)), key=steps.__getitem__)
    return [
        (operation, min(instance.ticks[operation], key=lambda option: option[1])[0])
        for operation in order
    ]
