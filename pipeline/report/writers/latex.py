"""Tables as LaTeX that needs only booktabs.

Where graphicx is loaded too, a table that is too wide shrinks to fit.
"""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.report.tables.table import Hint, Marked, ReportTable, SpanningHeading, Tabular

from .latex_text import escape

ROWS_A_PAGE = 44
HEADING_ROWS = 4  # the room that a tabular's headings and rules take
TABLES_A_PAGE = 4
LINE_LETTERS = 120  # roughly what fits across a page in \footnotesize
COLUMN_LETTERS = 62  # the same across one column of a two-column paper
LINE_DIGITS = 130  # across a page in numbers, whose points and brackets are narrow
PADDING_LETTERS = 2  # around each column of a tabular
MIN_WRAPPED_LETTERS = 25
HEADING_LETTERS = 12  # that a line of a heading may have, even over a narrower column
_PREAMBLE = (
    r"\documentclass{article}",
    r"\usepackage[margin=15mm]{geometry}",
    r"\usepackage{booktabs,graphicx}",
    # Captions go unnumbered, as the titles carry the paper's numbers.
    r"\renewcommand{\caption}[1]{{\normalsize #1}\par}",
)
_SHRINK_BOX_0 = (
    r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi"
)


def to_latex(table: ReportTable, study: str, budget: str) -> str:
    """Write a table as one float a page."""
    parts = [part for tabular in table.tabulars for part in _split_by_columns(tabular)]
    pages = list(_pages(parts))
    environment = _environment(table)
    floats = []
    for number, page in enumerate(pages, 1):
        caption = _caption(table, study, budget, is_first=number == 1)
        tabulars = [_tabular(tabular) for tabular in page]
        if not table.is_the_papers:
            tabulars = [_fitted(tabular) for tabular in tabulars]
        lines = [
            rf"\begin{{{environment}}}[!htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"{caption}\smallskip",
            "\n\\par\\medskip\n".join(tabulars),
        ]
        if table.notes and number == len(pages):
            lines.append(_notes(table))
            lines += [f"% {note}" for note in table.notes if isinstance(note, Hint)]
        lines.append(rf"\end{{{environment}}}")
        floats.append("\n".join(lines))
    return "\n\\clearpage\n".join(floats) + "\n"


def document(names: Sequence[str]) -> str:
    """Write a document that holds all the tables of these names."""
    lines = [*_PREAMBLE, r"\begin{document}"]
    for number, name in enumerate(names, 1):
        page_break = r"\clearpage" if number % TABLES_A_PAGE == 0 else ""
        lines.append(rf"\input{{{name}.tex}}{page_break}")
    lines.append(r"\end{document}")
    return "\n".join(lines) + "\n"


def _environment(table: ReportTable) -> str:
    """A table* spans both columns of a paper that has two."""
    is_wide = any(sum(_widths(tabular)) > COLUMN_LETTERS for tabular in table.tabulars)
    return "table*" if is_wide and not table.is_the_papers else "table"


def _caption(table: ReportTable, study: str, budget: str, is_first: bool) -> str:
    if not is_first:
        return rf"\caption{{{escape(table.title)} (continued)}}"
    if table.is_the_papers:
        return rf"\caption{{{escape(table.title)}}}"
    text = escape(f"{table.title}. {budget}")
    # The label has the study's name, so that one paper can hold the tables of several.
    return rf"\caption{{{text}}}\label{{tab:{study}:{table.name}}}"


def _notes(table: ReportTable) -> str:
    text = escape(" ".join(note for note in table.notes if not isinstance(note, Hint)))
    if table.is_the_papers:
        return rf"\par\smallskip\parbox{{\linewidth}}{{{text}}}"
    # They are as wide as the tabular that `_fitted` has left in box 0, unless that is narrow.
    return rf"\ifdim\wd0<200pt\wd0=\linewidth\fi\par\smallskip\parbox{{\wd0}}{{{text}}}"


def _fitted(tabular: str) -> str:
    return f"\\sbox0{{%\n{tabular}}}%\n{_SHRINK_BOX_0}\\usebox0"


def _pages(tabulars: Sequence[Tabular]) -> Iterator[list[Tabular]]:
    page: list[Tabular] = []
    for tabular in tabulars:
        for part in _split_by_rows(tabular):
            height = sum(len(held.rows) + HEADING_ROWS for held in page) + len(part.rows)
            if page and height > ROWS_A_PAGE:
                yield page
                page = []
            page.append(part)
    yield page


def _split_by_rows(tabular: Tabular) -> Iterator[Tabular]:
    for start in range(0, len(tabular.rows), ROWS_A_PAGE):
        end = start + ROWS_A_PAGE
        is_last = end >= len(tabular.rows)
        footer = tabular.footer if is_last else ()
        yield replace(tabular, rows=tabular.rows[start:end], footer=footer)


def _split_by_columns(tabular: Tabular) -> list[Tabular]:
    """Split columns of numbers that are too many for a page into even parts.

    Each part has the first column, and the control that the signs refer to.
    """
    widths = _widths(tabular)
    repeated = [0, tabular.control_column] if tabular.control_column else [0]
    others = [column for column in range(len(widths)) if column not in repeated]
    fits = sum(widths) <= LINE_DIGITS
    if fits or not others or tabular.spans or any(tabular.is_text[1:]):
        return [tabular]
    room = LINE_DIGITS - sum(min(widths[column], MIN_WRAPPED_LETTERS) for column in repeated)
    at_most = max(1, room // max(widths[column] for column in others))
    parts = math.ceil(len(others) / at_most)
    size = math.ceil(len(others) / parts)
    groups = [others[start : start + size] for start in range(0, len(others), size)]
    return [_with_columns(tabular, sorted(repeated + group)) for group in groups]


def _with_columns(tabular: Tabular, columns: Sequence[int]) -> Tabular:
    def cut(row: Sequence[str]) -> list[str]:
        return [row[column] for column in columns]

    return Tabular(
        rows=[cut(row) for row in tabular.rows],
        header=cut(tabular.header),
        footer=[cut(row) for row in tabular.footer],
    )


def _tabular(tabular: Tabular) -> str:
    lines = [rf"\begin{{tabular}}{{{_alignments(tabular)}}}", r"\toprule", *_head(tabular)]
    lines += [_row(map(_cell, row)) for row in tabular.rows]
    if tabular.footer:
        lines.append(r"\midrule")
        lines += [_row(map(_cell, row)) for row in tabular.footer]
    lines += [r"\bottomrule", r"\end{tabular}"]
    return "\n".join(lines)


def _head(tabular: Tabular) -> list[str]:
    """Write the row of headings, and the rule below it."""
    if not tabular.spans:
        return [_row(map(_heading, _heading_lines(tabular), tabular.is_text)), r"\midrule"]
    rules = [rf"\cmidrule(lr){{{start + 1}-{end}}}" for start, end in pairwise(tabular.span_starts)]
    return [_row(["", *map(_span, tabular.spans)]), "".join(rules)]


def _span(span: SpanningHeading) -> str:
    return rf"\multicolumn{{{span.width}}}{{c}}{{{_stacked(span.lines)}}}"


def _heading(lines: Sequence[str], is_text: bool) -> str:
    if len(lines) == 1:
        return escape(lines[0])
    return _stacked(lines, "[l]" if is_text else "[r]")


def _heading_lines(tabular: Tabular) -> list[list[str]]:
    """Wrap each heading to the width of its column, as far as its words allow."""
    columns = zip(*tabular.rows, strict=True)
    headings = []
    for heading, column in zip(tabular.header, columns, strict=True):
        width = max(HEADING_LETTERS, *map(len, column))
        lines = textwrap.wrap(heading, width, break_long_words=False, break_on_hyphens=False)
        headings.append(lines or [""])
    return headings


def _cell(text: str) -> str:
    if not isinstance(text, Marked):
        return escape(text)
    value = rf"\textbf{{{text.value}}}" if text.is_best else text.value
    sign = text.sign.replace("−", "-")
    return f"{value} ${sign}$" if sign else value


def _widths(tabular: Tabular) -> list[int]:
    """Return each column's width in letters, with the space around it."""
    rows = [*tabular.rows, *tabular.footer]
    if tabular.header:
        rows.append([max(lines, key=len) for lines in _heading_lines(tabular)])
    return [max(map(len, column)) + PADDING_LETTERS for column in zip(*rows, strict=True)]


def _alignments(tabular: Tabular) -> str:
    """Where the rows are too long for a page, the longest columns of text wrap."""
    columns = list(zip(_widths(tabular), tabular.is_text, strict=True))
    limit = _text_limit(columns)
    share = (limit - PADDING_LETTERS) / LINE_LETTERS
    alignments = []
    for width, is_text in columns:
        if not is_text:
            alignments.append("r")
        elif width <= limit:
            alignments.append("l")
        else:
            alignments.append(rf"p{{{share:.2f}\linewidth}}")
    return "".join(alignments)


def _text_limit(columns: Sequence[tuple[int, bool]]) -> int:
    """Find how wide a column of text may be, if a row is to fit the page."""
    for limit in range(LINE_LETTERS, MIN_WRAPPED_LETTERS, -1):
        total = sum(min(width, limit) if is_text else width for width, is_text in columns)
        if total <= LINE_LETTERS:
            return limit
    return MIN_WRAPPED_LETTERS


def _stacked(lines: Sequence[str], alignment: str = "") -> str:
    stack = r"\\".join(rf"{escape(line)}\strut" for line in lines)
    return rf"\shortstack{alignment}{{{stack}}}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
