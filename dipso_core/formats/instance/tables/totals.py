"""Finds and drops rows of totals and subtotals."""

import math
from collections.abc import Sequence
from functools import cache

from dipso_core.formats.spreadsheet.headings import meanings_of, phrases_for, words_of
from dipso_core.formats.spreadsheet.roles import JOB_ROLES, MACHINE_ROLES, OPERATION_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table


def leave_out_totals(table: Table, summed: Sequence[Column]) -> None:
    """Drop the rows that are called totals, and a last row that is the sum of these columns."""
    labels = table.having(*JOB_ROLES, *OPERATION_ROLES, *MACHINE_ROLES)
    totals = _rows_called_total(table, labels)
    last = len(table.lines) - 1
    if last > 0 and last not in totals:
        is_matrix = not table.has(*MACHINE_ROLES)
        is_unlabelled = not any(column.cells[last] for column in labels)
        is_called_total = is_matrix and _ends_in_total(labels)
        if is_called_total or (is_unlabelled and _ends_in_sums(summed, totals)):
            totals.add(last)
    table.leave_out_rows(totals, "as totals")


def leave_out_last_total(table: Table) -> None:
    """Drop a last row that is called a total, and has nothing else but numbers."""
    cells = [cell for column in table.columns for cell in column.cells[-1:] if cell]
    if len(cells) > 1 and _is_total(cells[0]) and all(cell[0].isdigit() for cell in cells[1:]):
        table.leave_out_rows([len(table.lines) - 1], "as totals")


def _rows_called_total(table: Table, labels: list[Column]) -> set[int]:
    """Find the rows that say so and name no machine or operation. A job called Total stays."""
    work_columns = table.having(*MACHINE_ROLES) or table.having(*OPERATION_ROLES)

    def names_work(row: int) -> bool:
        cell = work_columns[0].cells[row] if work_columns else ""
        return bool(cell) and not _is_total(cell)

    mentions_total = cache(_mentions_total)
    rows = set()
    for column in {*labels, *table.columns[:1]}:
        for row, cell in enumerate(column.cells):
            if mentions_total(cell) and not names_work(row):
                rows.add(row)
    return rows


def _is_total(text: str) -> bool:
    return "total" in meanings_of(text)


def _mentions_total(cell: str) -> bool:
    words = words_of(cell)
    if not words:
        return False
    if _is_total(words[0]) or _is_total(words[-1]) or words[-1].startswith("subtotal"):
        return True
    # Other scripts may join the word on, with no space.
    endings = tuple(phrase for phrase in phrases_for("total") if not phrase.isascii())
    return words[-1].endswith(endings)


def _ends_in_total(labels: list[Column]) -> bool:
    """Tell whether only the last row is labelled Total.

    It may seem to name an operation, as even the operations' numbers may have been added up.
    """
    return any(
        _is_total(column.cells[-1]) and column.cells.count(column.cells[-1]) == 1
        for column in labels
    )


def _ends_in_sums(columns: Sequence[Column], subtotals: set[int]) -> bool:
    sums = []
    for column in columns:
        *cells, last = column.cells
        total = sum(_number(cell) for row, cell in enumerate(cells) if row not in subtotals)
        if not math.isclose(total, _number(last)):
            return False
        sums.append(total)
    return any(sums)


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return 0
