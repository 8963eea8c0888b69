"""Tables of each method's scores."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from dipso_core.support import format_number
from dipso_core.words import in_words, listed, percent
from pipeline.analysis.reference import CORNER, Front
from pipeline.analysis.run_records import run_records
from pipeline.analysis.scores import best_values
from pipeline.analysis.statistics import proportion
from pipeline.analysis.study import Cell, Study

from .table import Table, symbol

_REFERENCES = {
    "proven": "the proven front",
    "given": "the given front",
    "pooled": "the pooled front of all methods",
}
_MEDIANS = "Each cell is the median over the runs, with the interquartile range in brackets."


def reference_note(study: Study) -> str:
    kinds = {
        kind: [case.label for case in study.cases if case.reference.kind == kind]
        for kind in _REFERENCES
    }
    note = f"Scored against {'; '.join(f'{_REFERENCES[kind]} on {listed(on)}' for kind, on in kinds.items() if on)}."
    if replaced := [label for label in kinds["proven"] if label in study.sweep.reference]:
        note += f" The proven front takes the place of the given one on {listed(replaced)}."
    return note


def hypervolume_note(study: Study) -> Iterator[str]:
    counts = {len(case.instance.objectives) for case in study.cases}
    if counts != {1}:
        beyond = (
            "the worst values of all runs"
            if study.sweep.reference_point == "all_runs"
            else "that front's worst values"
        )
        yield f"The reference point lies {CORNER - 1:.0%} of the range beyond {beyond}."
    if 1 in counts:
        yield "With one objective, the hypervolume ratio is (1 + the reference value) / (1 + the value)."


def summary(study: Study) -> Table:
    rows, records = [], []
    for cell in study.cells:
        runs, reference = len(cell.runs), cell.reference
        success, ratio = proportion(cell.successes, runs), reference.hypervolume_ratio(cell.front)
        share, best = reference.share_found(cell.front), _best(study, cell.front, cell.objectives)
        whole = f"{cell.successes}/{runs} ({success.low:.0%}–{success.high:.0%})"
        shown = ["–" if value is None else format_number(value) for value in best.values()]
        rows.append(
            [
                cell.instance,
                cell.method,
                str(len(cell.front)),
                *shown,
                f"{ratio:.3f}",
                percent(share),
                whole,
            ]
        )
        records.append(
            _names(cell)
            | {"points": len(cell.front), **best, "hypervolume_ratio": ratio, "share_found": share}
            | {
                "successes": cell.successes,
                "success_low": success.low,
                "success_high": success.high,
            }
            | {"reference": reference.kind, "proven_runs": cell.proofs}
        )
    leading = ", ".join(map(in_words, study.leading_objectives))
    notes = [
        f"Points, best {leading}, hypervolume (HV) ratio and the share found "
        "are those of the union of a method's runs. Success: runs that found the whole reference front by themselves, "
        "with Wilson's 95% interval.",
        reference_note(study),
        *hypervolume_note(study),
    ]
    for verb, proven in (("proved", True), ("did not prove", False)):
        exact = [
            c for c in study.cells if c.runs[0].algorithm == "exact" and bool(c.proofs) == proven
        ]
        if exact:
            notes.append(
                f"Exact {verb} its front complete on {listed([cell.instance for cell in exact])}."
            )
    header = [
        "Instance",
        "Method",
        "Points",
        *map(_best_heading, study.leading_objectives),
        "Pooled HV ratio",
        "Found",
        "Success",
    ]
    return Table.plain(
        "summary", "Summary of each method's pooled runs", header, rows, notes, records
    )


def quality(study: Study) -> Table:
    columns = {
        "hypervolume_ratio": ("Median HV ratio", ".3f"),
        "igd_plus": ("IGD+", ".3f"),
        "epsilon": ("Epsilon", ".3f"),
        "share_found": ("Found", ".0%"),
        **{f"best_{name}": (_best_heading(name), ".10g") for name in study.leading_objectives},
    }
    scaled = "Objectives are scaled so that the reference front spans 0 to 1. Lower IGD+ and epsilon are better."
    notes = [_MEDIANS, scaled, reference_note(study), *hypervolume_note(study)]
    return _medians(study, "quality", "Quality of a run", columns, notes)


def convergence(study: Study) -> Table:
    columns = {
        "convergence_iteration": ("Iteration", ",.0f"),
        "convergence_evaluations": ("Evaluations", ",.0f"),
        "convergence_seconds": ("Seconds", ".3f"),
        "distinct_share": ("Distinct", ".0%"),
        "share_on_front": ("On front", ".0%"),
    }
    meaning = (
        "A run converges when it finds the last point of its final front. Distinct: the share of particles that "
        "differ, averaged over the iterations. On front: the share of the final population on the run's front."
    )
    return _medians(study, "convergence", "Convergence and diversity", columns, [_MEDIANS, meaning])


def each_run(study: Study) -> Table:
    return Table(
        "runs", "Each run's scores", [], records=[record for _, record in run_records(study)]
    )


def missing_runs(study: Study) -> Table:
    rows = [
        [
            entry.instance,
            entry.method,
            str(entry.seed),
            study.sweep.failures.get(entry.run_id, "not run"),
        ]
        for entry in study.missing
    ]
    return Table.plain("missing", "Missing runs", ["Instance", "Method", "Seed", "Cause"], rows)


def _best(study: Study, front: Front, objectives: Sequence[str]) -> dict[str, float | None]:
    best = best_values(front, objectives)
    return {f"best_{name}": best.get(f"best_{name}") for name in study.leading_objectives}


def _best_heading(objective: str) -> str:
    return f"Best {symbol(objective)}"


def _names(cell: Cell) -> dict[str, Any]:
    return {"instance": cell.instance, "method": cell.method, "runs": len(cell.runs)}


def _as(form: str, value: float) -> str:
    return percent(value) if form == ".0%" else format(value, form)


def _medians(
    study: Study, name: str, title: str, columns: Mapping[str, tuple[str, str]], notes: list[str]
) -> Table:
    rows, records = [], []
    for cell in study.cells:
        row, record = [cell.instance, cell.method], _names(cell)
        for score, (_, form) in columns.items():
            values = cell.values(score)
            quartiles: list[Any] = (
                np.percentile(values, [25, 50, 75]).tolist() if values.size else [None] * 3
            )
            record |= {
                f"{score}_{part}": value
                for part, value in zip(("q1", "median", "q3"), quartiles, strict=True)
            }
            low, median, high = quartiles
            spread = f" ({_as(form, high - low)})" if values.size > 1 else ""
            row.append("–" if median is None else _as(form, median) + spread)
        rows.append(row)
        records.append(record)
    return Table.plain(
        name,
        title,
        ["Instance", "Method", *(heading for heading, _ in columns.values())],
        rows,
        notes,
        records,
    )
