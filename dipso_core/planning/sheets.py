"""Worksheets that are easy to read and to print, in which text stays text."""

import io
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any
from unicodedata import east_asian_width

MAX_WIDTH = 130  # of a column, in letters
DATE_WIDTH = 21
MAX_NAME = 31  # the letters that Excel allows in a sheet's name
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff\ud800-\udfff]")
_FORMATS: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "bg_color": "#E7ECF2", "bottom": 1},
    "date": {"num_format": "ddd yyyy-mm-dd", "align": "right"},
    "minutes": {"num_format": "ddd yyyy-mm-dd hh:mm"},
    "seconds": {"num_format": "ddd yyyy-mm-dd hh:mm:ss"},
    "share": {"num_format": "0%"},
    "marked": {"bold": True, "font_color": "#9C0006"},
    "left": {"align": "left", "indent": 1},
    "right": {"align": "right"},
}


class Share(float):
    """Shown as a percentage."""


class Book:
    def __init__(self) -> None:
        import xlsxwriter  # only here, as it is slow to import and most runs write no workbook

        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._formats: dict[tuple[str, ...], Any] = {}
        self._names = {"history"}  # which Excel keeps for itself

    def add(
        self,
        name: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Any]],
        marked: Collection[int] = (),
        hint: str = "",
    ) -> Any:
        """Add a sheet, in which the marked rows, counted from 0, stand out.

        The hint pops up beside any cell under the header that the user selects.
        """
        sheet = self._book.add_worksheet(self._free_name(name))
        rows = list(rows)
        for column, heading in enumerate(header):
            cells = [row[column] for row in rows]
            width = max(map(_width, [heading, *cells]))
            sheet.set_column(column, column, min(width, MAX_WIDTH) + 3)
            sheet.write_string(0, column, heading, self._format("header", _alignment(cells)))
            for row, cell in enumerate(cells):
                self._write(sheet, row + 1, column, cell, ["marked"] if row in marked else [])
        if hint and rows:
            prompt = {"validate": "any", "input_message": hint}
            sheet.data_validation(1, 0, len(rows), len(header) - 1, prompt)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&L&A&RPage &P of &N")
        return sheet

    def to_bytes(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def _write(self, sheet: Any, row: int, column: int, cell: Any, styles: list[str]) -> None:
        if isinstance(cell, str):
            text = cell.encode(errors="replace").decode()
            sheet.write_string(row, column, text, self._format("left", *styles))
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, self._format(_date_style(cell), *styles))
        elif isinstance(cell, Share):
            sheet.write_number(row, column, cell, self._format("share", *styles))
        elif cell is not None:
            sheet.write_number(row, column, float(cell), self._format(*styles))

    def _format(self, *styles: str) -> Any:
        if styles not in self._formats:
            properties = {key: value for style in styles for key, value in _FORMATS[style].items()}
            self._formats[styles] = self._book.add_format(properties)
        return self._formats[styles]

    def _free_name(self, wanted: str) -> str:
        """The nearest name that Excel allows and that no other sheet has."""
        stem = _NOT_IN_NAMES.sub("_", wanted)[:MAX_NAME].strip("' ") or "_"
        name = stem
        number = 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem[: MAX_NAME - len(' (9999)')]} ({number})"
        self._names.add(name.lower())
        return name


def _alignment(cells: Sequence[Any]) -> str:
    has_text = any(isinstance(cell, str) for cell in cells)
    is_empty = all(cell is None for cell in cells)
    return "left" if has_text or is_empty else "right"


def _date_style(cell: date) -> str:
    if not isinstance(cell, datetime):
        return "date"
    return "seconds" if cell.second else "minutes"


def _width(cell: Any) -> int:
    if isinstance(cell, date):
        return DATE_WIDTH
    if not isinstance(cell, str):
        return len(f"{float(cell or 0):.8g}")
    if cell.isascii():
        return len(cell)
    return sum(2 if east_asian_width(letter) in ("W", "F") else 1 for letter in cell)
