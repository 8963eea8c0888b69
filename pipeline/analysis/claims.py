"""The paper's claims, and the verdict on each over the readings of the paper."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import claim_checks as checks
from .claim_checks import EXCEEDED, FAILS, HOLDS, NOT_SHOWN, SMALLER, TOO_FEW, TOO_SHORT, Evidence
from .paper import INSTANCES, READINGS, paper_cases, reading_of
from .study import Case, Cell, Study

MIN_RUNS = 5
_MOST_FAVOURABLE_FIRST = (HOLDS, TOO_FEW, TOO_SHORT, SMALLER, NOT_SHOWN, FAILS)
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


class Claim(NamedTuple):
    text: str
    figure: str  # as the paper gives it
    algorithms: Sequence[str]
    instances: Sequence[str]
    check: checks.Check
    iterations: int = 0  # Runs must be longer than this, or the claim could not fail.


class Judgement(NamedTuple):
    claim: Claim
    evidence: dict[str, Evidence]  # by reading

    @property
    def outcome(self) -> str:
        """The most favourable outcome, as either reading may be the authors'.

        So a claim fails only if it fails under every reading.
        """
        return min(self._outcomes().values(), key=_MOST_FAVOURABLE_FIRST.index)

    @property
    def verdict(self) -> str:
        """The outcome in words, with the readings that have it."""
        best = self.outcome
        if best in (TOO_FEW, TOO_SHORT):
            return best
        readings = [reading for reading, outcome in self._outcomes().items() if outcome == best]
        if len(readings) == len(READINGS):
            return _UNDER_BOTH[best]
        return f"{_UNDER_ONE[best]} under the {readings[0]} reading"

    def _outcomes(self) -> dict[str, str]:
        """Map each reading to its outcome. A figure that is exceeded counts as holding."""
        return {
            reading: HOLDS if evidence.outcome == EXCEEDED else evidence.outcome
            for reading, evidence in self.evidence.items()
        }


def judge(study: Study) -> Iterator[Judgement]:
    """Judge each claim, under the readings for which the study has the runs."""
    cases = paper_cases(study)
    for claim in CLAIMS:
        evidence = {}
        for reading in READINGS:
            if groups := _cells_by_algorithm(claim, reading, study, cases):
                evidence[reading] = _evidence(claim, groups)
        if evidence:
            yield Judgement(claim, evidence)


def _cells_by_algorithm(
    claim: Claim, reading: str, study: Study, cases: dict[str, Case]
) -> list[list[Cell]]:
    """Return no cells unless each algorithm has just one setting, run on all the instances."""
    groups = []
    for algorithm in claim.algorithms:
        methods = study.methods_of(algorithm)
        methods = [method for method in methods if reading_of(study.methods[method]) == reading]
        if len(methods) != 1:
            return []
        (method,) = methods
        if not all(name in cases and method in cases[name].cells for name in claim.instances):
            return []
        groups.append([cases[name].cells[method] for name in claim.instances])
    return groups


def _evidence(claim: Claim, groups: list[list[Cell]]) -> Evidence:
    fewest_runs = min(len(cell.runs) for cells in groups for cell in cells)
    if fewest_runs < MIN_RUNS:
        return Evidence(f"needs {MIN_RUNS} runs an instance", TOO_FEW)
    fewest_iterations = min(run.iterations for cell in groups[0] for run in cell.runs)
    if fewest_iterations <= claim.iterations:
        return Evidence(f"needs over {claim.iterations} iterations", TOO_SHORT)
    return claim.check(*groups)


_MORE_POINTS = checks.larger("points", "+.2f", "points a run")
_BETTER = checks.larger("hypervolume_ratio", "+.3f", "in hypervolume ratio")
CLAIMS = [
    Claim(
        "DX alone gives 50% more distinct particles than IPOX (8×8, 10×10)",
        figure="+50%",
        algorithms=["dx", "ipox"],
        instances=["kacem_8x8", "kacem_10x10"],
        check=checks.more_distinct(0.5),
    ),
    Claim(
        "The mix gives 21% more distinct particles than IPOX",
        figure="+21%",
        algorithms=["ipox_dx", "ipox"],
        instances=INSTANCES,
        check=checks.more_distinct(0.21),
    ),
    Claim(
        "95% of experiment 1's runs converge to one solution",
        figure="95%",
        algorithms=["ipox"],
        instances=INSTANCES,
        check=checks.share_of_runs(0.95, checks.has_one_point),
    ),
    Claim(
        "Experiment 1's convergence rate is 30–40%",
        figure="30–40%",
        algorithms=["ipox"],
        instances=INSTANCES,
        check=checks.rate_of_30_to_40,
    ),
    Claim(
        "70% of experiment 2's runs converge within 250 iterations",
        figure="70%",
        algorithms=["ipox_dx"],
        instances=INSTANCES,
        check=checks.share_of_runs(0.7, checks.converges_by(250)),
        iterations=250,
    ),
    Claim(
        "78% of experiment 4's runs converge within 250 iterations",
        figure="78%",
        algorithms=["dipso"],
        instances=INSTANCES,
        check=checks.share_of_runs(0.78, checks.converges_by(250)),
        iterations=250,
    ),
    Claim(
        "80% of experiment 2's 4×5 runs converge by iteration 25",
        figure="80%",
        algorithms=["ipox_dx"],
        instances=["kacem_4x5"],
        check=checks.share_of_runs(0.8, checks.converges_by(25)),
        iterations=25,
    ),
    Claim(
        "Every 4×5 run of experiment 4 has three points by iteration 25",
        figure="all",
        algorithms=["dipso"],
        instances=["kacem_4x5"],
        check=checks.every_run(checks.has_three_points_by_25),
        iterations=25,
    ),
    Claim(
        "Every 4×5 run of experiment 4 finds all four points",
        figure="all",
        algorithms=["dipso"],
        instances=["kacem_4x5"],
        check=checks.finds_whole_front,
    ),
    Claim(
        "A gbest set finds more solutions, with IPOX alone",
        figure="more",
        algorithms=["ipox_set", "ipox"],
        instances=INSTANCES,
        check=_MORE_POINTS,
    ),
    Claim(
        "A gbest set finds more solutions, with both crossovers",
        figure="more",
        algorithms=["dipso", "ipox_dx"],
        instances=INSTANCES,
        check=_MORE_POINTS,
    ),
    Claim(
        "DX improves on IPOX alone, with one gbest",
        figure="better",
        algorithms=["ipox_dx", "ipox"],
        instances=INSTANCES,
        check=_BETTER,
    ),
    Claim(
        "DX improves on IPOX alone, with a gbest set",
        figure="better",
        algorithms=["dipso", "ipox_set"],
        instances=INSTANCES,
        check=_BETTER,
    ),
]
