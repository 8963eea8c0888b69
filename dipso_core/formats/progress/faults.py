"""Gathers what is wrong with a planner's rows, so that one error can list all of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError


class Line(NamedTuple):
    """A row of a sheet, or a line of a file."""

    source: Source
    number: int

    @property
    def place(self) -> str:
        """The words that begin a message about it."""
        return str(self.error("")).rstrip()

    def error(self, cause: str) -> InstanceError:
        return self.source.error(self.number, cause)

    def warn(self, cause: str) -> None:
        self.source.warn(self.number, cause)

    def seen_from(self, other: "Line") -> str:
        """Name it in a message about another row, which may be on another sheet."""
        place = self.source.place(self.number)
        is_same_sheet = self.source.sheet == other.source.sheet
        return place if is_same_sheet else f"{place} of sheet {self.source.sheet!r}"


class Faults:
    def __init__(self) -> None:
        self._by_row: dict[tuple[str, int], list[str]] = {}

    def add(self, line: Line, cause: str) -> None:
        self._keep(line, line.error(cause))

    @contextmanager
    def caught(self, line: Line) -> Iterator[None]:
        """Keep an error about this row, and go on after the block."""
        try:
            yield
        except InstanceError as error:
            self._keep(line, error)

    def has(self, line: Line) -> bool:
        return _key(line) in self._by_row

    def sentences(self) -> tuple[str, ...]:
        rows = sorted(self._by_row)
        return tuple(dict.fromkeys(fault for row in rows for fault in self._by_row[row]))

    def _keep(self, line: Line, error: InstanceError) -> None:
        self._by_row.setdefault(_key(line), []).append(str(error))


def _key(line: Line) -> tuple[str, int]:
    return line.source.sheet or "", line.number
