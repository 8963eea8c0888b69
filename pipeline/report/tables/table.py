"""A table, apart from the formats that it is written in."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from dipso_core.words import in_words

NO_VALUE = "n/a"
_PAPERS_SYMBOLS = {"makespan": "M", "total_workload": "TW", "max_workload": "W"}

Record = dict[str, Any]  # a row of a CSV file, by heading


class SpanningHeading(NamedTuple):
    """A heading over several columns."""

    lines: Sequence[str]
    width: int


class Marked(str):
    """A number that may be the best of its row, and may be followed by a test's sign."""

    value: str
    sign: str
    is_best: bool

    def __new__(cls, value: str, sign: str = "", is_best: bool = False) -> "Marked":
        text = super().__new__(cls, f"{value} {sign}".rstrip())
        text.value = value
        text.sign = sign
        text.is_best = is_best
        return text


class Hint(str):
    """A note for a table's author and not for its readers, which LaTeX gets as a comment."""


@dataclass(frozen=True)
class Tabular:
    """Rows of text under their headings. As in LaTeX, a table may hold several tabulars.

    Either each column has a heading in `header`, or `spans` cover all columns after the first.
    """

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    spans: Sequence[SpanningHeading] = ()
    footer: Sequence[Sequence[str]] = ()  # rows of totals
    control_column: int | None = None  # which every part repeats, if the tabular is split

    @cached_property
    def is_text(self) -> list[bool]:
        """Whether each column holds words, which are set to the left. Numbers go to the right."""
        return [any(map(_has_words, column)) for column in zip(*self.rows, strict=True)]

    @cached_property
    def span_starts(self) -> list[int]:
        """The column at which each span begins, then the number of columns."""
        if not self.spans:
            return []
        return list(accumulate((span.width for span in self.spans), initial=1))


def _has_words(text: str) -> bool:
    return text != NO_VALUE and any(map(str.isalpha, text))


@dataclass(frozen=True)
class ReportTable:
    """One table of a report.

    Attributes:
        name: The name of its files.
        title: Its caption.
        tabulars: What is shown. Data that is only written as CSV has none.
        notes: The sentences below it.
        records: The rows of its CSV file, unrounded.
        is_the_papers: Whether it is one of Tables I to VIII, whose titles and notes already state
            the runs and their budget.
    """

    name: str
    title: str
    tabulars: Sequence[Tabular]
    notes: Sequence[str] = ()
    records: Sequence[Record] = field(default_factory=list)
    is_the_papers: bool = False

    @classmethod
    def plain(
        cls,
        name: str,
        title: str,
        header: Sequence[str],
        rows: Sequence[Sequence[str]],
        notes: Sequence[str] = (),
        records: Sequence[Record] | None = None,
    ) -> "ReportTable":
        """Make a table of one tabular. Without records, its CSV file holds the rows as shown."""
        if records is None:
            records = [dict(zip(header, row, strict=True)) for row in rows]
        return cls(name, title, [Tabular(rows, header)], notes, records)


def symbol(objective: str) -> str:
    """Return the paper's symbol for an objective, or else its name."""
    return _PAPERS_SYMBOLS.get(objective, in_words(objective))
