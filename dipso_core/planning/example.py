"""The workbook that `dipso example` writes, from the CSV files in example/."""

import csv
import re
from datetime import date, datetime
from pathlib import Path
from typing import Any

from dipso_core.formats.instance.tables.sheets import SHEETS

from .sheets import Book

FOLDER = Path(__file__).with_suffix("")


def example_xlsx() -> bytes:
    """Each heading shows its note when it is selected.

    The notes explain the sheet of progress, but the workbook has none. Even an empty one would say
    that nothing has begun, and so have work that followed the old plan planned again.
    """
    names = ["notes", *(name for name in SHEETS if name != "progress")]
    tables = {name: _rows(FOLDER / f"{name}.csv") for name in names}
    notes = {(sheet, column): note for sheet, column, note in tables["notes"]}
    book = Book()
    for name, (header, *rows) in tables.items():
        sheet = book.add(name, header, [list(map(_as_typed, row)) for row in rows])
        for at, heading in enumerate(header):
            if heading in ("product", "component", "machine", "worker"):
                sheet.set_column(at, at, 20)  # for longer names than these
            if note := notes.get((name, heading)):
                tip = {"validate": "any", "input_title": heading, "input_message": note}
                sheet.data_validation(0, at, 0, at, tip)
    return book.to_bytes()


def _rows(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text("utf-8").splitlines()))


def _as_typed(cell: str) -> Any:
    if re.fullmatch(r"\d{4}-[\d: -]+", cell):
        return datetime.fromisoformat(cell) if " " in cell else date.fromisoformat(cell)
    if re.fullmatch(r"[\d.]+", cell):
        return float(cell)
    return cell or None
