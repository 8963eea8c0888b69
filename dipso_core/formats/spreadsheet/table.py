"""A table's columns, and the record of which of them have been used."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import TypeVar

from dipso_core.formats.names import name_key, quoted_list
from dipso_core.formats.source import Source
from dipso_core.model.objectives import OBJECTIVES

from .grid import Hidden, check_cells, warn_of_hidden
from .headings import Heading, what_it_looks_like
from .numbers import NumberReader
from .roles import column_name, role_in_words

T = TypeVar("T")

_NUMERIC_ROLES = {
    *OBJECTIVES,
    "time",
    "time_per_unit",
    "setup",
    "wait",
    "release",
    "due",
    "weight",
    "quantity",
    "quantity_done",
    "quantity_made",
    "total_done",
    "percent_done",
    "usage",
    "attended",
    "cost_per_hour",
    "from",
    "to",
    "start",
    "end",
}


@dataclass(eq=False)
class Column:
    """One column of a table.

    Attributes:
        index: Its place in the sheet, from 0. A column that the reader has made has -1.
        heading: Its heading, with what that may mean.
        role: What it holds, such as "machine", if that is known.
        rank: Of two columns with one role, the one of lower rank is taken.
        cells: Its cell in each of the table's rows.
        group: The heading above its own, in a header of two rows.
    """

    index: int
    heading: Heading
    role: str | None
    rank: int
    cells: Sequence[str]
    group: str = ""

    @property
    def name(self) -> str:
        return column_name(self.heading, self.index)

    @property
    def is_named(self) -> bool:
        """Whether the user gave it its role, with the option `columns`."""
        return self.rank < 0


def joined_names(columns: Iterable[Column]) -> str:
    """Name the columns as the option `columns` does, as in "Saw+Mill"."""
    return "+".join(column.name for column in columns)


@dataclass(eq=False)
class Table:
    """The rows under a header, by column.

    Readers look at columns with `has`, `having` and `likeliest`, and claim them with `use`, `take`
    or `cells`. At the end, `report` warns of those that nobody claimed, so none is lost in silence.

    Attributes:
        source: The file or sheet.
        header_line: The line of the header.
        lines: The line of each row.
        columns: The columns that have a heading or a cell that is not blank.
        delimiter: What parts the cells of text. A worksheet has none.
        hidden: The rows and columns that a worksheet hides.
        used: What each claimed column is used as, in the words that the user is told.
        left_out: The columns that have had a warning of their own.
    """

    source: Source
    header_line: int
    lines: list[int]
    columns: list[Column]
    delimiter: str = ""
    hidden: Hidden = field(default_factory=Hidden)
    used: dict[Column, str] = field(default_factory=dict)
    left_out: set[Column] = field(default_factory=set)

    def has(self, *roles: str) -> bool:
        return any(column.role in roles for column in self.columns)

    def having(self, *roles: str) -> list[Column]:
        """Return the columns with any of these roles, the likeliest first."""
        columns = [column for column in self.columns if column.role in roles]
        return sorted(columns, key=lambda column: column.rank)

    def likeliest(self, *roles: str) -> Column:
        """Return the likeliest column for these roles, which the table is known to have."""
        return self.having(*roles)[0]

    def spare(self, meaning: str) -> list[Column]:
        """Return the columns with no role or use yet that may mean this, the likeliest first."""
        taken = self.left_out.union(self.used)
        columns = [
            column
            for column in self.columns
            if column.role is None and column not in taken and column.heading.means(meaning)
        ]
        return sorted(columns, key=lambda column: column.heading.meanings[meaning])

    def used_as(self, *uses: str) -> list[Column]:
        """Return the columns that are used as any of these, in the order of their claims."""
        return [column for column, use in self.used.items() if use in uses]

    def use(self, column: Column, what: str) -> Column:
        """Claim a column, unless another with its role has the same heading."""
        if not column.is_named:
            rivals = [name_key(other.name) for other in self.having(column.role or "")]
            if rivals.count(name_key(column.name)) > 1:
                raise self.source.error(self.header_line, f"has the column {column.name!r} twice")
        self.mark_used(column, what)
        return column

    def mark_used(self, column: Column, what: str) -> None:
        """Claim a column, unless it holds an error or a formula that has no value."""
        lines = (self.header_line, *self.lines)
        check_cells(self.source, lines, (column.heading.text, *column.cells))
        self.used[column] = what

    def take(self, *roles: str) -> Column | None:
        """Claim the likeliest column for these roles, if there is one."""
        if not self.has(*roles):
            return None
        return self.use(self.likeliest(*roles), role_in_words(roles[0]))

    def cells(self, *roles: str) -> Sequence[str]:
        """Claim the likeliest column for these roles and return its cells, or blanks if none is."""
        column = self.take(*roles)
        return column.cells if column else [""] * len(self.lines)

    @cached_property
    def numbers(self) -> NumberReader:
        """The reader of this table's numbers.

        It learns the decimal mark from the numeric columns. A matrix's columns of times have no
        role, so they must be claimed before this is first used.
        """
        numeric = [
            column.cells
            for column in self.columns
            if column.role in _NUMERIC_ROLES or (column.role is None and column in self.used)
        ]
        return NumberReader(self.source, self.delimiter, chain.from_iterable(numeric))

    def leave_out(self, column: Column, reason: str) -> None:
        """Warn that a column is not used. The reason begins with its own punctuation."""
        self.source.warn(None, f"the column {column.name!r} is left out{reason}")
        self.left_out.add(column)

    def leave_out_rows(self, rows: Collection[int], reason: str) -> None:
        """Remove the rows with these indices, with a warning."""
        if not rows:
            return
        lines = [self.lines[row] for row in sorted(rows)]
        self.source.warn(None, f"left out {reason}: {self.source.place(*lines)}")
        self.drop_rows(rows)

    def drop_rows(self, rows: Collection[int]) -> None:
        """Remove the rows with these indices, of which the user is told in another way."""
        self.lines = _without(self.lines, rows)
        for column in self.columns:
            column.cells = _without(column.cells, rows)

    def report(self, title: str) -> None:
        """Note which column is what, and warn of those that are left out or hidden."""
        self.source.notes.append(f"{title}: {self._uses_in_words()}")
        self._warn_of_unused()
        names = {column.index: column.name for column in self.used}
        warn_of_hidden(self.source, self.hidden, self.lines, names)

    def _uses_in_words(self) -> str:
        names_by_use: dict[str, list[str]] = {}
        for column in self.columns:
            if column in self.used:
                names_by_use.setdefault(self.used[column], []).append(column.name)
        phrases = []
        for use, names in names_by_use.items():
            is_obvious = name_key(", ".join(names)) == use
            phrases.append(use if is_obvious else f"{use} = {quoted_list(names, 12)}")
        return ", ".join(phrases)

    def _warn_of_unused(self) -> None:
        names = []
        for column in self.columns:
            if column in self.used or column in self.left_out or column.role == "ignore":
                continue
            if reason := what_it_looks_like(column.name):
                self.leave_out(column, f": {reason}")
            else:
                names.append(column.name)
        if names:
            self.source.warn(None, f"these columns are left out: {quoted_list(names, 200)}")


def _without(items: Sequence[T], rows: Collection[int]) -> list[T]:
    return [item for row, item in enumerate(items) if row not in rows]
