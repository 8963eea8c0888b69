"""Fronts and published results, as tables with one column an objective."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path, PurePosixPath

from dipso_core.model.objectives import OBJECTIVES

from .names import listed, name_key, operation_key
from .options import ReadOptions
from .source import Source
from .spreadsheet.files import read_table
from .spreadsheet.table import Table

Objectives = Mapping[str, Sequence[str]]  # by the instance's label
Fronts = dict[str, list[list[float]]]  # likewise
Published = dict[
    str, dict[str, list[dict[str, float]]]
]  # by method and label, each row's values by objective
_NO_VALUE = ("", "-", "–", "—", "N/A", "n/a", "NA")


def read_fronts(path: Path, objectives: Objectives) -> tuple[Fronts, list[str]]:
    """The points that the file lists for these instances, and a sentence for whatever is left out."""
    source, labels = Source(path.expanduser(), ReadOptions()), list(objectives)

    def served(roles: Collection[str | None]) -> list[str]:
        return [label for label in labels if set(objectives[label]) <= set(roles)]

    table = read_table(
        source,
        ("instance", *OBJECTIVES),
        lambda roles: bool(served(roles)),
        ", ".join(objectives[labels[0]]),
    )
    owners, notes = _owners(table, labels)
    has_columns = served([column.role for column in table.columns])
    if unserved := [label for label in labels if label in owners and label not in has_columns]:
        notes.append(
            f"{path}: the rows for {listed(unserved)} are left out, as a column for an objective is missing."
        )
    columns = {name: table.cells(name) for label in has_columns for name in objectives[label]}
    fronts: Fronts = {}
    for row, (line, label) in enumerate(zip(table.lines, owners, strict=True)):
        if label and label in has_columns:
            point = [float(table.number(columns[name][row], line)) for name in objectives[label]]
            fronts.setdefault(label, []).append(point)
    if not fronts:
        raise source.error(None, f"it has no points for {', '.join(labels)}")
    return fronts, notes


def read_published(path: Path, objectives: Objectives) -> tuple[Published, list[str]]:
    """Each row is a point of a method's front, or its best value of one objective. Also says what is left out."""
    source = Source(path.expanduser(), ReadOptions())

    def is_header(roles: Collection[str]) -> bool:
        return "method" in roles and any(name in roles for name in OBJECTIVES)

    table = read_table(
        source, ("method", "instance", *OBJECTIVES), is_header, "method, instance and makespan"
    )
    owners, notes = _owners(table, list(objectives))
    used = dict.fromkeys(name for names in objectives.values() for name in names)
    columns = {name: table.cells(name) for name in used}
    published: Published = {}
    spellings: dict[str, str] = {}
    for row, (line, method, label) in enumerate(
        zip(table.lines, table.cells("method"), owners, strict=True)
    ):
        if not method:
            raise source.error(line, "names no method")
        if not label:
            continue
        cells = {name: columns[name][row] for name in objectives[label]}
        values = {
            name: float(table.number(cell, line))
            for name, cell in cells.items()
            if cell not in _NO_VALUE
        }
        if not values:
            continue
        if 1 < len(values) < len(cells):
            raise source.error(line, f"must give one value, or a whole point of {', '.join(cells)}")
        rows = published.setdefault(spellings.setdefault(name_key(method), method), {}).setdefault(
            label, []
        )
        if len(values) == 1 and any(other.keys() == values.keys() for other in rows):
            cause = f"gives {method} a second {next(iter(values))} on {label}"
            raise source.error(
                line,
                f'{cause}. Keep one, or name them apart, as in "{method} best" and "{method} mean"',
            )
        rows.append(values)
    if not published:
        raise source.error(None, f"it has no {' or '.join(used)} for {', '.join(objectives)}")
    if unused := [column.name for column in table.columns if column not in table.used]:
        notes.append(f"{path}: these columns are left out: {listed(unused)}.")
    return published, notes


def _owners(table: Table, labels: list[str]) -> tuple[list[str | None], list[str]]:
    """Each row's instance, and a sentence on the rows that name none of these."""
    if not table.having("instance"):
        if len(labels) > 1:
            raise table.source.error(
                None, f"it needs an instance column, as the sweep has {len(labels)} instances"
            )
        return [labels[0]] * len(table.lines), []
    names = table.cells("instance")
    if "" in names:
        raise table.source.error(table.lines[names.index("")], "names no instance")
    matches = {name: _matches(name, labels) for name in dict.fromkeys(names)}
    for name, found in matches.items():
        if len(found) > 1:
            raise table.source.error(
                table.lines[names.index(name)], f"names {name!r}, which may be {listed(found)}"
            )
    owners = [next(iter(matches[name]), None) for name in names]
    if unmatched := [name for name, found in matches.items() if not found]:
        return owners, [
            f"{table.source.path}: the sweep has no {listed(unmatched)}, so those rows are left out."
        ]
    return owners, []


def _matches(name: str, labels: list[str]) -> list[str]:
    """The label itself, or else those that differ in case, in leading zeros or by a file's suffix, as MK3.fjs does."""
    if name in labels:
        return [name]
    keys = {operation_key(name)}
    if (suffix := PurePosixPath(name).suffix)[1:].isalpha():
        keys.add(operation_key(name.removesuffix(suffix)))
    return [label for label in labels if operation_key(label) in keys]
