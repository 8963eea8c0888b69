"""A header's headings, which may be spread over two rows and have a row of units."""

import re
from itertools import zip_longest
from typing import NamedTuple

from .grid import Grid, Row
from .headings import Heading, meanings_of, unit_named, words_of

_LABELS = {"job", "order", "product"}


class Header(NamedTuple):
    headings: list[Heading]
    groups: dict[int, str]  # by column, the heading above its own
    end: int  # the grid's first row after it


def read_header(grid: Grid, at: int) -> Header:
    cells, *below = (row.cells for row in grid.head[at:])
    end = at + 1
    if below and _continues(cells, below[0]) and not _are_units(below[0]):
        headings, groups = _joined(cells, below[0])
        end += 1
    else:
        above = grid.head[at - 1].cells if at and grid.delimiter != " " else []
        headings, groups = _joined(_over_data(above, cells, below), cells)
    if end < len(grid.head) and _are_units((units := grid.head[end]).cells):
        headings = _with_units(grid, headings, units)
        end += 1
    while headings and not headings[-1].text:
        headings.pop()
    return Header(headings, groups, end)


def _over_data(above: list[str], header: list[str], below: list[list[str]]) -> list[str]:
    """The row above a header may be a title, which must not name a column that has no heading."""
    first = next((k for k, cell in enumerate(header) if cell), 0)
    is_title = len(set(filter(None, above))) < 2
    named = {
        k
        for row in ([header] if is_title else [header, *below])
        for k, cell in enumerate(row)
        if cell
    }
    return [cell if k >= first and k in named else "" for k, cell in enumerate(above)]


def _continues(upper: list[str], lower: list[str]) -> bool:
    """Whether the lower row has nothing under the job's and the operation's headings but more of those headings."""
    labels = [
        k
        for k, cell in enumerate(upper)
        if Heading.of(cell).meanings.keys() & {*_LABELS, "operation"}
    ]
    under = [(upper[k], lower[k] if k < len(lower) else "") for k in labels]
    is_spanned = any(
        not cell or upper.count(cell) > 1
        for cell in [*upper, *[""] * (len(lower) - len(upper))][1:]
    )
    has_words = any(lower) and (is_spanned or not any(cell[:1].isdigit() for cell in lower))
    return (
        bool(under)
        and has_words
        and all(cell in ("", top) or "filler" in meanings_of(cell) for top, cell in under)
    )


def _joined(upper: list[str], lower: list[str]) -> tuple[list[Heading], dict[int, str]]:
    """An upper heading spans the blanks to its right."""
    headings, groups, group = [], {}, ""
    for k, (top, cell) in enumerate(zip_longest(upper, lower, fillvalue="")):
        group = groups[k] = top or group
        heading, both = Heading.of(cell or top), Heading.of(f"{top} {cell}")
        if top and unit_named(cell) and len(cell) > 1 and lower.count(cell) > 1:
            heading = Heading.of(top)._replace(unit=unit_named(cell))
        elif (
            top
            and cell
            and top != cell
            and both.meanings
            and both.meanings.keys() != heading.meanings.keys()
        ):
            heading = both
        spans_times = "time" in Heading.of(group).meanings and heading.meanings.keys().isdisjoint(
            {"release", "due"}
        )
        headings.append(
            heading._replace(unit=heading.unit or Heading.of(group).unit)
            if spans_times
            else heading
        )
    return headings, groups


def _are_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if cell]
    return (
        bool(units)
        and not re.fullmatch("[A-Z]+", "".join(units))
        and all(
            _unit_in(cell)
            or re.fullmatch(r"[-–/#]|\[.*\]|\(.*\)", cell)
            or "measure" in meanings_of(cell)
            for cell in units
        )
    )


def _unit_in(cell: str) -> str | None:
    return (
        Heading.of(f"time ({cell.strip('()[]')})").unit
        if len(words_of(cell)) < 4 and not re.search(r"\d", cell)
        else None
    )


def _with_units(grid: Grid, headings: list[Heading], row: Row) -> list[Heading]:
    grid.source.warn(None, f"left out as a row of units: {grid.source.place(row.line)}")
    with_units = list(headings)
    for k, (heading, cell) in enumerate(zip(headings, row.cells, strict=False)):
        if cell:
            meanings = Heading.of(f"{heading.text} ({cell.strip('()[]')})").meanings
            with_units[k] = Heading(heading.text, meanings, heading.unit or _unit_in(cell))
    return with_units
