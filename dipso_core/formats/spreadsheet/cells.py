"""Times and labels as people type them into cells."""

import re
from collections.abc import Iterable

from dipso_core.formats.source import Source, option
from dipso_core.model.times import Time, exact_time

from .sheet import Number

_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’])\d{3}(\1\d{3})*(?!\d)")
_MARKS = {"point": ".", "comma": ","}


class TimeReader:
    """Reads the cells of one table, all with the same decimal mark."""

    def __init__(self, source: Source, delimiter: str, cells: Iterable[str]) -> None:
        self.source = source
        marks = {_decimal_mark(cell) for cell in set(cells) if not isinstance(cell, Number)} - {None}
        self.mark = _MARKS.get(source.options.decimal or "") or (marks.pop() if len(marks) == 1 else None)
        self.points_are_decimal = delimiter != ";"

    def __call__(self, cell: str, line: int) -> Time:
        text = cell
        if not isinstance(cell, Number) and not cell.isdigit():
            if grouped := _GROUPED.match(cell):
                separator = grouped[1]
                mark = (
                    _decimal_mark(cell) or self.mark or ("." if separator == "." and self.points_are_decimal else None)
                )
                if mark is None and separator in ".,":
                    choices = f"{option('decimal', 'comma')} or {option('decimal', 'point')}"
                    raise self.source.error(line, f"has {cell}, which may be a decimal or thousands. Set {choices}")
                if separator != mark:
                    text = grouped[0].replace(separator, "") + cell[grouped.end() :]
            text = text.replace(",", ".")
        try:
            return exact_time(text)
        except ValueError as error:
            raise self.source.error(line, f"has {str(error).replace(repr(text), repr(cell))}") from None


def _decimal_mark(cell: str) -> str | None:
    """The mark that a number shows beyond doubt, as 1,5 and 1,234,567 do, and 1,234 does not."""
    if not re.fullmatch(r"[\d., '’]+", cell) or not (marks := re.findall(r"[.,]", cell)):
        return None
    if not _GROUPED.fullmatch(cell):
        return marks[-1]
    return None if len(marks) == 1 else {".": ",", ",": "."}[marks[0]]


def in_numbered_order(labels: list[str]) -> list[str] | None:
    """Sort labels that differ only in their numbers, such as 10, 20 or O1, O2. None for any others."""
    if all(re.fullmatch(r"\d{1,18}(\.\d{1,9})?", label) for label in labels) and not _are_dotted_steps(labels):
        return sorted(labels, key=float)
    if len({re.sub(r"\d+", "0", label.lower()) for label in labels}) > 1:
        return None
    return sorted(labels, key=lambda label: [int(digits) for digits in re.findall(r"\d{1,18}", label)])


def _are_dotted_steps(labels: list[str]) -> bool:
    """Whether they run 3.1, 3.2, ... 3.10, where 3.10 is the last and not the first."""
    return all("." in label for label in labels) and len({label.partition(".")[0] for label in labels}) == 1
