"""The rows under a header, from delimited text or an xlsx workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from dipso_core.formats.source import MAX_BYTES, Source, option

TITLE_ROWS = 50  # how far down a header is looked for

# Headings, as `heading` simplifies them.
HEADINGS = {
    "job": "job order part product auftrag",
    "operation": "operation op step task sequence seq arbeitsgang",
    "machine": "machine resource workcenter workcentre station maschine",
    "time": "time duration processing processingtime proctime minute hour zeit dauer",
    "start": "start starttime begin",
    "end": "end endtime finish finishtime completion completiontime",
}


class Row(NamedTuple):
    line: int
    cells: list[str]


class Number(str):
    """A workbook's number, which has no doubt about its decimal mark."""


@dataclass
class Sheet:
    header: Row
    columns: dict[str, int]  # the headings that were recognised
    rows: Iterator[Row]  # without empty ones, and at least as wide as the header
    delimiter: str = ""


def heading(cell: str) -> str:
    """Lower case, without units, punctuation, a plural or a suffix such as "ID"."""
    letters = re.sub(r"[(\[].*[)\]]|[\W_]", "", cell[:200].lower())
    return re.sub(r"(?<=..)(id|name|no|nr|number|index|s)$", "", letters)


def read_sheet(
    source: Source, is_header: Callable[[dict[str, int]], bool], wanted: str, headings: dict[str, str] = HEADINGS
) -> Sheet:
    def under_header(rows: Iterator[Row], delimiter: str = "") -> Sheet | None:
        for row in islice(rows, TITLE_ROWS):
            if is_header(columns := _columns(row, headings)):
                return Sheet(row, columns, _body(source, row, columns, rows), delimiter)
        return None

    if source.data.startswith(b"\xd0\xcf\x11\xe0") or source.path.suffix.lower() == ".ods":
        raise source.error(None, "this kind of workbook is not read; save it as xlsx or CSV, without a password")
    if source.data.startswith(b"PK") and not source.data[2:3].isalpha():
        found = {name: under_header(rows) for name, rows in _worksheets(source)}
        if len(names := [name for name, sheet in found.items() if sheet]) > 1:
            raise source.error(
                None, f"sheets {', '.join(names)} each hold a table. Choose with {option('sheet', names[0])}"
            )
        sheets = iter(found.values())
    else:
        sheets = (under_header(_delimited(source, mark), mark) for mark in "\t;,|")
    if sheet := next(filter(None, sheets), None):
        return sheet
    raise source.error(None, f"none of lines 1 to {TITLE_ROWS} is a header with {wanted}")


def _columns(row: Row, headings: dict[str, str]) -> dict[str, int]:
    present, columns = [heading(cell) for cell in row.cells], {}
    for name, synonyms in headings.items():
        if synonym := next((word for word in synonyms.split() if word in present), None):
            columns[name] = present.index(synonym)
    return columns


def _body(source: Source, header: Row, columns: dict[str, int], rows: Iterator[Row]) -> Iterator[Row]:
    for name in (header.cells[column] for column in columns.values()):
        if [cell.lower() for cell in header.cells].count(name.lower()) > 1:
            raise source.error(header.line, f"has the column {name!r} twice")
    width = max(i for i, cell in enumerate(header.cells, 1) if cell)
    for line, cells in rows:
        if any(cells) and cells != header.cells and not (cells[0].startswith("#") and not any(cells[1:])):
            if any(cells[width:]):
                raise source.error(line, f"has more cells than the {width} of its header; is a decimal comma unquoted?")
            yield Row(line, cells + [""] * (width - len(cells)))


def _delimited(source: Source, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield Row(line, [_tidy(cell) for cell in cells])
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(line, f"is not valid CSV: {error}") from None


def _tidy(cell: str) -> str:
    """Drop stray spaces, and the apostrophe that keeps a spreadsheet from running a name as a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", " ".join(cell.replace("\u200b", "").split()))


def _worksheets(source: Source) -> list[tuple[str, Iterator[Row]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            too_large = sum(member.file_size for member in archive.infolist()) > 5 * MAX_BYTES
        sheets = {} if too_large else _cells(source.data)
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise source.error(None, f"this is not a readable xlsx workbook: {error}") from None
    if too_large:
        raise source.error(None, "the workbook is past the size limit")
    if (name := source.options.sheet) is not None:
        if name not in sheets:
            raise source.error(None, f"there is no sheet {name!r}, only {', '.join(sheets)}")
        sheets = {name: sheets[name]}
    return [(name, iter(rows)) for name, rows in sheets.items()]


def _cells(data: bytes) -> dict[str, list[Row]]:
    """Each sheet's values. A formula that was never calculated stays as its text, so it is not taken for a blank."""
    from openpyxl import load_workbook  # slow to import

    sheets = {}
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        values, formulas = (load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False))
        for calculated, typed in zip(values.worksheets, formulas.worksheets, strict=True):
            calculated.reset_dimensions()
            typed.reset_dimensions()
            sheets[calculated.title] = [
                Row(
                    line,
                    [
                        _text(b if a.value is None and a.data_type == "n" else a.value)
                        for a, b in zip(*pair, strict=True)
                    ],
                )
                for line, pair in enumerate(zip(calculated.rows, typed.values, strict=True), 1)
            ]
    return sheets


def _text(value: object) -> str:
    if type(value) is int or type(value) is float:
        return Number(repr(value).removesuffix(".0"))
    return "" if value is None else _tidy(str(value))
