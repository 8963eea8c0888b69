"""Reads fronts and published results, from tables with a column for each objective."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path, PurePosixPath

from dipso_core.model.objectives import OBJECTIVES

from .names import name_key, operation_key, quoted_list
from .options import ReadOptions
from .source import Source
from .spreadsheet.files import read_table
from .spreadsheet.table import Table

# Each instance's objectives, by its label.
Objectives = Mapping[str, Sequence[str]]
# Each instance's points, by its label.
Fronts = dict[str, list[list[float]]]
# Rows of values by objective, listed by method and then by the instance's label.
Published = dict[str, dict[str, list[dict[str, float]]]]

_NO_VALUE = ("", "-", "–", "—", "N/A", "n/a", "NA")


def read_fronts(path: Path, objectives: Objectives) -> tuple[Fronts, list[str]]:
    """Return the file's points for these instances, and a sentence for whatever is left out."""
    source = Source(path.expanduser(), ReadOptions())
    labels = list(objectives)

    def covered_by(roles: Collection[str | None]) -> list[str]:
        return [label for label in labels if set(objectives[label]) <= set(roles)]

    def is_header(roles: Collection[str]) -> bool:
        return bool(covered_by(roles))

    wanted = ", ".join(objectives[labels[0]])
    table = read_table(source, ("instance", *OBJECTIVES), is_header, wanted)
    row_labels, notes = _row_labels(table, labels)
    covered = covered_by([column.role for column in table.columns])
    uncovered = [label for label in labels if label in row_labels and label not in covered]
    if uncovered:
        notes.append(
            f"{path}: the rows for {quoted_list(uncovered)} are left out, "
            "as a column for an objective is missing."
        )

    columns = {name: table.cells(name) for label in covered for name in objectives[label]}
    fronts: Fronts = {}
    for row, (line, label) in enumerate(zip(table.lines, row_labels, strict=True)):
        if label and label in covered:
            cells = [columns[name][row] for name in objectives[label]]
            point = [float(table.numbers.read(cell, line)) for cell in cells]
            fronts.setdefault(label, []).append(point)
    if not fronts:
        raise source.error(None, f"it has no points for {', '.join(labels)}")
    return fronts, notes


def read_published(path: Path, objectives: Objectives) -> tuple[Published, list[str]]:
    """Return the file's results for these instances, and a sentence for whatever is left out.

    Each row is a point of a method's front, or the method's best value of one objective.
    """
    source = Source(path.expanduser(), ReadOptions())
    roles = ("method", "instance", *OBJECTIVES)
    table = read_table(source, roles, _is_header_of_results, "method, instance and makespan")
    row_labels, notes = _row_labels(table, list(objectives))
    wanted = dict.fromkeys(name for names in objectives.values() for name in names)
    columns = {name: table.cells(name) for name in wanted}

    published: Published = {}
    spellings: dict[str, str] = {}
    rows = zip(table.lines, table.cells("method"), row_labels, strict=True)
    for row, (line, method, label) in enumerate(rows):
        if not method:
            raise source.error(line, "names no method")
        if not label:
            continue
        values = _values(table, line, {name: columns[name][row] for name in objectives[label]})
        if not values:
            continue
        spelling = spellings.setdefault(name_key(method), method)
        earlier = published.setdefault(spelling, {}).setdefault(label, [])
        if len(values) == 1 and any(other.keys() == values.keys() for other in earlier):
            (objective,) = values
            raise source.error(
                line,
                f"gives {method} a second {objective} on {label}. "
                f'Keep one, or name them apart, as in "{method} best" and "{method} mean"',
            )
        earlier.append(values)

    if not published:
        raise source.error(None, f"it has no {' or '.join(wanted)} for {', '.join(objectives)}")
    if unused := [column.name for column in table.columns if column not in table.used]:
        notes.append(f"{path}: these columns are left out: {quoted_list(unused)}.")
    return published, notes


def _is_header_of_results(roles: Collection[str]) -> bool:
    return "method" in roles and any(name in roles for name in OBJECTIVES)


def _values(table: Table, line: int, cells: dict[str, str]) -> dict[str, float]:
    """Read a row's values by objective. It may have none, one or all."""
    values = {
        name: float(table.numbers.read(cell, line))
        for name, cell in cells.items()
        if cell not in _NO_VALUE
    }
    if 1 < len(values) < len(cells):
        cause = f"must give one value, or a whole point of {', '.join(cells)}"
        raise table.source.error(line, cause)
    return values


def _row_labels(table: Table, labels: list[str]) -> tuple[list[str | None], list[str]]:
    """Return the label of each row's instance, and a sentence on the rows that name no label."""
    source = table.source
    if not table.has("instance"):
        if len(labels) > 1:
            cause = f"it needs an instance column, as the sweep has {len(labels)} instances"
            raise source.error(None, cause)
        return [labels[0]] * len(table.lines), []

    names = table.cells("instance")
    if "" in names:
        raise source.error(table.lines[names.index("")], "names no instance")
    label_of: dict[str, str | None] = {}
    for name in dict.fromkeys(names):
        matches = _matching_labels(name, labels)
        if len(matches) > 1:
            line = table.lines[names.index(name)]
            raise source.error(line, f"names {name!r}, which may be {quoted_list(matches)}")
        label_of[name] = matches[0] if matches else None

    notes = []
    if unmatched := [name for name, label in label_of.items() if label is None]:
        missing = quoted_list(unmatched)
        notes.append(f"{source.path}: the sweep has no {missing}, so those rows are left out.")
    return [label_of[name] for name in names], notes


def _matching_labels(name: str, labels: list[str]) -> list[str]:
    """Return the label that is this name, or else those that it may stand for.

    Those differ from it in case, in leading zeros or by a file's suffix, as mk03 does from MK3.fjs.
    """
    if name in labels:
        return [name]
    keys = {operation_key(name)}
    suffix = PurePosixPath(name).suffix
    if suffix.removeprefix(".").isalpha():
        keys.add(operation_key(name.removesuffix(suffix)))
    return [label for label in labels if operation_key(label) in keys]
