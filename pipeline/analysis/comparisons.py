"""Methods against each other."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .statistics import Comparison, compare, mean_ranks
from .study import Case, Cell, Study

MAX_METHODS_IN_ALL_PAIRS = 6
# Ranked besides the hypervolume ratio, which is 0 for all fronts that are far from the reference: a name, and in words.
ALSO_RANKED = {"igd_plus": ("igd_plus", "IGD+"), "best_makespan": ("makespan", "makespan")}


class PairTest(NamedTuple):
    first: Cell
    second: Cell
    test: Comparison


class MethodRank(NamedTuple):
    method: str
    mean_rank: float
    mean_hypervolume_ratio: float


def pairs(case: Case, control: str | None) -> list[tuple[Cell, Cell]]:
    """A named control against each other method; or else all pairs of a few, and of many, the best against each."""
    if control in case.cells:
        return [
            (case.cells[control], cell) for method, cell in case.cells.items() if method != control
        ]
    if len(case.cells) <= MAX_METHODS_IN_ALL_PAIRS:
        return list(combinations(case.cells.values(), 2))
    best, *others = case.best_first()
    return [(best, other) for other in others]


def pair_tests(study: Study, score: str) -> list[PairTest]:
    """Each instance's pairs are one family of tests."""
    found = []
    for case in study.cases:
        scored = [
            (a, b)
            for a, b in pairs(case, study.sweep.control)
            if a.values(score).size and b.values(score).size
        ]
        tests = compare([(a.values(score), b.values(score)) for a, b in scored]) if scored else []
        found += [PairTest(a, b, test) for (a, b), test in zip(scored, tests, strict=True)]
    return found


def method_ranks(study: Study) -> list[MethodRank]:
    if not (means := mean_ratios(study)).size:
        return []
    return list(
        map(MethodRank, study.methods, mean_ranks(means), means.mean(axis=0).round(12).tolist())
    )


def mean_ratios(study: Study) -> NDArray[np.float64]:
    """Mean hypervolume ratios: one column a method, and one row for each instance that all of them ran."""
    shared = [case for case in study.cases if len(case.cells) == len(study.methods)]
    means = [
        [case.cells[method].values("hypervolume_ratio").mean() for method in study.methods]
        for case in shared
    ]
    return np.round(means, 12)


def mean_scores(study: Study, score: str) -> NDArray[np.float64]:
    """Likewise, on the instances that have that score, and negated, as it is one of which less is better."""
    shared = [case for case in study.cases if len(case.cells) == len(study.methods)]
    values = [[case.cells[method].values(score) for method in study.methods] for case in shared]
    return -np.round([[sample.mean() for sample in row] for row in values if row[0].size], 9)
