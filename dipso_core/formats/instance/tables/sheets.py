"""Finds the tables of a planner's workbook, or of a folder of CSV files, by their names."""

from collections.abc import Collection
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

from dipso_core.formats.names import name_key, nearest, quoted_list
from dipso_core.formats.progress.columns import PROGRESS_ROLES
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.files import Sheets, sheets_of
from dipso_core.formats.spreadsheet.finding import find_table, has_header, likeliest_table
from dipso_core.formats.spreadsheet.grid import Grid
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.roles import (
    MACHINE_ROLES,
    OPERATION_ROLES,
    TEXT_ROLES,
    TIME_ROLES,
    has_any,
    role_in_words,
)
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.limits import InstanceError

from .routing_table import ROUTING_ROLES, is_routing_header

# A shop's tables, by the names of a planner's sheets.
Tables = dict[str, Table]


class _SheetColumns(NamedTuple):
    """The columns of one of a planner's sheets.

    Attributes:
        needed: For each column that it must have, the roles that may serve as it.
        optional: The roles of the columns that it may have.
        aliases: Other names of the sheet.
        wanted: The needed columns in words.
        checked: The roles whose headings are refused if misspelt, where that is not all of them.
    """

    needed: list[tuple[str, ...]]
    optional: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    wanted: str = ""
    checked: tuple[str, ...] = ()

    @property
    def roles(self) -> list[str]:
        roles = [*(role for group in self.needed for role in group), *self.optional]
        # A heading takes the first role that it may mean, and Skill means a worker elsewhere.
        return sorted(dict.fromkeys(roles), key=lambda role: role != "skills")

    def is_header(self, roles: Collection[str]) -> bool:
        """Tell whether each needed column has a role of its own among these."""
        present = [[role for role in group if role in roles] for group in self.needed]
        return any(len(set(choice)) == len(choice) for choice in product(*present))


_PERIODS = _SheetColumns(needed=[("from",), ("to",)], optional=(*MACHINE_ROLES, "worker", "tool"))
# The routing has several layouts, and its columns are in `routing_table`.
_COLUMNS = {
    "orders": _SheetColumns(
        needed=[("order", "job")],
        optional=("product", "quantity", "release", "due", "weight", "after", *TEXT_ROLES),
    ),
    "machines": _SheetColumns(
        needed=[MACHINE_ROLES],
        optional=("shifts", "cost_per_hour", "set_up_for", "work_centre", "count"),
    ),
    "closures": _PERIODS,
    "changeovers": _SheetColumns(needed=[("from",), ("to",), ("time",)], optional=MACHINE_ROLES),
    "settings": _SheetColumns(needed=[("setting",), ("value",)]),
}
# A workbook may have a sheet of such a name for another purpose, such as a list of telephone
# numbers. So one that lacks the needed columns is left out, and not refused.
_EXTRAS = {
    "workers": _SheetColumns(
        needed=[("worker", "name")],
        optional=("skills", *MACHINE_ROLES, "shifts", "count"),
        aliases=("operators", "staff", "employees"),
        wanted="'worker'",
        # A matrix of skills may well have headings such as Machine 1.
        checked=("skills", "shifts"),
    ),
    "tools": _SheetColumns(needed=[("tool", "name")], optional=("count",), wanted="'tool'"),
    "components": _SheetColumns(
        needed=[("component", "part"), ("part", "assembly", "product")],
        optional=("quantity", "usage", "operation"),
        aliases=("BOM", "bill of materials"),
        wanted="'product' and 'component'",
    ),
    "overtime": _PERIODS._replace(wanted="'from' and 'to'"),
    "pins": _SheetColumns(
        needed=[("order", "job"), (*MACHINE_ROLES, "not_before")],
        optional=("operation",),
        wanted="'order', and 'machine' or 'not before'",
    ),
    "progress": _SheetColumns(
        needed=[("order", "job"), PROGRESS_ROLES],
        optional=(*OPERATION_ROLES, *MACHINE_ROLES, "worker", "product", "family", "date"),
        aliases=("actuals", "Fortschritt", "Rückmeldungen"),
        wanted="'order', and 'started', 'finished' or 'quantity done'",
        checked=("operation", "machine", "started", "finished", "quantity_done"),
    ),
}
# A planner's sheets, in the order in which they are shown.
SHEETS = (
    "orders",
    "routing",
    "components",
    "machines",
    "workers",
    "tools",
    "closures",
    "overtime",
    "changeovers",
    "pins",
    "progress",
    "settings",
)
_MAIN_NAMES = ("routing", *_COLUMNS)
_LIKE_CLOSURES = ("absences", "holidays", "vacations", "leave", "maintenance", "breakdowns")
_SUFFIXES = (".csv", ".tsv")
# A name that is so like a known one is taken for a slip.
_SHEET_LIKENESS = 0.75
_COLUMN_LIKENESS = 0.8
# These only stand in for other roles, or are too like other words, as count is like country.
_NOT_SUGGESTED = (
    "machines",
    "name",
    "part",
    "assembly",
    "usage",
    "count",
    "worker",
    "tool",
    "after",
    "work_centre",
    *TEXT_ROLES,
)


def is_planners_folder(folder: Path) -> bool:
    """Tell whether a folder holds the sheets of one shop, rather than several instances."""
    names = {_known_name(file.stem) for file in _csv_files(folder)} - {None}
    return "routing" in names and len(names) > 1


def sheets_in_folder(source: Source) -> Sheets:
    # Hidden files and spreadsheets' lock files are no sheets.
    files = [file for file in _csv_files(source.path) if not file.name.startswith((".", "~"))]
    if not any(nearest(file.stem, _MAIN_NAMES, _SHEET_LIKENESS) for file in files):
        raise source.error(None, "cannot be read: it is a folder with no routing.csv")
    return {file.stem: sheets_of(replace(source, path=file))[file.stem] for file in files}


def planners_sheets(source: Source, sheets: Sheets) -> Sheets:
    """Return a planner's sheets under their proper names, with the routing among them.

    The result is empty if the file is no planner's workbook, but one table among other sheets.
    """
    resemblances = {}
    for name in sheets:
        proper = _known_name(name) or nearest(name, _MAIN_NAMES, _SHEET_LIKENESS)
        if proper in _MAIN_NAMES:
            resemblances[name] = proper
    extras = _extra_sheets(sheets)
    others = [
        name
        for name in sheets
        if _known_name(name) not in _MAIN_NAMES
        and name not in extras.values()
        and "notes" not in meanings_of(name)
    ]
    is_planners = _is_planners_workbook(sheets, resemblances)
    if extras and not is_planners:
        is_planners = _is_one_routing(sheets, list(resemblances) or others)
    if not is_planners and not source.path.is_dir():
        return {}

    found = _main_sheets(source, sheets) | {proper: sheets[name] for proper, name in extras.items()}
    for name, proper in resemblances.items():
        if proper not in found:
            raise source.error(None, f"it has the sheet {name!r}; did you mean {proper!r}?")
    if "routing" not in found:
        if len(others) != 1:
            raise source.error(None, f"it has no sheet named routing, only {quoted_list(sheets)}")
        found["routing"] = sheets[others.pop()]
    for name in others:
        source.warn(None, f"the sheet {name!r} is left out{_why_left_out(name, found)}")
    return found


def planners_tables(sheets: Sheets) -> Tables:
    """Return the table of each of a planner's sheets that is not empty, except the routing.

    A sheet of progress counts even with no rows, as it then says that nothing has begun.
    """
    tables = {}
    for name in _COLUMNS:
        table = _table(name, sheets[name]) if name in sheets else None
        if table:
            tables[name] = table
    for name in _EXTRAS:
        table = _extra_table(name, sheets[name]) if name in sheets else None
        if table and (table.lines or name == "progress"):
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
    for proper in SHEETS:
        aliases = _EXTRAS[proper].aliases if proper in _EXTRAS else ()
        if singular in (name_key(known).removesuffix("s") for known in (proper, *aliases)):
            return proper
    return None


def _extra_sheets(sheets: Sheets) -> dict[str, str]:
    """Return the workbook's own name for each extra sheet that has the columns that it needs."""
    extras: dict[str, str] = {}
    # A proper name comes before an alias.
    for name in sorted(sheets, key=lambda name: name_key(name) not in _EXTRAS):
        proper = _known_name(name) or ""
        columns = _EXTRAS.get(proper)
        if not columns or not has_header(sheets[name], columns.roles, columns.is_header):
            continue
        # Progress may well list the hours that were worked.
        is_progress = proper == "progress" and "routing" in map(_known_name, sheets)
        if is_progress or not has_header(sheets[name], ROUTING_ROLES, _has_times):
            extras.setdefault(proper, name)
    return extras


def _has_times(roles: Collection[str]) -> bool:
    """Tell the header of a routing, whatever its sheet is called."""
    return is_routing_header(roles) and "machine" in roles and has_any(roles, TIME_ROLES)


def _why_left_out(name: str, found: Sheets) -> str:
    proper = _known_name(name)
    if proper in found:
        return f", as another sheet has the {proper}"
    if proper in _EXTRAS:
        return f", as no row of it is a header with {_EXTRAS[proper].wanted}"
    if any(nearest(word, _LIKE_CLOSURES, _COLUMN_LIKENESS) for word in name.split()):
        return "; list absences, holidays and other stops in the sheet 'closures'"
    return f"; the nearest known name is {nearest(name, SHEETS)!r}"


def _is_one_routing(sheets: Sheets, names: list[str]) -> bool:
    """Tell whether these are one sheet, which is the routing by its name or by its header."""
    if len(names) != 1:
        return False
    proper = _known_name(names[0])
    if proper in _MAIN_NAMES:
        return proper == "routing"
    return has_header(sheets[names[0]], ROUTING_ROLES, is_routing_header)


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


def _main_sheets(source: Source, sheets: Sheets) -> Sheets:
    found: Sheets = {}
    for name, grids in sheets.items():
        proper = _known_name(name)
        if proper in found:
            raise source.error(None, f"it has two sheets of {proper}; rename or remove {name!r}")
        if proper in _MAIN_NAMES:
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


def _extra_table(name: str, grids: list[Grid]) -> Table | None:
    columns = _EXTRAS[name]
    table = find_table(grids, columns.roles, columns.is_header, least_width=2)
    table = table or find_table(grids, columns.roles, columns.is_header)
    if table:
        _check_spelling(table, list(columns.checked) or columns.roles)
    return table


def _check_spelling(table: Table, roles: list[str]) -> None:
    """Refuse an unknown heading that is nearly that of a column which the table lacks."""
    absent = [
        role_in_words(role) for role in roles if not table.has(role) and role not in _NOT_SUGGESTED
    ]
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
