"""Reads the sheets of an xlsx workbook as grids.

openpyxl reads the list of sheets, the strings and the formats. The cells are read here, because in
its quick mode openpyxl shows a formula or its value but not both, and nothing merged or hidden.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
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

from .grid import (
    MAX_CELLS,
    Grid,
    GridRow,
    Hidden,
    MidnightCell,
    NumberCell,
    PercentCell,
    UncalculatedCell,
    tidy,
)

_NAMESPACE = "{" + SHEET_MAIN_NS + "}"
_ROW = f"{_NAMESPACE}row"
_COLUMN = f"{_NAMESPACE}col"
_MERGED = f"{_NAMESPACE}mergeCell"
_VALUE = f"{_NAMESPACE}v"
_FORMULA = f"{_NAMESPACE}f"
_TEXT = f"{_NAMESPACE}t"
# The parts of a text that is in several fonts.
_TEXT_RUNS = f"*/{_NAMESPACE}r/{_TEXT}"
_TRUE = ("1", "true")

_MAX_UNPACKED_BYTES = 5 * MAX_BYTES
_MAX_COLUMNS = 2**14
# Python's dates end with the year 9999, a little after this serial.
_MAX_SERIAL = 2_900_000
# A number of days from here on is a date, even if its format shows only the time of day.
_MAX_DURATION_DAYS = 10_000


def worksheets(source: Source, wanted: str | None) -> tuple[dict[str, Grid], list[str]]:
    """Return the sheets that are visible or asked for, and the names of the others."""
    try:
        # openpyxl warns of styles and extensions, which do not matter here.
        with warnings.catch_warnings(action="ignore"):
            return _worksheets(source, wanted)
    except OverflowError:
        raise source.error(None, "the workbook is past the size limit") from None
    except Exception as error:  # The zip and XML readers raise errors of many kinds.
        raise source.error(None, f"this is not a readable xlsx workbook: {error}") from None


def _worksheets(source: Source, wanted: str | None) -> tuple[dict[str, Grid], list[str]]:
    book = _open_workbook(source.data)
    grids = {}
    hidden = []
    for sheet, link in book.parser.find_sheets():
        is_visible = sheet.state in (None, "visible")
        if not is_visible and sheet.name != wanted:
            hidden.append(sheet.name)
        elif "chartsheet" not in link.Type:
            with book.archive.open(link.target) as file:
                grids[sheet.name] = _SheetReader(book).read(file, replace(source, sheet=sheet.name))
    return grids, hidden


def _open_workbook(data: bytes) -> ExcelReader:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise OverflowError
    book = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    # These are only some steps of `book.read`, which may go through a sheet to learn its size.
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    apply_stylesheet(book.archive, book.wb)
    return book


class _SheetReader:
    """Reads the cells of one sheet as text. Raises OverflowError if there are too many."""

    def __init__(self, book: ExcelReader) -> None:
        self._book = book
        # openpyxl finds a style's number format only through a cell of some worksheet.
        self._scratch_sheet = Worksheet(book.wb)
        self._cell_count = 0
        self._rows: dict[int, list[str]] = {}  # by line
        self._formulas: dict[tuple[int, int], str] = {}  # by line and column
        self._merged_ranges: list[str] = []
        self._hidden_rows: set[int] = set()
        self._hidden_columns: set[int] = set()
        self._cached_text: Callable[[str | None, str | None, str], str] = cache(self._text)

    def read(self, file: IO[bytes], source: Source) -> Grid:
        self._parse(file)
        if self._has_only_stale_formulas():
            for (line, column), formula in self._formulas.items():
                self._rows[line][column] = UncalculatedCell(formula)
        width = max(map(len, self._rows.values()), default=0)
        for merged in self._merged_ranges:
            self._spread(merged, width)
        hidden = Hidden(frozenset(self._hidden_rows), frozenset(self._hidden_columns))
        return Grid(source, self._grid_rows, hidden=hidden)

    def _grid_rows(self) -> Iterator[GridRow]:
        return map(GridRow._make, self._rows.items())

    def _parse(self, file: IO[bytes]) -> None:
        line = 0
        for _, element in iterparse(file):
            if element.tag == _ROW:
                line = int(element.get("r", line + 1))
                self._read_row(line, element)
                element.clear()
            elif element.tag == _MERGED:
                self._merged_ranges.append(element.attrib["ref"])
            elif element.tag == _COLUMN and element.get("hidden") in _TRUE:
                first = int(element.attrib["min"])
                last = min(int(element.attrib["max"]), _MAX_COLUMNS)
                self._hidden_columns.update(range(first - 1, last))

    def _read_row(self, line: int, row: Element) -> None:
        cells: list[str] = []
        column = -1
        for cell in row:
            if address := cell.get("r"):
                column = column_index_from_string(address.rstrip("0123456789")) - 1
            else:
                column += 1
            kind = cell.get("t")
            value = _inline_string(cell) if kind == "inlineStr" else cell.findtext(_VALUE, "")
            text = self._cached_text(kind, cell.get("s"), value)
            formula = cell.findtext(_FORMULA)
            # A formula of the kind "str" with no value was calculated, and gave an empty text.
            if formula is not None and (value or kind != "str"):
                self._formulas[line, column] = f"={formula}"
                if not value:
                    text = UncalculatedCell(f"={formula}")
            if text or (line, column) in self._formulas:
                self._widen(cells, column + 1)
                cells[column] = text
        if cells:
            self._rows[line] = cells
        if row.get("hidden") in _TRUE:
            self._hidden_rows.add(line)

    def _widen(self, cells: list[str], width: int) -> None:
        missing = width - len(cells)
        if missing > 0:
            self._cell_count += missing
            if self._cell_count > MAX_CELLS:
                raise OverflowError
            cells += [""] * missing

    def _has_only_stale_formulas(self) -> bool:
        """Tell whether a program stored 0 for every formula, and left the calculation to Excel."""
        workbook = self._book.archive.read(self._book.parser.workbook_part_name)
        if not re.search(rb'fullCalcOnLoad="(1|true)"', workbook):
            return False
        return all(
            self._rows[line][column] in ("0", formula)
            for (line, column), formula in self._formulas.items()
        )

    def _spread(self, merged: str, width: int) -> None:
        """Copy a merged cell's value into each cell that it covers."""
        left, top, right, bottom = range_boundaries(merged)
        top_row = self._rows.get(top, [])
        if len(top_row) < left:
            return
        right = min(right, width)
        # A range may be far taller than the rows that hold anything.
        lines: Iterable[int] = range(top, bottom + 1)
        if bottom - top >= len(self._rows):
            lines = self._rows
        for line in lines:
            if top <= line <= bottom and line in self._rows:
                self._widen(self._rows[line], right)
                self._rows[line][left - 1 : right] = [top_row[left - 1]] * (right - left + 1)

    def _text(self, kind: str | None, style: str | None, value: str) -> str:
        """Return a cell's text, given its attributes "t" and "s" and its stored value."""
        if not value:
            return ""
        if kind == "s":
            return tidy(unescape(str(self._book.shared_strings[int(value)])))
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        if kind not in (None, "n", "d"):
            return tidy(unescape(value))
        number_format = self._number_format(style)
        if kind == "d":
            return _temporal_text(from_ISO8601(value), number_format)
        number = float(value)
        if is_date_format(number_format) and 0 <= number < _MAX_SERIAL:
            is_duration = _is_duration(number, number_format)
            converted = from_excel(number, self._book.wb.epoch, timedelta=is_duration)
            return _temporal_text(converted, number_format)
        cell_type = PercentCell if "%" in _format_codes(number_format) else NumberCell
        return cell_type(value if value.isdigit() else repr(number).removesuffix(".0"))

    def _number_format(self, style: str | None) -> str:
        if not style:
            return "General"
        return ReadOnlyCell(self._scratch_sheet, 1, 1, None, style_id=int(style)).number_format


def _inline_string(cell: Element) -> str:
    if len(cell) == 0:
        return ""
    return cell[0].findtext(_TEXT) or "".join(run.text or "" for run in cell.iterfind(_TEXT_RUNS))


def _format_codes(number_format: str) -> str:
    """Return a number format in lower case, without its quoted text and colours."""
    return STRIP_RE.sub("", number_format).lower()


def _is_duration(days: float, number_format: str) -> bool:
    if is_timedelta_format(number_format):
        return True
    codes = _format_codes(number_format)
    shows_date = "d" in codes or "y" in codes
    return not shows_date and days < _MAX_DURATION_DAYS


def _temporal_text(value: date | time | timedelta, number_format: str) -> str:
    """Write a date in ISO form, or a duration as h:mm:ss."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value // timedelta(seconds=1), 60)
        hours, minutes = divmod(minutes, 60)
        text = f"{hours}:{minutes:02}:{seconds:02}"
        return f"{text}.{value.microseconds:06}" if value.microseconds else text
    if not isinstance(value, datetime) or value.time() != time():
        return str(value)
    return MidnightCell(value) if "h" in _format_codes(number_format) else str(value.date())
