"""Sets up stages of annealing to suit the shop, and the front that has been found so far."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.metropolis import Stage, StageState
from dipso_core.kernels.pareto.dominance import Points
from dipso_core.kernels.particles.particle import Particle

from .profile import ShopProfile
from .stepping import SteppingWorker
from .weighting import Weighting

STAGE_MOVES = 5000
# How far a stage aims from its best known point towards the front's least makespan and workload.
PULL = 0.5


class Annealer:
    def __init__(self, worker: SteppingWorker[Stage]) -> None:
        self.worker = worker
        self.profile = ShopProfile(
            worker.shop, worker.decoder, worker.outlook, worker.instance.objectives
        )
        self.tuning = self.profile.tuning
        self.options = len(worker.shop.option_machine)
        self.brief_moves = min(max(10 * self.options, 500), 2 * STAGE_MOVES)

    def stage(
        self, weighting: Weighting, start: Particle, moves: int, hot: float, cold: float
    ) -> Stage:
        """Set up a stage that begins at a copy of `start`, and cools from `hot` to `cold`."""
        points = self._front()
        best = points[self.best_row(weighting)]
        aim = best - PULL * (best - points.min(axis=0))
        return self._stage_near(aim, weighting, start, moves, hot, cold)

    def priced_stage(
        self, others: Weighting, price: float, start: Particle, moves: int, hot: float, cold: float
    ) -> Stage:
        """As `stage`, with a price for a move. It and the temperatures are in units of `others`."""
        unit = 1 / (1 + price)
        return self.stage(others.with_price(price), start, moves, unit * hot, unit * cold)

    def idle_stage(self) -> Stage:
        """Return a stage without moves, which has the types of any other."""
        no_genes = self.worker.shop.job[:0]
        return self._stage_near(np.zeros(3), self.even_weighting(), no_genes, 0, 1, 1)

    def even_weighting(self) -> Weighting:
        return Weighting(self.profile, np.ones(len(self.profile.objectives)))

    def across_front(self, weights: NDArray[Any]) -> Weighting:
        """Make a weighting from weights for the front's whole span in each objective."""
        units = self.profile.objective_units
        spans = np.ptp(self._front(), axis=0)[: len(units)]
        return Weighting(self.profile, weights / np.maximum(spans, units))

    def best_row(self, weighting: Weighting) -> int:
        """Return the row of the archive that is best under the weighting."""
        return int((self._front() @ weighting.point_weights).argmin())

    def has_met_lower_bounds(self, weighting: Weighting) -> bool:
        """Return whether the front reaches the lower bound of each objective that has a weight."""
        lowest = self._front().min(axis=0).tolist()
        return all(
            value == self.profile.lower_bounds.get(name)
            for name, value in zip(self.profile.objectives, lowest, strict=False)
            if weighting.shares[name]
        )

    def _front(self) -> Points:
        return self.worker.record.archive.used_points()

    def _stage_near(
        self,
        aim: NDArray[Any],
        weighting: Weighting,
        start: Particle,
        moves: int,
        hot: float,
        cold: float,
    ) -> Stage:
        state = StageState(
            moves_left=moves,
            temperature=hot,
            cooling=(cold / hot) ** (1 / max(1, moves)),
            moves_per_iteration=self.worker.budget.moves_per_iteration,
        )
        return Stage(
            particle=start.copy(),
            point_weights=weighting.point_weights,
            weights=weighting.energy_near(aim),
            mix=weighting.mix,
            state=state,
            best_start=np.empty(len(start), np.int64),
            best_machine=np.empty_like(start),
        )
