"""Instances from files, one module a layout; see docs/formats.md. May import `spreadsheet`, `source` and the model."""

import gc
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, cast

from dipso_core.formats.options import Columns, ReadOptions
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import DateReader
from dipso_core.formats.spreadsheet.delimited import text_grids
from dipso_core.formats.spreadsheet.files import is_workbook
from dipso_core.formats.spreadsheet.table import roles_in
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time

from .draft import Draft
from .json_file import read_json, stored_instance
from .tables import ROLES, is_header, read_tables
from .text import read_text

BUNDLED = {
    path.stem: path for path in sorted((Path(__file__).parents[2] / "instances").glob("*.fjs"))
}


class Reading(NamedTuple):
    """An instance, and what else its file has to tell."""

    instance: Instance
    notes: list[str]  # how it was read
    unit: str | None
    products: list[tuple[str, Time | None]] | None  # and quantities, by job
    names_objectives: bool
    shifts_end: Time | None


def read(
    source: str | os.PathLike[str],
    *,
    format: str | None = None,
    first_machine: int | None = None,
    cannot_run: str | float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Columns | None = None,
    unit: str | None = None,
    start: str | date | None = None,
    dates: str | None = None,
    instance: str | None = None,
    objectives: Iterable[str] | None = None,
) -> Instance:
    """Read a file, a folder of a planner's CSV files, or a bundled instance by its name.

    Raises InstanceError, with the file, line and cause. Whatever is left out gets an InstanceWarning. `objectives`
    replace the file's. The other options are needed only where a file is ambiguous, and the error then names the one
    that settles it.
    """
    options = ReadOptions(
        format,
        first_machine,
        cannot_run,
        decimal,
        encoding,
        sheet,
        columns,
        unit,
        start,
        dates,
        instance,
    )
    return reading_of(source, options, objectives).instance


def reading_of(
    source: str | os.PathLike[str], options: ReadOptions, objectives: Iterable[str] | None = None
) -> Reading:
    path = Path(source).expanduser()
    file = Source(path, options)
    if not os.path.exists(path) or (path.is_dir() and str(source) in BUNDLED):  # noqa: PTH110 (Path.exists raises on an overlong name)
        if str(source) not in BUNDLED:
            hint = (
                ""
                if path.suffix or path.parent.name
                else f"; the bundled instances are {', '.join(BUNDLED)}"
            )
            raise file.error(None, f"no such file{hint}")
        file = replace(file, path=BUNDLED[str(source)])
    if isinstance(objectives, Iterable) and not isinstance(objectives, str):
        objectives = list(objectives)
    kind = _kind(file)
    if kind == "json" and (stored := stored_instance(file)):
        return _stored_reading(file, stored, objectives)
    with _without_garbage_collection():
        draft = _draft(file, kind, wants_costs="cost" in str(objectives))
        instance = draft.finish(file, objectives)
    for name in ("changeover", "cost"):
        if name in instance.objectives and name not in instance.terms:
            file.warn(
                None, f"{name} is an objective, but the shop has no {name}s, so it is always 0"
            )
    names_objectives = objectives is not None or draft.terms.get("objectives") is not None
    return Reading(
        instance,
        file.notes,
        instance.unit or draft.unit or options.unit,
        draft.products,
        names_objectives,
        draft.shifts_end,
    )


def _stored_reading(source: Source, stored: Instance, objectives: Iterable[str] | None) -> Reading:
    if options := [
        name
        for name, value in asdict(source.options).items()
        if value is not None and name != "format"
    ]:
        source.warn(
            None, f"it holds a whole instance, so these options are left out: {', '.join(options)}"
        )
    instance = stored if objectives is None else replace(stored, objectives=cast(Any, objectives))
    return Reading(instance, ["JSON, as dipso stores an instance"], instance.unit, None, True, None)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """It would take half the time of a large sheet, whose cells form no cycles."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _draft(source: Source, kind: str, wants_costs: bool) -> Draft:
    if kind == "table":
        return read_tables(source, wants_costs)
    draft = read_json(source) if kind == "json" else read_text(source)
    draft.drop_placeholders(source)
    if source.options.start is not None:
        start = DateReader(source.options.dates, [])(
            str(source.options.start), source.about("the option start"), None
        )
        draft.terms |= {"start": start.moment, "unit": source.options.unit}
    return draft


def _kind(source: Source) -> str:
    given, suffix = source.options.format, source.path.suffix.lower()
    if (
        source.path.is_dir()
        or given in ("table", "parallel")
        or (given != "json" and is_workbook(source))
    ):
        return "table"
    if given in ("json", "fjsplib"):
        return given
    if suffix in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods") and not given:
        return "table"
    if not given and (suffix == ".json" or source.text.lstrip().startswith("{")):
        return "json"
    return "table" if _has_headings(source) else "text"


def _has_headings(source: Source) -> bool:
    """Benchmark text may have a title or comments that read like them, but its numbers of jobs and machines follow."""
    head = source.text[:4000]
    if (
        re.search(r"(?m)\A(.*\n){0,9}\s*\d+\s+\d+(\s+[\d.]+)?\s*$", head)
        and not source.options.columns
    ):
        return False
    rows = [
        row
        for grid in text_grids(source)
        for row in grid.head
        if row.cells and not re.match(r"[#%/\d]", row.cells[0])
    ]
    is_delimited = re.match(r"\s*(?![#%/])(?=.*[^\W\d]).*([,;]).*\n\S.*\1", head) and not re.search(
        r"(?m)^\s*\d+\s+\d", head
    )
    return bool(is_delimited or source.options.columns) or any(
        is_header(roles_in(row, ROLES, source.options)) for row in rows
    )
