"""The workbook that `dipso example` writes, from the CSV files in example/."""

import csv
import re
from datetime import date, datetime
from pathlib import Path
from typing import Any

from .sheets import Book

FOLDER = Path(__file__).with_suffix("")
SHEETS = ("notes", "orders", "routing", "machines", "closures", "changeovers", "settings")


def example_xlsx() -> bytes:
    """Each heading shows its note when it is selected."""
    tables = {
        name: list(csv.reader((FOLDER / f"{name}.csv").read_text("utf-8").splitlines()))
        for name in SHEETS
    }
    notes, book = {(sheet, column): note for sheet, column, note in tables["notes"]}, Book()
    for name, (header, *rows) in tables.items():
        sheet = book.add(name, header, [list(map(_as_typed, row)) for row in rows])
        for at, heading in enumerate(header):
            if heading in ("product", "machine"):
                sheet.set_column(at, at, 20)  # for longer names than these
            if note := notes.get((name, heading)):
                sheet.data_validation(
                    0, at, 0, at, {"validate": "any", "input_title": heading, "input_message": note}
                )
    return book.to_bytes()


def _as_typed(cell: str) -> Any:
    if re.fullmatch(r"\d{4}-[\d: -]+", cell):
        return (datetime if " " in cell else date).fromisoformat(cell)
    return float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None
