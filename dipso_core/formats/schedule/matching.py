"""Which of an instance's operations and machines the rows of a schedule are about."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, product
from typing import NamedTuple

from dipso_core.formats.names import name_key, operation_key
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import ScheduledOperation

from .precision import restored
from .rows import COLUMNS, Row


class Matched(NamedTuple):
    entries: list[ScheduledOperation]
    unknown: list[tuple[Row, str]]  # with the column that is


def readings(
    rows: Sequence[Row], instance: Instance, may_differ: bool = False
) -> Iterator[Matched]:
    """One for each way in which another tool may have counted the machines.

    If the instance `may_differ` from the one that the schedule was made for, a name that it lacks is no position.
    """
    jobs = _indices([row.job for row in rows], instance.job_names, may_differ)[0]
    operations = _operations(
        rows,
        jobs,
        instance,
        may_differ and {row.job for row in rows if row.job in jobs} <= set(instance.job_names),
    )
    for machines in _indices([row.machine for row in rows], instance.machine_names, may_differ):
        matched = Matched([], [])
        for at, row in enumerate(rows):
            job, operation, machine = found = (
                jobs.get(row.job, -1),
                operations.get(at, -1),
                machines.get(row.machine, -1),
            )
            if min(job, operation, machine) < 0:
                matched.unknown.append((row, COLUMNS[found.index(-1)]))
                continue
            end = row.end
            if end is None:
                end = instance.calendars[machine].end(
                    row.start, dict(instance.operations[operation]).get(machine, 0)
                )
            matched.entries.append(
                ScheduledOperation(operation, machine, row.start, end, row.place)
            )
        yield matched._replace(entries=restored(matched.entries, instance))


def _operations(
    rows: Sequence[Row], jobs: dict[str, int], instance: Instance, may_differ: bool
) -> dict[int, int]:
    """By row. Operations of one job that share a name are told apart by their starts."""
    first, found = [0, *accumulate(map(len, instance.jobs))], {}
    of_job: dict[int, list[int]] = {}
    for at in sorted(range(len(rows)), key=lambda at: (rows[at].start, rows[at].end or 0)):
        if rows[at].job in jobs:
            of_job.setdefault(jobs[rows[at].job], []).append(at)
    for job, places in of_job.items():
        names, cells = (
            instance.operation_names[first[job] : first[job + 1]],
            [rows[at].operation for at in places],
        )
        steps, left = _indices(cells, names, may_differ, operation_key)[0], dict[str, list[int]]()
        for step, name in enumerate(names):
            left.setdefault(name, []).append(step)
        for at, cell in zip(places, cells, strict=True):
            if (step := steps.get(cell, -1)) >= 0:
                namesakes = (
                    left[names[step]] if operation_key(cell) == operation_key(names[step]) else []
                )
                found[at] = first[job] + (namesakes.pop(0) if namesakes else step)
    return found


def _indices(
    cells: Sequence[str],
    names: Sequence[str],
    may_differ: bool,
    key: Callable[[str], str] = name_key,
) -> list[dict[str, int]]:
    """The readings that place the most cells: as the instance's names, or as positions counted from 1 or from 0."""
    as_typed, by_key = (
        {name: i for i, name in enumerate(names)},
        {key(name): i for i, name in enumerate(names)},
    )
    by_name = {
        cell: as_typed.get(cell, by_key[key(cell)]) for cell in set(cells) if key(cell) in by_key
    }
    are_default = all(re.fullmatch(r"[JM]\d+", name) for name in names) and all(
        map(str.isdigit, cells)
    )
    if len(by_name) == len(set(cells)) or (may_differ and not are_default):
        return [by_name]
    numbers = {
        cell: int(found[1])
        for cell in cells
        if (found := re.search(r"(\d{1,9})(\.0)?\W*$", name_key(cell)))
    }
    by_position: list[dict[str, int]] = [{}, {}]
    for base, (cell, number) in product((1, 0), numbers.items()):
        if 0 <= number - base < len(names):
            by_position[base][cell] = number - base
    most = max(map(len, [by_name, *by_position]))
    return [reading for reading in (by_name, *reversed(by_position)) if len(reading) == most]
