"""The sheets of a file, and the one table among them."""

from collections.abc import Sequence

from dipso_core.formats.names import quoted_list
from dipso_core.formats.options import either_option_hint
from dipso_core.formats.source import Source

from .delimited import text_grids
from .finding import IsHeader, find_table
from .grid import TITLE_ROWS, Grid
from .table import Table

# Sheets by name. Each has a grid for every way in which it may be split into cells.
Sheets = dict[str, list[Grid]]

_ZIP_SIGNATURE = b"PK\3\4"
# An xls file begins so, and so does an xlsx file that has a password.
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    return source.data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def sheets_of(source: Source, also: str | None = None) -> Sheets:
    """Return a workbook's sheets, or the one that the user has named. A text file is one sheet.

    The sheet `also` is read even if it is hidden.
    """
    is_ods = b"opendocument.spreadsheet" in source.data[:100]
    if is_ods or source.data.startswith(_OLE_SIGNATURE):
        cause = "this kind of workbook is not read; save it as xlsx or CSV, without a password"
        raise source.error(None, cause)
    if not is_workbook(source):
        return {source.path.stem: text_grids(source)}

    from .xlsx import worksheets  # openpyxl is slow to import.

    grids, hidden = worksheets(source, also or source.options.sheet)
    wanted = source.options.sheet
    if wanted is None:
        if hidden:
            source.notes.append(f"hidden sheets, which are left out: {quoted_list(hidden)}")
        return {name: [grid] for name, grid in grids.items() if grid.head}
    if wanted not in grids:
        raise source.error(None, f"there is no sheet {wanted!r}, only {quoted_list(grids)}")
    return {wanted: [grids[wanted]]}


def tables_in(sheets: Sheets, roles: Sequence[str], is_header: IsHeader) -> dict[str, Table]:
    """Return the table of each sheet that has such a header."""
    tables = {}
    for name, grids in sheets.items():
        if table := find_table(grids, roles, is_header):
            tables[name] = table
    return tables


def only_table(
    source: Source, sheets: Sheets, roles: Sequence[str], is_header: IsHeader
) -> Table | None:
    """Return the table with such a header, if there is one. Several are an error."""
    tables = tables_in(sheets, roles, is_header)
    if len(tables) > 1:
        hint = either_option_hint("sheet", *list(tables)[:4])
        cause = f"sheets {quoted_list(tables)} each hold a table. Choose with {hint}"
        raise source.error(None, cause)
    return next(iter(tables.values()), None)


def read_table(source: Source, roles: Sequence[str], is_header: IsHeader, wanted: str) -> Table:
    """Return the file's one table with such a header. An error names the `wanted` columns."""
    if table := only_table(source, sheets_of(source), roles, is_header):
        return table
    raise source.error(None, f"none of lines 1 to {TITLE_ROWS} is a header with {wanted}")
