"""Fronts in the paper's layout, with a row an objective and a column a point."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from dipso_core.internal import PAPER_OBJECTIVES, format_number
from pipeline.analysis.reference import Front, Reference, covered
from pipeline.analysis.study import Cell, Study

from .table import Record, ReportTable, SpanningHeading, Tabular, symbol

# A point's status against a proven front. Where there is no such front, the status is empty.
MARKS = {"optimal": "*", "dominated": "†", "unattainable": "?", "": ""}
MEANINGS = {
    "optimal": "proven optimal",
    "dominated": "dominated by a proven point",
    "unattainable": "outside the proven front, so no schedule of this instance has it",
}
LINE_LETTERS = 80
MAX_SHOWN_POINTS = 200


class ShownFront(NamedTuple):
    """One method's points on one instance."""

    heading: Sequence[str]
    method: str
    instance: str
    front: Front
    reference: Reference
    cell: Cell | None = None  # None for published points

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.cell.objectives if self.cell else PAPER_OBJECTIVES

    def statuses(self) -> list[str]:
        """Return each point's key in MARKS."""
        if self.reference.kind != "proven":
            return [""] * len(self.front)
        proven = self.reference.front.tolist()
        is_covered = covered(self.front, self.reference.front)
        statuses = []
        for row, point in enumerate(self.front.tolist()):
            if point in proven:
                statuses.append("optimal")
            elif is_covered[row]:
                statuses.append("dominated")
            else:
                statuses.append("unattainable")
        return statuses


class _Piece(NamedTuple):
    """As many of a front's points as fit on one line."""

    heading: Sequence[str]
    columns: list[list[str]]
    letters: int  # across


def pooled_fronts(study: Study) -> ReportTable:
    fronts = [_pooled(cell) for cell in study.cells]
    notes = [
        "Each front is the non-dominated union of a method's runs. "
        "Runs: how many ended with the point.",
        *key_to_marks(fronts),
    ]
    tabulars = []
    if sum(len(shown.front) for shown in fronts) <= MAX_SHOWN_POINTS:
        for _, alike in groupby(fronts, lambda shown: shown.objectives):
            tabulars += side_by_side(list(alike))
    return ReportTable("fronts", "Pooled fronts", tabulars, notes, list(point_records(fronts)))


def _pooled(cell: Cell) -> ShownFront:
    heading = [cell.instance, cell.method]
    return ShownFront(heading, cell.method, cell.instance, cell.front, cell.reference, cell)


def key_to_marks(fronts: list[ShownFront]) -> Iterator[str]:
    used = {status for shown in fronts for status in shown.statuses()}
    marks = [f"{MARKS[status]} {meaning}" for status, meaning in MEANINGS.items() if status in used]
    if marks:
        yield f"Pareto: {'; '.join(marks)}."


def side_by_side(fronts: list[ShownFront]) -> list[Tabular]:
    """Set as many fronts side by side as fit a terminal. A long one goes on in the next tabular."""
    labels = [*map(symbol, fronts[0].objectives), "Runs"]
    if any(shown.reference.kind == "proven" for shown in fronts):
        labels.append("Pareto")
    room = LINE_LETTERS - max(map(len, [*labels, "Pareto"]))
    lines: list[list[_Piece]] = []
    free = 0
    for shown in fronts:
        # The paper's own front begins a line, so that those of the readings stand beside it.
        begins_line = shown.method == "DIPSO" and not shown.cell
        for piece in _pieces(shown, room):
            if begins_line or piece.letters > free:
                lines.append([])
                free = room
            lines[-1].append(piece)
            free -= piece.letters
    return [_tabular(labels, line) for line in lines]


def _pieces(shown: ShownFront, room: int) -> Iterator[_Piece]:
    columns = []
    for row, status in enumerate(shown.statuses()):
        runs = str(shown.cell.times_found[row]) if shown.cell else ""
        columns.append([*map(format_number, shown.front[row]), runs, MARKS[status]])
    # A space parts two columns, and a rule with a space on each side parts two pieces.
    rule = len(" | ")
    width = max(len(text) for column in columns for text in column) + 1
    at_most = max(1, (room - rule + 1) // width)
    for start in range(0, len(columns), at_most):
        part = columns[start : start + at_most]
        letters = rule + max(width * len(part) - 1, *map(len, shown.heading))
        yield _Piece(shown.heading, part, letters)


def _tabular(labels: list[str], line: list[_Piece]) -> Tabular:
    columns = [column for piece in line for column in piece.columns]
    rows = [[label, *(column[row] for column in columns)] for row, label in enumerate(labels)]
    return Tabular(
        rows, spans=[SpanningHeading(piece.heading, len(piece.columns)) for piece in line]
    )


def point_records(fronts: list[ShownFront]) -> Iterator[Record]:
    all_objectives = dict.fromkeys(name for shown in fronts for name in shown.objectives)
    for shown in fronts:
        cell = shown.cell
        points = shown.front.tolist()
        for row, status in enumerate(shown.statuses()):
            values = dict(zip(shown.objectives, points[row], strict=True))
            yield {
                "method": shown.method,
                "instance": shown.instance,
                **{name: values.get(name) for name in all_objectives},
                "source": "measured" if cell else "published",
                "pareto": status,
                "runs_found": cell.times_found[row] if cell else None,
                "runs": len(cell.runs) if cell else None,
            }
