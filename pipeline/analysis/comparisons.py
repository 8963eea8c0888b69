"""Methods against each other."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from .statistics import Comparison, compare, friedman
from .study import Case, Cell, Study

MAX_METHODS_IN_ALL_PAIRS = 6


class PairTest(NamedTuple):
    first: Cell
    second: Cell
    test: Comparison


class MethodRank(NamedTuple):
    method: str
    mean_rank: float
    mean_hypervolume_ratio: float


class Ranks(NamedTuple):
    ranks: list[MethodRank]
    instances: int  # that every method ran
    friedman_p: float | None


def pairs(case: Case) -> list[tuple[Cell, Cell]]:
    """All pairs of a few methods; of many, the best against each other one."""
    if len(case.cells) <= MAX_METHODS_IN_ALL_PAIRS:
        return list(combinations(case.cells.values(), 2))
    best, *others = case.best_first()
    return [(best, other) for other in others]


def pair_tests(study: Study, score: str) -> list[PairTest]:
    """Each instance's pairs are one family of tests."""
    found = []
    for case in study.cases:
        scored = [(a, b) for a, b in pairs(case) if a.values(score).size and b.values(score).size]
        tests = compare([(a.values(score), b.values(score)) for a, b in scored]) if scored else []
        found += [PairTest(a, b, test) for (a, b), test in zip(scored, tests, strict=True)]
    return found


def method_ranks(study: Study) -> Ranks:
    """By mean hypervolume ratio on the instances that every method ran."""
    shared = [case for case in study.cases if len(case.cells) == len(study.methods)]
    if not shared:
        return Ranks([], 0, None)
    means = np.array([[case.cells[m].values("hypervolume_ratio").mean() for m in study.methods] for case in shared])
    ranks, p = friedman(means.round(12))
    return Ranks(list(map(MethodRank, study.methods, ranks, means.mean(axis=0).round(12).tolist())), len(shared), p)
