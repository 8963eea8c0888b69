"""The sheets of an xlsx workbook as grids.

openpyxl reads its list of sheets, its strings and its formats. The cells are read here, as in its quick mode
openpyxl shows a formula or its value but not both, and nothing merged or hidden.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import STRIP_RE, is_date_format, is_timedelta_format
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.xml.constants import SHEET_MAIN_NS

from dipso_core.formats.source import MAX_BYTES, Source

from .grid import MAX_CELLS, Grid, Hidden, Midnight, Number, Row, Uncalculated, tidy

_ROW, _COLUMN, _MERGED, _VALUE, _FORMULA, _TEXT = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "mergeCell", "v", "f", "t")
)
_RUNS = f"*/{{{SHEET_MAIN_NS}}}r/{_TEXT}"  # of text in several fonts
_TRUE = ("1", "true")


def worksheets(source: Source) -> tuple[dict[str, Grid], list[str]]:
    """Those that are visible or asked for, and the names of the others."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return _worksheets(source)
    except OverflowError:
        raise source.error(None, "the workbook is past the size limit") from None
    except Exception as error:  # whatever the zip and XML readers raise
        raise source.error(None, f"this is not a readable xlsx workbook: {error}") from None


def _worksheets(source: Source) -> tuple[dict[str, Grid], list[str]]:
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > 5 * MAX_BYTES:
            raise OverflowError
    book = ExcelReader(io.BytesIO(source.data), read_only=True, keep_links=False)
    # Not all of `book.read`, which may go through a whole sheet to learn its size.
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    apply_stylesheet(book.archive, book.wb)
    grids, hidden = {}, []
    for sheet, link in book.parser.find_sheets():
        if sheet.state not in (None, "visible") and sheet.name != source.options.sheet:
            hidden.append(sheet.name)
        elif "chartsheet" not in link.Type:
            cells = _Cells(book)
            with book.archive.open(link.target) as file:
                cells.read(file)
            grids[sheet.name] = cells.grid(replace(source, sheet=sheet.name))
    return grids, hidden


class _Cells:
    """Those of one sheet, as text."""

    def __init__(self, book: ExcelReader) -> None:
        self.book, self.sheet, self.size = book, Worksheet(book.wb), 0
        self.rows: dict[int, list[str]] = {}
        self.formulas: dict[tuple[int, int], str] = {}
        self.merged: list[str] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self._shown: Callable[[str | None, str | None, str], str] = cache(self._text)

    def read(self, file: IO[bytes]) -> None:
        line = 0
        for _, element in iterparse(file):
            if element.tag == _ROW:
                line = int(element.get("r", line + 1))
                self._read_row(line, element)
                element.clear()
            elif element.tag == _MERGED:
                self.merged.append(element.attrib["ref"])
            elif element.tag == _COLUMN and element.get("hidden") in _TRUE:
                self.hidden_columns.update(
                    range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), 2**14))
                )

    def grid(self, source: Source) -> Grid:
        # Some programs store 0 for every formula, and ask for a calculation when the file is opened.
        is_stale = re.search(
            rb'fullCalcOnLoad="(1|true)"',
            self.book.archive.read(self.book.parser.workbook_part_name),
        )
        if is_stale and all(
            self.rows[line][at] in ("0", text) for (line, at), text in self.formulas.items()
        ):
            for (line, at), text in self.formulas.items():
                self.rows[line][at] = Uncalculated(text)
        width = max(map(len, self.rows.values()), default=0)
        for merged in self.merged:
            self._spread(merged, width)

        def rows() -> Iterator[Row]:
            return map(Row._make, self.rows.items())

        return Grid(
            source, rows, "", Hidden(frozenset(self.hidden_rows), frozenset(self.hidden_columns))
        )

    def _read_row(self, line: int, row: Element) -> None:
        cells: list[str] = []
        at = -1
        for cell in row:
            place, kind = cell.get("r"), cell.get("t")
            at = column_index_from_string(place.rstrip("0123456789")) - 1 if place else at + 1
            if kind == "inlineStr":
                value = (
                    cell[0].findtext(_TEXT)
                    or "".join(run.text or "" for run in cell.iterfind(_RUNS))
                    if len(cell)
                    else ""
                )
            else:
                value = cell.findtext(_VALUE) or ""
            text = self._shown(kind, cell.get("s"), value)
            if (formula := cell.findtext(_FORMULA)) is not None and (value or kind != "str"):
                self.formulas[line, at] = f"={formula}"
                text = text if value else Uncalculated(f"={formula}")
            if text or (line, at) in self.formulas:
                self._widen(cells, at + 1)
                cells[at] = text
        if cells:
            self.rows[line] = cells
        if row.get("hidden") in _TRUE:
            self.hidden_rows.add(line)

    def _widen(self, cells: list[str], width: int) -> None:
        if (missing := width - len(cells)) > 0:
            self.size += missing
            if self.size > MAX_CELLS:
                raise OverflowError
            cells += [""] * missing

    def _spread(self, merged: str, width: int) -> None:
        """A merged cell's value holds for each cell under it."""
        left, top, right, bottom = range_boundaries(merged)
        if len(first := self.rows.get(top, [])) >= left:
            right = min(right, width)
            for line in (
                range(top, bottom + 1) if bottom - top < len(self.rows) else list(self.rows)
            ):
                if top <= line <= bottom and line in self.rows:
                    self._widen(self.rows[line], right)
                    self.rows[line][left - 1 : right] = [first[left - 1]] * (right - left + 1)

    def _text(self, kind: str | None, style: str | None, value: str) -> str:
        if not value:
            return ""
        if kind == "s":
            return tidy(unescape(str(self.book.shared_strings[int(value)])))
        if kind == "b":
            return str(value == "1").upper()
        if kind not in (None, "n", "d"):
            return tidy(unescape(value))
        shown_as = (
            ReadOnlyCell(self.sheet, 1, 1, None, style_id=int(style)).number_format
            if style
            else "General"
        )
        if kind == "d":
            return _moment(from_ISO8601(value), shown_as)
        number = float(value)
        if is_date_format(shown_as) and 0 <= number < 2_900_000:
            is_length = is_timedelta_format(shown_as) or not set(
                STRIP_RE.sub("", shown_as).lower()
            ) & set("dy")
            is_length = is_length and (number < 10_000 or is_timedelta_format(shown_as))
            return _moment(from_excel(number, self.book.wb.epoch, timedelta=is_length), shown_as)
        return Number(value if value.isdigit() else repr(number).removesuffix(".0"))


def _moment(value: date | time | timedelta, shown_as: str) -> str:
    """A date in ISO form, or a length as h:mm:ss."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        seconds = value // timedelta(seconds=1)
        text = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return f"{text}.{value.microseconds:06}" if value.microseconds else text
    if not isinstance(value, datetime) or value.time() != time():
        return str(value)
    return Midnight(value) if "h" in STRIP_RE.sub("", shown_as).lower() else str(value.date())
