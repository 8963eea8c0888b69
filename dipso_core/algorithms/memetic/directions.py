"""A weighting of the objectives, as the settings that annealing and dispatching need for it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.energy import Weights
from dipso_core.kernels.annealing.moves import Mix
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms

TIMED = ("makespan", "tardiness", "flow_time")
# The same serve every shop.
PEAK_UNIT, PEAK_MARGIN = (
    0.35,
    0.2,
)  # for the makespan and the maximum workload, as shares of the mean processing time
CHANGEOVER_UNIT = 0.4  # as a share of a short changeover
BUSY_WEIGHT = 0.7  # machine time that is saved now lets later moves gain
FLOW_WEIGHT = 0.02  # likewise for jobs that end well before they are due
CRITICAL, SCREENED = 0.95, 0.98  # not all, so that every schedule stays within reach


@dataclass(frozen=True)
class Scale:
    """What is typical of a shop."""

    shop: Shop
    terms: Terms
    objectives: tuple[str, ...]

    @cached_property
    def time(self) -> float:
        return max(1.0, float(self.shop.quickest.mean()))

    @cached_property
    def units(self) -> dict[str, float]:
        """For each objective, the rise that annealing should accept fairly often when it begins."""
        changeovers, weighted = (
            self.terms.changeovers,
            self.time * max(1.0, float(self.terms.weight.mean())),
        )
        costs = self._costs
        return {
            "makespan": PEAK_UNIT * self.time,
            "total_workload": 0.1 * self.time,
            "max_workload": PEAK_UNIT * self.time,
            "tardiness": weighted,
            "flow_time": weighted,
            "changeover": CHANGEOVER_UNIT * float(np.quantile(changeovers[changeovers > 0], 0.25))
            if self.has_families
            else 1.0,
            "cost": max(0.1, 0.1 * float(costs.max(axis=1).mean() - costs.min(axis=1).mean())),
        }

    @cached_property
    def objective_units(self) -> NDArray[np.float64]:
        return np.array([self.units[name] for name in self.objectives])

    @cached_property
    def has_families(self) -> bool:
        return bool(self.terms.changeovers.any())

    @cached_property
    def lower_bounds(self) -> dict[str, int]:
        """Of the objectives that are apt to reach them."""
        least_cost = int(self._costs.min(axis=1).sum())
        least_work = int(self.shop.quickest.sum() + self.terms.load.sum())
        return {"total_workload": least_work, "tardiness": 0, "changeover": 0, "cost": least_cost}

    @cached_property
    def flexibility(self) -> float:
        """The share of operations that have a choice of machines."""
        return float((np.diff(self.shop.first_option) > 1).mean())

    @cached_property
    def _costs(self) -> NDArray[np.int64]:
        """Each operation's lowest and highest."""
        if not len(self.terms.cost):
            return np.zeros((1, 2), np.int64)
        options, starts = (
            self.terms.cost[self.shop.times >= 0],
            self.shop.first_option[:-1].astype(np.intp),
        )
        return np.column_stack(
            [np.minimum.reduceat(options, starts), np.maximum.reduceat(options, starts)]
        )


class Direction:
    def __init__(self, scale: Scale, weights: NDArray[np.float64]) -> None:
        """`weights` are by objective, and for a tick of each. Only their ratios count."""
        in_units = weights * scale.objective_units
        self.scale = scale
        self.shares = dict.fromkeys(scale.units, 0.0) | dict(
            zip(scale.objectives, (in_units / in_units.sum()).tolist(), strict=True)
        )
        self.per_tick = {name: share / scale.units[name] for name, share in self.shares.items()}
        self.weights = np.array(
            [*map(self.per_tick.get, scale.objectives), 0, 0][:3]
        )  # of a kernel's point
        self.timed_share = sum(map(self.shares.__getitem__, TIMED))

    def energy(self, near: NDArray[Any]) -> Weights:
        """For annealing near that point."""
        scale, energy = self.scale, dict(self.per_tick)
        values = dict(zip(scale.objectives, map(float, near), strict=False))
        busy = BUSY_WEIGHT * self.timed_share / scale.time
        energy["total_workload"] += busy
        energy["changeover"] += busy / 2
        energy["flow_time"] += FLOW_WEIGHT * energy["tardiness"]
        makespan, max_workload = (
            int(values.get(name, 0) - PEAK_MARGIN * scale.time) - 1
            for name in ("makespan", "max_workload")
        )
        return Weights(**energy, makespan_threshold=makespan, workload_threshold=max_workload)

    @cached_property
    def mix(self) -> Mix:
        has_families, batching = self.scale.has_families, self.shares["changeover"]
        assigning = 1 - self.timed_share - batching
        return Mix(
            reassign=(0.4 + 0.4 * assigning - 0.1 * batching)
            * min(1.0, 4 * self.scale.flexibility),
            join_family=0.08 + 0.35 * batching if has_families else 0.0,
            with_run=0.05 + 0.55 * batching if has_families else 0.0,
            critical=(CRITICAL - 0.25 * self.scale.flexibility) * self.timed_share,
            screened=SCREENED if self.timed_share and not self.shares["max_workload"] else 0.0,
            spread=(1.2 + 3 * batching) * self.scale.time,
        )
