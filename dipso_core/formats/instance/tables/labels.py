"""Finds which job and which operation each row of a routing belongs to."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from dipso_core.formats.names import in_numbered_order, name_key, operation_key
from dipso_core.formats.spreadsheet.roles import JOB_ROLES, OPERATION_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table

# A column of numbers with such a heading may give each operation its place in the job.
_POSITION_HEADINGS = ("order", "position", "pos")


class RowLabels(NamedTuple):
    """The labels of each row. A name that is typed in several ways is spelled as it first appears.

    Attributes:
        jobs: The row's job, or its product if there is a sheet of orders.
        keys: What tells the row's operation from the job's others, and puts them in order.
        names: The name of the row's operation.
    """

    jobs: list[str]
    keys: list[str]
    names: list[str]


def read_labels(table: Table, is_long: bool, is_by_product: bool) -> RowLabels:
    """Label the rows. A blank job, or a long table's blank operation, is the one above."""
    job_column, *other_job_columns = _job_columns(table, is_by_product)
    table.use(job_column, "product" if is_by_product else "job")
    jobs = _one_spelling(_filled_down(job_column.cells))
    if not table.has(*OPERATION_ROLES):
        return RowLabels(jobs, [""] * len(jobs), [""] * len(jobs))

    name_column, *sequence_columns = table.having(*OPERATION_ROLES)
    sequence_columns.sort(key=lambda column: column.role != "sequence")
    names = _operation_labels(table.use(name_column, "operation"), jobs, is_long)

    # A second column of jobs may split them, or number their operations, or add nothing.
    for column in other_job_columns:
        parts = _one_spelling(_filled_down(column.cells, within=jobs))
        if column.is_named or _splits_jobs(table, job_column, column, jobs, parts, names):
            may_stand_alone = column.role != "product" and not column.is_named
            jobs = _split_jobs(jobs, parts, may_stand_alone)
            table.use(column, table.used[job_column])
        elif len(set(zip(jobs, parts, strict=True))) > len(set(jobs)):
            sequence_columns.append(column)

    for column in sequence_columns:
        numbers = _operation_labels(column, jobs, is_long)
        is_named_sequence = column.is_named and column.role == "sequence"
        if is_named_sequence or _is_sequence(jobs, numbers, names):
            table.use(column, "sequence")
            operations = list(zip(jobs, numbers, strict=True))
            return RowLabels(jobs, numbers, _filled_down(names, within=operations))
    return RowLabels(jobs, names, names)


def _job_columns(table: Table, is_by_product: bool) -> list[Column]:
    """Return the columns that may name the job, with the main one first."""
    columns = table.having(*JOB_ROLES)
    if is_by_product:
        columns = table.having("product") + columns
    main = columns[0]
    # Where the user has named the main one, the others count only if they are named too.
    others = [
        column for column in columns if column is not main and column.is_named == main.is_named
    ]
    return [main, *others]


def _splits_jobs(
    table: Table,
    job_column: Column,
    part_column: Column,
    jobs: list[str],
    parts: list[str],
    operations: list[str],
) -> bool:
    """Tell whether a second column, such as an order's workpieces, splits the jobs of the first."""
    rows = zip(jobs, parts, operations, strict=True)
    steps = {(job, part, operation) for job, part, operation in rows if operation}
    job_parts = {(job, part) for job, part, _ in steps}
    each_job_has_one_part = len(job_parts) == len({job for job, _ in job_parts})
    if each_job_has_one_part:
        return False
    some_part_has_several_operations = len(steps) > len(job_parts)
    if some_part_has_several_operations:
        return True
    are_numbers = all(part.isdigit() for _, part in job_parts)
    if are_numbers and name_key(part_column.name) in _POSITION_HEADINGS:
        return False
    parts_share_operations = len(steps) > len({(job, operation) for job, _, operation in steps})
    if parts_share_operations:
        return True

    options = table.source.options
    split_hint = options.columns_hint(job=f"{job_column.name}+{part_column.name}")
    whole_hint = options.columns_hint(job=job_column.name)
    raise table.source.error(
        None,
        f"{part_column.name!r} differs in each operation. "
        f"If each {part_column.name} is a job, set {split_hint}; "
        f"if each {job_column.name} is, {whole_hint}",
    )


def _split_jobs(jobs: list[str], parts: list[str], may_stand_alone: bool) -> list[str]:
    """Name each row's job "job/part", or by the part alone if that may be and is unique."""
    pairs = set(zip(jobs, parts, strict=True))
    if may_stand_alone and all(parts) and len(pairs) == len(set(parts)):
        return parts
    names = {}
    taken = set()
    for job, part in sorted(pairs):
        name = f"{job}/{part}" if part else job
        # Part C of A/B and part B/C of A must not get one name.
        while name in taken:
            name += "'"
        names[job, part] = name
        taken.add(name)
    return [names[pair] for pair in zip(jobs, parts, strict=True)]


def _is_sequence(jobs: list[str], numbers: list[str], names: list[str]) -> bool:
    """Tell whether numbers give each operation its place, and do not count rows or alternatives."""
    rows = zip(jobs, numbers, names, strict=True)
    steps = {(job, number, name) for job, number, name in rows if number or name}
    distinct_numbers = list({number for _, number, _ in steps})
    have_digits = all(re.search(r"\d", number) for number in distinct_numbers)
    if not have_digits or not in_numbered_order(distinct_numbers):
        return False
    names_per_number = Counter((job, number) for job, number, name in steps if name)
    if any(count > 1 for count in names_per_number.values()):
        return False

    # A name with several numbers is an operation that is done again, or one with alternatives.
    # Alternatives stand in neighbouring rows.
    named = {(job, name) for job, _, name in steps}
    has_neighbours_of_one_name = any(name == following for name, following in pairwise(names))
    if len(steps) == len(named) or not has_neighbours_of_one_name:
        return True
    counts_rows = len(distinct_numbers) == len(jobs) and len(set(jobs)) > 1
    return not counts_rows and not _are_numbered([name for _, name in named])


def _are_numbered(names: list[str]) -> bool:
    return all(name[-1:].isdigit() for name in names) and bool(in_numbered_order(names))


def _operation_labels(column: Column, jobs: list[str], is_long: bool) -> list[str]:
    """Return the column's cells, with one spelling for each operation of a job."""
    cells = _filled_down(column.cells, within=jobs) if is_long else column.cells
    spellings: dict[tuple[str, str], str] = {}
    key = cache(operation_key)
    rows = zip(jobs, cells, strict=True)
    return [spellings.setdefault((job, key(cell)), cell) for job, cell in rows]


def _filled_down(cells: Sequence[str], within: Sequence[object] | None = None) -> list[str]:
    """Fill each blank with the cell above it, but not across a change in `within`."""
    filled = list(cells)
    for row in range(1, len(filled)):
        if not filled[row] and (within is None or within[row] == within[row - 1]):
            filled[row] = filled[row - 1]
    return filled


def _one_spelling(cells: Sequence[str]) -> list[str]:
    by_key: dict[str, str] = {}
    spelling = {cell: by_key.setdefault(name_key(cell), cell) for cell in dict.fromkeys(cells)}
    return [spelling[cell] for cell in cells]
