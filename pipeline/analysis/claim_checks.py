"""How a claim of the paper is measured. Its outcome follows from the measurement's 95% interval."""

from collections.abc import Callable
from operator import sub
from typing import NamedTuple

import numpy as np

from pipeline.store.run_file import Run

from .reference import covered
from .statistics import Estimate, Sample, contrast, proportion
from .study import Cell

HOLDS = "holds"
EXCEEDED = "exceeded"
SMALLER = "smaller"
NOT_SHOWN = "not shown"
FAILS = "fails"
TOO_FEW = "too few runs"
TOO_SHORT = "runs too short"


class Evidence(NamedTuple):
    """What was measured for a claim under one reading, and what follows from it."""

    measured: str
    outcome: str


# A check takes one list of cells for each algorithm that its claim names.
Check = Callable[..., Evidence]
Condition = Callable[[Run], bool]


def share_of_runs(claimed: float, condition: Condition) -> Check:
    def check(cells: list[Cell]) -> Evidence:
        share = proportion(*_count(cells, condition), "exact")
        outcome = _against_figure(claimed, share, if_less=FAILS)
        return Evidence(_with_interval(share, ".0%"), outcome)

    return check


def every_run(condition: Condition) -> Check:
    return lambda cells: _all_or_nothing(*_count(cells, condition))


def finds_whole_front(cells: list[Cell]) -> Evidence:
    (cell,) = cells
    return _all_or_nothing(cell.successes, len(cell.runs))


def more_distinct(claimed: float) -> Check:
    """Check that the first algorithm keeps this share more distinct particles than the second."""

    def check(first: list[Cell], second: list[Cell]) -> Evidence:
        samples = _samples(first, "distinct_share"), _samples(second, "distinct_share")
        gain = contrast(*samples, lambda a, b: a / b - 1)
        if gain.low > 0:
            outcome = _against_figure(claimed, gain, if_less=SMALLER)
        elif gain.high < claimed:
            outcome = FAILS
        else:
            outcome = NOT_SHOWN
        return Evidence(_with_interval(gain, "+.0%"), outcome)

    return check


def larger(score: str, form: str, unit: str) -> Check:
    """Check that the first algorithm has a larger mean score than the second."""

    def check(first: list[Cell], second: list[Cell]) -> Evidence:
        lead = contrast(_samples(first, score), _samples(second, score), sub)
        if lead.low > 0:
            outcome = HOLDS
        elif lead.high < 0:
            outcome = FAILS
        else:
            outcome = NOT_SHOWN
        return Evidence(f"{_with_interval(lead, form)} {unit}", outcome)

    return check


def rate_of_30_to_40(cells: list[Cell]) -> Evidence:
    """Check the paper's convergence rate: the share of the final population on the front."""
    rates = np.concatenate(_samples(cells, "share_on_front"))
    low, median, high = np.percentile(rates, [25, 50, 75])
    outcome = HOLDS if 0.3 <= median <= 0.4 else FAILS
    return Evidence(f"median {median:.0%} (quartiles {low:.0%} and {high:.0%})", outcome)


def has_one_point(run: Run) -> bool:
    return len(run.front) == 1


def converges_by(iteration: int) -> Condition:
    return lambda run: run.converged.iteration <= iteration


def has_three_points_by_25(run: Run) -> bool:
    is_early = run.history.discoveries["iteration"] <= 25
    return bool(covered(run.front, run.history.points[is_early]).sum() >= 3)


def _count(cells: list[Cell], condition: Condition) -> tuple[int, int]:
    """Count the runs that meet the condition, and all runs."""
    runs = [run for cell in cells for run in cell.runs]
    return sum(1 for run in runs if condition(run)), len(runs)


def _all_or_nothing(count: int, runs: int) -> Evidence:
    return Evidence(f"{count} of {runs} runs", HOLDS if count == runs else FAILS)


def _against_figure(claimed: float, estimate: Estimate, if_less: str) -> str:
    if estimate.high < claimed:
        return if_less
    return EXCEEDED if estimate.low > claimed else HOLDS


def _with_interval(estimate: Estimate, form: str) -> str:
    return f"{estimate.value:{form}} ({estimate.low:{form}} to {estimate.high:{form}})"


def _samples(cells: list[Cell], score: str) -> list[Sample]:
    return [cell.values(score) for cell in cells]
