"""Tables of each method's scores."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dipso_core.internal import format_number
from dipso_core.words import in_words, listed, percent
from pipeline.analysis.reference import REFERENCE_POINT
from pipeline.analysis.run_records import run_records
from pipeline.analysis.scores import best_values
from pipeline.analysis.statistics import proportion
from pipeline.analysis.study import Cell, Study

from .table import Record, ReportTable, symbol

_REFERENCES = {
    "proven": "the proven front",
    "given": "the given front",
    "pooled": "the pooled front of all methods",
}
_MEDIANS = "Each cell is the median over the runs, with the interquartile range in brackets."


class _ScoreColumn(NamedTuple):
    score: str
    heading: str
    format: Callable[[float], str]


def reference_note(study: Study) -> str:
    by_kind: dict[str, list[str]] = {kind: [] for kind in _REFERENCES}
    for case in study.cases:
        by_kind[case.reference.kind].append(case.label)
    fronts = [
        f"{_REFERENCES[kind]} on {listed(labels)}" for kind, labels in by_kind.items() if labels
    ]
    note = f"Scored against {'; '.join(fronts)}."
    if replaced := [label for label in by_kind["proven"] if label in study.sweep.reference]:
        note += f" The proven front takes the place of the given one on {listed(replaced)}."
    return note


def hypervolume_note(study: Study) -> Iterator[str]:
    objective_counts = {len(case.instance.objectives) for case in study.cases}
    if objective_counts != {1}:
        takes_in_all = study.sweep.reference_point == "all_runs"
        worst = "the worst values of all runs" if takes_in_all else "that front's worst values"
        yield f"The reference point lies {REFERENCE_POINT - 1:.0%} of the range beyond {worst}."
    if 1 in objective_counts:
        yield (
            "With one objective, the hypervolume ratio is "
            "(1 + the reference value) / (1 + the value)."
        )


def summary(study: Study) -> ReportTable:
    leading = study.leading_objectives
    records = [_summary_record(cell, leading) for cell in study.cells]
    headings = [_best_heading(name) for name in leading]
    header = ["Instance", "Method", "Points", *headings, "Pooled HV ratio", "Found", "Success"]
    rows = [_summary_row(record, leading) for record in records]
    notes = [
        f"Points, best {', '.join(map(in_words, leading))}, hypervolume (HV) ratio and the share "
        "found are those of the union of a method's runs. Success: runs that found the whole "
        "reference front by themselves, with Wilson's 95% interval.",
        reference_note(study),
        *hypervolume_note(study),
        *_proof_notes(study),
    ]
    title = "Summary of each method's pooled runs"
    return ReportTable.plain("summary", title, header, rows, notes, records)


def _summary_record(cell: Cell, leading: Sequence[str]) -> Record:
    best = best_values(cell.front, cell.objectives)
    success = proportion(cell.successes, len(cell.runs))
    return {
        **_labels(cell),
        "points": len(cell.front),
        **{f"best_{name}": best.get(f"best_{name}") for name in leading},
        "hypervolume_ratio": cell.reference.hypervolume_ratio(cell.front),
        "share_found": cell.reference.share_found(cell.front),
        "successes": cell.successes,
        "success_low": success.low,
        "success_high": success.high,
        "reference": cell.reference.kind,
        "proven_runs": cell.proofs,
    }


def _summary_row(record: Record, leading: Sequence[str]) -> list[str]:
    best = [record[f"best_{name}"] for name in leading]
    interval = f"{record['success_low']:.0%}–{record['success_high']:.0%}"
    return [
        record["instance"],
        record["method"],
        str(record["points"]),
        *("–" if value is None else format_number(value) for value in best),
        f"{record['hypervolume_ratio']:.3f}",
        percent(record["share_found"]),
        f"{record['successes']}/{record['runs']} ({interval})",
    ]


def _proof_notes(study: Study) -> Iterator[str]:
    exact = [cell for cell in study.cells if cell.runs[0].algorithm == "exact"]
    if proven := [cell.instance for cell in exact if cell.proofs]:
        yield f"Exact proved its front complete on {listed(proven)}."
    if unproven := [cell.instance for cell in exact if not cell.proofs]:
        yield f"Exact did not prove its front complete on {listed(unproven)}."


def quality(study: Study) -> ReportTable:
    columns = [
        _ScoreColumn("hypervolume_ratio", "Median HV ratio", "{:.3f}".format),
        _ScoreColumn("igd_plus", "IGD+", "{:.3f}".format),
        _ScoreColumn("epsilon", "Epsilon", "{:.3f}".format),
        _ScoreColumn("share_found", "Found", percent),
    ]
    for name in study.leading_objectives:
        columns.append(_ScoreColumn(f"best_{name}", _best_heading(name), "{:.10g}".format))
    scaling = (
        "Objectives are scaled so that the reference front spans 0 to 1. "
        "Lower IGD+ and epsilon are better."
    )
    notes = [_MEDIANS, scaling, reference_note(study), *hypervolume_note(study)]
    return _medians(study, "quality", "Quality of a run", columns, notes)


def convergence(study: Study) -> ReportTable:
    columns = [
        _ScoreColumn("convergence_iteration", "Iteration", "{:,.0f}".format),
        _ScoreColumn("convergence_evaluations", "Evaluations", "{:,.0f}".format),
        _ScoreColumn("convergence_seconds", "Seconds", "{:.3f}".format),
        _ScoreColumn("distinct_share", "Distinct", percent),
        _ScoreColumn("share_on_front", "On front", percent),
    ]
    meaning = (
        "A run converges when it finds the last point of its final front. "
        "Distinct: the share of particles that differ, averaged over the iterations. "
        "On front: the share of the final population on the run's front."
    )
    return _medians(study, "convergence", "Convergence and diversity", columns, [_MEDIANS, meaning])


def each_run(study: Study) -> ReportTable:
    records = [record for _, record in run_records(study)]
    return ReportTable("runs", "Each run's scores", [], records=records)


def missing_runs(study: Study) -> ReportTable:
    causes = study.sweep.failures
    rows = [
        [entry.instance, entry.method, str(entry.seed), causes.get(entry.run_id, "not run")]
        for entry in study.missing
    ]
    return ReportTable.plain(
        "missing", "Missing runs", ["Instance", "Method", "Seed", "Cause"], rows
    )


def _best_heading(objective: str) -> str:
    return f"Best {symbol(objective)}"


def _labels(cell: Cell) -> Record:
    return {"instance": cell.instance, "method": cell.method, "runs": len(cell.runs)}


def _medians(
    study: Study, name: str, title: str, columns: Sequence[_ScoreColumn], notes: list[str]
) -> ReportTable:
    header = ["Instance", "Method", *(column.heading for column in columns)]
    rows = []
    records = []
    for cell in study.cells:
        row = [cell.instance, cell.method]
        record = _labels(cell)
        for column in columns:
            text, quartiles = _quartiles(cell, column)
            row.append(text)
            record |= quartiles
        rows.append(row)
        records.append(record)
    return ReportTable.plain(name, title, header, rows, notes, records)


def _quartiles(cell: Cell, column: _ScoreColumn) -> tuple[str, Record]:
    """Return a score's quartiles as they are shown, and as they are recorded."""
    keys = [f"{column.score}_{part}" for part in ("q1", "median", "q3")]
    values = cell.values(column.score)
    if not values.size:
        return "–", dict.fromkeys(keys)
    low, median, high = np.percentile(values, [25, 50, 75]).tolist()
    text = column.format(median)
    if values.size > 1:
        text += f" ({column.format(high - low)})"
    return text, dict(zip(keys, (low, median, high), strict=True))
