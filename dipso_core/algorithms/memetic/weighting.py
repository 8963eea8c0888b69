"""A weighting of the objectives, and the settings of annealing that follow from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.energy import EnergyWeights
from dipso_core.kernels.annealing.moves import MoveMix
from dipso_core.kernels.annealing.staffed.settings import ListSettings
from dipso_core.kernels.particles.building import RealDecoder
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays
from dipso_core.model.objectives import OBJECTIVES

from .outlook import Outlook

TIMED = [name for name, objective in OBJECTIVES.items() if objective.is_timed]

# For the makespan and the maximum workload, as shares of the mean processing time:
PEAK_UNIT = 0.35
PEAK_MARGIN = 0.2  # how far below a stage's aim the threshold of their energy lies

CHANGEOVER_UNIT = 0.4  # as a share of a short changeover
LATE_UNIT = 0.25  # as a share of the mean weight
NEAR_MISS = 4  # in mean processing times
BUSY_WEIGHT = 0.7  # machine time that is saved now lets later moves gain
FLOW_WEIGHT = 0.02  # so do jobs that end well before they are due

# These shares of moves are below 1, so that every schedule stays within reach.
CRITICAL = 0.95
SCREENED = 0.98
MIN_REASSIGN = 0.05  # so that crews are pinned even where machines are fixed

LIST = ListSettings(
    reassign=0.8,  # as a share of that in a shop without staff
    join_family=0.1,
    move_job=0.12,
    swap_jobs=0.06,
    pin=0.1,
    exchange=0.3,
    further=0.45,
    spread=1.0,  # for each machine
    job_spread=2.0,  # likewise
    loosen=0.5,
    thrift=1.0,
    finish=1.0,
    foresight=0.3,
    moves_per_sort=50,
)


@dataclass(frozen=True)
class ShopProfile:
    """The typical sizes in a shop, by which one set of settings serves all shops."""

    shop: ShopArrays
    decoder: RealDecoder
    outlook: Outlook
    objectives: tuple[str, ...]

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
            "makespan": PEAK_UNIT * self.mean_time,
            "total_workload": 0.1 * self.mean_time,
            "max_workload": PEAK_UNIT * self.mean_time,
            "tardiness": weighted_time,
            "flow_time": weighted_time,
            "changeover": changeover_unit,
            "cost": max(0.1, 0.1 * float(highest.mean() - lowest.mean())),
            "late_jobs": LATE_UNIT * weighted_time / self.mean_time,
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
            "cost": int(lowest.sum()),
        }

    @cached_property
    def flexibility(self) -> float:
        """The share of operations that have a choice of machines."""
        return float((np.diff(self.shop.first_option) > 1).mean())

    def _least_workload(self) -> int:
        work = self.shop.quickest
        if isinstance(self.decoder, StaffedDecoder):
            is_unlimited = self.decoder.staff.is_unlimited
            can_go_outside = (self.shop.times[:, : len(is_unlimited)][:, is_unlimited] >= 0).any(
                axis=1
            )
            work = work[~can_go_outside]
        return int(work.sum() + self.terms.load.sum())

    @cached_property
    def _cost_range(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each operation's lowest cost, and its highest."""
        if not len(self.terms.cost):
            return np.zeros(1, np.int64), np.zeros(1, np.int64)
        costs = self.terms.cost[self.shop.times >= 0]
        firsts = self.shop.first_option[:-1].astype(np.intp)
        return np.minimum.reduceat(costs, firsts), np.maximum.reduceat(costs, firsts)


class Weighting:
    """It is made from a weight for a tick of each of the shop's objectives. Only ratios count.

    Attributes:
        shares: By name, each objective's weight for one of its units. They sum to 1.
        per_tick: By name, each objective's weight for one tick.
        point_weights: The weights for one tick of each of a point's three values.
        timed_share: The sum of the shares of the TIMED objectives.
    """

    def __init__(self, profile: ShopProfile, weights: NDArray[np.float64]) -> None:
        self.profile = profile
        in_units = weights * profile.objective_units
        shares = (in_units / in_units.sum()).tolist()
        self.shares = dict.fromkeys(profile.units, 0.0)
        self.shares.update(zip(profile.objectives, shares, strict=True))
        self.per_tick = {name: share / profile.units[name] for name, share in self.shares.items()}
        self.point_weights = np.zeros(3)
        self.point_weights[: len(shares)] = [self.per_tick[name] for name in profile.objectives]
        self.timed_share = sum(self.shares.get(name, 0.0) for name in TIMED)

    def energy_near(self, point: NDArray[Any]) -> EnergyWeights:
        """Return the energy for annealing near that point."""
        mean_time = self.profile.mean_time
        energy = dict(self.per_tick)
        busy = BUSY_WEIGHT * self.timed_share / mean_time
        energy["total_workload"] += busy
        energy["changeover"] += busy / 2
        energy["flow_time"] += FLOW_WEIGHT * (
            energy["tardiness"] + energy["late_jobs"] * 1 / (NEAR_MISS * mean_time)
        )
        values = dict(zip(self.profile.objectives, map(float, point), strict=False))
        margin = PEAK_MARGIN * mean_time
        return EnergyWeights(
            **energy,
            near_miss=NEAR_MISS * mean_time,
            makespan_threshold=int(values.get("makespan", 0) - margin) - 1,
            workload_threshold=int(values.get("max_workload", 0) - margin) - 1,
        )

    @cached_property
    def mix(self) -> MoveMix | ListSettings:
        """The kinds of move, each the more often the more it serves the weighted objectives."""
        profile = self.profile
        batching = self.shares["changeover"]
        assigning = 1 - self.timed_share - batching
        reassign = 0.4 + 0.4 * assigning - 0.1 * batching
        if isinstance(profile.decoder, StaffedDecoder):
            return self._list_settings(reassign)
        can_screen = self.timed_share > 0 and self.shares["max_workload"] == 0
        return MoveMix(
            reassign=reassign * min(1.0, 4 * profile.flexibility),
            join_family=0.08 + 0.35 * batching if profile.has_changeovers else 0.0,
            with_batch=0.05 + 0.55 * batching if profile.has_changeovers else 0.0,
            critical=(CRITICAL - 0.25 * profile.flexibility) * self.timed_share,
            screened=SCREENED if can_screen else 0.0,
            spread=(1.2 + 3 * batching) * profile.mean_time,
        )

    def _list_settings(self, reassign: float) -> ListSettings:
        profile = self.profile
        machines = len(profile.terms.load)
        with_choice = min(1.0, 4 * profile.flexibility)
        join_family = LIST.join_family + 0.35 * self.shares["changeover"]
        return LIST._replace(
            reassign=max(MIN_REASSIGN, LIST.reassign * reassign * with_choice),
            join_family=join_family if profile.has_changeovers else 0.0,
            spread=LIST.spread * machines,
            job_spread=LIST.job_spread * machines,
        )
