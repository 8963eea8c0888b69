"""Where a routing has its processing times. All layouts give them in this one form."""

from collections.abc import Iterator
from typing import NamedTuple

from dipso_core.formats.spreadsheet.table import Column


class TimeCell(NamedTuple):
    """The text that gives the time of a row's operation on one machine, and its column."""

    row: int
    machine: str
    text: str
    column: Column


class Layout(NamedTuple):
    """What a layout has found in a routing.

    Attributes:
        name: What the user is told, such as "a matrix".
        time_columns: The columns that hold processing times.
        machines: A matrix's machines, in the order of their columns. A long table has None.
        time_cells: The times, row by row. It is lazy, so that totals can be dropped first.
    """

    name: str
    time_columns: list[Column]
    machines: list[str] | None
    time_cells: Iterator[TimeCell]

    @property
    def is_matrix(self) -> bool:
        return self.machines is not None

    @property
    def per_unit_columns(self) -> list[Column]:
        return [column for column in self.time_columns if column.role == "time_per_unit"]
