"""Tests between pairs of methods, and the methods' ranks over all instances."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .standings import IGD_PLUS, Measure
from .statistics import Comparison, compare, mean_ranks
from .study import Case, Cell, Study

MAX_METHODS_IN_ALL_PAIRS = 6
# Methods are ranked by these too, as all fronts far from the reference have the hypervolume 0.
ALSO_RANKED = (IGD_PLUS, Measure.lowest("makespan"))


class PairTest(NamedTuple):
    first: Cell
    second: Cell
    test: Comparison


class MethodRank(NamedTuple):
    method: str
    mean_rank: float
    mean_hypervolume_ratio: float


def pairs(case: Case, control: str | None) -> list[tuple[Cell, Cell]]:
    """Choose the pairs of methods to compare on an instance.

    A named control is set against each other method. Without one, a few methods are compared in
    all pairs, and of many methods the best is set against each other one.
    """
    if control in case.cells:
        others = [cell for method, cell in case.cells.items() if method != control]
        return [(case.cells[control], other) for other in others]
    if len(case.cells) <= MAX_METHODS_IN_ALL_PAIRS:
        return list(combinations(case.cells.values(), 2))
    best, *others = case.best_first()
    return [(best, other) for other in others]


def pair_tests(study: Study, score: str) -> list[PairTest]:
    """Test the pairs that have the score. Those of one instance are one family of tests."""
    found = []
    for case in study.cases:
        samples = {method: cell.values(score) for method, cell in case.cells.items()}
        scored = [
            (a, b)
            for a, b in pairs(case, study.sweep.control)
            if samples[a.method].size and samples[b.method].size
        ]
        tests = compare([(samples[a.method], samples[b.method]) for a, b in scored])
        found += [PairTest(a, b, test) for (a, b), test in zip(scored, tests, strict=True)]
    return found


def method_ranks(study: Study) -> list[MethodRank]:
    """Rank the methods by hypervolume, and list them in the study's order."""
    ratios = mean_ratios(study)
    if not ratios.size:
        return []
    overall = ratios.mean(axis=0).round(12).tolist()
    rows = zip(study.methods, mean_ranks(ratios), overall, strict=True)
    return [MethodRank(*row) for row in rows]


def highest_ratio_first(study: Study) -> list[MethodRank]:
    return sorted(method_ranks(study), key=lambda rank: -rank.mean_hypervolume_ratio)


def mean_ratios(study: Study) -> NDArray[np.float64]:
    """Tabulate the mean hypervolume ratios, with a row an instance and a column a method."""
    return np.round(_means(study, "hypervolume_ratio"), 12)


def mean_merits(study: Study, measure: Measure) -> NDArray[np.float64]:
    """Tabulate a measure's means like `mean_ratios`, negated if less is better."""
    return measure.direction * np.round(_means(study, measure.score), 9)


def _means(study: Study, score: str) -> list[list[float]]:
    """Take only the instances that all methods ran, and that have the score."""
    rows = []
    for case in study.cases:
        if len(case.cells) < len(study.methods):
            continue
        samples = [case.cells[method].values(score) for method in study.methods]
        if samples[0].size:
            rows.append([sample.mean() for sample in samples])
    return rows
