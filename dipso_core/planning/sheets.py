"""Worksheets that are easy to read and to print, in which text stays text."""

import io
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any
from unicodedata import east_asian_width

import xlsxwriter

MAX_WIDTH, MAX_NAME = 130, 31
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
    ) -> Any:
        """The marked rows, counted from 0, stand out."""
        sheet, rows = self._book.add_worksheet(self._free_name(name)), list(rows)
        for column, heading in enumerate(header):
            cells = [row[column] for row in rows]
            width = max([_width(heading), *map(_width, cells)])
            is_text = any(isinstance(cell, str) for cell in cells) or all(
                cell is None for cell in cells
            )
            sheet.set_column(column, column, min(width, MAX_WIDTH) + 3)
            sheet.write_string(
                0, column, heading, self._format("header", "left" if is_text else "right")
            )
            for row, cell in enumerate(cells):
                self._write(sheet, row + 1, column, cell, ["marked"] if row in marked else [])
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
            sheet.write_string(
                row, column, cell.encode(errors="replace").decode(), self._format("left", *styles)
            )
        elif isinstance(cell, date):
            kind = (
                "date"
                if not isinstance(cell, datetime)
                else "seconds"
                if cell.second
                else "minutes"
            )
            sheet.write_datetime(row, column, cell, self._format(kind, *styles))
        elif cell is not None:
            sheet.write_number(
                row,
                column,
                float(cell),
                self._format(*styles, *["share"] * isinstance(cell, Share)),
            )

    def _format(self, *styles: str) -> Any:
        if styles not in self._formats:
            self._formats[styles] = self._book.add_format(
                {key: value for style in styles for key, value in _FORMATS[style].items()}
            )
        return self._formats[styles]

    def _free_name(self, name: str) -> str:
        """Within what Excel allows."""
        stem = (
            re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff\ud800-\udfff]", "_", name)[
                :MAX_NAME
            ].strip("' ")
            or "_"
        )
        name, number = stem, 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem[: MAX_NAME - 7]} ({number})"
        self._names.add(name.lower())
        return name


def _width(cell: Any) -> int:
    if isinstance(cell, str):
        return (
            len(cell)
            if cell.isascii()
            else sum(1 + (east_asian_width(letter) in "WF") for letter in cell)
        )
    return 21 if isinstance(cell, date) else len(f"{float(cell or 0):.8g}")
