"""A matrix has a row for each operation, and a column for each machine."""

import re
from collections import Counter
from collections.abc import Iterator

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.names import name_key, name_pattern, quoted_list
from dipso_core.formats.spreadsheet.headings import (
    SUBJECT_MEANINGS,
    meanings_of,
    what_it_looks_like,
    words_of,
)
from dipso_core.formats.spreadsheet.numbers import shows_unit
from dipso_core.formats.spreadsheet.roles import JOB_ROLES, OPERATION_ROLES, TIME_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table, joined_names

from .cells import has_value
from .layout import Layout, TimeCell

# A heading with one of these meanings is not that of a machine.
_OTHER_MEANINGS = {
    "other",
    "total",
    "release",
    "due",
    "weight",
    "quantity",
    "cost",
    *SUBJECT_MEANINGS,
}
# An error, a formula or a number.
_MAY_BE_TIME = re.compile(r"[#=].*|[-+]?[\d.,' ]+([eE][-+]?\d+)?")


def matrix_layout(table: Table) -> Layout:
    named = [column for column in table.columns if column.role in TIME_ROLES and column.is_named]
    columns = named or _machine_columns(table)
    machines = [column.name for column in columns]
    counts = Counter(map(name_key, machines))
    for machine in machines:
        if counts[name_key(machine)] > 1:
            raise table.source.error(table.header_line, f"has the machine {machine!r} twice")
    check_size_at(table.source, table.header_line, machines=len(machines))
    return Layout("a matrix", columns, machines, _time_cells(columns))


def _time_cells(columns: list[Column]) -> Iterator[TimeCell]:
    marks = {cell for column in columns for cell in set(column.cells) if not has_value(cell)}
    for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        for column, cell in zip(columns, cells, strict=True):
            if cell not in marks:
                yield TimeCell(row, column.name, cell, column)


def _machine_columns(table: Table) -> list[Column]:
    """Take the columns that hold times, unless their heading, place or values speak against it."""
    label_indices = [column.index for column in table.having(*JOB_ROLES, *OPERATION_ROLES)]
    first_label = min(label_indices)
    last_label = max(label_indices)
    candidates, numbered = _candidates(table, last_label)

    # A column stands out if it lies between the labels, or has no number, where others do not.
    between_labels = {column for column in candidates if first_label < column.index < last_label}
    misplaced = between_labels if len(between_labels) < len(candidates) else set()
    unnumbered = set(candidates) - numbered if numbered else set()

    machines = []
    for column in candidates:
        # Gaps speak for a machine, as few machines can run every operation.
        is_full = all(map(has_value, set(column.cells)))
        describes_jobs = column in unnumbered and _is_constant_in_each_job(table, column)
        if column in misplaced or (is_full and (_is_attribute(column) or describes_jobs)):
            _leave_out(table, column, candidates)
            continue
        if is_full and column in unnumbered:
            hint = table.source.options.columns_hint(ignore=column.name)
            cause = f"the column {column.name!r} is taken for a machine. If it is none, set {hint}"
            table.source.warn(None, cause)
        machines.append(column)
    if not machines:
        headings = quoted_list(column.name for column in table.columns)
        raise table.source.error(table.header_line, f"has no machine columns among {headings}")
    return machines


def _candidates(table: Table, last_label: int) -> tuple[list[Column], set[Column]]:
    """Return the columns that may be machines, and those of them that are numbered, as M1, M2."""
    free = [
        column
        for column in table.columns
        if column.role is None and (column.heading.text or column.index > last_label)
    ]
    patterns = Counter(name_pattern(column.name) for column in free)
    numbered = {
        column for column in free if column.heading.text and patterns[name_pattern(column.name)] > 1
    }
    candidates = [
        column
        for column in free
        if not _is_known_as_other(column) and (column in numbered or _holds_times(column))
    ]
    if not candidates:
        candidates = [column for column in free if column in numbered]
    return candidates, numbered.intersection(candidates)


def _leave_out(table: Table, column: Column, candidates: list[Column]) -> None:
    reason = what_it_looks_like(column.name) or "it seems to be no machine"
    hint = table.source.options.columns_hint(time=joined_names(candidates))
    table.leave_out(column, f": {reason}. If it is a machine, set {hint}")


def _is_attribute(column: Column) -> bool:
    """Tell a heading such as Job_Type or Workers needed from Operator 1 or Tool grinder."""
    words = words_of(column.name)
    if words and "attribute" in meanings_of(words[-1]):
        return True
    is_count = len(words) > 1 and any("counting" in meanings_of(word) for word in words)
    return is_count and what_it_looks_like(column.name) is not None


def _is_known_as_other(column: Column) -> bool:
    """Tell whether the heading, perhaps without its number, means something else than a machine."""
    meanings = set(column.heading.meanings)
    if not meanings:
        meanings = set(meanings_of(re.sub(r"\d+$", "", column.name))) - {"other"}
    if meanings.isdisjoint(_OTHER_MEANINGS):
        return False
    # A machine may be called Tooling or Delivery, which shows in crosses beside its times.
    has_crosses = "x" in column.cells or "X" in column.cells
    return not (has_crosses and _holds_times(column))


def _holds_times(column: Column) -> bool:
    """Tell whether the column has a time in it, or no value at all, as an idle machine's has."""
    values = [cell for cell in set(column.cells) if has_value(cell)]
    if not values:
        return True
    return any(_MAY_BE_TIME.fullmatch(name_key(cell)) or shows_unit(cell) for cell in values)


def _is_constant_in_each_job(table: Table, column: Column) -> bool:
    """Tell whether all the operations of a job have one value, and some job has several of them."""
    jobs = table.likeliest(*JOB_ROLES).cells
    job_count = len(set(jobs))
    if not all(jobs) or job_count == len(jobs):
        return False
    return len(set(zip(jobs, column.cells, strict=True))) == job_count
