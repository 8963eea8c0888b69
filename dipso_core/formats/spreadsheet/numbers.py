"""Reads numbers and durations, as people type them into cells."""

import re
from collections.abc import Iterable
from fractions import Fraction

from dipso_core.formats.names import half_width
from dipso_core.formats.options import either_option_hint
from dipso_core.formats.source import Source
from dipso_core.model.clock import SECONDS
from dipso_core.model.times import Time, exact_time

from .grid import NumberCell
from .headings import unit_named

# Digits in groups of three, as in 1,234 and 1 234 567.
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*(?!\d)")
_MARKS = {"point": ".", "comma": ","}
# As in 1:30 and 1:30:15.
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?", re.ASCII)
# As in "15 min".
_NUMBER_AND_UNIT = re.compile(r"([\d.,]{1,30}) ?([^\W\d_]{1,12})\.? ?")


class NumberReader:
    """Reads the numbers of one table, all with the same decimal mark."""

    def __init__(self, source: Source, delimiter: str, cells: Iterable[str]) -> None:
        self._source = source
        chosen = source.options.decimal
        self._decimal_mark = _MARKS[chosen] if chosen else _common_decimal_mark(cells)
        # Semicolons part the cells where commas are decimal marks, and so points group thousands.
        self._points_are_decimal = delimiter != ";"

    def read(self, cell: str, line: int, what: str = "time", may_be_negative: bool = False) -> Time:
        """Read a number. An error calls it `what`."""
        is_plain = isinstance(cell, NumberCell) or (cell.isascii() and cell.isdigit())
        text = cell if is_plain else self._ungrouped(cell, line).replace(",", ".")
        try:
            return exact_time(text, what, may_be_negative)
        except ValueError as error:
            fault = str(error).replace(repr(text), repr(cell))
            raise self._source.error(line, f"has {fault}") from None

    def read_duration(
        self, cell: str, line: int, may_be_negative: bool = False
    ) -> tuple[Time, str | None]:
        """Read a duration and its unit. Cells such as 1:30 and "2 h 15 min" come in seconds.

        A bare number has no unit.
        """
        if cell.isascii() and cell.isdigit() and len(cell) < 30:
            return int(cell), None
        if not shows_unit(cell):
            return self.read(cell, line, may_be_negative=may_be_negative), None
        text = half_width(cell)
        if match := _HOURS_AND_MINUTES.fullmatch(text):
            hours, minutes, seconds = match.groups("0")
            return 3600 * int(hours) + 60 * int(minutes) + Fraction(seconds), "seconds"
        total: Time = 0
        for number, unit in _NUMBER_AND_UNIT.findall(text):
            total += self.read(number, line) * SECONDS[unit_named(unit) or ""]
        return total, "seconds"

    def _ungrouped(self, cell: str, line: int) -> str:
        """Remove the separators between thousands."""
        text = half_width(cell)
        grouped = _GROUPED.match(text)
        if not grouped:
            return text
        separator = grouped[1]
        mark = _decimal_mark(text) or self._decimal_mark
        if mark is None and separator == "." and self._points_are_decimal:
            mark = "."
        if mark is None and separator in ".,":
            hint = either_option_hint("decimal", "comma", "point")
            cause = f"has {cell}, which may be a decimal or thousands. Set {hint}"
            raise self._source.error(line, cause)
        if separator == mark:
            return text
        return grouped[0].replace(separator, "") + text[grouped.end() :]


def shows_unit(cell: str) -> bool:
    """Tell whether a cell is a duration with a unit of its own, such as 1:30 or "2 h 15 min"."""
    if cell.isdigit() or len(cell) > 60:
        return False
    text = half_width(cell)
    if _HOURS_AND_MINUTES.fullmatch(text):
        return True
    parts = _NUMBER_AND_UNIT.findall(text)
    if not parts or _NUMBER_AND_UNIT.sub("", text):
        return False
    return all(unit_named(unit) for _, unit in parts)


def _common_decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that some of the cells show, unless others show the other."""
    typed = [cell for cell in set(cells) if not isinstance(cell, NumberCell)]
    marks = {_decimal_mark(half_width(cell)) for cell in typed} - {None}
    return marks.pop() if len(marks) == 1 else None


def _decimal_mark(cell: str) -> str | None:
    """Return the mark that a number shows beyond doubt, as 1,5 and 1,234,567 do, but not 1,234."""
    if not re.fullmatch(r"[\d., '’]+", cell):
        return None
    marks = re.findall(r"[.,]", cell)
    if not marks:
        return None
    if not _GROUPED.fullmatch(cell):
        # A mark that comes twice, as in 31.01.2027, is no decimal mark.
        return marks[-1] if marks.count(marks[-1]) == 1 else None
    if len(marks) == 1:
        return None
    return "," if marks[0] == "." else "."
