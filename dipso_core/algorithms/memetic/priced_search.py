"""The search for plans that gain much with few moves."""

import numpy as np

from dipso_core.kernels.annealing.metropolis import Stage

from .annealer import Annealer
from .weighting import Weighting

# What a moved operation costs, in units of the other objectives:
LOWEST_PRICE = 0.1
HIGHEST_PRICE = 30.0
FORBIDDING_PRICE = 1e6
FORBIDDING = 0.08  # the share of stages at that price, which improve the plan that moves nothing

ANYWHERE = 0.5  # the share of stages that begin at any point, so as to reach into hollows too
NEARBY = 0.5  # the others begin at the best plan for a price whose logarithm differs about so much
COOLING = 6  # the ratio of a stage's first temperature to its last


class PricedSearch:
    """Fills the front by brief annealings, each at a random price for a moved operation.

    The first few moves gain the most, so prices and starts are spread evenly over magnitudes.
    """

    is_finished = False

    def __init__(self, annealer: Annealer) -> None:
        self._annealer = annealer
        self._rng = annealer.worker.generator
        self._is_moved = np.array(annealer.profile.objectives) == "moved"
        self._warm_start = annealer.worker.record.start  # until its stage has been set up

    def step(self) -> Stage:
        annealer = self._annealer
        tuning = annealer.tuning
        others = self._draw_other_weights()
        price = LOWEST_PRICE * (HIGHEST_PRICE / LOWEST_PRICE) ** self._rng.random()
        hot = tuning.priced_hot + tuning.heat_per_price * price
        if len(self._warm_start) or self._rng.random() < FORBIDDING:
            price = FORBIDDING_PRICE
        start = annealer.worker.record.archive.particles[self._draw_row(others, price)]
        if len(self._warm_start):
            start = self._warm_start
            self._warm_start = start[:0]
        moves = int(tuning.priced_length * annealer.brief_moves)
        return annealer.priced_stage(others, price, start, moves, hot, hot / COOLING)

    def _draw_other_weights(self) -> Weighting:
        shares = self._rng.dirichlet(np.ones(len(self._is_moved)))
        return self._annealer.across_front(shares * ~self._is_moved)

    def _draw_row(self, others: Weighting, price: float) -> int:
        if price == FORBIDDING_PRICE or self._rng.random() >= ANYWHERE:
            nearby = price * np.exp(NEARBY * self._rng.normal())
            return self._annealer.best_row(others.with_price(nearby))
        points = self._annealer.worker.record.archive.used_points()
        moved = points[:, self._is_moved.argmax()]
        most = max(moved.min(), (1 + moved.max()) ** self._rng.random())
        return int(np.where(moved <= most, points @ others.point_weights, np.inf).argmin())
