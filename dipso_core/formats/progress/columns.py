"""Finds the columns that say when work began and ended, and how much of it is done."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from dipso_core.formats.spreadsheet.dates import is_date, may_be_serial, time_of_day
from dipso_core.formats.spreadsheet.headings import meanings_of, words_of
from dipso_core.formats.spreadsheet.table import Column, Table

# With several rows for one operation, "quantity made" adds up and "total done" does not.
COUNT_ROLES = ("quantity_done", "quantity_made", "total_done")
# A heading that may mean several of these is given the first.
PROGRESS_ROLES = ("started", "finished", *COUNT_ROLES, "percent_done", "status")

_STATES = ("finished", "under_way", "not_begun")
_MARKS = ("x", "×", "✓", "✔", "☑", "√")
_PLANNED = {"planned", "expected", "estimated", "est", "standard", "std"}


class Cells(NamedTuple):
    """What one row has, with a blank for each column that its table lacks."""

    started: str
    finished: str
    day: str
    status: str
    pieces: str
    percent: str


class ProgressColumns:
    """Claims a table's columns of progress.

    Attributes:
        rows: The cells of each row.
        count: The column of pieces that are done, if there is one.
    """

    def __init__(self, table: Table) -> None:
        self._table = table
        self._leave_out_plans()
        self._settle_roles()
        count = table.having(*COUNT_ROLES)
        self.count = count[0] if count else None
        columns = (
            self._moments("started"),
            self._moments("finished"),
            self._cells("date"),
            self._statuses(),
            self._claimed(self.count) if self.count else self._blanks,
            self._cells("percent_done"),
        )
        self.rows = list(map(Cells, *columns))

    @property
    def _blanks(self) -> list[str]:
        return [""] * len(self._table.lines)

    def _leave_out_plans(self) -> None:
        """Elsewhere "Planned start" is a start, but here it is no fact."""
        for column in self._table.having(*PROGRESS_ROLES):
            if _PLANNED.intersection(words_of(column.name)) and not column.is_named:
                column.role = None

    def _settle_roles(self) -> None:
        """A heading such as "Done" may stand over dates, crosses, pieces or percentages."""
        table = self._table
        for column in table.columns:
            if column.is_named or column.role not in (None, "finished", *COUNT_ROLES):
                continue
            if column.name == "%" or (column.role and "%" in column.name):
                column.role = "percent_done"
            elif column.role == "finished" and column.heading.means("quantity_done"):
                column.role = self._role_of_done(column)

    def _role_of_done(self, column: Column) -> str:
        cells = {cell for cell in column.cells if not is_blank(cell)}
        numbers = {cell for cell in cells if re.fullmatch(r"[\d.,]+ ?%?", cell)}
        is_only_end = self._table.having("finished") == [column]
        may_be_ends = is_only_end and (numbers <= {"0", "1"} or all(map(may_be_serial, numbers)))
        if numbers and numbers == cells and not may_be_ends:
            return "quantity_done"
        return "finished" if is_only_end or any(map(is_date, cells)) else "status"

    def _moments(self, role: str) -> Sequence[str]:
        """Return the cells, joined with those of another column if the two hold day and time."""
        columns = self._table.having(role)
        if len(columns) < 2:
            return self._cells(role)
        days, times = sorted(columns[:2], key=_holds_times_of_day)
        if not _holds_times_of_day(times) or not _holds_days(days):
            return self._cells(role)
        pairs = zip(self._claimed(days), self._claimed(times), strict=True)
        return [f"{day.removesuffix(' 00:00:00')} {time}".strip() for day, time in pairs]

    def _statuses(self) -> Sequence[str]:
        """A status may be about something else, such as lateness."""
        for column in self._table.having("status"):
            if column.is_named or not any(column.cells) or any(map(state_in, column.cells)):
                return self._claimed(column)
        return self._blanks

    def _cells(self, role: str) -> Sequence[str]:
        columns = self._table.having(role)
        return self._claimed(columns[0]) if columns else self._blanks

    def _claimed(self, column: Column) -> list[str]:
        self._table.use(column, (column.role or "").replace("_", " "))
        return ["" if is_blank(cell) else cell for cell in column.cells]


def is_blank(cell: str) -> bool:
    return not cell.strip("-–—−－/") or cell.lower() in ("n/a", "null", "none")


def state_in(cell: str) -> str | None:
    """Return "finished", "under_way", "not_begun" or "no", if a cell says so in words."""
    if cell.lower() in _MARKS:
        return "finished"
    meanings = meanings_of(cell) if cell.isdigit() or not re.search(r"\d", cell) else {}
    if "yes" in meanings:
        return "finished"
    if "no" in meanings or "unfinished" in meanings:
        return "no"
    if "stopped" in meanings:
        return "under_way"
    return next((state for state in _STATES if state in meanings), None)


def _holds_times_of_day(column: Column) -> bool:
    cells = [cell for cell in column.cells if not is_blank(cell)]
    return bool(cells) and all(time_of_day(cell) is not None for cell in cells)


def _holds_days(column: Column) -> bool:
    cells = [cell.removesuffix(" 00:00:00") for cell in column.cells if not is_blank(cell)]
    return all(is_date(cell) and ":" not in cell for cell in cells)
