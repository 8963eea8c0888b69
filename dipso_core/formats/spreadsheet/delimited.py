"""Splits text into a grid, once for each delimiter that it may have."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from dipso_core.formats.source import Source

from .grid import Grid, GridRow, tidy
from .headings import Heading

_DELIMITERS = "\t;,|，"
# What may lie between columns that are lined up with spaces.
_GAPS = (r"\s{2,}", r"\s+")
_CODE_PAGES = ("gb18030", "cp932", "cp949", "cp950", "cp1251")
_USUAL_MEANINGS = {"job", "order", "product", "operation", "machine", "time"}
# A code fence or a horizontal rule, as in Markdown.
_DECORATION = re.compile(r"```\w*|[-+=|:\s]*---[-+=|:\s]*")


def text_grids(source: Source) -> list[Grid]:
    if not source.encoding:
        source = _with_code_page(source)
    delimited = [Grid(source, partial(_delimited, source, mark), mark) for mark in _DELIMITERS]
    lined_up = [Grid(source, partial(_lined_up, source, gap), " ") for gap in _GAPS]
    return delimited + lined_up


def _with_code_page(source: Source) -> Source:
    """Choose a code page under which the text has known headings in another script, if any does."""
    for encoding in _CODE_PAGES:
        sample = source.data[:4000].decode(encoding, errors="replace")
        meanings: set[str] = set()
        for cell in re.split(rf'[{_DELIMITERS}"\r\n]', sample):
            if not cell.isascii():
                meanings.update(Heading.of(cell).meanings)
        if len(meanings & _USUAL_MEANINGS) > 1:
            source.notes.append(f"encoding: {encoding}")
            return replace(source, options=replace(source.options, encoding=encoding))
    return source


def _delimited(source: Source, delimiter: str) -> Iterator[GridRow]:
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    tidied = cache(tidy)
    line = 1
    try:
        for cells in reader:
            may_be_decoration = len(cells) < 2 or delimiter == "|"
            if may_be_decoration and _is_decoration("|".join(cells)):
                yield GridRow(line, [])
            else:
                yield GridRow(line, list(map(tidied, cells)))
            # A quoted cell may span lines.
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(line, f"is not valid CSV: {error}") from None


def _lined_up(source: Source, gap: str) -> Iterator[GridRow]:
    for line, text in enumerate(map(str.strip, io.StringIO(source.text)), 1):
        if text.startswith("#") or _is_decoration(text):
            yield GridRow(line, [])
        else:
            yield GridRow(line, list(map(tidy, re.split(gap, text))))


def _is_decoration(text: str) -> bool:
    return bool(_DECORATION.fullmatch(text[:300]))
