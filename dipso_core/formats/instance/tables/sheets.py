"""Finds the tables of a planner's workbook, or of a folder of CSV files, by their names."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dipso_core.formats.names import name_key, nearest, quoted_list
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.files import Sheets, sheets_of
from dipso_core.formats.spreadsheet.finding import find_table, likeliest_table
from dipso_core.formats.spreadsheet.grid import Grid
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES, has_any, role_in_words
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.limits import InstanceError

# A shop's tables, by the names of a planner's sheets.
Tables = dict[str, Table]


class _SheetColumns(NamedTuple):
    """The columns of one of a planner's sheets.

    Attributes:
        needed: For each column that it must have, the roles that may serve as it.
        optional: The roles of the columns that it may have.
    """

    needed: list[tuple[str, ...]]
    optional: tuple[str, ...] = ()

    @property
    def roles(self) -> list[str]:
        return [*(role for group in self.needed for role in group), *self.optional]

    def is_header(self, roles: Collection[str]) -> bool:
        return all(has_any(roles, group) for group in self.needed)


# The routing has several layouts, and its columns are in `routing_table`.
_COLUMNS = {
    "orders": _SheetColumns(
        needed=[("order", "job")], optional=("product", "quantity", "release", "due", "weight")
    ),
    "machines": _SheetColumns(
        needed=[MACHINE_ROLES], optional=("shifts", "cost_per_hour", "set_up_for")
    ),
    "closures": _SheetColumns(needed=[("from",), ("to",)], optional=MACHINE_ROLES),
    "changeovers": _SheetColumns(needed=[("from",), ("to",), ("time",)], optional=MACHINE_ROLES),
    "settings": _SheetColumns(needed=[("setting",), ("value",)]),
}
_SHEET_NAMES = ("routing", *_COLUMNS)
_SUFFIXES = (".csv", ".tsv")
# A name that is so like a known one is taken for a slip.
_SHEET_LIKENESS = 0.75
_COLUMN_LIKENESS = 0.8


def is_planners_folder(folder: Path) -> bool:
    """Tell whether a folder holds the sheets of one shop, rather than several instances."""
    names = {_known_name(file.stem) for file in _csv_files(folder)} - {None}
    return "routing" in names and len(names) > 1


def sheets_in_folder(source: Source) -> Sheets:
    # Hidden files and spreadsheets' lock files are no sheets.
    files = [file for file in _csv_files(source.path) if not file.name.startswith((".", "~"))]
    if not any(nearest(file.stem, _SHEET_NAMES, _SHEET_LIKENESS) for file in files):
        raise source.error(None, "cannot be read: it is a folder with no routing.csv")
    return {file.stem: sheets_of(replace(source, path=file))[file.stem] for file in files}


def planners_sheets(source: Source, sheets: Sheets) -> Sheets:
    """Return a planner's sheets under their proper names, with the routing among them.

    The result is empty if the file is no planner's workbook, but one table among other sheets.
    """
    resemblances = {}
    for name in sheets:
        if proper := _known_name(name) or nearest(name, _SHEET_NAMES, _SHEET_LIKENESS):
            resemblances[name] = proper
    if not _is_planners_workbook(sheets, resemblances) and not source.path.is_dir():
        return {}

    found = _known_sheets(source, sheets)
    for name, proper in resemblances.items():
        if proper not in found:
            raise source.error(None, f"it has the sheet {name!r}; did you mean {proper!r}?")
    others = [name for name in sheets if not _known_name(name) and "notes" not in meanings_of(name)]
    if "routing" not in found:
        if len(others) != 1:
            raise source.error(None, f"it has no sheet named routing, only {quoted_list(sheets)}")
        found["routing"] = sheets[others.pop()]
    for name in others:
        close = nearest(name, _SHEET_NAMES)
        source.warn(None, f"the sheet {name!r} is left out; the nearest known name is {close!r}")
    return found


def planners_tables(sheets: Sheets) -> Tables:
    """Return the table of each of a planner's sheets that is not empty, except the routing."""
    tables = {}
    for name in _COLUMNS:
        table = _table(name, sheets[name]) if name in sheets else None
        if table:
            tables[name] = table
    return tables


def order_table(tables: Tables) -> Table:
    """Return the table with the jobs' quantities and dates: the orders, or else the routing."""
    return tables.get("orders", tables["routing"])


def _csv_files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.suffix.lower() in _SUFFIXES)


def _known_name(name: str) -> str | None:
    """Return the proper name of a sheet, whose own may be in the singular or the plural."""
    singular = name_key(name).removesuffix("s")
    return next((known for known in _SHEET_NAMES if known.removesuffix("s") == singular), None)


def _is_planners_workbook(sheets: Sheets, resemblances: dict[str, str]) -> bool:
    """Look for a sheet of orders beside any other, or a routing beside another known sheet."""
    has_orders = any(
        find_table(sheets[name], ("order", "job", "product", "operation"), _lists_orders)
        for name, proper in resemblances.items()
        if proper == "orders"
    )
    has_routing = "routing" in resemblances.values()
    return (has_orders and len(sheets) > 1) or (has_routing and len(resemblances) > 1)


def _lists_orders(roles: Collection[str]) -> bool:
    return set(roles) in ({"order", "product"}, {"job", "product"})


def _known_sheets(source: Source, sheets: Sheets) -> Sheets:
    found: Sheets = {}
    for name, grids in sheets.items():
        proper = _known_name(name)
        if proper in found:
            raise source.error(None, f"it has two sheets of {proper}; rename or remove {name!r}")
        if proper:
            found[proper] = grids
    return found


def _table(name: str, grids: list[Grid]) -> Table | None:
    columns = _COLUMNS[name]
    if table := find_table(grids, columns.roles, columns.is_header):
        _check_spelling(table, columns.roles)
        return table
    if table := likeliest_table(grids, columns.roles):
        _check_spelling(table, columns.roles)
        raise _missing_columns_error(name, table)
    if any(any(row.cells) for row in grids[0].head):
        needed = quoted_list(group[0] for group in columns.needed)
        raise grids[0].source.error(None, f"no row is a header with {needed}")
    return None


def _check_spelling(table: Table, roles: list[str]) -> None:
    """Refuse an unknown heading that is nearly that of a column which the table lacks."""
    absent = [role_in_words(role) for role in roles if not table.has(role) and role != "machines"]
    for column in table.columns:
        if column.role or column.heading.meanings:
            continue
        if close := nearest(column.name, absent, _COLUMN_LIKENESS):
            cause = f"has the column {column.name!r}; did you mean {close!r}?"
            raise table.source.error(table.header_line, cause)


def _missing_columns_error(name: str, table: Table) -> InstanceError:
    missing = [group[0] for group in _COLUMNS[name].needed if not table.has(*group)]
    headings = quoted_list(column.name for column in table.columns)
    cause = f"has no column named {quoted_list(missing)}, only {headings}"
    free = [column.name for column in table.columns if column.role is None]
    # The option `columns` has no roles for the settings.
    if free and name != "settings":
        guesses = dict(zip(missing, free, strict=False))
        cause += f". Say which is which, as in {table.source.options.columns_hint(**guesses)}"
    return table.source.error(table.header_line, cause)
