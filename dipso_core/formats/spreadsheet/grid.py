"""Rows of cells, before anything is known of what they list."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from dipso_core.formats.source import Source

# A header is looked for in so many rows from the top.
TITLE_ROWS = 50
MAX_CELLS = 150_000_000
# A spreadsheet's error, such as #REF!, in any language.
ERROR = re.compile(r"#([A-Z/0_¡¿ÜÉ]{3,12}[!?]|N/[AD]|NV)")


class NumberCell(str):
    """A workbook's number, whose decimal mark is beyond doubt."""


class PercentCell(NumberCell):
    """A workbook's number that is shown as a percentage, as 0.4 is shown as 40%."""


class UncalculatedCell(str):
    """The text of a workbook's formula that has no value."""


class MidnightCell(str):
    """A workbook's date at 00:00, in a cell that would show a time of day."""


class GridRow(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        """Return a cell, which is blank beyond the row's end."""
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Hidden:
    """What a sheet hides. Rows count from 1, like lines, and columns from 0."""

    rows: frozenset[int] = frozenset()
    columns: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Grid:
    """A worksheet, or a text file as one delimiter splits it.

    Attributes:
        source: The file or sheet.
        rows: Reads the rows, from the first, each time that it is called.
        delimiter: What parts the cells of text. A worksheet has none.
        hidden: The rows and columns that a worksheet hides.
    """

    source: Source
    rows: Callable[[], Iterator[GridRow]]
    delimiter: str = ""
    hidden: Hidden = Hidden()

    @cached_property
    def head(self) -> list[GridRow]:
        """The rows in which a header may begin, and two more over which it may go on."""
        return list(islice(self.rows(), TITLE_ROWS + 2))

    @property
    def is_split_at_spaces(self) -> bool:
        return self.delimiter == " "


def tidy(cell: str) -> str:
    """Drop stray spaces, and the apostrophe that keeps a name from being run as a formula."""
    cell = " ".join(cell.replace("\N{ZERO WIDTH SPACE}", "").split())
    return cell[1:] if cell.startswith("'") and re.match(r"'[=+\-@]", cell) else cell


def count_distinct(cells: Iterable[str]) -> int:
    """Count the different texts among the cells, so that a merged cell counts once."""
    return len(set(cells) - {""})


def check_cells(source: Source, lines: Iterable[int], cells: Iterable[str]) -> None:
    """Refuse a spreadsheet's error, or a formula that has no value."""
    for line, cell in zip(lines, cells, strict=True):
        if type(cell) is UncalculatedCell:
            raise source.error(
                line,
                f"has the formula {cell[:60]}, which was never calculated. "
                "Recalculate the workbook in a spreadsheet program, and save it",
            )
        if cell[:1] == "#" and ERROR.fullmatch(cell):
            raise source.error(line, f"has the error {cell}")


def warn_of_hidden(
    source: Source, hidden: Hidden, lines: Iterable[int], columns: Mapping[int, str]
) -> None:
    """Warn of the hidden ones among these lines, and among these columns' names by index."""
    places = []
    if rows := sorted(hidden.rows.intersection(lines)):
        places.append(source.place(*rows))
    for index, name in columns.items():
        if index in hidden.columns:
            places.append(f"the column {name!r}")
    if places:
        source.warn(None, f"hidden, but read like the rest: {'; '.join(places)}")
