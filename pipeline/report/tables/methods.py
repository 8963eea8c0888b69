"""Each method's parameters, and what it spent."""

import json

from dipso_core.words import listed
from pipeline.analysis.budget import ITSELF, limits_in_words, spendings
from pipeline.analysis.study import Study
from pipeline.compose.sweep import settings_in_words

from .table import ReportTable


def parameters(study: Study) -> ReportTable:
    header = ["Method", "Algorithm", "Parameters"]
    rows = [
        [method, run.algorithm, settings_in_words(run.parameters)]
        for method, run in study.methods.items()
    ]
    records = [
        {
            "method": method,
            "algorithm": run.algorithm,
            "parameters": json.dumps(run.parameters),
            "source": run.versions.get("source"),
        }
        for method, run in study.methods.items()
    ]
    return ReportTable.plain("parameters", "Parameters", header, rows, records=records)


def budget(study: Study) -> ReportTable:
    records = [
        {
            **spent._asdict(),
            "limits": limits_in_words(study.methods[spent.method].limits),
            "evaluation": study.implementation(spent.method).evaluation,
        }
        for spent in spendings(study)
    ]
    header = ["Method", "Limit", "Runs", "Iterations", "Evaluations", "Seconds", "Ended by"]
    rows = [
        [
            record["method"],
            record["limits"],
            f"{record['runs']:,}",
            f"{record['iterations']:,.0f}",
            f"{record['evaluations']:,.0f}",
            f"{record['seconds']:,.2f}",
            record["ended_by"],
        ]
        for record in records
    ]
    notes = [
        "Iterations, evaluations and seconds are medians over a method's runs on all instances."
    ]
    if any(record["ended_by"] == ITSELF for record in records):
        notes.append("A run ends by itself when it has a proof, or stops before any limit.")
    by_kind = study.methods_by_evaluation()
    if len(by_kind) > 1:
        kinds = [f"{kind} in {listed(methods)}" for kind, methods in by_kind.items()]
        notes.append(f"An evaluation is {'; '.join(kinds)}.")
    return ReportTable.plain("budget", "What each method spent", header, rows, notes, records)
