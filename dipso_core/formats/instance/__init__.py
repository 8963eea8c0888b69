"""Reads instances from files; see docs/formats.md.

Each format has a module or a package that makes a `Draft`, which then becomes the instance.
May import `spreadsheet`, `source` and the model.
"""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, cast

from dipso_core.formats.options import Columns, ReadOptions
from dipso_core.formats.progress.rows import ReportedWork
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import DateReader
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.times import Time

from .detection import FileKind, kind_of
from .draft import Draft
from .json_file import read_json, stored_instance
from .tables import read_tables
from .text import read_text

_BUNDLED_FOLDER = Path(__file__).parents[2] / "instances"
BUNDLED = {path.stem: path for path in sorted(_BUNDLED_FOLDER.glob("*.fjs"))}


class Reading(NamedTuple):
    """An instance, and what else its file has to tell.

    Attributes:
        instance: The shop.
        notes: Sentences on how the file was read.
        names_objectives: Whether the file or the caller chose the objectives.
        shifts_end: The time after which machines or workers with shifts count as always there.
        progress: What its sheet of progress says, or None if it has no such sheet.
    """

    instance: Instance
    notes: list[str]
    names_objectives: bool
    shifts_end: Time | None
    progress: ReportedWork | None = None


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
    now: str | float | date | None = None,
) -> Instance:
    """Read a shop from a spreadsheet, from benchmark text or from JSON.

    The format is found from the contents. Apart from `objectives`, the keywords are needed only
    where a file is ambiguous, and the error then names the one that settles it.

    Args:
        source: A file, a folder of a planner's CSV files, or the name of a bundled instance, such
            as "kacem_4x5".
        format: "fjsplib", "fjssp-w", "jobshop", "flowshop", "parallel", "json" or "table". It is
            needed if text reads in two ways, or if a table has no operations, so that a job's times
            may be its steps ("jobshop", "flowshop") or its choices of machine ("parallel").
        first_machine: The number of the first machine, 0 or 1. By default JSON counts from 0, and
            text from 0 if it names a machine 0 and otherwise from 1.
        cannot_run: The time that stands for "this machine cannot run the operation", such as 0 or
            9999, or "none" if every time is real.
        decimal: The decimal mark, "point" or "comma", where nothing shows what 1,250 is.
        encoding: The encoding of a text file, such as "cp1250". By default it is found from the
            contents, or else taken for Windows-1252 with a warning.
        sheet: The name of the one sheet of a workbook to read. It may be a hidden one.
        columns: Which column has which role, as in "job=Auftrag,time=Dauer" or
            {"job": "Auftrag"}. Several headings for one role are joined by "+", or given as a
            list. The role "ignore" leaves columns out.
        unit: "seconds", "minutes", "hours" or "days". Times that state no unit are in this one,
            and all others are converted to it. By default it is the file's setting, or else that
            of the processing times, or else minutes if a unit is needed.
        start: The date and time of day of time 0. By default it is the file's setting, or else
            the earliest release.
        dates: "day-first" or "month-first" says how to read 01/02/2027. "serial" says that
            numbers such as 46400 are dates, as spreadsheets store them, and "none" that they are
            times.
        instance: Which instance to read of a text file that holds several: its name, or its
            number from 1 if they have no names.
        objectives: The names of one, two or three objectives, in place of the file's. If neither
            names any, they are the makespan, the total workload and the maximum workload.
        now: The present time, if the shop is read for `replan`. A workbook may then have the
            changeovers of families that have left it, and progress with only a time of day.

    Returns:
        The shop, with the file's names for its jobs, operations and machines.

    Raises:
        InstanceError: If the file cannot be read, is wrong, ambiguous or too large, or if a keyword
            has a wrong value. The message gives the file, the line and the cause.

    Warns:
        InstanceWarning: For whatever is left out, and for a doubtful guess.
    """
    options = ReadOptions(
        format=format,
        first_machine=first_machine,
        cannot_run=cannot_run,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        columns=columns,
        unit=unit,
        start=start,
        dates=dates,
        instance=instance,
    )
    return reading_of(source, options, objectives, now).instance


def reading_of(
    source: str | os.PathLike[str],
    options: ReadOptions,
    objectives: Iterable[str] | None = None,
    now: str | float | date | None = None,
) -> Reading:
    """Read an instance as `read` does, and keep what else its file tells.

    Give `now`, as the user typed it, when planning again. Shifts are then laid out far enough
    beyond it, and it settles progress that has only a day or only a time of day.
    """
    file = _find(source, options)
    # An iterator could be gone through only once.
    if isinstance(objectives, Iterable) and not isinstance(objectives, str):
        objectives = list(objectives)
    kind = kind_of(file)
    stored = stored_instance(file) if kind == "json" else None
    if stored is not None:
        return _stored_reading(file, stored, objectives)

    with _without_garbage_collection():
        draft = _draft(file, kind, wants_costs="cost" in str(objectives), now=now)
        instance = draft.finish(file, objectives)
    _warn_of_empty_objectives(file, instance)
    if draft.progress is not None:
        instance = instance.with_values(progress=draft.progress)
    return Reading(
        instance,
        notes=file.notes,
        names_objectives=objectives is not None or draft.terms.get("objectives") is not None,
        shifts_end=draft.shifts_end,
        progress=draft.progress,
    )


def _find(name: str | os.PathLike[str], options: ReadOptions) -> Source:
    """Prefer a file of this name to a bundled instance, and that to a folder."""
    path = Path(name).expanduser()
    # Path.exists raises an error if the name is too long.
    exists = os.path.exists(path)  # noqa: PTH110
    if str(name) in BUNDLED and (not exists or path.is_dir()):
        return Source(BUNDLED[str(name)], options)
    source = Source(path, options)
    if exists:
        return source
    if path.suffix or path.parent.name:
        raise source.error(None, "no such file")
    raise source.error(None, f"no such file; the bundled instances are {', '.join(BUNDLED)}")


def _stored_reading(
    source: Source, instance: Instance, objectives: Iterable[str] | None
) -> Reading:
    given = [name for name, value in asdict(source.options).items() if value is not None]
    if unused := ", ".join(name for name in given if name != "format"):
        source.warn(None, f"it holds a whole instance, so these options are left out: {unused}")
    if objectives is not None:
        instance = replace(instance, objectives=cast(Any, objectives))
    return Reading(
        instance,
        notes=["JSON, as dipso stores an instance"],
        names_objectives=True,
        shifts_end=None,
    )


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause the collector. It would take half the time of a large sheet, which has no cycles."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _draft(source: Source, kind: FileKind, wants_costs: bool, now: object) -> Draft:
    if kind == "table":
        return read_tables(source, wants_costs, now)
    draft = read_json(source) if kind == "json" else read_text(source)
    draft.drop_placeholders(source)
    options = source.options
    if options.start is not None:
        dates = DateReader(options.dates, [])
        start = dates.read(str(options.start), source.about("the option start"), None)
        draft.terms |= {"start": start.moment, "unit": options.unit}
    return draft


def _warn_of_empty_objectives(source: Source, instance: Instance) -> None:
    for name in instance.objectives:
        term = OBJECTIVES[name].needs
        if term is not None and term not in instance.terms:
            lacking = "previous plan" if term == "previous" else f"{term}s"
            cause = f"{name} is an objective, but the shop has no {lacking}, so it is always 0"
            source.warn(None, cause)
