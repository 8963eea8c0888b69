"""Numbers and lengths of time, as people type them into cells."""

import re
from collections.abc import Iterable
from fractions import Fraction

from dipso_core.formats.names import half_width
from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.model.clock import SECONDS
from dipso_core.model.times import Time, exact_time

from .grid import Number
from .headings import unit_named

_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*(?!\d)")
_MARKS = {"point": ".", "comma": ","}
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?", re.ASCII)
_WITH_UNIT = re.compile(r"([\d.,]{1,30}) ?([^\W\d_]{1,12})\.? ?")


class NumberReader:
    """Reads the cells of one table, all with the same decimal mark."""

    def __init__(self, source: Source, delimiter: str, cells: Iterable[str]) -> None:
        self.source = source
        marks = {
            _decimal_mark(half_width(cell)) for cell in set(cells) if not isinstance(cell, Number)
        } - {None}
        self.mark = _MARKS.get(source.options.decimal or "") or (
            marks.pop() if len(marks) == 1 else None
        )
        self.points_are_decimal = delimiter != ";"

    def __call__(
        self, cell: str, line: int, what: str = "time", may_be_negative: bool = False
    ) -> Time:
        text = cell
        if not isinstance(cell, Number) and not (cell.isascii() and cell.isdigit()):
            text = half_width(cell)
            if grouped := _GROUPED.match(text):
                separator = grouped[1]
                mark = (
                    _decimal_mark(text)
                    or self.mark
                    or ("." if separator == "." and self.points_are_decimal else None)
                )
                if mark is None and separator in ".,":
                    choices = f"{option('decimal', 'comma')} or {option('decimal', 'point')}"
                    raise self.source.error(
                        line, f"has {cell}, which may be a decimal or thousands. Set {choices}"
                    )
                if separator != mark:
                    text = grouped[0].replace(separator, "") + text[grouped.end() :]
            text = text.replace(",", ".")
        try:
            return exact_time(text, what, may_be_negative)
        except ValueError as error:
            raise self.source.error(
                line, f"has {str(error).replace(repr(text), repr(cell))}"
            ) from None

    def length(
        self, cell: str, line: int, may_be_negative: bool = False
    ) -> tuple[Time, str | None]:
        """With the unit that the cell shows, as 1:30 and "2 h 15 min" do."""
        if cell.isascii() and cell.isdigit() and len(cell) < 30:
            return int(cell), None
        if not shows_unit(cell):
            return self(cell, line, may_be_negative=may_be_negative), None
        if clock := _CLOCK.fullmatch(text := half_width(cell)):
            return 3600 * int(clock[1]) + 60 * int(clock[2]) + Fraction(clock[3] or 0), "seconds"
        parts = _WITH_UNIT.findall(text)
        return sum(
            self(number, line) * SECONDS[unit_named(unit) or ""] for number, unit in parts
        ), "seconds"


def shows_unit(cell: str) -> bool:
    if cell.isdigit() or len(text := half_width(cell)) > 60:
        return False
    units = [unit for _, unit in _WITH_UNIT.findall(text)]
    return bool(
        _CLOCK.fullmatch(text)
        or (units and not _WITH_UNIT.sub("", text) and all(unit_named(unit) for unit in units))
    )


def _decimal_mark(cell: str) -> str | None:
    """The mark that a number shows beyond doubt, as 1,5 and 1,234,567 do, and 1,234 does not."""
    if not re.fullmatch(r"[\d., '’]+", cell) or not (marks := re.findall(r"[.,]", cell)):
        return None
    if not _GROUPED.fullmatch(cell):
        return marks[-1] if marks.count(marks[-1]) == 1 else None  # 31.01.2027 is no number
    return None if len(marks) == 1 else {".": ",", ",": "."}[marks[0]]
