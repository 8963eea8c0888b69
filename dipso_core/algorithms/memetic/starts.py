"""Starting schedules, from a dispatching rule whose parameters are tuned to the shop as they are tried."""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.annealing.dispatch import Rule, Strengths

from .directions import Direction

# Changeovers, slow machines, slack, its cap, lead time, work left, and short operations.
FIRST_STRENGTHS = np.array([0.6, 1.5, 0.3, 4.0, 1.8, 0.5, 0.2])
OPTIONS_IN_VIEW = 30_000_000  # that one schedule may weigh in all


def varied(strengths: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    return strengths * np.exp(0.7 * rng.normal(size=len(strengths)) * (rng.random(len(strengths)) < 0.5))


def rule_for(direction: Direction, strengths: NDArray[np.float64]) -> Rule:
    changeover, slow, slack, slack_cap, lead_time, work, short = strengths
    shop, terms, time, shares = direction.scale.shop, direction.scale.terms, direction.scale.time, direction.shares
    timed = direction.timed_share + shares["max_workload"] + 1e-4
    # What a tick of an objective that needs no times is worth, in ticks of delay.
    worth = {name: 0.3 * weight * time / timed for name, weight in direction.per_tick.items()}
    work_left = shop.rest_of_job(shop.quickest + terms.wait)
    weighted_shortest_first = time * np.log((work_left + 1) / (terms.weight[shop.job] + 0.1))
    bias = work * (
        (shares["tardiness"] + shares["flow_time"]) * weighted_shortest_first - shares["makespan"] * work_left / 5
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
            jobs_in_view=min(len(terms.due), max(16, OPTIONS_IN_VIEW // len(shop.option_machine))),
        ),
        bias,
        work_left,
        np.lexsort((terms.due, terms.release)).astype(np.uint32),
    )
