"""Reads a planner's settings, and the options that replace them."""

from typing import NamedTuple

from dipso_core.formats.names import nearest
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.headings import meanings_of, unit_named, words_of
from dipso_core.formats.spreadsheet.table import Table
from dipso_core.model.clock import SECONDS
from dipso_core.model.limits import InstanceError
from dipso_core.model.objectives import checked_objectives


class SettingText(NamedTuple):
    """A setting's value as it was typed, with its place for messages."""

    text: str
    source: Source
    line: int | None


class Settings(NamedTuple):
    """The settings. The start stays text, as the shop's other dates may show how to read it."""

    start: SettingText | None = None
    unit: str | None = None
    pausing: bool = True
    objectives: tuple[str, ...] | None = None


def read_settings(source: Source, table: Table | None) -> Settings:
    options = source.options
    texts = _texts(table) if table else {}
    start = texts.get("start")
    if options.start is not None:
        start = SettingText(str(options.start), source.about("the option start"), None)
    unit = options.unit
    if unit is None and "unit" in texts:
        unit = _unit(*texts["unit"])
    pausing = _pausing(*texts["pausing"]) if "pausing" in texts else True
    objectives = _objectives(*texts["objectives"]) if "objectives" in texts else None
    return Settings(start, unit, pausing, objectives)


def _texts(table: Table) -> dict[str, SettingText]:
    source = table.source
    texts: dict[str, SettingText] = {}
    rows = zip(table.lines, table.cells("setting"), table.cells("value"), strict=True)
    for line, setting, value in rows:
        name = "".join(words_of(setting))
        if name not in Settings._fields and (setting or value):
            close = nearest(setting, Settings._fields)
            raise source.error(line, f"has the setting {setting!r}; did you mean {close!r}?")
        if name in texts:
            raise source.error(line, f"repeats the setting {name}")
        if value:
            texts[name] = SettingText(value, source, line)
    return texts


def _unit(text: str, source: Source, line: int | None) -> str:
    if unit := unit_named(text):
        return unit
    raise source.error(line, f"has the unit {text!r}; choose from {', '.join(SECONDS)}")


def _pausing(text: str, source: Source, line: int | None) -> bool:
    meanings = meanings_of(text)
    if "yes" not in meanings and "no" not in meanings:
        raise source.error(line, f"has {text!r} for pausing, in place of yes or no")
    return "yes" in meanings


def _objectives(text: str, source: Source, line: int | None) -> tuple[str, ...]:
    parts = text.replace(";", ",").replace(" and ", ",").split(",")
    names = ["_".join(words_of(part)) for part in parts if part.strip()]
    try:
        # Whether the shop has the due dates that an objective needs is checked when it is built.
        return checked_objectives(names)
    except InstanceError as error:
        raise source.error_in(line, str(error)) from None
