"""Finds the header in a sheet, and makes a table of the rows under it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice, zip_longest

from .grid import ERROR, MAX_CELLS, TITLE_ROWS, Grid, GridRow, count_distinct
from .header import Header, read_header
from .headings import Heading
from .roles import assign_roles, roles_in
from .table import Column, Table

# Tells whether a row that names these roles is the header.
IsHeader = Callable[[Collection[str]], bool]


def find_table(
    grids: list[Grid], roles: Sequence[str], is_header: IsHeader, least_width: int = 1
) -> Table | None:
    """Return the table in the first of a sheet's grids that has such a header.

    A `least_width` of 2 passes over a title that reads like a heading, such as "Workers".
    """
    for grid in grids:
        index = _header_index(grid, roles, is_header, least_width)
        if index is not None:
            return _table_under(grid, index, roles)
    return None


def has_header(grids: list[Grid], roles: Sequence[str], is_header: IsHeader) -> bool:
    """Tell whether `find_table` would find a table, without reading its rows."""
    return any(_header_index(grid, roles, is_header, 1) is not None for grid in grids)


def likeliest_table(grids: list[Grid], roles: Sequence[str]) -> Table | None:
    """Guess at a sheet's table where no row is known for a header.

    The header is one of the rows that are about as wide as most.
    """
    candidates = []
    for grid in grids:
        rows = grid.head[:TITLE_ROWS]
        widths = [count_distinct(row.cells) for row in rows]
        usual = _usual_width(widths)
        for index, row in enumerate(rows):
            if widths[index] >= max(2, usual - 1):
                names_roles = len(roles_in(row, roles, grid.source.options)) > 1
                # Prefer a real delimiter, then known headings, then regular rows, then the top.
                merit = (not grid.is_split_at_spaces, names_roles, widths.count(usual), -index)
                candidates.append((merit, grid, index))
    if not candidates:
        return None
    _, grid, index = max(candidates, key=lambda candidate: candidate[0])
    return _table_under(grid, index, roles)


def _usual_width(widths: list[int]) -> int:
    """Return the commonest width above 1, and of several such the widest."""
    counts = Counter(width for width in widths if width > 1)
    return max(counts, key=lambda width: (counts[width], width), default=2)


def _header_index(
    grid: Grid, roles: Sequence[str], is_header: IsHeader, least_width: int
) -> int | None:
    """Find the first row that is a header, and go on down while the next names more roles."""
    found = None
    most_roles = 0
    for index, row in enumerate(grid.head[:TITLE_ROWS]):
        named = roles_in(row, roles, grid.source.options)
        is_wide_enough = least_width == 1 or count_distinct(row.cells) >= least_width
        if is_wide_enough and is_header(named) and len(named) > most_roles:
            found = index
            most_roles = len(named)
        elif found is not None:
            break
    return found


def _table_under(grid: Grid, index: int, roles: Sequence[str]) -> Table:
    source = grid.source
    header = read_header(grid, index)
    rows = list(_data_rows(grid, header, grid.head[index].cells))
    width = max([len(header.headings), *(len(row.cells) for row in rows)])
    if width * len(rows) > MAX_CELLS:
        raise source.error(None, f"{len(rows):,} rows of {width:,} cells are past the size limit")

    headings = header.headings + [Heading.of("")] * (width - len(header.headings))
    cells_by_column = zip_longest(*(row.cells for row in rows), fillvalue="")
    blanks = ("",) * len(rows)
    columns = []
    for k, (role, rank) in enumerate(assign_roles(headings, roles, source.options)):
        cells = next(cells_by_column, blanks)
        if headings[k].text or any(cells):
            columns.append(Column(k, headings[k], role, rank, cells, header.groups.get(k, "")))
    lines = [row.line for row in rows]
    return Table(source, grid.head[index].line, lines, columns, grid.delimiter, grid.hidden)


def _data_rows(grid: Grid, header: Header, header_cells: list[str]) -> Iterator[GridRow]:
    """Yield the rows under the header, without empty rows, comments and repeats of the header."""
    width = len(header.headings)
    for row in islice(grid.rows(), header.end, None):
        line, cells = row
        if not any(cells) or cells == header_cells:
            continue
        is_comment = cells[0][:1] == "#" and not any(cells[1:]) and not ERROR.fullmatch(cells[0])
        if is_comment:
            continue
        if grid.delimiter and len(cells) > width:
            if any(cells[width:]):
                raise grid.source.error(
                    line,
                    f"has more cells than the {width} of its header; "
                    "is a decimal comma or a list unquoted?",
                )
            del cells[width:]
        yield row
