"""A table, apart from the formats that it is written in."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from dipso_core.words import in_words

NO_VALUE = "n/a"


class Span(NamedTuple):
    """A heading over several columns."""

    lines: Sequence[str]
    width: int


class Marked(str):
    """A cell that may be the best of its row, and may end in a test's sign."""

    value: str
    sign: str
    is_best: bool

    def __new__(cls, value: str, sign: str = "", is_best: bool = False) -> "Marked":
        cell = super().__new__(cls, f"{value} {sign}".rstrip())
        cell.value, cell.sign, cell.is_best = value, sign, is_best
        return cell


@dataclass(frozen=True)
class Grid:
    """Either each column has a heading, or spans cover all columns after the first."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    spans: Sequence[Span] = ()
    footer: Sequence[Sequence[str]] = ()  # rows of totals

    @cached_property
    def is_text(self) -> list[bool]:
        """For each column. Text is set to the left, and numbers to the right."""
        columns = zip(*self.rows, strict=True)
        return [
            any(cell != NO_VALUE and any(map(str.isalpha, cell)) for cell in column)
            for column in columns
        ]

    @cached_property
    def span_starts(self) -> list[int]:
        """The column at which each span begins, then the number of columns."""
        return (
            list(accumulate([span.width for span in self.spans], initial=1)) if self.spans else []
        )


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    grids: Sequence[Grid]  # none, for data that is only written as CSV
    notes: Sequence[str] = ()
    records: Sequence[dict[str, Any]] = field(default_factory=list)  # unrounded, for the CSV
    is_the_papers: bool = False  # one of Tables I to VIII, whose titles and notes already say all

    @classmethod
    def plain(
        cls,
        name: str,
        title: str,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        notes: Sequence[str] = (),
        records: Sequence[dict[str, Any]] | None = None,
    ) -> "Table":
        as_shown = (
            [dict(zip(header, row, strict=True)) for row in rows] if records is None else records
        )
        return cls(name, title, [Grid(rows, header)], notes, as_shown)


def symbol(objective: str) -> str:
    """The paper's, where it has one."""
    return {"makespan": "M", "total_workload": "TW", "max_workload": "W"}.get(
        objective, in_words(objective)
    )
