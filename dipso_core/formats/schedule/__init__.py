"""Reads and writes a schedule as a table of job, operation, machine, start, end and resources."""

from functools import cache
from pathlib import Path

from dipso_core.formats.options import ReadOptions
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.writing import to_csv
from dipso_core.model.instance import Instance
from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import Schedule, ScheduledOperation

from .crews import HEADING, crew_cell
from .matching import matchings
from .records import RECORD, needs_records, record_cells
from .rows import COLUMNS, ScheduleRow, read_rows


def schedule_csv(instance: Instance, schedule: Schedule) -> bytes:
    """Return the schedule as CSV. Its times are ISO dates if the shop has a start."""
    jobs = [instance.job_names[job] for job in instance.job_of]
    machines = [instance.machine_names[machine] for machine in schedule.machine]
    starts = schedule.start.tolist()
    ends = schedule.end.tolist()
    if instance.clock:
        shown = cache(instance.shown)
        starts = list(map(shown, starts))
        ends = list(map(shown, ends))
    cells = jobs, instance.operation_names, machines, starts, ends
    columns = dict(zip(COLUMNS, cells, strict=True))
    if instance.resources:
        columns[HEADING] = [crew_cell(instance, crew) for crew in schedule.resources.tolist()]
    if needs_records(instance):
        columns[RECORD] = record_cells(instance, schedule)
    return to_csv(list(columns), zip(*columns.values(), strict=True))


def record_sheet(instance: Instance, schedule: Schedule) -> list[tuple[str, str, str]]:
    """Return the rows of a workbook's hidden sheet RECORD, which has no header."""
    jobs = [instance.job_names[job] for job in instance.job_of]
    cells = record_cells(instance, schedule)
    return list(zip(jobs, instance.operation_names, cells, strict=True))


def read_schedule(
    path: Path, instance: Instance, options: ReadOptions
) -> tuple[list[ScheduledOperation], list[str]]:
    """Return the file's entries and the rules that they break.

    Where its rows match the instance in several ways, the one that breaks the fewest is taken.
    """
    rows = read_rows(Source(path, options), instance)
    candidates = []
    for entries, unknown, _ in matchings(rows, instance):
        faults = [_unknown_name(row, column) for row, column in unknown]
        faults += broken_rules(instance, entries)
        if all(row.resources is None for row in rows):
            faults = _without_resources(faults)
        candidates.append((entries, faults))
    return min(candidates, key=lambda candidate: len(candidate[1]))


def _without_resources(faults: list[str]) -> list[str]:
    """Say once that the column is missing, in place of a fault for each need that is not met."""
    others = [fault for fault in faults if not fault.startswith("needs:")]
    if len(others) == len(faults):
        return faults
    cause = f"the file has no column {HEADING!r} for the workers and tools of each operation"
    return [f"missing: {cause}", *others]


def _unknown_name(row: ScheduleRow, column: str) -> str:
    name = row.resources[0] if column == "resource" and row.resources else getattr(row, column)
    fault = f"unknown: {row.place} names the {column} {name!r}, which the instance does not have"
    if column == "resource" and "," in name:
        fault += ". Put a semicolon between names, not a comma"
    return fault
