"""Each method's mean on each instance, and how it stands against the control."""

from typing import NamedTuple

import numpy as np

from .statistics import Comparison, compare, mean_ranks
from .study import Case, Study

BETTER, SAME, WORSE = "+", "=", "−"
DIGITS = 9  # of a mean that count, so that the order of summation breaks no tie


class Measure(NamedTuple):
    score: str
    name: str  # in the names of files
    words: str
    direction: int  # 1 if more is better, and -1 if less is

    @classmethod
    def lowest(cls, objective: str) -> "Measure":
        return cls(f"best_{objective}", objective, objective.replace("_", " "), -1)


HYPERVOLUME = Measure("hypervolume_ratio", "hypervolume", "hypervolume ratio", 1)
IGD_PLUS = Measure("igd_plus", "igd_plus", "IGD+", -1)


class Standing(NamedTuple):
    mean: float
    sd: float | None  # of the sample; None for one run
    runs: int
    is_best: bool
    test: Comparison | None  # against the control
    sign: str  # empty where nothing could be tested


Row = dict[str, Standing]  # by method


def measures(study: Study) -> list[Measure]:
    objectives = list(study.leading_objectives)
    if any("makespan" in case.instance.objectives for case in study.cases):
        objectives.append("makespan")
    return [HYPERVOLUME, IGD_PLUS, *map(Measure.lowest, dict.fromkeys(objectives))]


def standings(case: Case, measure: Measure, control: str) -> Row:
    """The tests of one instance are one family. Empty if the instance lacks that measure."""
    samples = {
        method: values
        for method, cell in case.cells.items()
        if (values := cell.values(measure.score)).size
    }
    others = [method for method in samples if method != control] if control in samples else []
    pairs = [(samples[method].round(DIGITS), samples[control].round(DIGITS)) for method in others]
    tests = dict(zip(others, compare(pairs), strict=True)) if pairs else {}
    merits = {
        method: round(measure.direction * values.mean(), DIGITS)
        for method, values in samples.items()
    }
    return {
        method: Standing(
            float(values.mean()),
            float(values.std(ddof=1)) if values.size > 1 else None,
            values.size,
            len(samples) > 1 and merits[method] == max(merits.values()),
            tests.get(method),
            _sign(tests.get(method), measure),
        )
        for method, values in samples.items()
    }


def _sign(test: Comparison | None, measure: Measure) -> str:
    if test is None or test.p is None:
        return ""
    return {1: BETTER, 0: SAME, -1: WORSE}[test.direction * measure.direction]


def ranks_over(rows: list[Row], methods: list[str], measure: Measure) -> dict[str, float]:
    """Mean ranks over these instances, which all the methods have run."""
    merits = np.array(
        [[measure.direction * row[method].mean for method in methods] for row in rows]
    )
    return dict(zip(methods, mean_ranks(merits.round(DIGITS)), strict=True)) if rows else {}


def published_value(case: Case, method: str, measure: Measure) -> float | None:
    """A published front is scored like a run's. A best value serves its own objective alone."""
    rows, objectives = case.published.get(method, []), case.instance.objectives
    if measure.name in objectives:
        return min((row[measure.name] for row in rows if measure.name in row), default=None)
    front = np.array(
        [[row[name] for name in objectives] for row in rows if len(row) == len(objectives)]
    )
    if not len(front) or measure not in (HYPERVOLUME, IGD_PLUS):
        return None
    return (
        case.reference.hypervolume_ratio(front)
        if measure == HYPERVOLUME
        else case.reference.igd_plus(front)
    )
