"""The tables of a planner's workbook, or of a folder of CSV files, by their names."""

from dataclasses import replace
from pathlib import Path

from dipso_core.formats.names import listed, name_key, nearest
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.files import Sheets, likeliest_table, sheets_of, table_in
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.table import Table

_MACHINE = ("machine", "machines")
# Each sheet's columns: those that it needs, each in any of its roles, and those that it may have.
COLUMNS: dict[str, tuple[tuple[tuple[str, ...], ...], tuple[str, ...]]] = {
    "orders": ((("order", "job"),), ("product", "quantity", "release", "due", "weight")),
    "machines": ((_MACHINE,), ("shifts", "cost_per_hour", "set_up_for")),
    "closures": ((("from",), ("to",)), _MACHINE),
    "changeovers": ((("from",), ("to",), ("time",)), _MACHINE),
    "settings": ((("setting",), ("value",)), ()),
}
NAMES = ("routing", *COLUMNS)
_SUFFIXES = (".csv", ".tsv")
_LIKENESS = 0.75


def is_planners_folder(folder: Path) -> bool:
    """Rather than one of instances."""
    names = {_known(file.stem) for file in folder.iterdir() if file.suffix.lower() in _SUFFIXES}
    return "routing" in names and len(names - {None}) > 1


def sheets_in_folder(source: Source) -> Sheets:
    files = sorted(
        file
        for file in source.path.iterdir()
        if file.suffix.lower() in _SUFFIXES and file.name[0] not in ".~"
    )
    if not any(nearest(file.stem, NAMES, _LIKENESS) for file in files):
        raise source.error(None, "cannot be read: it is a folder with no routing.csv")
    return {file.stem: sheets_of(replace(source, path=file))[file.stem] for file in files}


def planners_sheets(source: Source, sheets: Sheets) -> Sheets | None:
    """By their proper names. None if this is no planner's workbook, but a table among other sheets."""
    resembled = {
        name: like for name in sheets if (like := _known(name) or nearest(name, NAMES, _LIKENESS))
    }
    orders = [sheets[name] for name, like in resembled.items() if like == "orders"]
    has_orders = any(
        table_in(grids, ("order", "job", "product", "operation"), _lists_orders) for grids in orders
    )
    if (
        not source.path.is_dir()
        and not (len(sheets) > 1 and has_orders)
        and ("routing" not in resembled.values() or len(resembled) < 2)
    ):
        return None
    found: Sheets = {}
    for name in sorted(resembled, key=lambda name: not _known(name)):
        if _known(name) and resembled[name] in found:
            raise source.error(
                None, f"it has two sheets of {resembled[name]}; rename or remove {name!r}"
            )
        if not _known(name) and resembled[name] not in found:
            raise source.error(
                None, f"it has the sheet {name!r}; did you mean {resembled[name]!r}?"
            )
        found.setdefault(resembled[name], sheets[name])
    others = [name for name in sheets if not _known(name) and "notes" not in meanings_of(name)]
    if "routing" not in found and len(others) == 1:
        found["routing"] = sheets[others.pop()]
    if "routing" not in found:
        raise source.error(None, f"it has no sheet named routing, only {listed(sheets)}")
    for name in others:
        source.warn(
            None,
            f"the sheet {name!r} is left out; the nearest known name is {nearest(name, NAMES)!r}",
        )
    return found


def planners_table(name: str, sheets: Sheets) -> Table | None:
    if name not in sheets:
        return None
    needed, optional = COLUMNS[name]
    roles = [*(role for choices in needed for role in choices), *optional]
    tables = (
        table_in([grid], roles, lambda found: all(set(choices) & set(found) for choices in needed))
        for grid in sheets[name]
    )
    if table := next(filter(None, tables), None):
        _check_spelling(table, roles)
        return table
    if table := likeliest_table(sheets[name], roles):
        _check_spelling(table, roles)
        missing = [choices[0] for choices in needed if not table.having(*choices)]
        found = listed(column.name for column in table.columns)
        free = [column.name for column in table.columns if column.role is None]
        hint = f". Say which is which, as in {table.source.options.columns_hint(**dict(zip(missing, free, strict=False)))}"
        raise table.source.error(
            table.header,
            f"has no column named {listed(missing)}, only {found}{hint * (bool(free) and name != 'settings')}",
        )
    if any(any(row.cells) for row in sheets[name][0].head):
        raise sheets[name][0].source.error(
            None, f"no row is a header with {listed(choices[0] for choices in needed)}"
        )
    return None


def _check_spelling(table: Table, roles: list[str]) -> None:
    absent = [
        role.replace("_", " ") for role in roles if not table.having(role) and role != "machines"
    ]
    for column in table.columns:
        if (
            not column.role
            and not column.heading.meanings
            and (close := nearest(column.name, absent, 0.8))
        ):
            raise table.source.error(
                table.header, f"has the column {column.name!r}; did you mean {close!r}?"
            )


def _known(name: str) -> str | None:
    return next(
        (known for known in NAMES if name_key(name).removesuffix("s") == known.removesuffix("s")),
        None,
    )


def _lists_orders(roles: object) -> bool:
    return roles in ({"order", "product"}, {"job", "product"})
