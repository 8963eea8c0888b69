"""Starting schedules, from dispatching rules whose parameters are varied as they are tried."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.dispatching.best_pair import ScoringRule, Strengths, dispatch_best_pair
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.shop import ShopArrays

from .outlook import Outlook
from .stepping import SteppingWorker
from .weighting import Weighting

OPTIONS_IN_VIEW = 30_000_000  # the most that dispatching one schedule may score


class Dispatches:
    """The schedules of a series of rules, valued by the product of their points with `weights`.

    The series ends after `most` rules, or once that `share` of the run has passed.
    """

    def __init__(
        self, worker: SteppingWorker[Any], weights: NDArray[Any], most: int, share: float
    ) -> None:
        self._worker = worker
        self._weights = weights
        self._most = most
        self._share = share
        self._tried: list[tuple[float, Particle]] = []
        self._least = np.inf

    def wants_more(self) -> bool:
        if not self._tried:
            return True
        return len(self._tried) < self._most and self._worker.budget.progress() < self._share

    def add(self, rule: ScoringRule) -> bool:
        """Dispatch and record the rule's schedule. Return whether it beats all before it."""
        worker = self._worker
        # A run's starting population is one schedule for each objective.
        is_start = worker.record.counts.iteration == 0
        steps = len(worker.instance.objectives) if is_start else worker.budget.moves_per_iteration
        particle = np.empty_like(worker.shop.job)
        point = dispatch_best_pair(
            worker.shop, worker.decoder, rule, particle, worker.record, steps
        )
        value = self._weights @ point
        is_best = value < self._least
        self._least = min(self._least, value)
        self._tried.append((value, particle))
        return is_best

    def best_first(self) -> list[Particle]:
        return [particle for _, particle in sorted(self._tried, key=lambda pair: pair[0])]


class RuleParameters(NamedTuple):
    """How much a rule for a real shop minds each feature. The defaults are tried first."""

    changeover: float = 0.6
    slow_machine: float = 1.5
    slack: float = 0.3
    slack_cap: float = 4.0  # in mean processing times
    lead_time: float = 1.8
    work_left: float = 0.5
    short_operation: float = 0.2

    def varied(self, rng: np.random.Generator) -> "RuleParameters":
        """Return a copy in which about half of the parameters are scaled at random."""
        exponents = 0.7 * rng.normal(size=len(self))
        is_varied = rng.random(len(self)) < 0.5
        factors = np.exp(np.where(is_varied, exponents, 0))
        return RuleParameters(*(factors * self))


def rule_for(weighting: Weighting, parameters: RuleParameters) -> ScoringRule:
    """Make a rule that favours the objectives as the weighting does."""
    shop = weighting.profile.shop
    terms = weighting.profile.terms
    time = weighting.profile.mean_time
    shares = weighting.shares
    by_due_date = shares["tardiness"] + shares["late_jobs"]
    timed = weighting.timed_share + shares["max_workload"] + 1e-4
    # What a tick of an objective that needs no times is worth, in ticks of delay.
    worth = {name: 0.3 * weight * time / timed for name, weight in weighting.per_tick.items()}
    strengths = Strengths(
        changeover=parameters.changeover * (1 + worth["changeover"]),
        extra_time=parameters.slow_machine * (1 + worth["total_workload"]),
        cost=parameters.slow_machine * worth["cost"],
        slack=parameters.slack * by_due_date,
        slack_cap=parameters.slack_cap * time,
        lead_time=parameters.lead_time,
    )
    _, work_left, due, weight = weighting.profile.outlook
    work_per_weight = time * np.log((work_left + 1) / (weight + 0.1))
    short_jobs_first = (by_due_date + shares["flow_time"]) * work_per_weight
    long_jobs_first = shares["makespan"] * work_left / 5
    bias = parameters.work_left * (short_jobs_first - long_jobs_first)
    bias += parameters.short_operation * timed * shop.quickest
    by_release = np.lexsort((due[shop.first_operation[:-1]], terms.release)).astype(np.uint32)
    return ScoringRule(strengths, bias, work_left, due, by_release, _jobs_in_view(shop))


class RandomRules:
    """Rules for the makespan of a plain shop, which differ in how they rank the jobs."""

    def __init__(self, shop: ShopArrays, outlook: Outlook, rng: np.random.Generator) -> None:
        self.shop = shop
        self.rng = rng
        self.work_left = outlook.work_left
        self.mean_time = float(shop.quickest.mean())
        step = np.arange(len(shop.job)) - shop.first_operation[shop.job]
        place_in_job = (step + 0.5) / np.diff(shop.first_operation)[shop.job]
        # By job, the work that comes early in it less the work that comes late.
        self.early_work = np.bincount(shop.job, shop.quickest * (1 - 2 * place_in_job))

    def draw(self) -> ScoringRule:
        shop = self.shop
        work, noise, slow, coin, damping, johnson = self.rng.random(6)
        by_job = self.rng.random(len(self.early_work))
        bias = noise * self.mean_time * by_job[shop.job] - 0.2 * work * self.work_left
        if coin < 0.5:  # as in Johnson's rule, a job whose work comes late goes early
            bias = damping * bias + 2 * johnson * self.early_work[shop.job]
        by_bias = np.argsort(bias[shop.first_operation[:-1]], kind="stable").astype(np.uint32)
        strengths = Strengths(extra_time=1 + 3 * slow)
        return ScoringRule(
            strengths,
            bias,
            self.work_left,
            np.zeros_like(self.work_left),
            by_bias,
            _jobs_in_view(shop),
        )


def _jobs_in_view(shop: ShopArrays) -> int:
    jobs = len(shop.first_operation) - 1
    return min(jobs, max(16, OPTIONS_IN_VIEW // len(shop.option_machine)))
