"""Reads what an operation takes on one machine: its time, its set-up and its cost."""

from typing import NamedTuple

from dipso_core.formats.options import option_hint
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.times import Time, format_number

from .cells import has_value, is_unset
from .layout import TimeCell
from .times import TimeReader


class Work(NamedTuple):
    """What an operation takes on one machine.

    Attributes:
        line: The line that says so.
        row: The index of that line's row.
        typed: The number in the cell of its time, before it is converted to the shop's unit.
        setup: The time of its set-up.
        fixed: The time that does not depend on the quantity, with the set-up.
        per_unit: The further time for each piece.
        cost: Its cost, if the routing gives one.
        quantity: The row's own quantity, which counts in place of the order's.
    """

    line: int
    row: int
    typed: Time
    setup: Time
    fixed: Time
    per_unit: Time
    cost: Time | None
    quantity: Time | None


class WorkReader:
    """Reads the times of one routing, with the other numbers of their rows."""

    def __init__(self, table: Table, times: TimeReader, is_matrix: bool) -> None:
        self._table = table
        self._times = times
        self._is_matrix = is_matrix
        self._setups = self._by_row("setup")
        self._costs = self._by_row("cost")
        self._quantities = self._by_row("quantity")

    def read(self, cell: TimeCell, line: int) -> Work | None:
        """Return the work, or None if the cell says that the machine cannot run the operation."""
        row, _, text, column = cell
        typed = self._typed_number(text, line)
        if typed is None:
            return None
        time = self._times.duration(self._table, column, text, line)
        setup = self._setups[row] or 0
        cost = self._costs[row]
        if column.role == "time_per_unit":
            return Work(line, row, typed, setup, setup, time, cost, self._quantities[row])
        return Work(line, row, typed, setup, setup + time, 0, cost, None)

    def _typed_number(self, text: str, line: int) -> Time | None:
        """Return the cell's number, unless it stands for "cannot run". Refuse one that may."""
        if not has_value(text):
            return None
        source = self._table.source
        number, _ = self._table.numbers.read_duration(text, line, may_be_negative=True)
        if number == source.options.placeholder:
            return None
        if number == 0 and self._is_matrix and source.options.cannot_run is None:
            raise source.error(
                line,
                'has a 0, which may mean "cannot run". '
                f"If it does, set {option_hint('cannot_run', 0)}; "
                f"if zero times are real, {option_hint('cannot_run', 'none')}",
            )
        if number < 0:
            hint = option_hint("cannot_run", format_number(number))
            cause = f'has a negative time, {text}. If it means "cannot run", set {hint}'
            raise source.error(line, cause)
        return number

    def _by_row(self, use: str) -> list[Time | None]:
        """Read the column that is used as this, if there is one."""
        table = self._table
        values: list[Time | None] = [None] * len(table.lines)
        for column in table.used_as(use):
            for row, (line, cell) in enumerate(zip(table.lines, column.cells, strict=True)):
                if is_unset(cell):
                    continue
                if use == "setup":
                    values[row] = self._times.duration(table, column, cell, line)
                else:
                    values[row] = table.numbers.read(cell, line, use)
        return values
