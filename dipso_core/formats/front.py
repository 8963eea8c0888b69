"""Fronts as a table with one column an objective."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from dipso_core.model.terms import OBJECTIVES

from .source import ReadOptions, Source
from .spreadsheet.cells import TimeReader
from .spreadsheet.sheet import heading, read_sheet

_HEADINGS = {name: heading(name) for name in ("instance", *OBJECTIVES)}


def read_fronts(path: Path, objectives: Mapping[str, Sequence[str]]) -> dict[str, list[list[float]]]:
    """The points that the file lists for these instance labels, in the objectives of each."""
    source, labels = Source(path.expanduser(), ReadOptions()), list(objectives)

    def served(columns: Mapping[str, int]) -> list[str]:
        return [label for label in labels if set(objectives[label]) <= columns.keys()]

    sheet = read_sheet(source, lambda columns: bool(served(columns)), ", ".join(objectives[labels[0]]), _HEADINGS)
    if "instance" not in sheet.columns and len(labels) > 1:
        raise source.error(None, f"it needs an instance column, as the sweep has {len(labels)} instances")
    rows = [(line, {name: cells[column] for name, column in sheet.columns.items()}) for line, cells in sheet.rows]
    number = TimeReader(source, sheet.delimiter, (row.get(name, "") for _, row in rows for name in OBJECTIVES))
    fronts: dict[str, list[list[float]]] = {label: [] for label in served(sheet.columns)}
    for line, row in rows:
        if (label := row.get("instance", labels[0])) in fronts:
            fronts[label].append([float(number(row[name], line)) for name in objectives[label]])
    if not any(fronts.values()):
        raise source.error(None, f"it has no points for {', '.join(labels)}")
    return {label: points for label, points in fronts.items() if points}
