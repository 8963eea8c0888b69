"""Reads what one row says of its operation's times and pieces, whichever operation that is."""

import re
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction

from dipso_core.formats.names import half_width
from dipso_core.formats.spreadsheet.dates import Date
from dipso_core.formats.spreadsheet.grid import PercentCell
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.times import Time

from .afternoons import may_be_afternoon
from .columns import Cells, ProgressColumns, state_in
from .faults import Faults, Line
from .moments import Moments, Planned, Stamp, Typed

_NUMBER_AND_WORD = re.compile(r"([\d.,]+) ?([^\W\d_]+)\.?")


@dataclass
class Entry:
    """One row. Whatever it leaves blank, or cannot be read, is None.

    Attributes:
        line: Where it is.
        started: When the work began.
        finished: When it ended, or when this row's part of it did.
        state: "finished" or "under_way", if the row says so in words.
        pieces: How many pieces are done.
        share: Or what share of them, from 0 to 1.
        had_no_day: Whether a time of day was given a date from outside its row's own cells.
        mornings: The times that were typed with no date, and may mean the afternoon, as 2:40 may.
        machines: Those on which it may have run.
        workers: Those who did it.
        set_up_end: When the set-up ended, on the list of a worker who attends only that.
        is_stopped: Whether the row says that the work is broken off.
    """

    line: Line
    started: Stamp | None = None
    finished: Stamp | None = None
    state: str | None = None
    pieces: Time | None = None
    share: Time | None = None
    had_no_day: bool = False
    mornings: tuple[Time, ...] = ()
    machines: tuple[int, ...] = ()
    workers: tuple[int, ...] = ()
    set_up_end: Time | None = None
    is_stopped: bool = False

    @property
    def has_begun(self) -> bool:
        return any((self.started, self.finished, self.state, self.pieces, self.share))

    @property
    def has_ended(self) -> bool:
        return self.state == "finished" or (self.finished is not None and self.state is None)


class EntryReader:
    """Reads the rows of one table. Each cell that is wrong is a fault of its own."""

    def __init__(
        self, table: Table, columns: ProgressColumns, moments: Moments, faults: Faults
    ) -> None:
        self._table = table
        self._rows = columns.rows
        self._moments = moments
        self._faults = faults
        percents = [cells.percent for cells in self._rows if not _shows_percent(cells.percent)]
        self._counts_to_100 = any(re.fullmatch(r"[2-9]|[1-9]\d+", cell) for cell in percents)

    def read(self, row: int, planned: Planned | None = None) -> Entry:
        cells = self._rows[row]
        entry = Entry(Line(self._table.source, self._table.lines[row]))
        words = filter(None, (cells.finished, cells.status))
        entry.is_stopped = any("stopped" in meanings_of(cell) for cell in words)
        self._read_times(entry, self._without_words(entry, cells), planned)
        with self._faults.caught(entry.line):
            self._read_count(entry, cells.pieces)
        with self._faults.caught(entry.line):
            self._read_percent(entry, cells.percent)
        with self._faults.caught(entry.line):
            self._read_status(entry, cells.status)
        check_order(entry, self._moments, self._faults)
        return entry

    def _without_words(self, entry: Entry, cells: Cells) -> Cells:
        """Take in what the cells for times say in words, such as "yes", and blank them."""
        if begun := self._word(cells.started):
            entry.state = "under_way" if begun in ("finished", "under_way") else None
            cells = cells._replace(started="")
        if ended := self._word(cells.finished):
            entry.state = ended if ended in ("finished", "under_way") else entry.state
            cells = cells._replace(finished="")
        elif cells.finished:
            entry.state = None
        return cells

    def _word(self, cell: str) -> str | None:
        is_time = cell.isdigit() and not self._moments.has_dates
        return None if is_time else state_in(cell)

    def _read_times(self, entry: Entry, cells: Cells, planned: Planned | None) -> None:
        line = entry.line
        started = self._typed(cells.started, "started", line)
        finished = self._typed(cells.finished, "finished", line)
        lacks_day = isinstance(started, timedelta) or isinstance(finished, timedelta)
        typed_day = self._typed(cells.day, "date", line) if lacks_day else None
        day = typed_day if isinstance(typed_day, Date) else None
        has_own_day = any(isinstance(one, Date) for one in (started, finished, day))
        entry.had_no_day = lacks_day and (planned is not None or not has_own_day)

        moments = self._moments
        with self._faults.caught(line):
            if planned and isinstance(started, timedelta):
                started = moments.by_plan(cells.started, None, planned, line, is_end=False)
            if started is not None:
                started = moments.start(started, finished, day, line)
                entry.started = moments.stamp(started, is_end=False)
            if planned and isinstance(finished, timedelta):
                finished = moments.by_plan(cells.finished, started, planned, line, is_end=True)
            if finished is not None:
                finished = moments.end(finished, started, day, line)
                entry.finished = moments.stamp(finished, is_end=True)
        stamps = (cells.started, entry.started), (cells.finished, entry.finished)
        entry.mornings = tuple(one.time for cell, one in stamps if one and may_be_afternoon(cell))

    def _typed(self, cell: str, heading: str, line: Line) -> Typed | None:
        if cell:
            with self._faults.caught(line):
                return self._moments.typed(cell, heading, line, self._table.numbers)
        return None

    def _read_count(self, entry: Entry, cell: str) -> None:
        if _shows_percent(cell):
            self._read_percent(entry, cell)
        elif "all" in meanings_of(cell):
            entry.share = 1
        elif cell:
            with_word = _NUMBER_AND_WORD.fullmatch(cell)
            if with_word and "measure" in meanings_of(with_word[2]):
                cell = with_word[1]
            entry.pieces = self._table.numbers.read(cell, entry.line.number, "quantity done")

    def _read_percent(self, entry: Entry, cell: str) -> None:
        if not cell:
            return
        text = half_width(cell).removesuffix("%").strip() if "%" in half_width(cell) else cell
        number = self._table.numbers.read(text, entry.line.number, "percentage")
        share = Fraction(number) if isinstance(cell, PercentCell) else Fraction(number, 100)
        is_doubtful = 0 < number < 1 or (number == 1 and not self._counts_to_100)
        if is_doubtful and not _shows_percent(cell):
            raise entry.line.error(
                f"has {cell} for the percentage done, which may mean {float(number * 100):g}% "
                f"or {cell}%. Type it with its sign"
            )
        if share > 1:
            raise entry.line.error(f"has {float(share * 100):g}% done, which is more than all")
        entry.share = share

    def _read_status(self, entry: Entry, cell: str) -> None:
        state = state_in(cell)
        if cell and state is None and entry.finished is None:
            cause = f"has the status {cell[:40]!r}, in place of finished, under way or not started"
            raise entry.line.error(cause)
        if state == "not_begun" and entry.has_begun:
            raise entry.line.error(f"has the status {cell!r}, but shows work that has begun")
        if state in ("under_way", "no") and entry.state == "finished":
            raise entry.line.error(f"has the status {cell!r}, but is marked as finished")
        if state in ("finished", "under_way"):
            entry.state = state
        elif state == "no" and entry.finished:
            entry.state = "under_way"


def check_order(entry: Entry, moments: Moments, faults: Faults) -> None:
    started = entry.started
    finished = entry.finished
    if started and finished and finished.time < started.time:
        ended = "on an earlier day" if finished.is_day else f"at {moments.shown(finished.time)}"
        cause = f"is finished {ended}, before it started at {moments.shown(started.time)}"
        faults.add(entry.line, cause)


def _shows_percent(cell: str) -> bool:
    return isinstance(cell, PercentCell) or half_width(cell).endswith("%")
