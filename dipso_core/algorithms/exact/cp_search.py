"""CP-SAT's part of a run. It needs OR-Tools, so `Exact` imports it late."""

from collections.abc import Callable
from functools import cached_property

from dipso_core.model.instance import Instance
from dipso_core.model.timetable import Point, Timetable

from .cp_model import CpSatModel
from .enumeration import Enumeration, Front, with_schedule
from .old_order import Outline
from .solver import Solver
from .threads import usable_workers

# Where moves break ties, a front that is not proven by then waits until they have been reduced.
FRONTS_SHARE_OF_TIME = 0.8


class CpSatSearch:
    """Gives the enumeration each schedule that the solver finds."""

    def __init__(self, shop: Instance, enumeration: Enumeration, seed: int, workers: int) -> None:
        self._shop = shop
        self._enumeration = enumeration
        self._seed = seed
        # The workers are settled only now, as importing OR-Tools may load pyarrow.
        self._workers = usable_workers(workers)
        self._front: Front = {}  # of the solver's shop, which may be rounded
        self._move_solvers: dict[Point, Solver] = {}
        self._has_fewest_moves: set[Point] = set()

    def know(self, outline: Outline) -> None:
        """Take a schedule that the enumeration has already, so that it is not looked for."""
        self._front = with_schedule(self._front, outline.timed(self._shop))

    def run(self) -> bool:
        """Return whether the front is proven. If moves break ties, reduce those too."""
        enumeration = self._enumeration
        if not enumeration.breaks_ties:
            return self._complete_front(enumeration.must_stop)

        def must_turn_to_moves() -> bool:
            return enumeration.must_stop() or enumeration.has_used(FRONTS_SHARE_OF_TIME)

        for must_stop in (must_turn_to_moves, enumeration.must_stop):
            proven = self._complete_front(must_stop)
            self._reduce_moves()
            if proven:
                return True
        return False

    def _complete_front(self, must_stop: Callable[[], bool]) -> bool:
        """Look for new points. Return whether none is left."""
        solver = self._front_solver
        while solver and not must_stop() and self._enumeration.begin_iteration():
            solver.exclude(list(self._front))
            if solver.minimise(self._found, must_stop):
                return True
        return False

    def _reduce_moves(self) -> None:
        """Give the points a try each in turn, until none can be reached with fewer moves."""
        while (points := self._open_points()) and self._model_with_moves:
            for point in points:
                if point not in self._front:  # a try has found a better one
                    continue
                if not self._enumeration.begin_iteration():
                    return
                self._try_fewer_moves(self._model_with_moves, point)

    @cached_property
    def _front_solver(self) -> Solver | None:
        model = self._built(self._shop.objectives)
        return Solver(model, self._seed, self._workers) if model else None

    @cached_property
    def _model_with_moves(self) -> CpSatModel | None:
        return self._built((*self._shop.objectives, "moved"))

    def _open_points(self) -> list[Point]:
        return sorted(
            point
            for point, kept in self._front.items()
            if kept.moves and point not in self._has_fewest_moves
        )

    def _try_fewer_moves(self, model: CpSatModel, point: Point) -> None:
        if point not in self._move_solvers:
            self._move_solvers[point] = Solver(model.held_to(point), self._seed, self._workers)
        solver = self._move_solvers[point]
        solver.model.limit("moved", self._front[point].moves - 1)
        if solver.minimise(self._found, self._enumeration.must_stop):
            self._has_fewest_moves.add(point)
            del self._move_solvers[point]

    def _built(self, objectives: tuple[str, ...]) -> CpSatModel | None:
        """The model, unless the run ends while it is being built."""
        model = CpSatModel(self._shop, objectives)
        for _ in model.build():
            if self._enumeration.must_stop():
                return None
        return model

    def _found(self, timetable: Timetable) -> bool:
        self._front = with_schedule(self._front, timetable)
        return self._enumeration.keep(Outline.of_timetable(timetable))
