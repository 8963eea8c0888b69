"""Tables as Markdown."""

import re
from collections.abc import Iterable

from pipeline.report.tables.table import Grid, Marked, Table


def to_markdown(table: Table, budget: str) -> str:
    notes = table.notes if table.is_the_papers else [*filter(None, [budget]), *table.notes]
    return (
        "\n\n".join([f"### {escape(table.title)}", *map(_grid, table.grids), *map(escape, notes)])
        + "\n"
    )


def escape(text: str) -> str:
    """An underscore within a word means nothing in Markdown, and is left readable."""
    marks = r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])"
    return re.sub(marks, r"\\\g<0>", " ".join(text.split()))


def _grid(grid: Grid) -> str:
    # Markdown has no spanning cells, so a heading stands over its first column.
    header = grid.header or [
        "",
        *(
            cell
            for span in grid.spans
            for cell in [", ".join(span.lines)] + [""] * (span.width - 1)
        ),
    ]
    rule = ["---" if is_text else "--:" for is_text in grid.is_text]
    rows = [_row(map(_cell, row)) for row in [*grid.rows, *grid.footer]]
    return "\n".join([_row(map(escape, header)), _row(rule), *rows])


def _cell(cell: str) -> str:
    return (
        f"**{cell.value}** {cell.sign}".rstrip()
        if isinstance(cell, Marked) and cell.is_best
        else escape(cell)
    )


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
