"""Tables as Markdown."""

import re
from collections.abc import Iterable, Sequence

from pipeline.report.tables.table import Marked, ReportTable, Tabular

_MARKUP = re.compile(
    r"""
    [\\`*\[\]<>|&~$#]
    | (?<![^\W_])_ | _(?![^\W_])  # An underscore within a word is no markup, so it stays readable.
    """,
    re.VERBOSE,
)


def to_markdown(table: ReportTable, budget: str) -> str:
    notes = list(table.notes)
    if budget and not table.is_the_papers:
        notes.insert(0, budget)
    title = f"### {_escape(table.title)}"
    return "\n\n".join([title, *map(_tabular, table.tabulars), *map(_escape, notes)]) + "\n"


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _tabular(tabular: Tabular) -> str:
    header = _row(map(_escape, _header(tabular)))
    rule = _row("---" if is_text else "--:" for is_text in tabular.is_text)
    rows = [_row(map(_cell, row)) for row in [*tabular.rows, *tabular.footer]]
    return "\n".join([header, rule, *rows])


def _header(tabular: Tabular) -> Sequence[str]:
    if tabular.header:
        return tabular.header
    # Markdown has no spanning cells, so a heading stands over its first column.
    header = [""]
    for span in tabular.spans:
        header.append(", ".join(span.lines))
        header += [""] * (span.width - 1)
    return header


def _cell(text: str) -> str:
    if isinstance(text, Marked) and text.is_best:
        return f"**{text.value}** {text.sign}".rstrip()
    return _escape(text)


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"
