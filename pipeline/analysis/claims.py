"""The paper's claims, each with an outcome under each reading, which follows from its 95% interval."""

from collections.abc import Callable, Iterator, Sequence
from operator import sub
from typing import NamedTuple

import numpy as np

from pipeline.store.run_file import Run

from .paper import INSTANCES, READINGS, paper_cases, reading_of
from .reference import covered
from .statistics import Estimate, contrast, proportion
from .study import Case, Cell, Study

MIN_RUNS = 5
HOLDS, EXCEEDED, SMALLER, NOT_SHOWN, FAILS = "holds", "exceeded", "smaller", "not shown", "fails"
TOO_FEW, TOO_SHORT = "too few runs", "runs too short"


class Finding(NamedTuple):
    """Under one reading."""

    measured: str
    outcome: str


Check = Callable[..., Finding]  # takes a list of cells for each algorithm


class Claim(NamedTuple):
    text: str
    figure: str  # the paper's
    algorithms: Sequence[str]
    instances: Sequence[str]
    check: Check
    iterations: int = 0  # that a run must pass for the claim to be able to fail


class Judgement(NamedTuple):
    claim: Claim
    findings: dict[str, Finding]  # by reading

    @property
    def outcome(self) -> str:
        """The most favourable one, as either reading may be the authors'. A claim fails only if it fails under all."""
        outcomes = {
            HOLDS if outcome == EXCEEDED else outcome for _, outcome in self.findings.values()
        }
        return next(
            outcome
            for outcome in (HOLDS, TOO_FEW, TOO_SHORT, SMALLER, NOT_SHOWN, FAILS)
            if outcome in outcomes
        )

    @property
    def verdict(self) -> str:
        """The outcome, with the readings that have it."""
        if self.outcome in (TOO_FEW, TOO_SHORT):
            return self.outcome
        alike = (HOLDS, EXCEEDED) if self.outcome == HOLDS else (self.outcome,)
        readings = [
            reading for reading, finding in self.findings.items() if finding.outcome in alike
        ]
        if len(readings) == len(READINGS):
            return _UNDER_BOTH[self.outcome]
        return f"{_UNDER_ONE[self.outcome]} under the {readings[0]} reading"


_UNDER_ONE = {
    HOLDS: "holds",
    SMALLER: "smaller than claimed",
    NOT_SHOWN: "not shown",
    FAILS: "not reproduced",
}
_UNDER_BOTH = {
    HOLDS: "holds under both readings",
    SMALLER: "smaller than claimed under both readings",
    NOT_SHOWN: "not shown under either reading",
    FAILS: "does not hold under either reading",
}


def judge(study: Study) -> Iterator[Judgement]:
    """Each claim, under the readings for which the study has all its instances, and one setting of each algorithm."""
    cases = paper_cases(study)
    for claim in CLAIMS:
        groups = {reading: _cells(claim, reading, study, cases) for reading in READINGS}
        if findings := {
            reading: _finding(claim, cells) for reading, cells in groups.items() if cells
        }:
            yield Judgement(claim, findings)


def _cells(claim: Claim, reading: str, study: Study, cases: dict[str, Case]) -> list[list[Cell]]:
    groups = []
    for algorithm in claim.algorithms:
        methods = [
            method
            for method in study.settings_of(algorithm)
            if reading_of(study.methods[method]) == reading
        ]
        if len(methods) != 1 or not all(
            name in cases and methods[0] in cases[name].cells for name in claim.instances
        ):
            return []
        groups.append([cases[name].cells[methods[0]] for name in claim.instances])
    return groups


def _finding(claim: Claim, groups: list[list[Cell]]) -> Finding:
    if min(len(cell.runs) for cells in groups for cell in cells) < MIN_RUNS:
        return Finding(f"needs {MIN_RUNS} runs an instance", TOO_FEW)
    if min(run.iterations for cell in groups[0] for run in cell.runs) <= claim.iterations:
        return Finding(f"needs over {claim.iterations} iterations", TOO_SHORT)
    return claim.check(*groups)


def _with_interval(estimate: Estimate, form: str) -> str:
    return f"{estimate.value:{form}} ({estimate.low:{form}} to {estimate.high:{form}})"


def _against(claimed: float, estimate: Estimate, if_less: str) -> str:
    if estimate.high < claimed:
        return if_less
    return EXCEEDED if estimate.low > claimed else HOLDS


def _share_of_runs(claimed: float, test: Callable[[Run], bool]) -> Check:
    def check(cells: list[Cell]) -> Finding:
        outcomes = [bool(test(run)) for cell in cells for run in cell.runs]
        if claimed == 1:
            return _every_run(sum(outcomes), len(outcomes))
        share = proportion(sum(outcomes), len(outcomes), "exact")
        return Finding(_with_interval(share, ".0%"), _against(claimed, share, FAILS))

    return check


def _every_run(count: int, runs: int) -> Finding:
    return Finding(f"{count} of {runs} runs", HOLDS if count == runs else FAILS)


def _more_distinct(claimed: float) -> Check:
    def check(first: list[Cell], second: list[Cell]) -> Finding:
        gain = contrast(
            _values(first, "distinct_share"),
            _values(second, "distinct_share"),
            lambda a, b: a / b - 1,
        )
        if gain.low > 0:
            return Finding(_with_interval(gain, "+.0%"), _against(claimed, gain, SMALLER))
        return Finding(_with_interval(gain, "+.0%"), FAILS if gain.high < claimed else NOT_SHOWN)

    return check


def _larger(name: str, form: str, unit: str) -> Check:
    def check(first: list[Cell], second: list[Cell]) -> Finding:
        lead = contrast(_values(first, name), _values(second, name), sub)
        outcome = HOLDS if lead.low > 0 else FAILS if lead.high < 0 else NOT_SHOWN
        return Finding(f"{_with_interval(lead, form)} {unit}", outcome)

    return check


def _rate_of_30_to_40(cells: list[Cell]) -> Finding:
    low, median, high = np.percentile(
        np.concatenate(_values(cells, "share_on_front")), [25, 50, 75]
    )
    return Finding(
        f"median {median:.0%} (quartiles {low:.0%} and {high:.0%})",
        HOLDS if 0.3 <= median <= 0.4 else FAILS,
    )


def _finds_whole_front(cells: list[Cell]) -> Finding:
    (cell,) = cells
    return _every_run(cell.successes, len(cell.runs))


def _values(cells: list[Cell], name: str) -> list[np.ndarray]:
    return [cell.values(name) for cell in cells]


def _converges_by(iteration: int) -> Callable[[Run], bool]:
    return lambda run: run.converged.iteration <= iteration


def _three_points_by_25(run: Run) -> bool:
    return (
        covered(run.front, run.history.points[run.history.discoveries["iteration"] <= 25]).sum()
        >= 3
    )


_SMALLEST = INSTANCES[:1]
_MORE_POINTS, _BETTER = (
    _larger("points", "+.2f", "points a run"),
    _larger("hypervolume_ratio", "+.3f", "in hypervolume ratio"),
)
CLAIMS = [
    Claim(
        "DX alone gives 50% more distinct particles than IPOX (8×8, 10×10)",
        "+50%",
        ["dx", "ipox"],
        INSTANCES[1::2],
        _more_distinct(0.5),
    ),
    Claim(
        "The mix gives 21% more distinct particles than IPOX",
        "+21%",
        ["ipox_dx", "ipox"],
        INSTANCES,
        _more_distinct(0.21),
    ),
    Claim(
        "95% of experiment 1's runs converge to one solution",
        "95%",
        ["ipox"],
        INSTANCES,
        _share_of_runs(0.95, lambda run: len(run.front) == 1),
    ),
    Claim(
        "Experiment 1's convergence rate is 30–40%",
        "30–40%",
        ["ipox"],
        INSTANCES,
        _rate_of_30_to_40,
    ),
    Claim(
        "70% of experiment 2's runs converge within 250 iterations",
        "70%",
        ["ipox_dx"],
        INSTANCES,
        _share_of_runs(0.7, _converges_by(250)),
        250,
    ),
    Claim(
        "78% of experiment 4's runs converge within 250 iterations",
        "78%",
        ["dipso"],
        INSTANCES,
        _share_of_runs(0.78, _converges_by(250)),
        250,
    ),
    Claim(
        "80% of experiment 2's 4×5 runs converge by iteration 25",
        "80%",
        ["ipox_dx"],
        _SMALLEST,
        _share_of_runs(0.8, _converges_by(25)),
        25,
    ),
    Claim(
        "Every 4×5 run of experiment 4 has three points by iteration 25",
        "all",
        ["dipso"],
        _SMALLEST,
        _share_of_runs(1, _three_points_by_25),
        25,
    ),
    Claim(
        "Every 4×5 run of experiment 4 finds all four points",
        "all",
        ["dipso"],
        _SMALLEST,
        _finds_whole_front,
    ),
    Claim(
        "A gbest set finds more solutions, with IPOX alone",
        "more",
        ["ipox_set", "ipox"],
        INSTANCES,
        _MORE_POINTS,
    ),
    Claim(
        "A gbest set finds more solutions, with both crossovers",
        "more",
        ["dipso", "ipox_dx"],
        INSTANCES,
        _MORE_POINTS,
    ),
    Claim(
        "DX improves on IPOX alone, with one gbest",
        "better",
        ["ipox_dx", "ipox"],
        INSTANCES,
        _BETTER,
    ),
    Claim(
        "DX improves on IPOX alone, with a gbest set",
        "better",
        ["dipso", "ipox_set"],
        INSTANCES,
        _BETTER,
    ),
]
