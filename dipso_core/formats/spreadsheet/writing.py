"""CSV that spreadsheets open as it was meant."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from dipso_core.model.times import format_number


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """With a byte-order mark only where Excel needs one."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *(map(_cell, row) for row in rows)])
    return text.getvalue().encode(
        "utf-8" if text.getvalue().isascii() else "utf-8-sig", errors="replace"
    )


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return (
            f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
        )  # or it runs as a formula
    return (
        ""
        if value is None
        else str(value).lower()
        if isinstance(value, bool)
        else format_number(value)
    )
