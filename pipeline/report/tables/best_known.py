"""Makespans beside the best known ones."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from dipso_core.support import format_number
from dipso_core.words import listed
from pipeline.analysis.study import Study

from .table import Table


def impossible_results(study: Study) -> list[str]:
    return [
        f"{cell.method} has the makespan {format_number(best)} on {case.label}, "
        f"below the lower bound of {format_number(case.bounds.lower_bound)}"
        for case in study.cases
        for cell in case.cells.values()
        if case.bounds and (best := cell.values("best_makespan").min()) < case.bounds.lower_bound
    ]


def best_known(study: Study) -> Iterator[Table]:
    if not (records := _records(study)):
        return
    rows = [
        [
            *(
                r["instance"],
                format_number(r["best_known"]),
                r["method"],
                format_number(r["best"]),
                f"{r['mean']:.1f}",
            ),
            *(f"{r['best_gap']:.2f}", f"{r['mean_gap']:.2f}", r["remark"]),
        ]
        for r in records
    ]
    header = ["Instance", "Best known", "Method", "Best", "Mean", "Best gap, %", "Mean gap, %", ""]
    notes = [
        "The best and the mean of each run's lowest makespan, and how far they lie above the best known.",
        f"Best known values are as published, or proven: {'; '.join(dict.fromkeys(r['source'] for r in records))}.",
    ]
    if unknown := [case.label for case in study.cases if not case.bounds]:
        notes.append(f"No bound is bundled for {listed(unknown)}.")
    yield Table.plain(
        "best_known", "Makespans against the best known", header, rows, notes, records
    )
    yield _families(records)


def _records(study: Study) -> list[dict[str, Any]]:
    records = []
    for case in study.cases:
        if (bounds := case.bounds) is None:
            continue
        for cell in case.cells.values():
            best, mean = (
                float((makespans := cell.values("best_makespan")).min()),
                float(makespans.mean()),
            )
            remark = (
                "reached"
                if best == bounds.best_known
                else "lower: check it"
                if best < bounds.best_known
                else ""
            )
            records.append(
                {
                    "instance": case.label,
                    "method": cell.method,
                    "runs": len(cell.runs),
                    **bounds._asdict(),
                }
                | {
                    "best": best,
                    "mean": mean,
                    "best_gap": bounds.gap(best),
                    "mean_gap": bounds.gap(mean),
                }
                | {
                    "remark": "ERROR: below the lower bound"
                    if best < bounds.lower_bound
                    else remark
                }
            )
    return records


def _families(of_instances: list[dict[str, Any]]) -> Table:
    groups: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for record in of_instances:
        groups.setdefault((record["family"], record["method"]), []).append(record)
    for record in of_instances if len({family for family, _ in groups}) > 1 else ():
        groups.setdefault(("all", record["method"]), []).append(record)
    records: list[dict[str, Any]] = [
        {"family": family, "method": method, "instances": len(group)}
        | {gap: fmean(record[gap] for record in group) for gap in ("best_gap", "mean_gap")}
        | {
            "reached": sum(
                record["lower_bound"] <= record["best"] <= record["best_known"] for record in group
            )
        }
        for (family, method), group in groups.items()
    ]
    rows = [
        [
            r["family"],
            r["method"],
            f"{r['best_gap']:.2f}",
            f"{r['mean_gap']:.2f}",
            f"{r['reached']}/{r['instances']}",
        ]
        for r in records
    ]
    header = ["Family", "Method", "Best gap, %", "Mean gap, %", "Reached"]
    note = "Means over each family's instances. Reached: those on which a run has the best known makespan."
    return Table.plain(
        "best_known_families", "Gaps to the best known, by family", header, rows, [note], records
    )
