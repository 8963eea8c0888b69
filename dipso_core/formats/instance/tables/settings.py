"""A planner's settings, and the options that replace them."""

from typing import NamedTuple

from dipso_core.formats.names import nearest
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.headings import meanings_of, unit_named, words_of
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.clock import SECONDS
from dipso_core.model.limits import InstanceError
from dipso_core.model.objectives import checked_objectives

NAMES = ("start", "unit", "pausing", "objectives")


class Typed(NamedTuple):
    text: str
    source: Source
    line: int | None


class Settings(NamedTuple):
    start: Typed | None = None
    unit: str | None = None
    pausing: bool = True
    objectives: tuple[str, ...] | None = None


def read_settings(source: Source, table: Table | None) -> Settings:
    typed = _typed(table) if table else {}
    given = source.options.start
    return Settings(
        typed.get("start")
        if given is None
        else Typed(str(given), source.about("the option start"), None),
        source.options.unit or (_unit(*typed["unit"]) if "unit" in typed else None),
        _is_yes(*typed["pausing"]) if "pausing" in typed else True,
        _objectives(*typed["objectives"]) if "objectives" in typed else None,
    )


def _typed(table: Table) -> dict[str, Typed]:
    typed: dict[str, Typed] = {}
    for line, cell, value in zip(
        table.lines, table.cells("setting"), table.cells("value"), strict=True
    ):
        if (name := "".join(words_of(cell))) not in NAMES and (cell or value):
            raise table.source.error(
                line, f"has the setting {cell!r}; did you mean {nearest(cell, NAMES)!r}?"
            )
        if name in typed:
            raise table.source.error(line, f"repeats the setting {name}")
        if value:
            typed[name] = Typed(value, table.source, line)
    return typed


def _unit(text: str, source: Source, line: int | None) -> str:
    if unit := unit_named(text):
        return unit
    raise source.error(line, f"has the unit {text!r}; choose from {', '.join(SECONDS)}")


def _is_yes(text: str, source: Source, line: int | None) -> bool:
    if not meanings_of(text).keys() & {"yes", "no"}:
        raise source.error(line, f"has {text!r} for pausing, in place of yes or no")
    return "yes" in meanings_of(text)


def _objectives(text: str, source: Source, line: int | None) -> tuple[str, ...]:
    names = [
        "_".join(words_of(name))
        for name in text.replace(";", ",").replace(" and ", ",").split(",")
        if name.strip()
    ]
    try:
        return checked_objectives(names)
    except InstanceError as error:
        raise source.error_in(line, str(error)) from None
