"""Finds which of an instance's operations, machines and resources a schedule's rows are about."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, product
from typing import NamedTuple

from dipso_core.formats.names import name_key, operation_key
from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import option_with

from .crews import in_order
from .precision import restored
from .rows import ScheduleRow


class Matching(NamedTuple):
    """One way to match a schedule's rows to an instance.

    Attributes:
        entries: The rows that match.
        unknown: The other rows, each with the first of its columns whose name is not known. If
            that is "resource", the row lists only the resources that are not known.
        rows: By operation, the row that is about it, even if the machine is not known.
    """

    entries: list[ScheduledOperation]
    unknown: list[tuple[ScheduleRow, str]]
    rows: dict[int, ScheduleRow]


def matchings(
    rows: Sequence[ScheduleRow], instance: Instance, may_differ: bool = False
) -> Iterator[Matching]:
    """Yield a matching for each way in which another tool may have counted machines and resources.

    If the instance `may_differ` from the one that the schedule was made for, a name that it lacks
    is not taken for a position, and a resource that it lacks is left out of its crew.
    """
    jobs = _best_indices([row.job for row in rows], instance.job_names, may_differ)[0]
    jobs_go_by_name = jobs.keys() <= set(instance.job_names)
    operations = _operations(rows, jobs, instance, may_differ and jobs_go_by_name)
    by_operation = {operation: rows[index] for index, operation in operations.items()}
    are_exact = all(row.is_as_written for row in rows)
    machine_cells = [row.machine for row in rows]
    machine_ways = _best_indices(machine_cells, instance.machine_names, may_differ)
    for machines, resources in product(machine_ways, _resource_ways(rows, instance, may_differ)):
        entries = []
        unknown = []
        for index, row in enumerate(rows):
            names = row.resources or ()
            strangers = tuple(name for name in names if name not in resources)
            if row.job not in jobs:
                unknown.append((row, "job"))
            elif index not in operations:
                unknown.append((row, "operation"))
            elif row.machine not in machines:
                unknown.append((row, "machine"))
            elif strangers and not may_differ:
                unknown.append((row._replace(resources=strangers), "resource"))
            else:
                crew = tuple(resources[name] for name in names if name in resources)
                machine = machines[row.machine]
                entries.append(_entry(row, operations[index], machine, crew, instance))
        exact = entries if are_exact else restored(entries, instance)
        yield Matching(exact, unknown, by_operation)


def machine_named(name: str, instance: Instance) -> int | None:
    return _by_name([name], instance.machine_names, name_key).get(name)


def _resource_ways(
    rows: Sequence[ScheduleRow], instance: Instance, may_differ: bool
) -> list[dict[str, int]]:
    """Only bare numbers may be positions, as "Welder 2" is hardly the second of all resources."""
    cells = [name for row in rows for name in row.resources or ()]
    if may_differ or not all(cell.isdigit() for cell in cells):
        return [_by_name(cells, instance.resource_names, name_key)]
    return _best_indices(cells, instance.resource_names, may_differ)


def _entry(
    row: ScheduleRow, operation: int, machine: int, crew: Crew, instance: Instance
) -> ScheduledOperation:
    if crew:
        crew = in_order(instance, operation, machine, crew)
    end = _end(operation, machine, crew, row.start, instance) if row.end is None else row.end
    return ScheduledOperation(operation, machine, row.start, end, row.place, crew)


def _end(operation: int, machine: int, crew: Crew, start: Time, instance: Instance) -> Time:
    """Work out an end that the row does not give. With the wrong crew, take the shortest time."""
    if option := option_with(instance, operation, machine, crew):
        return instance.staffing.course(option, crew, start).end
    times = [time for own, time in instance.operations[operation] if own == machine]
    return instance.calendars[machine].end(start, min(times, default=0))


def _operations(
    rows: Sequence[ScheduleRow], jobs: dict[str, int], instance: Instance, may_differ: bool
) -> dict[int, int]:
    """Return the operation of each row that has one, by the row's index."""
    rows_of_job: dict[int, list[int]] = {}
    for index in sorted(range(len(rows)), key=lambda k: (rows[k].start, rows[k].end or 0)):
        if rows[index].job in jobs:
            rows_of_job.setdefault(jobs[rows[index].job], []).append(index)

    first_operation = [0, *accumulate(map(len, instance.jobs))]
    operations = {}
    for job, indices in rows_of_job.items():
        names = instance.operation_names[first_operation[job] : first_operation[job + 1]]
        cells = [rows[index].operation for index in indices]
        for index, step in zip(indices, _steps(cells, names, may_differ), strict=True):
            if step is not None:
                operations[index] = first_operation[job] + step
    return operations


def _steps(cells: list[str], names: Sequence[str], may_differ: bool) -> Iterator[int | None]:
    """Yield the place in its job of the operation that each cell names.

    The cells come in the order of their starts, which tells apart operations that share a name.
    """
    steps = _best_indices(cells, names, may_differ, operation_key)[0]
    unclaimed: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        unclaimed.setdefault(name, []).append(position)
    for cell in cells:
        step = steps.get(cell)
        if step is not None:
            name = names[step]
            if operation_key(cell) == operation_key(name) and unclaimed[name]:
                step = unclaimed[name].pop(0)
        yield step


def _best_indices(
    cells: Sequence[str],
    names: Sequence[str],
    may_differ: bool,
    key: Callable[[str], str] = name_key,
) -> list[dict[str, int]]:
    """Map cells to indices of the names, in each of the ways that places the most cells.

    The cells may be the names themselves, or positions that count from 1 or from 0.
    """
    by_name = _by_name(cells, names, key)
    if len(by_name) == len(set(cells)):
        return [by_name]
    has_default_names = all(re.fullmatch(r"[JM]\d+", name) for name in names)
    are_positions = has_default_names and all(cell.isdigit() for cell in cells)
    if may_differ and not are_positions:
        return [by_name]
    ways = [by_name, _by_position(cells, len(names), 1), _by_position(cells, len(names), 0)]
    most = max(map(len, ways))
    return [way for way in ways if len(way) == most]


def _by_name(
    cells: Sequence[str], names: Sequence[str], key: Callable[[str], str]
) -> dict[str, int]:
    exact = {name: index for index, name in enumerate(names)}
    loose = {key(name): index for index, name in enumerate(names)}
    return {cell: exact.get(cell, loose[key(cell)]) for cell in set(cells) if key(cell) in loose}


def _by_position(cells: Sequence[str], count: int, first: int) -> dict[str, int]:
    """Take the number at each cell's end for a position, if it is one of `count` from `first`."""
    indices = {}
    for cell in set(cells):
        match = re.search(r"(\d{1,9})(\.0)?\W*$", name_key(cell))
        if match and first <= int(match[1]) < first + count:
            indices[cell] = int(match[1]) - first
    return indices
