"""Each method's parameters, and what it spent."""

import json

from dipso_core.words import listed
from pipeline.analysis.budget import ITSELF, limits_in_words, spendings
from pipeline.analysis.study import Study
from pipeline.compose.sweep import settings_in_words

from .table import Table


def parameters(study: Study) -> Table:
    rows = [
        [method, run.algorithm, settings_in_words(run.parameters)]
        for method, run in study.methods.items()
    ]
    records = [
        {"method": method, "algorithm": run.algorithm, "parameters": json.dumps(run.parameters)}
        | {"source": run.versions.get("source")}
        for method, run in study.methods.items()
    ]
    return Table.plain(
        "parameters", "Parameters", ["Method", "Algorithm", "Parameters"], rows, [], records
    )


def budget(study: Study) -> Table:
    rows, records = [], []
    for spent in spendings(study):
        limits = limits_in_words(study.methods[spent.method].limits)
        counts = (
            f"{spent.runs:,}",
            f"{spent.iterations:,.0f}",
            f"{spent.evaluations:,.0f}",
            f"{spent.seconds:,.2f}",
        )
        rows.append([spent.method, limits, *counts, spent.ended_by])
        records.append(
            spent._asdict()
            | {"limits": limits, "evaluation": study.implementation(spent.method).evaluation}
        )
    notes = [
        "Iterations, evaluations and seconds are medians over a method's runs on all instances."
    ]
    if any(record["ended_by"] == ITSELF for record in records):
        notes.append("A run ends by itself when it has a proof, or nothing left to try.")
    if len(kinds := study.methods_by_evaluation()) > 1:
        notes.append(
            f"An evaluation is {'; '.join(f'{kind} in {listed(on)}' for kind, on in kinds.items())}."
        )
    header = ["Method", "Limit", "Runs", "Iterations", "Evaluations", "Seconds", "Ended by"]
    return Table.plain("budget", "What each method spent", header, rows, notes, records)
