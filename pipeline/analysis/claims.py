"""The paper's claims, each with a measurement and a verdict that follows from its 95% interval."""

from collections.abc import Callable, Iterator, Sequence
from operator import sub
from typing import NamedTuple

import numpy as np

from pipeline.store.run_file import Run

from .paper import INSTANCES, VARIANTS, paper_cases
from .reference import covered
from .statistics import Estimate, contrast, proportion
from .study import Cell, Study

MIN_RUNS = 5
HOLDS, EXCEEDED, SMALLER, NOT_SHOWN, FAILS = (
    "holds",
    "holds, and more",
    "does not hold: smaller",
    "not shown",
    "does not hold",
)
TOO_FEW, TOO_SHORT = "too few runs", "runs too short"

Finding = tuple[str, str]  # what was measured, and the verdict
Check = Callable[..., Finding]  # takes a list of cells for each algorithm


class Claim(NamedTuple):
    text: str
    algorithms: Sequence[str]
    instances: Sequence[str]
    check: Check
    iterations: int = 0  # that a run must pass for the claim to be able to fail


def judge(study: Study) -> Iterator[tuple[Claim, str, str]]:
    """Those claims for which the study has all the instances, and one setting of each algorithm."""
    cases = paper_cases(study)
    methods = {name: settings[0] for name in VARIANTS if len(settings := study.settings_of(name)) == 1}
    for claim in CLAIMS:
        try:
            groups = [
                [cases[name].cells[methods[algorithm]] for name in claim.instances] for algorithm in claim.algorithms
            ]
        except KeyError:
            continue
        if min(len(cell.runs) for cells in groups for cell in cells) < MIN_RUNS:
            yield claim, f"needs {MIN_RUNS} runs an instance", TOO_FEW
        elif min(run.iterations for cell in groups[0] for run in cell.runs) <= claim.iterations:
            yield claim, f"needs over {claim.iterations} iterations", TOO_SHORT
        else:
            yield claim, *claim.check(*groups)


def _with_interval(estimate: Estimate, form: str) -> str:
    return f"{estimate.value:{form}} ({estimate.low:{form}} to {estimate.high:{form}})"


def _share_of_runs(claimed: float, test: Callable[[Run], bool]) -> Check:
    def check(cells: list[Cell]) -> Finding:
        outcomes = [bool(test(run)) for cell in cells for run in cell.runs]
        if claimed == 1:
            return f"{sum(outcomes)} of {len(outcomes)} runs", HOLDS if all(outcomes) else FAILS
        share = proportion(sum(outcomes), len(outcomes), "exact")
        return _with_interval(
            share, ".0%"
        ), FAILS if share.high < claimed else EXCEEDED if share.low > claimed else HOLDS

    return check


def _more_distinct(claimed: float) -> Check:
    def check(first: list[Cell], second: list[Cell]) -> Finding:
        gain = contrast(_values(first, "distinct_share"), _values(second, "distinct_share"), lambda a, b: a / b - 1)
        if gain.low > 0:
            return _with_interval(
                gain, "+.0%"
            ), SMALLER if gain.high < claimed else EXCEEDED if gain.low > claimed else HOLDS
        return _with_interval(gain, "+.0%"), FAILS if gain.high < claimed else NOT_SHOWN

    return check


def _larger(name: str, form: str, unit: str) -> Check:
    def check(first: list[Cell], second: list[Cell]) -> Finding:
        lead = contrast(_values(first, name), _values(second, name), sub)
        return f"{_with_interval(lead, form)} {unit}", HOLDS if lead.low > 0 else FAILS if lead.high < 0 else NOT_SHOWN

    return check


def _rate_of_30_to_40(cells: list[Cell]) -> Finding:
    low, median, high = np.percentile(np.concatenate(_values(cells, "share_on_front")), [25, 50, 75])
    return f"median {median:.0%} (quartiles {low:.0%} and {high:.0%})", HOLDS if 0.3 <= median <= 0.4 else FAILS


def _finds_whole_front(cells: list[Cell]) -> Finding:
    (cell,) = cells
    return f"{cell.successes} of {len(cell.runs)} runs", HOLDS if cell.successes == len(cell.runs) else FAILS


def _values(cells: list[Cell], name: str) -> list[np.ndarray]:
    return [cell.values(name) for cell in cells]


def _converges_by(iteration: int) -> Callable[[Run], bool]:
    return lambda run: run.converged.iteration <= iteration


def _three_points_by_25(run: Run) -> bool:
    return covered(run.front, run.history.points[run.history.discoveries["iteration"] <= 25]).sum() >= 3


_SMALLEST = INSTANCES[:1]
_MORE_POINTS, _BETTER = (
    _larger("points", "+.2f", "points a run"),
    _larger("hypervolume_ratio", "+.3f", "in hypervolume ratio"),
)
CLAIMS = [
    Claim(
        "DX alone gives 50% more distinct particles than IPOX (8×8, 10×10)",
        ["dx", "ipox"],
        INSTANCES[1::2],
        _more_distinct(0.5),
    ),
    Claim("The mix gives 21% more distinct particles than IPOX", ["ipox_dx", "ipox"], INSTANCES, _more_distinct(0.21)),
    Claim(
        "95% of experiment 1's runs converge to one solution",
        ["ipox"],
        INSTANCES,
        _share_of_runs(0.95, lambda run: len(run.front) == 1),
    ),
    Claim("Experiment 1's convergence rate is 30–40%", ["ipox"], INSTANCES, _rate_of_30_to_40),
    Claim(
        "70% of experiment 2's runs converge within 250 iterations",
        ["ipox_dx"],
        INSTANCES,
        _share_of_runs(0.7, _converges_by(250)),
        250,
    ),
    Claim(
        "78% of experiment 4's runs converge within 250 iterations",
        ["dipso"],
        INSTANCES,
        _share_of_runs(0.78, _converges_by(250)),
        250,
    ),
    Claim(
        "80% of experiment 2's 4×5 runs converge by iteration 25",
        ["ipox_dx"],
        _SMALLEST,
        _share_of_runs(0.8, _converges_by(25)),
        25,
    ),
    Claim(
        "Every 4×5 run of experiment 4 has three points by iteration 25",
        ["dipso"],
        _SMALLEST,
        _share_of_runs(1, _three_points_by_25),
        25,
    ),
    Claim("Every 4×5 run of experiment 4 finds all four points", ["dipso"], _SMALLEST, _finds_whole_front),
    Claim("A gbest set finds more solutions, with IPOX alone", ["ipox_set", "ipox"], INSTANCES, _MORE_POINTS),
    Claim("A gbest set finds more solutions, with both crossovers", ["dipso", "ipox_dx"], INSTANCES, _MORE_POINTS),
    Claim("DX improves on IPOX alone, with one gbest", ["ipox_dx", "ipox"], INSTANCES, _BETTER),
    Claim("DX improves on IPOX alone, with a gbest set", ["dipso", "ipox_set"], INSTANCES, _BETTER),
]
