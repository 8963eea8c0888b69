"""Tables of each method's scores."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dipso_core.support import format_number
from pipeline.analysis.reference import Front
from pipeline.analysis.scores import best_values
from pipeline.analysis.statistics import proportion
from pipeline.analysis.study import Cell, Study

from .table import Table, in_words, listed, percent, symbol

_REFERENCES = {"proven": "the proven front", "given": "the given front", "pooled": "the pooled front of this sweep"}
_MEDIANS = "Each cell is the median over the runs, with the interquartile range in brackets."


def reference_note(study: Study) -> str:
    kinds = {kind: [case.label for case in study.cases if case.reference.kind == kind] for kind in _REFERENCES}
    note = f"Scored against {'; '.join(f'{_REFERENCES[kind]} on {listed(on)}' for kind, on in kinds.items() if on)}."
    if any(len(case.instance.objectives) == 1 for case in study.cases):
        note += " With one objective, the hypervolume ratio is (1 + the reference value) / (1 + the value)."
    return note


def summary(study: Study) -> Table:
    rows, records = [], []
    for cell in study.cells:
        runs, reference = len(cell.runs), cell.reference
        success, ratio = proportion(cell.successes, runs), reference.hypervolume_ratio(cell.front)
        share, best = reference.share_found(cell.front), _best(study, cell.front, cell.objectives)
        whole = f"{cell.successes}/{runs} ({success.low:.0%}–{success.high:.0%})"
        shown = ["–" if value is None else format_number(value) for value in best.values()]
        rows.append([cell.instance, cell.method, str(len(cell.front)), *shown, f"{ratio:.3f}", percent(share), whole])
        records.append(
            _names(cell)
            | {"points": len(cell.front), **best, "hypervolume_ratio": ratio, "share_found": share}
            | {"successes": cell.successes, "success_low": success.low, "success_high": success.high}
            | {"reference": reference.kind, "proven_runs": cell.proofs}
        )
    leading = ", ".join(map(in_words, study.leading_objectives))
    notes = [
        f"Points, best {leading}, hypervolume (HV) ratio and the share found "
        "are those of the pooled runs. Success: runs that found the whole reference front by themselves, "
        "with Wilson's 95% interval.",
        reference_note(study),
    ]
    for verb, proven in (("proved", True), ("did not prove", False)):
        exact = [c for c in study.cells if c.runs[0].algorithm == "exact" and bool(c.proofs) == proven]
        if exact:
            notes.append(f"Exact {verb} its front complete on {listed([cell.instance for cell in exact])}.")
    header = [
        "Instance",
        "Method",
        "Points",
        *map(_best_heading, study.leading_objectives),
        "HV ratio",
        "Found",
        "Success",
    ]
    return Table.plain("summary", "Summary", header, rows, notes, records)


def quality(study: Study) -> Table:
    columns = {
        "hypervolume_ratio": ("HV ratio", ".3f"),
        "igd_plus": ("IGD+", ".3f"),
        "epsilon": ("Epsilon", ".3f"),
        "share_found": ("Found", ".0%"),
        **{f"best_{name}": (_best_heading(name), ".10g") for name in study.leading_objectives},
    }
    scaled = "Objectives are scaled so that the reference front spans 0 to 1. Lower IGD+ and epsilon are better."
    return _medians(study, "quality", "Quality of a run", columns, [_MEDIANS, scaled, reference_note(study)])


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
    records = [
        {"run_id": run.id, "instance": cell.instance, "method": cell.method, "seed": run.seed}
        | scores._asdict()
        | _best(study, run.front, cell.objectives)
        | {"evaluations": run.evaluations, "seconds": run.seconds, "reference": cell.reference.kind}
        for cell in study.cells
        for run, scores in zip(cell.runs, cell.scores, strict=True)
    ]
    return Table("runs", "Each run's scores", [], records=records)


def missing_runs(study: Study) -> Table:
    rows = [
        [entry.instance, entry.method, str(entry.seed), study.sweep.failures.get(entry.run_id, "not run")]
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


def _medians(study: Study, name: str, title: str, columns: Mapping[str, tuple[str, str]], notes: list[str]) -> Table:
    rows, records = [], []
    for cell in study.cells:
        row, record = [cell.instance, cell.method], _names(cell)
        for score, (_, form) in columns.items():
            values = cell.values(score)
            quartiles: list[Any] = np.percentile(values, [25, 50, 75]).tolist() if values.size else [None] * 3
            record |= {f"{score}_{part}": value for part, value in zip(("q1", "median", "q3"), quartiles, strict=True)}
            low, median, high = quartiles
            spread = f" ({_as(form, high - low)})" if values.size > 1 else ""
            row.append("–" if median is None else _as(form, median) + spread)
        rows.append(row)
        records.append(record)
    return Table.plain(
        name, title, ["Instance", "Method", *(heading for heading, _ in columns.values())], rows, notes, records
    )
