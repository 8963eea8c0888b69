"""Rows of cells, before anything is known of what they list."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from dipso_core.formats.source import Source

TITLE_ROWS = 50  # how far down a header is looked for
MAX_CELLS = 150_000_000
ERROR = re.compile(r"#([A-Z/0_¡¿ÜÉ]{3,12}[!?]|N/[AD]|NV)")  # such as #REF!, in any language


class Number(str):
    """A workbook's number, which has no doubt about its decimal mark."""


class Uncalculated(str):
    """The text of a workbook's formula that has no value."""


class Midnight(str):
    """A workbook's date at 00:00, in a cell that would show a time of day."""


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Hidden:
    rows: frozenset[int] = frozenset()  # from 1, like lines
    columns: frozenset[int] = frozenset()  # from 0


@dataclass(frozen=True)
class Grid:
    source: Source
    read: Callable[[], Iterator[Row]]
    delimiter: str = ""
    hidden: Hidden = Hidden()

    @cached_property
    def head(self) -> list[Row]:
        """The rows that may hold a header, and two more."""
        return list(islice(self.read(), TITLE_ROWS + 2))


def tidy(cell: str) -> str:
    """Drop stray spaces, and the apostrophe that keeps a spreadsheet from running a name as a formula."""
    cell = " ".join(cell.replace("\u200b", "").split())
    return cell[1:] if cell.startswith("'") and re.match(r"'[=+\-@]", cell) else cell


def check_cells(source: Source, lines: Iterable[int], cells: Iterable[str]) -> None:
    for line, cell in zip(lines, cells, strict=True):
        if type(cell) is Uncalculated:
            cause = f"has the formula {cell[:60]}, which was never calculated"
            raise source.error(
                line, f"{cause}. Recalculate the workbook in a spreadsheet program, and save it"
            )
        if cell[:1] == "#" and ERROR.fullmatch(cell):
            raise source.error(line, f"has the error {cell}")


def warn_of_hidden(
    source: Source, hidden: Hidden, lines: Iterable[int], columns: Mapping[int, str]
) -> None:
    rows = sorted(hidden.rows.intersection(lines))
    places = [source.place(*rows)] if rows else []
    places += [f"the column {name!r}" for at, name in columns.items() if at in hidden.columns]
    if places:
        source.warn(None, f"hidden, but read like the rest: {'; '.join(places)}")
