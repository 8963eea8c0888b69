"""Reads and writes a schedule as a table of job, operation, machine, start and end."""

from functools import cache
from pathlib import Path

from dipso_core.formats.options import ReadOptions
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.writing import to_csv
from dipso_core.model.instance import Instance
from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import Schedule, ScheduledOperation
from dipso_core.model.times import Time

from .matching import matchings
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
    rows = zip(jobs, instance.operation_names, machines, starts, ends, strict=True)
    return to_csv(COLUMNS, rows)


def read_schedule(
    path: Path, instance: Instance, options: ReadOptions, now: Time | None = None
) -> tuple[list[ScheduledOperation], list[str]]:
    """Return the file's entries and the rules that they break.

    Where its rows match the instance in several ways, the one that breaks the fewest is taken.
    """
    rows = read_rows(Source(path, options), instance)
    candidates = []
    for entries, unknown in matchings(rows, instance):
        faults = [_unknown_name(row, column) for row, column in unknown]
        faults += broken_rules(instance, entries, now)
        candidates.append((entries, faults))
    return min(candidates, key=lambda candidate: len(candidate[1]))


def _unknown_name(row: ScheduleRow, column: str) -> str:
    name = getattr(row, column)
    return f"unknown: {row.place} names the {column} {name!r}, which the instance does not have"
