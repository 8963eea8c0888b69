"""Tables in the terminal. Everything is passed as Text, so that no name is taken for markup."""

from itertools import pairwise

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from pipeline.report.tables.table import Grid, Marked, Table

PIPE_WIDTH = 160


def print_table(table: Table) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = PIPE_WIDTH
    console.print(Text(f"\n{table.title}", "bold"))
    for grid in table.grids:
        console.print(_spanned(grid) if grid.spans else _plain(grid))
    for note in table.notes:
        console.print(Text(note, "dim"), soft_wrap=True)


def _plain(grid: Grid) -> rich.table.Table:
    table = rich.table.Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for column, heading in enumerate(grid.header):
        table.add_column(
            Text(heading), justify="left" if grid.is_text[column] else "right", overflow="fold"
        )
    for rows in (grid.rows, grid.footer):
        table.add_section()
        for row in rows:
            table.add_row(
                *(
                    Text(cell, "bold" if isinstance(cell, Marked) and cell.is_best else "")
                    for cell in row
                )
            )
    return table


def _spanned(grid: Grid) -> rich.table.Table:
    """rich has no spanning cells, so each span is one column of aligned text."""
    table = rich.table.Table("", box=box.MINIMAL, show_edge=False, pad_edge=False)
    for span in grid.spans:
        table.add_column(Text("\n".join(span.lines)), justify="right", overflow="fold")
    widths = [max(map(len, column)) for column in zip(*grid.rows, strict=True)]
    for row in grid.rows:
        padded = [cell.rjust(width) for cell, width in zip(row, widths, strict=True)]
        table.add_row(
            Text(row[0]), *(Text(" ".join(padded[a:b])) for a, b in pairwise(grid.span_starts))
        )
    return table
