"""What annealing needs to know of a shop to set itself up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.particles.building import RealDecoder
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays

from .outlook import Outlook
from .tuning import REAL, STAFFED, AnnealingTuning

CHANGEOVER_UNIT = 0.4  # as a share of a short changeover
SMALL_SHOP = 60  # options
LATE_UNIT = 0.25  # as a share of the mean weight


@dataclass(frozen=True)
class ShopProfile:
    """The typical sizes in a shop, by which one set of settings serves all shops."""

    shop: ShopArrays
    decoder: RealDecoder
    outlook: Outlook
    objectives: tuple[str, ...]

    @property
    def tuning(self) -> AnnealingTuning:
        return STAFFED if isinstance(self.decoder, StaffedDecoder) else REAL

    @property
    def counts_moves(self) -> bool:
        return len(self.terms.previous.listed) > 0

    @property
    def has_prices(self) -> bool:
        """Whether the front is filled at prices for a move. A small shop needs no such aim."""
        return self.counts_moves and len(self.objectives) > 1 and not self.is_small

    @property
    def is_small(self) -> bool:
        return len(self.shop.option_machine) < SMALL_SHOP

    @property
    def terms(self) -> TermArrays:
        return self.decoder.terms

    @cached_property
    def mean_time(self) -> float:
        return self.shop.mean_time()

    @cached_property
    def units(self) -> dict[str, float]:
        """For each objective, the rise that annealing should accept fairly often when it begins."""
        weighted_time = self.mean_time * max(1.0, float(self.terms.weight.mean()))
        changeover_unit = 1.0
        if self.has_changeovers:
            changeovers = self.terms.changeovers[self.terms.changeovers > 0]
            changeover_unit = CHANGEOVER_UNIT * float(np.quantile(changeovers, 0.25))
        lowest, highest = self._cost_range
        return {
            "makespan": self.tuning.peak_unit * self.mean_time,
            "total_workload": 0.1 * self.mean_time,
            "max_workload": self.tuning.peak_unit * self.mean_time,
            "tardiness": weighted_time,
            "flow_time": weighted_time,
            "changeover": changeover_unit,
            "cost": max(0.1, 0.1 * float(highest.mean() - lowest.mean())),
            "late_jobs": LATE_UNIT * weighted_time / self.mean_time,
            "moved": 1.0,
        }

    @cached_property
    def objective_units(self) -> NDArray[np.float64]:
        return np.array([self.units[name] for name in self.objectives])

    @cached_property
    def has_changeovers(self) -> bool:
        return bool(self.terms.changeovers.any())

    @cached_property
    def lower_bounds(self) -> dict[str, int]:
        """The bounds of those objectives that are apt to reach them."""
        lowest, _ = self._cost_range
        return {
            "total_workload": self._least_workload(),
            "tardiness": 0,
            "late_jobs": 0,
            "changeover": 0,
            "moved": 0,
            "cost": int(lowest.sum()),
        }

    @cached_property
    def flexibility(self) -> float:
        """The share of operations that have a choice of machines."""
        return float((np.diff(self.shop.first_option) > 1).mean())

    @cached_property
    def crew_choice(self) -> float:
        """The share of options in which the decoder has a choice of crews."""
        if not isinstance(self.decoder, StaffedDecoder):
            return 0.0
        staff = self.decoder.staff
        options = staff.modes[: len(self.shop.option_machine)]
        first_needs = staff.needs[options["first_need"][options["needs"] > 0]]
        return np.count_nonzero(first_needs["end"] - first_needs["first"] > 1) / len(options)

    def _least_workload(self) -> int:
        work = self.shop.quickest
        if isinstance(self.decoder, StaffedDecoder):
            unlimited = np.flatnonzero(self.decoder.staff.is_unlimited)
            work = work[(self.shop.times[:, unlimited] < 0).all(axis=1)]
        return int(work.sum() + self.terms.load.sum())

    @cached_property
    def _cost_range(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each operation's lowest cost, and its highest."""
        if not len(self.terms.cost):
            return np.zeros(1, np.int64), np.zeros(1, np.int64)
        costs = self.terms.cost[self.shop.times >= 0]
        firsts = self.shop.first_option[:-1].astype(np.intp)
        return np.minimum.reduceat(costs, firsts), np.maximum.reduceat(costs, firsts)
