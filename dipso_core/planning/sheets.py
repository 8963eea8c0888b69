"""Worksheets that are easy to read and to print, in which text stays text."""

import io
import re
import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime
from enum import Enum
from functools import lru_cache
from typing import Any, NamedTuple
from unicodedata import east_asian_width

Columns = dict[str, Iterable[Any]]

LONGEST_WORD = 40  # in letters, as all widths are
FIRST_WIDTH = 9  # at least, for the column that names the rows
PARAGRAPH_WIDTH = 125
LINE_HEIGHT = 15  # in points
MAX_HEIGHT = 409  # that Excel allows
MARGIN = 0.3  # in inches
MAX_NAME = 31  # the letters that Excel allows in a sheet's name
MAX_TITLE = 100  # Excel allows 255 letters in a page's header, in which & counts twice
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff\ud800-\udfff]")
_LINE = {"border": 1, "border_color": "#C8CED6", "valign": "vcenter"}
_FORMATS: dict[str, dict[str, Any]] = {
    "cell": _LINE,
    "header": {**_LINE, "bold": True, "bg_color": "#E7ECF2", "text_wrap": True},
    "title": {"bold": True},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "left": {"align": "left", "indent": 1, "text_wrap": True},
    "centre": {"align": "center", "text_wrap": True},
    "right": {"align": "right"},
    "marked": {"bold": True, "font_color": "#9C0006"},
    "blank": {"bg_color": "#FFFBE6"},
}
TYPED_MOMENT = "dd mmm hh:mm"  # The month's name shows if a spreadsheet took 05/01 for May.
FONT_SIZE = 11
TITLE_SIZE = 13


class Layout(NamedTuple):
    """How much room a table takes.

    Attributes:
        wrap: The least and the greatest width at which a column's text wraps.
        day: The number format of a date.
        heading_size: Of the font.
        padding: What a column has beyond the width of its contents.
        lines: The least height of a row.
        align: The styles of text, and of numbers and dates.
    """

    wrap: tuple[int, int]
    day: str
    heading_size: int
    padding: int
    lines: int
    align: tuple[str, str]


ROOMY = Layout(
    wrap=(70, 70),
    day="ddd yyyy-mm-dd",
    heading_size=FONT_SIZE,
    padding=3,
    lines=1,
    align=("left", "right"),
)
# Many columns must fit across a printed page, and the rows leave room for handwriting.
COMPACT = Layout(
    wrap=(8, 22), day="ddd dd mmm", heading_size=9, padding=1, lines=2, align=("centre", "centre")
)


class Share(float):
    """Shown as a percentage."""


class Blank(Enum):
    """A cell for the user to fill in. Its value is the hint that pops up beside it."""

    MOMENT = "Type the date and the time, as in 2027-01-05 14:30."
    COUNT = "Type how many pieces are done in all."


class Sheet:
    """A worksheet, which is filled from the top down."""

    def __init__(self, book: "Book", worksheet: Any, layout: Layout) -> None:
        self.worksheet = worksheet
        self._book = book
        self._layout = layout
        self._row = 0
        self._widths: list[int] = []
        self._paragraphs: dict[int, str] = {}  # by row

    def add_title(self, text: str) -> None:
        if self._row:
            self._row += 1
        style = self._book.format("title", size=TITLE_SIZE)
        self.worksheet.write_string(self._row, 0, _writable(text), style)
        self._row += 1

    def add_paragraphs(self, texts: Iterable[str]) -> None:
        for text in texts:
            self._paragraphs[self._row] = _writable(text)
            self._row += 1

    def add_table(
        self,
        columns: Columns,
        marked: Collection[int] = (),
        unprinted: Collection[str] = (),
        hint: str = "",
    ) -> None:
        """Add the sheet's one table, in which the marked rows, counted from 0, stand out.

        The columns with the unprinted headings come last, outside the print area. The hint pops up
        beside any cell that the user selects.
        """
        layout = self._layout
        top = self._row
        printed = [heading for heading in columns if heading not in unprinted]
        others = [heading for heading in columns if heading in unprinted]
        table = {heading: list(columns[heading]) for heading in printed + others}
        self._widths = [_column_width(*column, layout) for column in table.items()]
        self._widths[0] = max(self._widths[0], FIRST_WIDTH)
        for column, (heading, cells) in enumerate(table.items()):
            self.worksheet.set_column(column, column, self._widths[column])
            style = self._book.format(_alignment(cells, layout), "header", size=layout.heading_size)
            self.worksheet.write_string(top, column, heading, style)
            self._add_hint(top + 1, column, cells, hint)
        letters = [(width - 1) * FONT_SIZE // layout.heading_size for width in self._widths]
        self._set_height(top, max(map(_lines, table, letters)))

        self._row += 1
        for number, row in enumerate(zip(*table.values(), strict=True)):
            self._add_row(row, is_marked=number in marked)
        self.worksheet.repeat_rows(top)
        if others:
            self.worksheet.print_area(0, 0, self._row - 1, len(printed) - 1)

    def lay_out_paragraphs(self) -> None:
        """Lay them across the table's columns, once it is known how wide those are."""
        if not self._paragraphs:
            return
        widths = self._widths or [PARAGRAPH_WIDTH // 2, 0]
        widths[-1] += max(0, PARAGRAPH_WIDTH - sum(widths))
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)
        style = self._book.format("paragraph")
        for row, text in self._paragraphs.items():
            self.worksheet.merge_range(row, 0, row, len(widths) - 1, "", style)
            self.worksheet.write_string(row, 0, text, style)
            self._set_height(row, _lines(text, sum(widths)))

    def _add_row(self, cells: Sequence[Any], is_marked: bool) -> None:
        lines = self._layout.lines
        for column, cell in enumerate(cells):
            self._write(self._row, column, cell, is_marked)
            if isinstance(cell, str):
                lines = max(lines, _lines(cell, self._widths[column] - self._layout.padding))
        self._set_height(self._row, lines)
        self._row += 1

    def _set_height(self, row: int, lines: int) -> None:
        """Not every spreadsheet fits a row to its wrapped text by itself."""
        self.worksheet.set_row(row, min(LINE_HEIGHT * lines + 2, MAX_HEIGHT))

    def _add_hint(self, first: int, column: int, cells: Sequence[Any], hint: str) -> None:
        if cells and isinstance(cells[0], Blank):
            hint = cells[0].value
        if cells and hint:
            prompt = {"validate": "any", "input_message": hint}
            self.worksheet.data_validation(first, column, first + len(cells) - 1, column, prompt)

    def _write(self, row: int, column: int, cell: Any, is_marked: bool) -> None:
        styles = [_alignment([cell], self._layout)]
        if isinstance(cell, Blank):
            styles.append("blank")
        elif is_marked:
            styles.append("marked")
        style = self._book.format("cell", *styles, number=_number_format(cell, self._layout))
        if cell is None or isinstance(cell, Blank):
            self.worksheet.write_blank(row, column, None, style)
        elif isinstance(cell, str):
            self.worksheet.write_string(row, column, _writable(cell), style)
        elif isinstance(cell, date):
            self.worksheet.write_datetime(row, column, cell, style)
        else:
            self.worksheet.write_number(row, column, float(cell), style)


class Book:
    """A workbook whose printed pages all carry a title."""

    def __init__(self, title: str = "") -> None:
        import xlsxwriter  # only here, as it is slow to import and most runs write no workbook

        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._title = _writable(" ".join(title.split()))[-MAX_TITLE:].replace("&", "&&")
        self._formats: dict[tuple[object, ...], Any] = {}
        self._names = {"history"}  # which Excel keeps for itself
        self._sheets: list[Sheet] = []

    def claim(self, wanted: str) -> str:
        """Return the nearest name for a sheet that Excel allows and that is not yet claimed."""
        stem = _NOT_IN_NAMES.sub("_", wanted)[:MAX_NAME].strip("' ") or "_"
        name = stem
        number = 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem[: MAX_NAME - len(' (9999)')]} ({number})"
        self._names.add(name.lower())
        return name

    def add(self, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> Any:
        """Add a sheet with a plain table, and return XlsxWriter's worksheet."""
        sheet = self.add_sheet(self.claim(name))
        sheet.add_table({heading: [row[at] for row in rows] for at, heading in enumerate(header)})
        return sheet.worksheet

    def add_sheet(self, claimed_name: str, layout: Layout = ROOMY) -> Sheet:
        worksheet = self._book.add_worksheet(claimed_name)
        worksheet.freeze_panes(1, 0)
        worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(MARGIN, MARGIN, top=0.8, bottom=0.7)
        worksheet.set_header("&L&B&16&A", {"scale_with_doc": False})
        worksheet.set_footer(f"&L{self._title}&RPage &P of &N", {"scale_with_doc": False})
        self._sheets.append(Sheet(self, worksheet, layout))
        return self._sheets[-1]

    def add_hidden(self, claimed_name: str, rows: Iterable[Sequence[str]]) -> None:
        """Add a sheet of text that is only for dipso to read."""
        worksheet = self._book.add_worksheet(claimed_name)
        worksheet.hide()
        for row, cells in enumerate(rows):
            for column, text in enumerate(cells):
                worksheet.write_string(row, column, _writable(text))

    def format(self, *styles: str, number: str = "General", size: int = FONT_SIZE) -> Any:
        key = (*styles, number, size)
        if key not in self._formats:
            properties = {name: one for style in styles for name, one in _FORMATS[style].items()}
            own = {"num_format": number, "font_size": size}
            self._formats[key] = self._book.add_format(properties | own)
        return self._formats[key]

    def to_bytes(self) -> bytes:
        for sheet in self._sheets:
            sheet.lay_out_paragraphs()
        self._book.close()
        return self._file.getvalue()


def if_filled(columns: Mapping[str, Sequence[Any]]) -> Columns:
    """Those of the columns that hold anything."""
    return {
        heading: cells
        for heading, cells in columns.items()
        if any(cell is not None for cell in cells)
    }


def _writable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _number_format(cell: Any, layout: Layout) -> str:
    """It only rounds what is shown. The cell keeps the exact value, which is read back."""
    if cell is Blank.MOMENT:
        return TYPED_MOMENT
    if isinstance(cell, date):
        return f"{layout.day} hh:mm" if isinstance(cell, datetime) else layout.day
    if isinstance(cell, Share):
        return "0%"
    is_number = not isinstance(cell, str | Blank | None)
    return "0.0#" if is_number and cell % 1 and abs(cell) >= 0.1 else "General"


def _alignment(cells: Sequence[Any], layout: Layout) -> str:
    has_text = any(isinstance(cell, str | Blank) for cell in cells)
    is_empty = all(cell is None for cell in cells)
    of_text, of_numbers = layout.align
    return of_text if has_text or is_empty else of_numbers


def _column_width(heading: str, cells: Sequence[Any], layout: Layout) -> int:
    """Headings and long texts wrap, but only between words if that can be helped."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    longest_word = max((_width(word) for text in texts for word in text.split()), default=0)
    longest_text = max((_width(line) for text in texts for line in text.split("\n")), default=0)
    narrowest, widest = layout.wrap
    wraps_at = min(max(narrowest, longest_text // 2), widest)
    widths = [
        max(map(_width, heading.split())) * layout.heading_size // FONT_SIZE + 1,
        min(longest_word, LONGEST_WORD),
        min(longest_text, wraps_at),
        *(_value_width(cell, layout) for cell in cells if not isinstance(cell, str)),
    ]
    return max(widths) + layout.padding


@lru_cache(maxsize=10_000)
def _lines(text: str, width: int) -> int:
    """How many lines a text takes in a column."""
    letters = max(1, width * len(text) // max(1, _width(text)))
    return sum(len(textwrap.wrap(line, letters)) or 1 for line in text.split("\n"))


def _value_width(cell: Any, layout: Layout) -> int:
    if isinstance(cell, date) or cell is Blank.MOMENT:
        return len(_number_format(cell, layout))
    if cell is None or cell is Blank.COUNT:
        return 0
    return len(f"{float(cell):.2f}".removesuffix(".00"))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if east_asian_width(letter) in ("W", "F") else 1 for letter in text)
