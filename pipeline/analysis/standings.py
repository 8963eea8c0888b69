"""Each method's mean on each instance, and how it stands against the control."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from dipso_core.words import in_words

from .statistics import Comparison, Sample, compare, mean_ranks
from .study import Case, Study

BETTER = "+"
SAME = "="
WORSE = "−"
# Only so many decimals count, so that the order of summation breaks no tie.
DECIMALS = 9


class Measure(NamedTuple):
    """A score by which methods are compared."""

    score: str  # as `Cell.values` takes it
    name: str  # in the names of files
    words: str
    direction: int  # 1 if more is better, and -1 if less is

    @classmethod
    def lowest(cls, objective: str) -> "Measure":
        return cls(f"best_{objective}", objective, in_words(objective), -1)


HYPERVOLUME = Measure("hypervolume_ratio", "hypervolume", "hypervolume ratio", 1)
IGD_PLUS = Measure("igd_plus", "igd_plus", "IGD+", -1)
INDICATORS = (HYPERVOLUME, IGD_PLUS)  # the measures of a whole front


class Standing(NamedTuple):
    mean: float
    sd: float | None  # of the sample; None for one run
    runs: int
    is_best: bool
    test: Comparison | None  # against the control
    sign: str  # empty where nothing could be tested


Standings = dict[str, Standing]  # on one instance, by method


def measures(study: Study) -> list[Measure]:
    objectives = list(study.leading_objectives)
    has_makespan = any("makespan" in case.instance.objectives for case in study.cases)
    if has_makespan and "makespan" not in objectives:
        objectives.append("makespan")
    return [*INDICATORS, *map(Measure.lowest, objectives)]


def standings(case: Case, measure: Measure, control: str) -> Standings:
    """Compare the methods on an instance. The result is empty if it lacks the measure."""
    samples = {method: cell.values(measure.score) for method, cell in case.cells.items()}
    samples = {method: sample for method, sample in samples.items() if sample.size}
    tests = _tests_against(control, samples)
    merits = {
        method: round(measure.direction * sample.mean(), DECIMALS)
        for method, sample in samples.items()
    }
    return {
        method: Standing(
            mean=float(sample.mean()),
            sd=float(sample.std(ddof=1)) if sample.size > 1 else None,
            runs=sample.size,
            is_best=len(samples) > 1 and merits[method] == max(merits.values()),
            test=tests.get(method),
            sign=_sign(tests.get(method), measure),
        )
        for method, sample in samples.items()
    }


def _tests_against(control: str, samples: Mapping[str, Sample]) -> dict[str, Comparison]:
    """Test each other method against the control, as one family of tests."""
    if control not in samples:
        return {}
    rounded = {method: sample.round(DECIMALS) for method, sample in samples.items()}
    others = [method for method in samples if method != control]
    tests = compare([(rounded[method], rounded[control]) for method in others])
    return dict(zip(others, tests, strict=True))


def _sign(test: Comparison | None, measure: Measure) -> str:
    if test is None or test.p is None:
        return ""
    if test.direction == 0:
        return SAME
    return BETTER if test.direction == measure.direction else WORSE


def ranks_over(rows: list[Standings], methods: list[str], measure: Measure) -> dict[str, float]:
    """Return each method's mean rank over instances that all the methods ran."""
    means = np.array([[row[method].mean for method in methods] for row in rows])
    merits = (measure.direction * means).round(DECIMALS)
    return dict(zip(methods, mean_ranks(merits), strict=True))


def published_value(case: Case, method: str, measure: Measure) -> float | None:
    """Score a published front like a run's. A best value counts for its own objective alone."""
    rows = case.published.get(method, [])
    objectives = case.instance.objectives
    if measure.name in objectives:
        return min((row[measure.name] for row in rows if measure.name in row), default=None)
    points = [row for row in rows if len(row) == len(objectives)]
    if not points or measure not in INDICATORS:
        return None
    front = np.array([[point[name] for name in objectives] for point in points])
    if measure == HYPERVOLUME:
        return case.reference.hypervolume_ratio(front)
    return case.reference.igd_plus(front)
