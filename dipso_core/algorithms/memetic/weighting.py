"""A weighting of the objectives, and the settings of annealing that follow from it."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.energy import EnergyWeights
from dipso_core.kernels.annealing.moves import MoveMix
from dipso_core.kernels.annealing.staffed.settings import ListSettings
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.model.objectives import OBJECTIVES

from .profile import ShopProfile
from .tuning import LIST

TIMED = [name for name, objective in OBJECTIVES.items() if objective.is_timed]

NEAR_MISS = 4  # in mean processing times

# These shares of moves are below 1, so that every schedule stays within reach.
CRITICAL = 0.95
SCREENED = 0.98
MIN_REASSIGN = 0.05
PUT_BACK = 0.05
LEAP = 0.4
TINY_SHOP = 12  # operations, up to which every schedule must stay within reach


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

    def with_price(self, price: float) -> "Weighting":
        """Add so many units of this weighting for each moved operation."""
        weights = self.point_weights[: len(self.profile.objectives)].copy()
        weights[self.profile.objectives.index("moved")] += price
        return Weighting(self.profile, weights)

    def energy_near(self, point: NDArray[Any]) -> EnergyWeights:
        """Return the energy for annealing near that point."""
        mean_time = self.profile.mean_time
        tuning = self.profile.tuning
        energy = dict(self.per_tick)
        busy = tuning.busy_weight * self.timed_share / mean_time
        energy["total_workload"] += busy
        energy["changeover"] += busy / 2
        near_miss = NEAR_MISS * mean_time
        energy["flow_time"] += tuning.flow_weight * (
            energy["tardiness"] + energy["late_jobs"] / near_miss
        )
        values = dict(zip(self.profile.objectives, map(float, point), strict=False))
        margin = tuning.peak_margin * mean_time
        return EnergyWeights(
            **energy,
            near_miss=near_miss,
            makespan_threshold=int(values.get("makespan", 0) - margin) - 1,
            workload_threshold=int(values.get("max_workload", 0) - margin) - 1,
        )

    @cached_property
    def mix(self) -> MoveMix | ListSettings:
        """The kinds of move, each the more often the more it serves the weighted objectives."""
        profile = self.profile
        others = max(1e-9, 1 - self.shares["moved"])  # which has moves of its own
        timed = min(1.0, self.timed_share / others)
        batching = min(1.0, self.shares["changeover"] / others)
        assigning = 1 - timed - batching
        reassign = (0.4 + 0.4 * assigning - 0.1 * batching) * min(1.0, 4 * profile.flexibility)
        if isinstance(profile.decoder, StaffedDecoder):
            return self._list_settings(reassign)
        can_screen = self.timed_share > 0 and self.shares["max_workload"] == 0
        return MoveMix(
            reassign=reassign,
            join_family=0.08 + 0.35 * batching if profile.has_changeovers else 0.0,
            with_batch=0.05 + 0.55 * batching if profile.has_changeovers else 0.0,
            critical=(CRITICAL - 0.25 * profile.flexibility) * timed,
            screened=SCREENED if can_screen else 0.0,
            spread=(1.2 + 3 * batching) * profile.mean_time,
            put_back=PUT_BACK,
            leap=LEAP,
        )

    @property
    def _minds_moves(self) -> bool:
        return self.profile.counts_moves and self.shares["moved"] > 0

    def _list_settings(self, reassign: float) -> ListSettings:
        profile = self.profile
        machines = len(profile.terms.load)
        join_family = LIST.join_family + 0.35 * self.shares["changeover"]
        # The makespan gains little from the order of whole jobs.
        whole_jobs = max(0.1, 1 - self.shares["makespan"])
        if self._minds_moves:  # a whole job makes many of them
            whole_jobs *= 0.2
        # A crew that is pinned at random would change the workers' lists for nothing.
        keeps_crews = profile.counts_moves and len(profile.shop.job) > TINY_SHOP
        return LIST._replace(
            put_back=LIST.put_back if self._minds_moves else 0.0,
            leap=LIST.leap if self._minds_moves else 0.0,
            # Even where machines are fixed, crews are pinned by reassigning.
            reassign=max(MIN_REASSIGN, LIST.reassign * reassign),
            pin=0.0 if keeps_crews else LIST.pin,
            join_family=join_family if profile.has_changeovers else 0.0,
            move_job=LIST.move_job * whole_jobs,
            swap_jobs=LIST.swap_jobs * whole_jobs,
            nudge=LIST.nudge * max(0.1, profile.crew_choice),
            spread=LIST.spread * machines,
            nudge_spread=LIST.nudge_spread * machines,
            job_spread=LIST.job_spread * machines,
        )
