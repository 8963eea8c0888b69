"""Tables that set methods against each other."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dipso_core.words import percent, plural
from pipeline.analysis import paper
from pipeline.analysis.comparisons import (
    ALSO_RANKED,
    MAX_METHODS_IN_ALL_PAIRS,
    PairTest,
    mean_ratios,
    mean_scores,
    method_ranks,
    pair_tests,
    pairs,
)
from pipeline.analysis.statistics import friedman, mean_ranks
from pipeline.analysis.study import Cell, Study

from .table import Table


class TestedScore(NamedTuple):
    table: str
    subject: str
    larger: str  # the word for a method with larger values
    smaller: str


TESTED = {
    "hypervolume_ratio": TestedScore("tests_quality", "hypervolume ratio", "better", "worse"),
    "igd_plus": TestedScore("tests_igd_plus", "IGD+", "worse", "better"),
    "best_makespan": TestedScore("tests_makespan", "makespan", "worse", "better"),
    "distinct_share": TestedScore(
        "tests_diversity", "distinct particles", "more diverse", "less diverse"
    ),
    "convergence_evaluations": TestedScore(
        "tests_convergence", "evaluations to convergence", "later", "sooner"
    ),
}
NO_DIFFERENCE = "no difference shown"


def outcome(pair: PairTest, score: str) -> str:
    larger, smaller = TESTED[score].larger, TESTED[score].smaller
    if (
        score == "hypervolume_ratio"
        and not pair.first.values(score).any()
        and not pair.second.values(score).any()
    ):
        return "0 in every run, like B"
    return (
        "too few runs"
        if pair.test.p is None
        else {1: larger, -1: smaller, 0: NO_DIFFERENCE}[pair.test.direction]
    )


def tests(study: Study) -> Iterator[Table]:
    method = (
        "Two-sided Mann–Whitney permutation tests at the 5% level, with Holm's correction over each instance's pairs. "
        "A12 is the chance that a run of A has the larger value, so 0.5 is no effect."
    )
    notes = [method]
    if study.sweep.control:
        notes.append("A is the control.")
    elif len(study.methods) <= MAX_METHODS_IN_ALL_PAIRS:
        notes.append(
            "These are all pairs, so the correction may be stricter than in the comparison with one method."
        )
    else:
        notes.append(
            "A is each instance's best method by mean hypervolume ratio, chosen after the runs."
        )
    for score, (name, subject, *_) in TESTED.items():
        found = pair_tests(study, score)
        if any(pair.test.p is not None for pair in found):
            records: list[dict[str, Any]] = [
                _pair(pair.first, pair.second)
                | {"a12": pair.test.a12, "p_holm": pair.test.p, "a_is": outcome(pair, score)}
                for pair in found
            ]
            rows = [
                [r["instance"], r["a"], r["b"], f"{r['a12']:.2f}", _p(r["p_holm"]), r["a_is"]]
                for r in records
            ]
            yield Table.plain(
                name,
                f"Tests of {subject}",
                ["Instance", "A", "B", "A12", "p", "A is"],
                rows,
                notes,
                records,
            )


def coverage(study: Study) -> Iterator[Table]:
    records: list[dict[str, Any]] = [
        _pair(a, b) | {"a_covers_b": a.coverage(b), "b_covers_a": b.coverage(a)}
        for case in study.cases
        for a, b in pairs(case, study.sweep.control)
    ]
    rows = [
        [r["instance"], r["a"], r["b"], percent(r["a_covers_b"]), percent(r["b_covers_a"])]
        for r in records
    ]
    note = "C(A, B) is the share of the points of B's runs that a run of A equals or beats, averaged over A's runs."
    if records:
        yield Table.plain(
            "coverage",
            "Set coverage",
            ["Instance", "A", "B", "C(A, B)", "C(B, A)"],
            rows,
            [note],
            records,
        )


def ranks(study: Study) -> Iterator[Table]:
    table, means = method_ranks(study), mean_ratios(study)
    if len(table) > 1 and len(means) > 1:
        table.sort(key=lambda rank: rank.mean_rank)
        rows = [[method, f"{rank:.2f}", f"{ratio:.3f}"] for method, rank, ratio in table]
        p = friedman(means)
        records = [rank._asdict() | {"friedman_p": p} for rank in table]
        header, notes = (
            ["Method", "Mean rank", "Mean HV ratio"],
            [_ranked_by("hypervolume ratio", len(means), p)],
        )
        yield Table.plain("ranks", "Friedman ranks", header, rows, notes, records)


def other_ranks(study: Study) -> Iterator[Table]:
    for score, (name, words) in ALSO_RANKED.items():
        if len(study.methods) > 1 and len(means := mean_scores(study, score)) > 1:
            p, ranked = (
                friedman(means),
                sorted(zip(study.methods, mean_ranks(means), strict=True), key=lambda r: r[1]),
            )
            records = [
                {"method": method, "mean_rank": rank, "friedman_p": p} for method, rank in ranked
            ]
            rows, notes = (
                [[method, f"{rank:.2f}"] for method, rank in ranked],
                [_ranked_by(words, len(means), p)],
            )
            yield Table.plain(
                f"ranks_{name}",
                f"Friedman ranks by {words}",
                ["Method", "Mean rank"],
                rows,
                notes,
                records,
            )


def _ranked_by(score: str, instances: int, p: float | None) -> str:
    test = (
        " needs three methods"
        if p is None
        else f", by permutation: p {'= ' if p >= 0.001 else ''}{_p(p)}"
    )
    return f"Ranked by mean {score} on each of {plural(instances, 'instance')}; 1 is best. Friedman's test{test}."


def grid(study: Study) -> Iterator[Table]:
    table = sorted(method_ranks(study), key=lambda rank: -rank.mean_hypervolume_ratio)
    if not table or not paper.varies_settings(study):
        return
    records: list[dict[str, Any]] = []
    for method, _, ratio in table:
        cells = [cell for cell in study.cells if cell.method == method]
        run = study.methods[method]
        records.append(
            {
                "rank": 1 + sum(other.mean_hypervolume_ratio > ratio for other in table),
                "method": method,
            }
            | {"mean_hypervolume_ratio": ratio, "successes": sum(cell.successes for cell in cells)}
            | {"runs": sum(len(cell.runs) for cell in cells)}
            | {
                "convergence_evaluations": float(
                    np.median(np.concatenate([c.values("convergence_evaluations") for c in cells]))
                )
            }
            | {"papers_choice": run.algorithm == "dipso" and paper.has_papers_parameters(run)}
        )
    rows = [
        [
            str(rank),
            method,
            f"{ratio:.4f}",
            f"{successes}/{runs}",
            f"{evaluations:,.0f}",
            "the paper's choice" if chosen else "",
        ]
        for rank, method, ratio, successes, runs, evaluations, chosen in map(dict.values, records)
    ]
    header = ["Rank", "Setting", "Mean HV ratio", "Success", "Converged at", ""]
    note = "Success: runs that found the whole reference front. Converged at: the median number of evaluations."
    yield Table.plain("grid", "Settings, ranked by hypervolume", header, rows, [note], records)


def _pair(a: Cell, b: Cell) -> dict[str, Any]:
    return {"instance": a.instance, "a": a.method, "b": b.method}


def _p(p: float | None) -> str:
    return "–" if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}"
