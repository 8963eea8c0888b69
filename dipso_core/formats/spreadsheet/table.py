"""Finds a grid's header and columns, and accounts for each of them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, zip_longest

from dipso_core.formats.names import listed, name_key
from dipso_core.formats.options import ReadOptions
from dipso_core.formats.source import Source
from dipso_core.model.objectives import OBJECTIVES

from .grid import ERROR, MAX_CELLS, TITLE_ROWS, Grid, Hidden, Row, check_cells, warn_of_hidden
from .header import read_header
from .headings import Heading, outside_the_model
from .numbers import NumberReader

IsHeader = Callable[[Collection[str]], bool]  # given the roles that a row names
_NUMERIC = {
    *OBJECTIVES,
    "time",
    "time_per_unit",
    "setup",
    "wait",
    "release",
    "due",
    "weight",
    "quantity",
    "cost_per_hour",
    "from",
    "to",
    "start",
    "end",
}
_NAMED = -(10**6)  # the rank of a column that the user has named


@dataclass(eq=False)
class Column:
    at: int
    heading: Heading
    role: str | None
    rank: int
    cells: Sequence[str]
    group: str = ""  # the heading above its own

    @property
    def name(self) -> str:
        return self.heading.text or f"column {self.at + 1}"

    @property
    def is_named(self) -> bool:
        """By the user."""
        return self.rank < 0


@dataclass(eq=False)
class Table:
    source: Source
    header: int  # its line
    lines: list[int]  # of the rows
    columns: list[Column]
    delimiter: str = ""
    hidden: Hidden = field(default_factory=Hidden)
    used: dict[Column, str] = field(default_factory=dict)  # as what
    warned_of: set[Column] = field(default_factory=set)

    def having(self, *roles: str) -> list[Column]:
        """The likeliest first."""
        return sorted(
            (column for column in self.columns if column.role in roles),
            key=lambda column: column.rank,
        )

    def use(self, column: Column, what: str) -> Column:
        if (
            not column.is_named
            and sum(
                name_key(other.name) == name_key(column.name)
                for other in self.having(column.role or "")
            )
            > 1
        ):
            raise self.source.error(self.header, f"has the column {column.name!r} twice")
        return self.check(column, what)

    def check(self, column: Column, what: str) -> Column:
        """Count the column as used, if no cell of it is an error or a formula without a value."""
        check_cells(self.source, (self.header, *self.lines), (column.heading.text, *column.cells))
        self.used[column] = what
        return column

    def take(self, *roles: str) -> Column | None:
        """Use the likeliest column for these roles."""
        return next(
            (self.use(column, roles[0].replace("_", " ")) for column in self.having(*roles)), None
        )

    def cells(self, *roles: str) -> Sequence[str]:
        """Blank, if there is no such column."""
        return column.cells if (column := self.take(*roles)) else [""] * len(self.lines)

    @cached_property
    def number(self) -> NumberReader:
        """For the columns that hold numbers, which for a matrix must have been marked as used."""
        numeric = (
            c for c in self.columns if c.role in _NUMERIC or (c.role is None and c in self.used)
        )
        return NumberReader(
            self.source, self.delimiter, chain.from_iterable(column.cells for column in numeric)
        )

    def leave_out(self, column: Column, reason: str) -> None:
        self.source.warn(None, f"the column {column.name!r} is left out{reason}")
        self.warned_of.add(column)

    def leave_out_rows(self, rows: Collection[int], reason: str) -> None:
        if rows:
            self.source.warn(
                None,
                f"left out {reason}: {self.source.place(*(self.lines[k] for k in sorted(rows)))}",
            )
            self.lines = _without(self.lines, rows)
            for column in self.columns:
                column.cells = _without(column.cells, rows)

    def account(self, title: str) -> None:
        """Note which column is what, and warn of those that are left out or hidden."""
        by_use: dict[str, list[str]] = {}
        for column in filter(self.used.__contains__, self.columns):
            by_use.setdefault(self.used[column], []).append(column.name)
        uses = [
            what if name_key(", ".join(names)) == what else f"{what} = {listed(names, 12)}"
            for what, names in by_use.items()
        ]
        self.source.notes.append(f"{title}: {', '.join(uses)}")
        self._warn_of_unused()
        warn_of_hidden(
            self.source, self.hidden, self.lines, {column.at: column.name for column in self.used}
        )

    def _warn_of_unused(self) -> None:
        names = []
        for column in self.columns:
            if column not in self.used and column not in self.warned_of and column.role != "ignore":
                if kind := outside_the_model(column.name):
                    self.leave_out(column, f": it looks like {kind}, and that is outside the model")
                else:
                    names.append(column.name)
        if names:
            self.source.warn(None, f"these columns are left out: {listed(names, 200)}")


def _without(items: Sequence, rows: Collection[int]) -> list:
    return [item for row, item in enumerate(items) if row not in rows]


def find_table(grid: Grid, roles: Sequence[str], is_header: IsHeader) -> Table | None:
    """Under the first row that is a header, or under the next if that names more roles."""
    found: Collection[str] = ()
    for at, row in enumerate(grid.head[:TITLE_ROWS]):
        named = roles_in(row, roles, grid.source.options)
        if is_header(found) and not (is_header(named) and len(named) > len(found)):
            return table_under(grid, at - 1, roles)
        found = named
    return (
        table_under(grid, min(len(grid.head), TITLE_ROWS) - 1, roles) if is_header(found) else None
    )


def roles_in(row: Row, roles: Sequence[str], options: ReadOptions) -> set[str]:
    headings = [Heading.of(cell) for cell in row.cells]
    return {role for role, _ in _roles(headings, roles, options) if role}


def table_under(grid: Grid, at: int, roles: Sequence[str]) -> Table:
    source, header = grid.source, read_header(grid, at)
    rows = list(
        _body(
            grid, islice(grid.read(), header.end, None), grid.head[at].cells, len(header.headings)
        )
    )
    width = max([len(header.headings), *(len(row.cells) for row in rows)])
    if width * len(rows) > MAX_CELLS:
        raise source.error(None, f"{len(rows):,} rows of {width:,} cells are past the size limit")
    headings = [*header.headings, *[Heading.of("")] * (width - len(header.headings))]
    cells = zip_longest(*(row.cells for row in rows), fillvalue="")
    blank = ("",) * len(rows)
    columns = [
        Column(k, heading, role, rank, next(cells, blank), header.groups.get(k, ""))
        for k, (heading, (role, rank)) in enumerate(
            zip(headings, _roles(headings, roles, source.options), strict=True)
        )
    ]
    columns = [column for column in columns if column.heading.text or any(column.cells)]
    return Table(
        source, grid.head[at].line, [row.line for row in rows], columns, grid.delimiter, grid.hidden
    )


def headings_named(given: str, names: Iterable[str]) -> list[str]:
    """Those that the user has joined by "+", unless one has that in it."""
    return [given] if name_key(given) in map(name_key, names) else given.split("+")


def _roles(
    headings: list[Heading], roles: Sequence[str], options: ReadOptions
) -> list[tuple[str | None, int]]:
    """Each column's role and rank. A role that the user has given to one of them is not looked for in the others."""
    found: list[tuple[str | None, int]] = [(None, 0)] * len(headings)
    names = [heading.text or f"column {k}" for k, heading in enumerate(headings, 1)]
    for role, given in options.named_columns.items():
        for rank, wanted in enumerate(
            headings_named(given, names) if role in (*roles, "ignore") else [], _NAMED
        ):
            found = [
                (role, rank) if name_key(name) == name_key(wanted) else old
                for name, old in zip(names, found, strict=True)
            ]
    given_roles = {role for role, _ in found}
    for k, heading in enumerate(headings):
        meant = next((role for role in roles if role in heading.meanings), None)
        if meant and meant not in given_roles and not found[k][0]:
            found[k] = meant, heading.meanings[meant]
    return found


def _body(grid: Grid, rows: Iterator[Row], header: list[str], width: int) -> Iterator[Row]:
    """Without empty rows, comments and repeats of the header."""
    for row in rows:
        line, cells = row
        is_comment = (
            cells and cells[0][:1] == "#" and not any(cells[1:]) and not ERROR.fullmatch(cells[0])
        )
        if any(cells) and cells != header and not is_comment:
            if grid.delimiter and len(cells) > width:
                if any(cells[width:]):
                    cause = f"has more cells than the {width} of its header; is a decimal comma or a list unquoted?"
                    raise grid.source.error(line, cause)
                del cells[width:]
            yield row
