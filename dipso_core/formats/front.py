"""Fronts as a table with one column an objective."""

from pathlib import Path

from dipso_core.model.objectives import OBJECTIVES

from .source import ReadOptions, Source
from .spreadsheet.cells import TimeReader
from .spreadsheet.sheet import heading, read_sheet

_HEADINGS = {name: heading(name) for name in ("instance", *OBJECTIVES)}


def read_fronts(path: Path, instances: list[str]) -> dict[str, list[list[float]]]:
    """The points that the file lists for these instance labels."""
    source = Source(path.expanduser(), ReadOptions())
    sheet = read_sheet(source, lambda columns: set(OBJECTIVES) <= columns.keys(), ", ".join(OBJECTIVES), _HEADINGS)
    if "instance" not in sheet.columns and len(instances) > 1:
        raise source.error(None, f"it needs an instance column, as the sweep has {len(instances)} instances")
    rows = [(line, {name: cells[column] for name, column in sheet.columns.items()}) for line, cells in sheet.rows]
    number = TimeReader(source, sheet.delimiter, (row[name] for _, row in rows for name in OBJECTIVES))
    fronts: dict[str, list[list[float]]] = {}
    for line, row in rows:
        if (label := row.get("instance", instances[0])) in instances:
            fronts.setdefault(label, []).append([float(number(row[name], line)) for name in OBJECTIVES])
    if not fronts:
        raise source.error(None, f"it has no points for {', '.join(instances)}")
    return fronts
