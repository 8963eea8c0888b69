"""Reads a header, which may be spread over two rows and have a row of units under it."""

import re
from collections import Counter
from itertools import zip_longest
from typing import NamedTuple

from .grid import Grid, GridRow, count_distinct
from .headings import Heading, meanings_of, unit_named, words_of
from .roles import JOB_ROLES


class Header(NamedTuple):
    """A table's header.

    Attributes:
        headings: The heading of each column.
        groups: The heading above each column's own, by the column's index.
        end: The index of the grid's first row after the header.
    """

    headings: list[Heading]
    groups: dict[int, str]
    end: int


def read_header(grid: Grid, index: int) -> Header:
    """Read the header that is known to include the grid's row of this index."""
    cells, *below = (row.cells for row in grid.head[index:])
    end = index + 1
    if below and _continues(cells, below[0]) and not _are_units(below[0]):
        headings, groups = _joined(cells, below[0])
        end += 1
    else:
        has_row_above = index > 0 and not grid.is_split_at_spaces
        above = grid.head[index - 1].cells if has_row_above else []
        headings, groups = _joined(_upper_headings(above, cells, below), cells)
    if end < len(grid.head) and _are_units(grid.head[end].cells):
        headings = _with_units(grid, headings, grid.head[end])
        end += 1
    while headings and not headings[-1].text:
        headings.pop()
    return Header(headings, groups, end)


def _upper_headings(above: list[str], header: list[str], below: list[list[str]]) -> list[str]:
    """Keep those cells of the row above a header that may be headings, and blank the others.

    That row may be a title, which must not name a column that has no heading.
    """
    first = next((k for k, cell in enumerate(header) if cell), 0)
    is_title = count_distinct(above) < 2
    rows = [header] if is_title else [header, *below]
    filled = {k for row in rows for k, cell in enumerate(row) if cell}
    return [cell if k >= first and k in filled else "" for k, cell in enumerate(above)]


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Tell whether the lower row is a second row of headings.

    It is if it has nothing under the headings of the job and the operation but more of those.
    """
    if not any(lower):
        return False
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    has_spans = any(not top or upper.count(top) > 1 for top, _ in pairs[1:])
    if not has_spans and any(cell[:1].isdigit() for cell in lower):
        return False
    labels = [(top, cell) for top, cell in pairs if Heading.of(top).means(*JOB_ROLES, "operation")]
    if not labels:
        return False
    return all(cell in ("", top) or "filler" in meanings_of(cell) for top, cell in labels)


def _joined(upper: list[str], lower: list[str]) -> tuple[list[Heading], dict[int, str]]:
    """Return the headings and groups of two rows. An upper cell spans the blanks to its right."""
    headings = []
    groups = {}
    group = ""
    counts = Counter(lower)
    for k, (top, cell) in enumerate(zip_longest(upper, lower, fillvalue="")):
        group = top or group
        groups[k] = group
        heading = _stacked(top, cell, is_repeated=counts[cell] > 1)
        spanning = Heading.of(group)
        if spanning.means("time") and not heading.means("release", "due"):
            heading = heading._replace(unit=heading.unit or spanning.unit)
        headings.append(heading)
    return headings, groups


def _stacked(top: str, cell: str, is_repeated: bool) -> Heading:
    """Make one heading of two cells, of which the lower may be repeated along its row."""
    heading = Heading.of(cell or top)
    if not top or not cell:
        return heading
    unit = unit_named(cell)
    if unit and len(cell) > 1 and is_repeated:
        return Heading.of(top)._replace(unit=unit)
    both = Heading.of(f"{top} {cell}")
    if top != cell and both.meanings and both.meanings.keys() != heading.meanings.keys():
        return both
    return heading


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    # Capitals such as H and D are more likely names.
    if not filled or re.fullmatch("[A-Z]+", "".join(filled)):
        return False
    return all(map(_may_be_unit, filled))


def _may_be_unit(cell: str) -> bool:
    is_dash_or_remark = re.fullmatch(r"[-–/#]|\[.*\]|\(.*\)", cell)
    return bool(_unit_in(cell) or is_dash_or_remark or "measure" in meanings_of(cell))


def _unit_in(cell: str) -> str | None:
    if len(words_of(cell)) > 3 or re.search(r"\d", cell):
        return None
    return _with_remark("time", cell).unit


def _with_remark(text: str, cell: str) -> Heading:
    """Read a heading as if the cell stood behind it in brackets."""
    return Heading.of(f"{text} ({cell.strip('()[]')})")


def _with_units(grid: Grid, headings: list[Heading], units: GridRow) -> list[Heading]:
    grid.source.warn(None, f"left out as a row of units: {grid.source.place(units.line)}")
    with_units = list(headings)
    for k, heading in enumerate(headings):
        if cell := units.cell(k):
            meanings = _with_remark(heading.text, cell).meanings
            with_units[k] = Heading(heading.text, meanings, heading.unit or _unit_in(cell))
    return with_units
