"""Tables as LaTeX that needs only booktabs. Where graphicx is loaded too, a table that is too wide shrinks to fit."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from pipeline.report.tables.table import Grid, Marked, Table

ROWS_A_PAGE = 44
LINE_LETTERS = 120  # roughly what fits across a page in \footnotesize
COLUMN_LETTERS = 62  # and across one column of two
MIN_WRAPPED = 25  # letters
HEADING_LETTERS = 12  # that a line of a heading may have, even over a narrower column
_SYMBOLS = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{mark: f"{{{mark}}}" for mark in "[]*"},  # or they are arguments of the \\ before them
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "×": r"$\times$",
    "†": r"\dag{}",
    "–": "--",
    "−": "$-$",
}
_SAFE_ACCENTS = set("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")


def to_latex(table: Table, study: str, budget: str) -> str:
    """The label has the study's name, so that one paper can hold the tables of several."""
    pages = list(_pages([part for grid in table.grids for part in _narrow_parts(grid)]))
    is_wide = not table.is_the_papers and any(
        sum(_letters(grid)) > COLUMN_LETTERS for grid in table.grids
    )
    environment = (
        "table*" if is_wide else "table"
    )  # which spans both columns of a paper that has two
    floats = []
    for number, grids in enumerate(pages, 1):
        if number > 1:
            caption = rf"\caption{{{escape(table.title)} (continued)}}"
        elif table.is_the_papers:
            caption = rf"\caption{{{escape(table.title)}}}"
        else:
            caption = rf"\caption{{{escape(f'{table.title}. {budget}')}}}\label{{tab:{study}:{table.name}}}"
        tabulars = [
            _tabular(grid) if table.is_the_papers else _fitted(_tabular(grid)) for grid in grids
        ]
        lines = [
            rf"\begin{{{environment}}}[!htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"{caption}\smallskip",
            "\n\\par\\medskip\n".join(tabulars),
            *([_notes(table)] if table.notes and number == len(pages) else []),
            rf"\end{{{environment}}}",
        ]
        floats.append("\n".join(lines))
    return "\n\\clearpage\n".join(floats) + "\n"


def document(names: Sequence[str]) -> str:
    """A file that compiles all the tables."""
    preamble = (
        r"\documentclass{article}",
        r"\usepackage[margin=15mm]{geometry}",
        r"\usepackage{booktabs,graphicx}",
    )
    unnumbered = (
        r"\renewcommand{\caption}[1]{{\normalsize #1}\par}"  # the titles carry the paper's numbers
    )
    inputs = [
        rf"\input{{{name}.tex}}" + (r"\clearpage" if i % 4 == 3 else "")
        for i, name in enumerate(names)
    ]
    return (
        "\n".join([*preamble, unnumbered, r"\begin{document}", *inputs, r"\end{document}"]) + "\n"
    )


def escape(text: str) -> str:
    return "".join(
        map(_letter, unicodedata.normalize("NFC", " ".join(text.split())).replace("--", "-\0-"))
    )


def _letter(letter: str) -> str:
    if letter == "\0":
        return "{}"
    if letter in _SYMBOLS:
        return _SYMBOLS[letter]
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if letter in "ßæœøłÆŒØŁ" or (
        " " <= base <= "~" and letter < "\u0180" and set(accents) <= _SAFE_ACCENTS
    ):
        return letter
    code = f"(U+{ord(letter):04X})"  # pdfLaTeX stops at a letter that it has no font for
    return rf"\ifdefined\Umathcode {letter}\else {code}\fi{{}}" if letter.isprintable() else code


def _pages(grids: Sequence[Grid]) -> Iterator[list[Grid]]:
    page: list[Grid] = []
    for grid in grids:
        for start in range(0, len(grid.rows), ROWS_A_PAGE):
            end = start + ROWS_A_PAGE
            part = replace(
                grid, rows=grid.rows[start:end], footer=grid.footer if end >= len(grid.rows) else ()
            )
            if page and sum(len(held.rows) + 4 for held in [*page, part]) > ROWS_A_PAGE + 4:
                yield page
                page = []
            page.append(part)
    yield page


def _narrow_parts(grid: Grid) -> list[Grid]:
    """Where a column a method makes too many for a page, even shares of them, each behind the first column."""
    first, *others = _letters(grid)
    if grid.spans or any(grid.is_text[1:]) or first + sum(others) <= LINE_LETTERS:
        return [grid]
    at_most = max(1, (LINE_LETTERS - min(first, MIN_WRAPPED)) // max(others))
    size = math.ceil(len(others) / math.ceil(len(others) / at_most))

    def part(start: int) -> Grid:
        def cut(row: Sequence[str]) -> list[str]:
            return [row[0], *row[start : start + size]]

        return Grid(list(map(cut, grid.rows)), cut(grid.header), footer=list(map(cut, grid.footer)))

    return list(map(part, range(1, len(grid.header), size)))


def _notes(table: Table) -> str:
    """As wide as the tabular above them, which `_fitted` has left in box 0, unless that is narrow."""
    text = escape(" ".join(table.notes))
    if table.is_the_papers:
        return rf"\par\smallskip\parbox{{\linewidth}}{{{text}}}"
    return rf"\ifdim\wd0<200pt\wd0=\linewidth\fi\par\smallskip\parbox{{\wd0}}{{{text}}}"


def _fitted(tabular: str) -> str:
    shrunk = r"\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi\usebox0"
    return f"\\sbox0{{%\n{tabular}}}%\n{shrunk}"


def _tabular(grid: Grid) -> str:
    lines = [rf"\begin{{tabular}}{{{''.join(_columns(grid))}}}", r"\toprule"]
    if grid.spans:
        lines.append(
            _row(
                [
                    "",
                    *(
                        rf"\multicolumn{{{span.width}}}{{c}}{{{_stacked(span.lines)}}}"
                        for span in grid.spans
                    ),
                ]
            )
        )
        lines.append(
            "".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for a, b in pairwise(grid.span_starts))
        )
    else:
        lines += [_row(map(_heading, _headings(grid), grid.is_text)), r"\midrule"]
    lines += [_row(map(_cell, row)) for row in grid.rows]
    if grid.footer:
        lines += [r"\midrule", *(_row(map(_cell, row)) for row in grid.footer)]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def _cell(cell: str) -> str:
    if not isinstance(cell, Marked):
        return escape(cell)
    value = rf"\textbf{{{cell.value}}}" if cell.is_best else cell.value
    return f"{value} ${cell.sign.replace('−', '-')}$" if cell.sign else value


def _headings(grid: Grid) -> list[list[str]]:
    """Each in lines that are no longer than its column's cells, if they can be."""
    widths = [max(HEADING_LETTERS, *map(len, column)) for column in zip(*grid.rows, strict=True)]
    wrap = partial(textwrap.wrap, break_long_words=False, break_on_hyphens=False)
    return [wrap(text, width) or [""] for text, width in zip(grid.header, widths, strict=False)]


def _heading(lines: Sequence[str], is_text: bool) -> str:
    return escape(lines[0]) if len(lines) == 1 else _stacked(lines, "[l]" if is_text else "[r]")


def _letters(grid: Grid) -> list[int]:
    """The width of each column, with the space around it."""
    headings = [[max(lines, key=len) for lines in _headings(grid)]] if grid.header else []
    return [
        max(map(len, column)) + 2
        for column in zip(*headings, *grid.rows, *grid.footer, strict=True)
    ]


def _columns(grid: Grid) -> list[str]:
    """Where the rows are too long for a page, the longest columns of text wrap."""
    letters = _letters(grid)

    def cut_to(limit: int) -> list[int]:
        return [
            min(width, limit) if is_text else width
            for width, is_text in zip(letters, grid.is_text, strict=True)
        ]

    limit = next(
        (
            limit
            for limit in range(LINE_LETTERS, MIN_WRAPPED, -1)
            if sum(cut_to(limit)) <= LINE_LETTERS
        ),
        MIN_WRAPPED,
    )
    wrapped = rf"p{{{(limit - 2) / LINE_LETTERS:.2f}\linewidth}}"
    return [
        ("l" if width <= limit else wrapped) if is_text else "r"
        for width, is_text in zip(letters, grid.is_text, strict=True)
    ]


def _stacked(lines: Sequence[str], alignment: str = "") -> str:
    return (
        rf"\shortstack{alignment}{{" + r"\\".join(rf"{escape(line)}\strut" for line in lines) + "}"
    )


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
