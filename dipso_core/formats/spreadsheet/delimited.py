"""Text as a grid, once for each delimiter that it may have."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from dipso_core.formats.source import Source

from .grid import Grid, Row, tidy
from .headings import Heading

DELIMITERS = "\t;,|，"
_GAPS = (r"\s{2,}", r"\s+")  # between columns that are lined up with spaces
_CODE_PAGES = ("gb18030", "cp932", "cp949", "cp950", "cp1251")
_NO_DATA = re.compile(r"```\w*|[-+=|:\s]*---[-+=|:\s]*")  # a code fence, or a rule


def text_grids(source: Source) -> list[Grid]:
    source = source if source.encoding else _in_code_page(source)
    return [
        *(Grid(source, partial(_delimited, source, mark), mark) for mark in DELIMITERS),
        *(Grid(source, partial(_lined_up, source, gap), " ") for gap in _GAPS),
    ]


def _in_code_page(source: Source) -> Source:
    """One under which headings in other scripts are known."""
    for encoding in _CODE_PAGES:
        cells = re.split(
            rf'[{DELIMITERS}"\r\n]', source.data[:4000].decode(encoding, errors="replace")
        )
        meanings = {
            meaning for cell in cells if not cell.isascii() for meaning in Heading.of(cell).meanings
        }
        if len(meanings & {"job", "order", "product", "operation", "machine", "time"}) > 1:
            source.notes.append(f"encoding: {encoding}")
            return replace(source, options=replace(source.options, encoding=encoding))
    return source


def _delimited(source: Source, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    line, tidied = 1, cache(tidy)
    try:
        for cells in reader:
            is_data = len(cells) > 1 and delimiter != "|"
            yield Row(
                line,
                list(map(tidied, cells))
                if is_data or not _NO_DATA.fullmatch("|".join(cells)[:300])
                else [],
            )
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(line, f"is not valid CSV: {error}") from None


def _lined_up(source: Source, gap: str) -> Iterator[Row]:
    for line, text in enumerate(map(str.strip, io.StringIO(source.text)), 1):
        is_data = not text.startswith("#") and not _NO_DATA.fullmatch(text[:300])
        yield Row(line, list(map(tidy, re.split(gap, text))) if is_data else [])
