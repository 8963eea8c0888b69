"""The search for plans that gain much with few moves."""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.metropolis import Stage

from .annealer import Annealer
from .weighting import Weighting

# What a moved operation costs, in units of the other objectives:
LOWEST_PRICE = 0.2
HIGHEST_PRICE = 30.0
FORBIDDING_PRICE = 1e6
FORBIDDING = 0.08  # the share of stages at that price, which improve the plan that moves nothing

NEARBY = 0.5  # a stage begins at the best plan for another price, whose logarithm differs so much
HOT = 0.6
COLD = 0.1
LENGTH = 2.5  # in brief stages


class PricedSearch:
    """Fills the front by brief annealings, each at a random price for a moved operation.

    The first few moves gain the most, so the prices are spread evenly over their magnitudes.
    """

    is_finished = False

    def __init__(self, annealer: Annealer) -> None:
        self._annealer = annealer
        self._is_moved = np.array(annealer.profile.objectives) == "moved"

    def step(self) -> Stage:
        annealer = self._annealer
        rng = annealer.worker.generator
        others = self._draw_other_weights()
        price = LOWEST_PRICE * (HIGHEST_PRICE / LOWEST_PRICE) ** rng.random()
        heat = 1.0
        if rng.random() < FORBIDDING:
            heat = price / FORBIDDING_PRICE  # or else the other objectives would count for nothing
            price = FORBIDDING_PRICE
        row = annealer.best_row(self._weighting(others, price * np.exp(NEARBY * rng.normal())))
        start = annealer.worker.record.archive.particles[row]
        moves = int(LENGTH * annealer.brief_moves)
        return annealer.stage(self._weighting(others, price), start, moves, heat * HOT, heat * COLD)

    def _draw_other_weights(self) -> NDArray[np.float64]:
        """Draw a weight for a tick of each other objective. Their units then weigh 1 in all."""
        annealer = self._annealer
        units = annealer.profile.objective_units
        shares = annealer.worker.generator.dirichlet(np.ones(len(units))) * ~self._is_moved
        return annealer.across_front(shares).point_weights[: len(units)]

    def _weighting(self, others: NDArray[np.float64], price: float) -> Weighting:
        return Weighting(self._annealer.profile, others + price * self._is_moved)
