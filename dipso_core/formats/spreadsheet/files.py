"""The grids of a file, and the one table among them."""

from collections import Counter
from collections.abc import Sequence

from dipso_core.formats.names import listed
from dipso_core.formats.options import option
from dipso_core.formats.source import Source

from .delimited import text_grids
from .grid import TITLE_ROWS, Grid
from .table import IsHeader, Table, find_table, roles_in, table_under

Sheets = dict[str, list[Grid]]  # by name, each in the ways in which it may be split into cells


def is_workbook(source: Source) -> bool:
    return source.data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))


def sheets_of(source: Source) -> Sheets:
    """Text is one sheet."""
    if (
        source.data.startswith(b"\xd0\xcf\x11\xe0")
        or b"opendocument.spreadsheet" in source.data[:100]
    ):
        raise source.error(
            None, "this kind of workbook is not read; save it as xlsx or CSV, without a password"
        )
    if not is_workbook(source):
        return {source.path.stem: text_grids(source)}
    from .xlsx import worksheets  # slow to import

    grids, hidden = worksheets(source)
    if (name := source.options.sheet) is None:
        if hidden:
            source.notes.append(f"hidden sheets, which are left out: {listed(hidden)}")
        return {name: [grid] for name, grid in grids.items() if grid.head}
    if name not in grids:
        raise source.error(None, f"there is no sheet {name!r}, only {listed(grids)}")
    return {name: [grids[name]]}


def table_in(grids: list[Grid], roles: Sequence[str], is_header: IsHeader) -> Table | None:
    return next(filter(None, (find_table(grid, roles, is_header) for grid in grids)), None)


def only_table(
    source: Source, sheets: Sheets, roles: Sequence[str], is_header: IsHeader
) -> Table | None:
    tables = {
        name: table
        for name, grids in sheets.items()
        if (table := table_in(grids, roles, is_header))
    }
    if len(tables) > 1:
        choices = " or ".join(option("sheet", name) for name in list(tables)[:4])
        raise source.error(
            None, f"sheets {listed(tables)} each hold a table. Choose with {choices}"
        )
    return next(iter(tables.values()), None)


def read_table(source: Source, roles: Sequence[str], is_header: IsHeader, wanted: str) -> Table:
    if table := only_table(source, sheets_of(source), roles, is_header):
        return table
    raise source.error(None, f"none of lines 1 to {TITLE_ROWS} is a header with {wanted}")


def likeliest_table(grids: list[Grid], roles: Sequence[str]) -> Table | None:
    """Where no row is known for a header: under the first that is about as wide as most, and names the most roles."""
    candidates = []
    for grid in grids:
        widths = [len(set(filter(None, row.cells))) for row in grid.head[:TITLE_ROWS]]
        usual = max(
            Counter(width for width in widths if width > 1).items(),
            key=lambda pair: pair[::-1],
            default=(2, 0),
        )[0]
        for at, (row, width) in enumerate(zip(grid.head, widths, strict=False)):
            if width >= max(2, usual - 1):
                named = len(roles_in(row, roles, grid.source.options))
                candidates.append(
                    ((grid.delimiter != " ", named > 1, widths.count(usual), -at), grid, at)
                )
    if not candidates:
        return None
    _, grid, at = max(candidates, key=lambda candidate: candidate[0])
    return table_under(grid, at, roles)
