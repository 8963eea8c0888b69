"""Makespans beside the best known ones."""

from collections.abc import Iterator
from statistics import fmean

from dipso_core.internal import format_number
from dipso_core.words import listed
from pipeline.analysis.best_known import BY_NAME, Bounds
from pipeline.analysis.study import Cell, Study

from .table import Record, ReportTable


def impossible_results(study: Study) -> Iterator[str]:
    """Name each result that lies below a lower bound."""
    for cell, bounds in _cells_with_bounds(study):
        best = cell.values("best_makespan").min()
        if best < bounds.lower_bound:
            doubt = ", or else the file is not that public shop" if BY_NAME in bounds.source else ""
            yield (
                f"{cell.method} has the makespan {format_number(best)} on {cell.instance}, "
                f"below the lower bound of {format_number(bounds.lower_bound)}{doubt}"
            )


def best_known(study: Study) -> Iterator[ReportTable]:
    records = [_record(cell, bounds) for cell, bounds in _cells_with_bounds(study)]
    if records:
        yield _by_instance(study, records)
        yield _by_family(records)


def _cells_with_bounds(study: Study) -> Iterator[tuple[Cell, Bounds]]:
    for case in study.cases:
        if case.bounds:
            for cell in case.cells.values():
                yield cell, case.bounds


def _record(cell: Cell, bounds: Bounds) -> Record:
    makespans = cell.values("best_makespan")
    best = float(makespans.min())
    mean = float(makespans.mean())
    return {
        "instance": cell.instance,
        "method": cell.method,
        "runs": len(cell.runs),
        **bounds._asdict(),
        "best": best,
        "mean": mean,
        "best_gap": bounds.gap(best),
        "mean_gap": bounds.gap(mean),
        "remark": _remark(best, bounds),
    }


def _remark(best: float, bounds: Bounds) -> str:
    if best < bounds.lower_bound:
        return "ERROR: below the lower bound"
    if best < bounds.best_known:
        return "lower: check it"
    return "reached" if best == bounds.best_known else ""


def _by_instance(study: Study, records: list[Record]) -> ReportTable:
    header = ["Instance", "Best known", "Method", "Best", "Mean", "Best gap, %", "Mean gap, %", ""]
    rows = [
        [
            record["instance"],
            format_number(record["best_known"]),
            record["method"],
            format_number(record["best"]),
            f"{record['mean']:.1f}",
            f"{record['best_gap']:.2f}",
            f"{record['mean_gap']:.2f}",
            record["remark"],
        ]
        for record in records
    ]
    sources = dict.fromkeys(record["source"] for record in records)
    notes = [
        "The best and the mean of each run's lowest makespan, "
        "and how far they lie above the best known.",
        f"Best known values are as published, or proven: {'; '.join(sources)}.",
        *_reservations(study),
    ]
    if unknown := [case.label for case in study.cases if not case.bounds]:
        notes.append(f"No bound is bundled for {listed(unknown)}.")
    title = "Makespans against the best known"
    return ReportTable.plain("best_known", title, header, rows, notes, records)


def _reservations(study: Study) -> Iterator[str]:
    bounds = {case.label: case.bounds for case in study.cases if case.bounds}
    if open_cases := [label for label in bounds if bounds[label].may_be_no_record]:
        yield (
            f"For {listed(open_cases)}, the value is the best of some limited runs. "
            "It is neither proven optimal nor a record, and better ones may have been published."
        )
    if named := [label for label in bounds if BY_NAME in bounds[label].source]:
        yield (
            f"Only the name, kind and number of operations of {listed(named)} are compared "
            "with the public shop's, so the value does not hold for an edited file."
        )


def _by_family(of_instances: list[Record]) -> ReportTable:
    groups: dict[tuple[str, str], list[Record]] = {}
    for record in of_instances:
        groups.setdefault((record["family"], record["method"]), []).append(record)
    if len({family for family, _ in groups}) > 1:
        for record in of_instances:
            groups.setdefault(("all", record["method"]), []).append(record)
    records = [_family_record(family, method, group) for (family, method), group in groups.items()]
    header = ["Family", "Method", "Best gap, %", "Mean gap, %", "Reached"]
    rows = [
        [
            record["family"],
            record["method"],
            f"{record['best_gap']:.2f}",
            f"{record['mean_gap']:.2f}",
            f"{record['reached']}/{record['instances']}",
        ]
        for record in records
    ]
    note = (
        "Means over each family's instances. "
        "Reached: those on which a run has the best known makespan."
    )
    title = "Gaps to the best known, by family"
    return ReportTable.plain("best_known_families", title, header, rows, [note], records)


def _family_record(family: str, method: str, of_instances: list[Record]) -> Record:
    reached = [
        record
        for record in of_instances
        if record["lower_bound"] <= record["best"] <= record["best_known"]
    ]
    return {
        "family": family,
        "method": method,
        "instances": len(of_instances),
        "best_gap": fmean(record["best_gap"] for record in of_instances),
        "mean_gap": fmean(record["mean_gap"] for record in of_instances),
        "reached": len(reached),
    }
