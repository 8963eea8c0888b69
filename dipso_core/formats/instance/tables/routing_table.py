"""Finds the table that holds the routing."""

from collections.abc import Collection, Sequence

from dipso_core.formats.names import name_key, nearest, quoted_list
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.files import Sheets, only_table
from dipso_core.formats.spreadsheet.finding import likeliest_table
from dipso_core.formats.spreadsheet.roles import (
    JOB_ROLES,
    MACHINE_ROLES,
    OPERATION_ROLES,
    TIME_ROLES,
    has_any,
    headings_named,
)
from dipso_core.formats.spreadsheet.table import Table

from .pairs import side_by_side, two_grids
from .unknown import missing_columns, unknown_headings_error

# A heading that may mean several of these is given the first.
ROUTING_ROLES = (
    *JOB_ROLES,
    *OPERATION_ROLES,
    "machines",
    "machine",
    "time_per_unit",
    "time",
    "setup",
    "wait",
    "family",
)
# A routing may have these too, if there is no sheet of orders.
ORDER_ROLES = ("release", "due", "weight", "quantity")


def is_routing_header(roles: Collection[str]) -> bool:
    has_machine_and_time = has_any(roles, MACHINE_ROLES) and has_any(roles, TIME_ROLES)
    return has_any(roles, JOB_ROLES) and (has_any(roles, OPERATION_ROLES) or has_machine_and_time)


def find_routing_table(source: Source, sheets: Sheets, roles: Sequence[str]) -> Table:
    """Return the routing among these sheets, as a long table or a matrix."""
    table = only_table(source, sheets, roles, is_routing_header)
    if table is None:
        if joined := two_grids(sheets):
            return joined
        table = _guess_table(source, sheets, roles)
    if not table.lines:
        raise table.source.error(table.header_line, "is a header with no rows under it")
    table = side_by_side(table) or table

    if missing_columns(table):
        # A slip in `columns` may be the cause, unless the heading can be on another sheet.
        is_only_table = not source.path.is_dir() and len(sheets) == 1 and "routing" not in sheets
        if is_only_table:
            check_named_columns(source, [table])
        raise unknown_headings_error(table)
    if len(sheets) > 1 and table.source.sheet:
        others = [name for name in sheets if name != table.source.sheet]
        source.notes.append(f"other sheets, which are left out: {quoted_list(others)}")
    return table


def check_named_columns(source: Source, tables: list[Table]) -> None:
    """Refuse a heading in the option `columns` that none of the tables has."""
    names = list(dict.fromkeys(column.name for table in tables for column in table.columns))
    for role, given in source.options.named_columns.items():
        for heading in headings_named(given, names):
            if name_key(heading) not in map(name_key, names):
                raise source.error(
                    None,
                    f"columns has {role}={heading}, but the headings are {quoted_list(names, 40)}; "
                    f"did you mean {nearest(heading, names)!r}?",
                )


def _guess_table(source: Source, sheets: Sheets, roles: Sequence[str]) -> Table:
    """Where no header is known, take the table with the most known columns, then the most rows."""
    guesses = [likeliest_table(grids, roles) for grids in sheets.values()]
    tables = [table for table in guesses if table and table.lines]
    if not tables:
        raise source.error(None, "it holds no table with a header and rows under it")
    best = max(tables, key=lambda table: (len(table.having(*roles)), len(table.lines)))
    if source.options.format in ("flowshop", "parallel") and not best.has(*JOB_ROLES):
        best.columns[0].role = "job"
    return best
