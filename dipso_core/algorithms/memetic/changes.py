"""The search for plans that gain much with few moves."""

import numpy as np

from dipso_core.kernels.annealing.metropolis import Stage

from .annealer import Annealer
from .weighting import Weighting

# What a moved operation costs, in units of the other objectives:
LOWEST_PRICE = 0.2
HIGHEST_PRICE = 30.0
FORBIDDING_PRICE = 1e6
FORBIDDING = 0.08  # the share of stages at that price, which improve the plan that moves nothing

NEIGHBOURHOOD = 0.5  # a stage begins at the best plan for a price about this far from its own
HOT = 0.7
COLD = 0.1
LENGTH = 2.0  # in brief stages


class PricedSearch:
    """Fills the front by brief annealings, each at a random price for a moved operation.

    The first few moves gain the most, so the prices are spread evenly over their magnitudes.
    """

    is_finished = False

    def __init__(self, annealer: Annealer) -> None:
        self._annealer = annealer
        self._moved = annealer.profile.objectives.index("moved")

    def step(self) -> Stage:
        annealer = self._annealer
        rng = annealer.worker.generator
        units = annealer.profile.objective_units
        others = annealer.across_front(rng.dirichlet(np.ones(len(units)))).point_weights[
            : len(units)
        ]
        others[self._moved] = 0
        others /= others @ units

        price = LOWEST_PRICE * (HIGHEST_PRICE / LOWEST_PRICE) ** rng.random()
        heat = 1.0
        if rng.random() < FORBIDDING:
            heat = price / FORBIDDING_PRICE  # so that it is as hot as at the price that was drawn
            price = FORBIDDING_PRICE
        nearby = price * np.exp(NEIGHBOURHOOD * rng.normal())
        row = annealer.best_row(self._weighting(others, nearby))
        start = annealer.worker.record.archive.particles[row]
        moves = int(LENGTH * annealer.brief_moves)
        return annealer.stage(self._weighting(others, price), start, moves, heat * HOT, heat * COLD)

    def _weighting(self, others: np.ndarray, price: float) -> Weighting:
        weights = others.copy()
        weights[self._moved] = price
        return Weighting(self._annealer.profile, weights)
