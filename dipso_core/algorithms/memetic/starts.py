"""Starting schedules, from dispatching rules whose parameters are varied as they are tried."""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.dispatch import Rule, Strengths
from dipso_core.kernels.shop import Shop

from .directions import Direction

# Changeovers, slow machines, slack, its cap, lead time, work left, and short operations.
FIRST_STRENGTHS = np.array([0.6, 1.5, 0.3, 4.0, 1.8, 0.5, 0.2])
OPTIONS_IN_VIEW = 30_000_000  # that one schedule may weigh in all


def varied(strengths: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    return strengths * np.exp(
        0.7 * rng.normal(size=len(strengths)) * (rng.random(len(strengths)) < 0.5)
    )


def rule_for(direction: Direction, strengths: NDArray[np.float64]) -> Rule:
    changeover, slow, slack, slack_cap, lead_time, work, short = strengths
    shop, terms, time, shares = (
        direction.scale.shop,
        direction.scale.terms,
        direction.scale.time,
        direction.shares,
    )
    timed = direction.timed_share + shares["max_workload"] + 1e-4
    # What a tick of an objective that needs no times is worth, in ticks of delay.
    worth = {name: 0.3 * weight * time / timed for name, weight in direction.per_tick.items()}
    work_left = shop.rest_of_job(shop.quickest + terms.wait)
    weighted_shortest_first = time * np.log((work_left + 1) / (terms.weight[shop.job] + 0.1))
    bias = work * (
        (shares["tardiness"] + shares["flow_time"]) * weighted_shortest_first
        - shares["makespan"] * work_left / 5
    )
    bias += short * timed * shop.quickest
    return Rule(
        Strengths(
            changeover=changeover * (1 + worth["changeover"]),
            extra_time=slow * (1 + worth["total_workload"]),
            cost=slow * worth["cost"],
            slack=slack * shares["tardiness"],
            slack_cap=slack_cap * time,
            lead_time=lead_time,
            jobs_in_view=_jobs_in_view(shop),
        ),
        bias,
        work_left,
        np.lexsort((terms.due, terms.release)).astype(np.uint32),
    )


class RandomRules:
    """For the makespan of a plain shop: rules that differ in how they rank the jobs."""

    def __init__(self, shop: Shop, rng: np.random.Generator) -> None:
        self.shop, self.rng, self.work_left = shop, rng, shop.rest_of_job(shop.quickest)
        self.time, sizes = float(shop.quickest.mean()), np.diff(shop.first_operation)
        place = (np.arange(len(shop.job)) - shop.first_operation[shop.job] + 0.5) / sizes[shop.job]
        self.early_work = np.bincount(
            shop.job, shop.quickest * (1 - 2 * place)
        )  # of each job, less its late work

    def draw(self) -> Rule:
        shop, jobs = self.shop, len(self.early_work)
        work, noise, slow, coin, damping, johnson = self.rng.random(6)
        bias = noise * self.time * self.rng.random(jobs)[shop.job] - 0.2 * work * self.work_left
        if coin < 0.5:  # as in Johnson's rule, a job whose work comes late goes early
            bias = damping * bias + 2 * johnson * self.early_work[shop.job]
        unused = dict.fromkeys(("changeover", "cost", "slack", "slack_cap", "lead_time"), 0)
        strengths = Strengths(extra_time=1 + 3 * slow, jobs_in_view=_jobs_in_view(shop), **unused)
        return Rule(
            strengths,
            bias,
            self.work_left,
            np.argsort(bias[shop.first_operation[:-1]], kind="stable").astype(np.uint32),
        )


def _jobs_in_view(shop: Shop) -> int:
    return min(len(shop.first_operation) - 1, max(16, OPTIONS_IN_VIEW // len(shop.option_machine)))
