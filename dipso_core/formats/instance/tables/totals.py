"""Rows of totals and subtotals."""

import math
from collections.abc import Sequence
from functools import cache

from dipso_core.formats.spreadsheet.headings import meanings_of, phrases_for, words_of
from dipso_core.formats.spreadsheet.table import Column, Table

from .labels import JOB_ROLES


def leave_out_totals(table: Table, times: Sequence[Column]) -> None:
    """Those that say so and name no machine or operation; a job that is called Total stays."""
    labels = table.having(*JOB_ROLES, "operation", "sequence", "machine", "machines")
    needed = table.having("machine", "machines")[:1] or table.having("operation", "sequence")[:1]
    says_total, rows = cache(_says_total), set()
    for column in {*labels, *table.columns[:1]}:
        for row, cell in enumerate(column.cells):
            if says_total(cell) and all(
                not c.cells[row] or "total" in meanings_of(c.cells[row]) for c in needed
            ):
                rows.add(row)
    last = len(table.lines) - 1
    if last > 0 and last not in rows:
        cells = [column.cells[last] for column in labels]
        is_unlabelled, is_matrix = not any(cells), not table.having("machine", "machines")
        if (is_matrix and _ends_in_total(labels)) or (is_unlabelled and _last_is_sum(times, rows)):
            rows.add(last)
    table.leave_out_rows(rows, "as totals")


def _says_total(cell: str) -> bool:
    words = words_of(cell) or [""]
    joined = [phrase for phrase in phrases_for("total") if not phrase.isascii()]
    return (
        any("total" in meanings_of(word) for word in (words[0], words[-1]))
        or words[-1].endswith(tuple(joined))
        or words[-1].startswith("subtotal")
    )


def _ends_in_total(labels: list[Column]) -> bool:
    """Even operations' numbers may have been added up."""
    return any(
        "total" in meanings_of(column.cells[-1]) and column.cells.count(column.cells[-1]) == 1
        for column in labels
    )


def _last_is_sum(times: Sequence[Column], skipped: set[int]) -> bool:
    def number(cell: str) -> float:
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            return 0

    sums = [
        sum(number(cell) for row, cell in enumerate(column.cells[:-1]) if row not in skipped)
        for column in times
    ]
    return any(sums) and all(
        math.isclose(total, number(c.cells[-1])) for total, c in zip(sums, times, strict=True)
    )
