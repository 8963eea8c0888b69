"""Tables in the terminal. Everything is passed as Text, so that no name is taken for markup."""

from itertools import pairwise

import rich.table
from rich import box
from rich.console import Console, JustifyMethod
from rich.text import Text

from pipeline.report.tables.table import Marked, ReportTable, Tabular

PIPE_WIDTH = 160


def print_table(table: ReportTable) -> None:
    console = Console()
    if not console.is_terminal:
        console.width = PIPE_WIDTH
    console.print(Text(f"\n{table.title}", "bold"))
    for tabular in table.tabulars:
        console.print(_spanned(tabular) if tabular.spans else _plain(tabular))
    for note in table.notes:
        console.print(Text(note, "dim"), soft_wrap=True)


def _plain(tabular: Tabular) -> rich.table.Table:
    table = rich.table.Table(box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for column, heading in enumerate(tabular.header):
        justify: JustifyMethod = "left" if tabular.is_text[column] else "right"
        table.add_column(Text(heading), justify=justify, overflow="fold")
    for rows in (tabular.rows, tabular.footer):
        table.add_section()
        for row in rows:
            table.add_row(*map(_cell, row))
    return table


def _cell(text: str) -> Text:
    is_best = isinstance(text, Marked) and text.is_best
    return Text(text, "bold" if is_best else "")


def _spanned(tabular: Tabular) -> rich.table.Table:
    """rich has no spanning cells, so each span is one column of aligned text."""
    table = rich.table.Table("", box=box.MINIMAL, show_edge=False, pad_edge=False)
    for span in tabular.spans:
        table.add_column(Text("\n".join(span.lines)), justify="right", overflow="fold")
    widths = [max(map(len, column)) for column in zip(*tabular.rows, strict=True)]
    for row in tabular.rows:
        padded = [text.rjust(width) for text, width in zip(row, widths, strict=True)]
        spans = [" ".join(padded[start:end]) for start, end in pairwise(tabular.span_starts)]
        table.add_row(Text(row[0]), *map(Text, spans))
    return table
