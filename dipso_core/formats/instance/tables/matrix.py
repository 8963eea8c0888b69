"""A matrix: one row an operation, and one column a machine."""

import re
from collections import Counter
from collections.abc import Iterator

from dipso_core.formats.instance.draft import check_size_at
from dipso_core.formats.names import listed, name_key, numbering
from dipso_core.formats.spreadsheet.headings import (
    OUTSIDE_THE_MODEL,
    meanings_of,
    outside_the_model,
    words_of,
)
from dipso_core.formats.spreadsheet.numbers import shows_unit
from dipso_core.formats.spreadsheet.table import Column, Table

from .choices import CANNOT_RUN, Choice, Layout
from .labels import JOB_ROLES

_NO_MACHINES = {
    "other",
    "total",
    "release",
    "due",
    "weight",
    "quantity",
    "cost",
    *OUTSIDE_THE_MODEL,
}


def matrix_layout(table: Table) -> Layout:
    columns = [column for column in table.having("time", "time_per_unit") if column.is_named]
    columns = sorted(columns, key=lambda column: column.at) or _machine_columns(table)
    if twice := [
        name
        for name, count in Counter(name_key(column.name) for column in columns).items()
        if count > 1
    ]:
        name = next(column.name for column in columns if name_key(column.name) == twice[0])
        raise table.source.error(table.header, f"has the machine {name!r} twice")
    check_size_at(table.source, table.header, machines=len(columns))
    return Layout(
        "a matrix", columns, [column.name for column in columns], _choices(table, columns)
    )


def _choices(table: Table, columns: list[Column]) -> Iterator[Choice]:
    marks = {cell for column in columns for cell in set(column.cells) if CANNOT_RUN.fullmatch(cell)}
    for row, cells in enumerate(zip(*(column.cells for column in columns), strict=True)):
        for column, cell in zip(columns, cells, strict=True):
            if cell not in marks:
                yield Choice(row, column.name, cell, column)


def _machine_columns(table: Table) -> list[Column]:
    """Those that hold times, unless their heading, place or values mark them as something else."""
    labels = [column.at for column in table.having(*JOB_ROLES, "operation", "sequence")]
    free = [c for c in table.columns if c.role is None and (c.heading.text or c.at > max(labels))]
    stems = Counter(numbering(column.name) for column in free)
    numbered = {
        column for column in free if stems[numbering(column.name)] > 1 and column.heading.text
    }
    columns = [c for c in free if not _is_known_as_other(c) and (c in numbered or _holds_times(c))]
    columns = columns or [column for column in free if column in numbered]
    among_labels = {column for column in columns if min(labels) < column.at < max(labels)}
    odd = set(columns) - numbered if numbered.intersection(columns) else set()
    for column in columns:
        is_full = not any(map(CANNOT_RUN.fullmatch, set(column.cells)))
        is_attribute = _is_attribute(column) or (column in odd and _goes_with_jobs(table, column))
        if (column in among_labels and len(among_labels) < len(columns)) or (
            is_full and is_attribute
        ):
            kind = outside_the_model(column.name)
            seems = (
                f"it looks like {kind}, and that is outside the model"
                if kind
                else "it seems to be no machine"
            )
            hint = table.source.options.columns_hint(time="+".join(other.name for other in columns))
            table.leave_out(column, f": {seems}. If it is a machine, set {hint}")
        elif is_full and column in odd:
            hint = table.source.options.columns_hint(ignore=column.name)
            table.source.warn(
                None,
                f"the column {column.name!r} is taken for a machine. If it is none, set {hint}",
            )
    if not (columns := [column for column in columns if column not in table.warned_of]):
        raise table.source.error(
            table.header, f"has no machine columns among {listed(c.name for c in table.columns)}"
        )
    return columns


def _is_attribute(column: Column) -> bool:
    """Such as Job_Type, Batch size or Workers needed; not Operator 1 or Tool grinder."""
    words = words_of(column.name) or [""]
    is_count = len(words) > 1 and any("count" in meanings_of(word) for word in words)
    return "attribute" in meanings_of(words[-1]) or (
        is_count and outside_the_model(column.name) is not None
    )


def _is_known_as_other(column: Column) -> bool:
    """By its heading. A machine may be called Tooling or Delivery, which shows in crosses beside its times."""
    meanings = column.heading.meanings or meanings_of(re.sub(r"\d+$", "", column.name)).keys() - {
        "other"
    }
    return not _NO_MACHINES.isdisjoint(meanings) and not (
        {"x", "X"} & set(column.cells) and _holds_times(column)
    )


def _holds_times(column: Column) -> bool:
    """An idle machine's column holds nothing else."""
    cells = [cell for cell in set(column.cells) if not CANNOT_RUN.fullmatch(cell)]
    return not cells or any(
        re.fullmatch(r"[#=].*|[-+]?[\d.,' ]+([eE][-+]?\d+)?", name_key(cell)) or shows_unit(cell)
        for cell in cells
    )


def _goes_with_jobs(table: Table, column: Column) -> bool:
    """Whether all the operations of a job have one value in it, and some job has several."""
    jobs = table.having(*JOB_ROLES)[0].cells
    return all(jobs) and len(set(zip(jobs, column.cells, strict=True))) == len(set(jobs)) < len(
        jobs
    )
