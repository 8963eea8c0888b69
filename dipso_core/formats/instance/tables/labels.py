"""Which job and which operation each row of a routing belongs to."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from dipso_core.formats.names import in_numbered_order, name_key, operation_key
from dipso_core.formats.spreadsheet.table import Column, Table

JOB_ROLES = ("job", "order", "product")


class Labels(NamedTuple):
    """By row. Names that differ only in how they are typed are one name, spelled as it first appears."""

    jobs: list[str]
    operations: list[str]  # what tells a job's operations apart and puts them in order
    names: list[str]  # of the operations


def read_labels(table: Table, is_long: bool, is_by_product: bool) -> Labels:
    """A blank job, or a long table's blank operation, is the one above."""
    first, *others = [*table.having("product") * is_by_product, *table.having(*JOB_ROLES)]
    others = [
        column for column in others if column is not first and column.is_named == first.is_named
    ]
    jobs = _one_spelling(
        _filled(table.use(first, "product" if is_by_product else "job").cells), name_key
    )
    step, *beside = [*table.having("operation", "sequence"), None]
    if step is None:
        return Labels(jobs, [""] * len(jobs), [""] * len(jobs))
    names = _steps(table.use(step, "operation"), jobs, is_long)
    sequences = sorted(filter(None, beside), key=lambda column: column.role != "sequence")
    for column in others:
        parts = _one_spelling(_filled(column.cells, jobs), name_key)
        if column.is_named or _tells_jobs_apart(table, column, Labels(jobs, names, parts), first):
            jobs = _joined(jobs, parts, is_whole=column.role != "product" and not column.is_named)
            table.use(column, table.used[first])
        elif len(set(zip(jobs, parts, strict=True))) > len(set(jobs)):
            sequences.append(column)
    for column in sequences:
        numbers = _steps(column, jobs, is_long)
        if (column.is_named and column.role == "sequence") or _numbers_operations(
            Labels(jobs, numbers, names)
        ):
            table.use(column, "sequence")
            return Labels(jobs, numbers, _filled(names, list(zip(jobs, numbers, strict=True))))
    return Labels(jobs, names, names)


def _tells_jobs_apart(table: Table, column: Column, rows: Labels, first: Column) -> bool:
    """Whether a second column, such as an order's workpieces, splits the jobs of the first."""
    jobs, operations, parts = rows
    steps = {row for row in zip(jobs, parts, operations, strict=True) if row[2]}
    split = {(job, part) for job, part, _ in steps}
    if len(split) == len({job for job, _ in split}):
        return False
    if len(steps) > len(split):
        return True
    if all(part.isdigit() for _, part in split) and name_key(column.name) in (
        "order",
        "position",
        "pos",
    ):
        return False  # a place in the job's sequence
    if len(steps) > len({(job, operation) for job, _, operation in steps}):
        return True
    hints = (
        table.source.options.columns_hint(job=given)
        for given in (f"{first.name}+{column.name}", first.name)
    )
    cause = f"{column.name!r} differs in each operation. If each {column.name} is a job, set {next(hints)}"
    raise table.source.error(None, f"{cause}; if each {first.name} is, {next(hints)}")


def _joined(jobs: list[str], parts: list[str], is_whole: bool) -> list[str]:
    """An order's own name serves, where it is for one product."""
    pairs = set(zip(jobs, parts, strict=True))
    if is_whole and all(parts) and len(pairs) == len(set(parts)):
        return parts
    names: dict[tuple[str, str], str] = {}
    taken: set[str] = set()
    for job, part in sorted(pairs):
        name = f"{job}/{part}" if part else job
        while name in taken:  # A/B of C, beside A of B/C
            name += "'"
        taken.add(names.setdefault((job, part), name))
    return [names[pair] for pair in zip(jobs, parts, strict=True)]


def _numbers_operations(rows: Labels) -> bool:
    """Whether a column of numbers gives each operation its place, and is no count of rows or of alternatives."""
    steps = {row for row in zip(*rows, strict=True) if row[1] or row[2]}
    numbers = {number for _, number, _ in steps}
    if not all(re.search(r"\d", number) for number in numbers) or not in_numbered_order(
        list(numbers)
    ):
        return False
    if any(
        count > 1
        for count in Counter((job, number) for job, number, name in steps if name).values()
    ):
        return False
    names = {(job, name) for job, _, name in steps}
    counts_rows = len(numbers) == len(rows.jobs) and len(set(rows.jobs)) > 1
    is_numbered = all(name[-1:].isdigit() for _, name in names) and in_numbered_order(
        [name for _, name in names]
    )
    repeats = sum(a == b for a, b in zip(rows.names, rows.names[1:], strict=False))
    return len(steps) == len(names) or not (repeats and (counts_rows or is_numbered))


def _steps(column: Column, jobs: list[str], is_long: bool) -> list[str]:
    cells = _filled(column.cells, jobs) if is_long else column.cells
    spellings: dict[tuple[str, str], str] = {}
    key = cache(operation_key)
    return [
        spellings.setdefault((job, key(cell)), cell) for job, cell in zip(jobs, cells, strict=True)
    ]


def _filled(cells: Sequence[str], within: Sequence[object] | None = None) -> list[str]:
    filled = list(cells)
    for row in range(1, len(filled)):
        if not filled[row] and (within is None or within[row] == within[row - 1]):
            filled[row] = filled[row - 1]
    return filled


def _one_spelling(cells: Sequence[str], key: Callable[[str], str]) -> list[str]:
    spellings: dict[str, str] = {}
    first = {cell: spellings.setdefault(key(cell), cell) for cell in dict.fromkeys(cells)}
    return [first[cell] for cell in cells]
