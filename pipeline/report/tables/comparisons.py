"""Tables that set methods against each other."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dipso_core.words import percent, plural
from pipeline.analysis import paper
from pipeline.analysis.comparisons import (
    ALSO_RANKED,
    MAX_METHODS_IN_ALL_PAIRS,
    MethodRank,
    PairTest,
    highest_ratio_first,
    mean_merits,
    mean_ratios,
    method_ranks,
    pair_tests,
    pairs,
)
from pipeline.analysis.statistics import friedman, mean_ranks
from pipeline.analysis.study import Cell, Study

from .table import Record, ReportTable

NO_DIFFERENCE = "no difference shown"
LEAST_SHOWN_P = 0.001
_HOW_TESTED = (
    "Two-sided Mann–Whitney permutation tests at the 5% level, with Holm's correction over each "
    "instance's pairs. A12 is the chance that a run of A has the larger value, so 0.5 is no effect."
)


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


def tests(study: Study) -> Iterator[ReportTable]:
    header = ["Instance", "A", "B", "A12", "p", "A is"]
    notes = [_HOW_TESTED, _which_pairs(study)]
    for score, tested in TESTED.items():
        records = [_test_record(pair, score) for pair in pair_tests(study, score)]
        if all(record["p_holm"] is None for record in records):
            continue
        rows = [
            [*_pair_row(record), f"{record['a12']:.2f}", _p_value(record["p_holm"]), record["a_is"]]
            for record in records
        ]
        yield ReportTable.plain(
            tested.table, f"Tests of {tested.subject}", header, rows, notes, records
        )


def _which_pairs(study: Study) -> str:
    if study.sweep.control:
        return "A is the control."
    if len(study.methods) <= MAX_METHODS_IN_ALL_PAIRS:
        return (
            "These are all pairs, so the correction may be stricter "
            "than in the comparison with one method."
        )
    return "A is each instance's best method by mean hypervolume ratio, chosen after the runs."


def _test_record(pair: PairTest, score: str) -> Record:
    return {
        **_pair_record(pair.first, pair.second),
        "a12": pair.test.a12,
        "p_holm": pair.test.p,
        "a_is": _outcome(pair, score),
    }


def _outcome(pair: PairTest, score: str) -> str:
    has_hypervolume = pair.first.has_hypervolume or pair.second.has_hypervolume
    if score == "hypervolume_ratio" and not has_hypervolume:
        return "0 in every run, like B"
    if pair.test.p is None:
        return "too few runs"
    if pair.test.direction == 0:
        return NO_DIFFERENCE
    return TESTED[score].larger if pair.test.direction > 0 else TESTED[score].smaller


def coverage(study: Study) -> Iterator[ReportTable]:
    records = [
        {**_pair_record(a, b), "a_covers_b": a.coverage(b), "b_covers_a": b.coverage(a)}
        for case in study.cases
        for a, b in pairs(case, study.sweep.control)
    ]
    if not records:
        return
    header = ["Instance", "A", "B", "C(A, B)", "C(B, A)"]
    rows = [
        [*_pair_row(record), percent(record["a_covers_b"]), percent(record["b_covers_a"])]
        for record in records
    ]
    note = (
        "C(A, B) is the share of the points of B's runs that a run of A equals or beats, "
        "averaged over A's runs."
    )
    yield ReportTable.plain("coverage", "Set coverage", header, rows, [note], records)


def ranks(study: Study) -> Iterator[ReportTable]:
    ratios = mean_ratios(study)
    if len(study.methods) < 2 or len(ratios) < 2:
        return
    ranked = sorted(method_ranks(study), key=lambda rank: rank.mean_rank)
    p = friedman(ratios)
    header = ["Method", "Mean rank", "Mean HV ratio"]
    rows = [[method, f"{rank:.2f}", f"{ratio:.3f}"] for method, rank, ratio in ranked]
    records = [{**rank._asdict(), "friedman_p": p} for rank in ranked]
    note = _ranked_by("hypervolume ratio", len(ratios), p)
    yield ReportTable.plain("ranks", "Friedman ranks", header, rows, [note], records)


def other_ranks(study: Study) -> Iterator[ReportTable]:
    header = ["Method", "Mean rank"]
    for measure in ALSO_RANKED:
        merits = mean_merits(study, measure)
        if len(study.methods) < 2 or len(merits) < 2:
            continue
        rank_of = dict(zip(study.methods, mean_ranks(merits), strict=True))
        ranked = sorted(rank_of.items(), key=lambda item: item[1])
        p = friedman(merits)
        rows = [[method, f"{rank:.2f}"] for method, rank in ranked]
        records = [
            {"method": method, "mean_rank": rank, "friedman_p": p} for method, rank in ranked
        ]
        title = f"Friedman ranks by {measure.words}"
        note = _ranked_by(measure.words, len(merits), p)
        yield ReportTable.plain(f"ranks_{measure.name}", title, header, rows, [note], records)


def _ranked_by(score: str, instances: int, p: float | None) -> str:
    ranking = f"Ranked by mean {score} on each of {plural(instances, 'instance')}; 1 is best."
    if p is None:
        return f"{ranking} Friedman's test needs three methods."
    relation = _p_value(p) if p < LEAST_SHOWN_P else f"= {_p_value(p)}"
    return f"{ranking} Friedman's test, by permutation: p {relation}."


def grid_search(study: Study) -> Iterator[ReportTable]:
    ranked = highest_ratio_first(study)
    if not ranked or not paper.is_grid_search(study):
        return
    records = [_setting_record(study, setting, ranked) for setting in ranked]
    header = ["Rank", "Setting", "Mean HV ratio", "Success", "Converged at", ""]
    rows = [
        [
            str(record["rank"]),
            record["method"],
            f"{record['mean_hypervolume_ratio']:.4f}",
            f"{record['successes']}/{record['runs']}",
            f"{record['convergence_evaluations']:,.0f}",
            "the paper's choice" if record["papers_choice"] else "",
        ]
        for record in records
    ]
    note = (
        "Success: runs that found the whole reference front. "
        "Converged at: the median number of evaluations."
    )
    yield ReportTable.plain(
        "grid", "Settings, ranked by hypervolume", header, rows, [note], records
    )


def _setting_record(study: Study, setting: MethodRank, all_settings: list[MethodRank]) -> Record:
    ratio = setting.mean_hypervolume_ratio
    better = [other for other in all_settings if other.mean_hypervolume_ratio > ratio]
    cells = study.cells_of(setting.method)
    evaluations = np.concatenate([cell.values("convergence_evaluations") for cell in cells])
    run = study.methods[setting.method]
    return {
        "rank": len(better) + 1,
        "method": setting.method,
        "mean_hypervolume_ratio": ratio,
        "successes": sum(cell.successes for cell in cells),
        "runs": sum(len(cell.runs) for cell in cells),
        "convergence_evaluations": float(np.median(evaluations)),
        "papers_choice": run.algorithm == "dipso" and paper.has_papers_parameters(run),
    }


def _pair_record(a: Cell, b: Cell) -> Record:
    return {"instance": a.instance, "a": a.method, "b": b.method}


def _pair_row(record: Record) -> list[str]:
    return [record["instance"], record["a"], record["b"]]


def _p_value(p: float | None) -> str:
    if p is None:
        return "–"
    return f"< {LEAST_SHOWN_P}" if p < LEAST_SHOWN_P else f"{p:.3f}"
