"""Tables as LaTeX that needs only booktabs."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.report.tables.table import Grid, Table

ROWS_A_PAGE = 44
LINE_LETTERS = 120  # roughly what fits across a page in \footnotesize
MIN_WRAPPED = 25  # letters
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
}
_SAFE_ACCENTS = set("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327")


def to_latex(table: Table) -> str:
    pages = list(_pages(table.grids))
    notes = [rf"\par\smallskip\parbox{{\linewidth}}{{{escape(' '.join(table.notes))}}}"]
    floats = []
    for number, grids in enumerate(pages, 1):
        title = escape(table.title if number == 1 else f"{table.title} (continued)")
        body = "\n\\par\\medskip\n".join(map(_tabular, grids))
        opening = (
            r"\begin{table}[!htbp]",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\caption{{{title}}}\smallskip",
        )
        floats.append("\n".join([*opening, body, *(notes if number == len(pages) else []), r"\end{table}"]))
    return "\n\\clearpage\n".join(floats) + "\n"


def document(names: Sequence[str]) -> str:
    """A file that compiles all the tables."""
    preamble = r"\documentclass{article}", r"\usepackage[margin=15mm]{geometry}", r"\usepackage{booktabs}"
    unnumbered = r"\renewcommand{\caption}[1]{{\normalsize #1}\par}"  # the titles carry the paper's numbers
    inputs = [rf"\input{{{name}.tex}}" + (r"\clearpage" if i % 4 == 3 else "") for i, name in enumerate(names)]
    return "\n".join([*preamble, unnumbered, r"\begin{document}", *inputs, r"\end{document}"]) + "\n"


def escape(text: str) -> str:
    return "".join(map(_letter, unicodedata.normalize("NFC", " ".join(text.split())).replace("--", "-\0-")))


def _letter(letter: str) -> str:
    if letter == "\0":
        return "{}"
    if letter in _SYMBOLS:
        return _SYMBOLS[letter]
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if letter in "ßæœøłÆŒØŁ" or (" " <= base <= "~" and letter < "\u0180" and set(accents) <= _SAFE_ACCENTS):
        return letter
    code = f"(U+{ord(letter):04X})"  # pdfLaTeX stops at a letter that it has no font for
    return rf"\ifdefined\Umathcode {letter}\else {code}\fi{{}}" if letter.isprintable() else code


def _pages(grids: Sequence[Grid]) -> Iterator[list[Grid]]:
    page: list[Grid] = []
    for grid in grids:
        for start in range(0, len(grid.rows), ROWS_A_PAGE):
            part = replace(grid, rows=grid.rows[start : start + ROWS_A_PAGE])
            if page and sum(len(held.rows) + 4 for held in [*page, part]) > ROWS_A_PAGE + 4:
                yield page
                page = []
            page.append(part)
    yield page


def _tabular(grid: Grid) -> str:
    lines = [rf"\begin{{tabular}}{{{''.join(_columns(grid))}}}", r"\toprule"]
    if grid.spans:
        lines.append(
            _row(["", *(rf"\multicolumn{{{span.width}}}{{c}}{{{_stacked(span.lines)}}}" for span in grid.spans)])
        )
        lines.append("".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for a, b in pairwise(grid.span_starts)))
    else:
        lines += [_row(map(escape, grid.header)), r"\midrule"]
    return "\n".join([*lines, *(_row(map(escape, row)) for row in grid.rows), r"\bottomrule", r"\end{tabular}"])


def _columns(grid: Grid) -> list[str]:
    """Where the rows are too long for a page, the longest columns of text wrap."""
    letters = [max(map(len, column)) + 2 for column in zip(*grid.rows, *filter(None, [grid.header]), strict=True)]

    def cut_to(limit: int) -> list[int]:
        return [min(width, limit) if is_text else width for width, is_text in zip(letters, grid.is_text, strict=True)]

    limit = next(
        (limit for limit in range(LINE_LETTERS, MIN_WRAPPED, -1) if sum(cut_to(limit)) <= LINE_LETTERS), MIN_WRAPPED
    )
    wrapped = rf"p{{{(limit - 2) / LINE_LETTERS:.2f}\linewidth}}"
    return [
        ("l" if width <= limit else wrapped) if is_text else "r"
        for width, is_text in zip(letters, grid.is_text, strict=True)
    ]


def _stacked(lines: Sequence[str]) -> str:
    return r"\shortstack{" + r"\\".join(rf"{escape(line)}\strut" for line in lines) + "}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
