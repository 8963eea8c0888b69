"""Instances from files, one module a layout; see docs/formats.md. May import `spreadsheet`, `source` and the model."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from statistics import median_low

from dipso_core.formats.source import ReadOptions, Source, option
from dipso_core.model.instance import Instance

from .draft import Draft
from .json_file import read_json
from .table import read_table
from .text import read_text

BUNDLED = {path.stem: path for path in sorted((Path(__file__).parents[2] / "instances").glob("*.fjs"))}


def read(
    source: str | os.PathLike[str],
    *,
    format: str | None = None,
    first_machine: int | None = None,
    cannot_run: str | float | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    objectives: Iterable[str] | None = None,
) -> Instance:
    """Read a file, or a bundled instance by its name. Raises InstanceError, with the file, line and cause.

    `objectives` replace the file's. The other options are needed only where a file is ambiguous, and the
    error then names the one that settles it.
    """
    path = Path(source).expanduser()
    file = Source(path, ReadOptions(format, first_machine, cannot_run, decimal, encoding, sheet))
    if not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on an overlong name)
        if str(source) not in BUNDLED:
            hint = "" if path.suffix or path.parent.name else f"; the bundled instances are {', '.join(BUNDLED)}"
            raise file.error(None, f"no such file{hint}")
        file = replace(file, path=BUNDLED[str(source)])
    instance = _draft(file).finish(file, objectives)
    for name in ("changeover", "cost"):
        if name in instance.objectives and name not in instance.terms:
            file.warn(None, f"{name} is an objective, but the shop has no {name}s, so it is always 0")
    if cannot_run is None:
        _warn_of_placeholders(file, instance)
    return instance


def _draft(source: Source) -> Draft:
    kind = source.options.format or _guess_format(source)
    return {"json": read_json, "table": read_table}.get(kind, read_text)(source)


def _guess_format(source: Source) -> str:
    suffix = source.path.suffix.lower()
    if suffix in (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods") or source.data.startswith(b"PK\3\4"):
        return "table"
    if suffix == ".json" or source.text.lstrip().startswith("{"):
        return "json"
    has_header = re.search(r"(?im)^(?![#%/])(?=.*[,;\t|])(?=.*\bjob)(?=.*\b(op|step|task))", source.text[:4000])
    return (
        "table"
        if has_header and not re.search(r"(?m)\A(.*\n){0,9}\s*\d+\s+\d+(\s+[\d.]+)?\s*$", source.text[:4000])
        else "text"
    )


def _warn_of_placeholders(source: Source, instance: Instance) -> None:
    """Point out a round, outsized time on operations that have far quicker machines."""
    longest = max(time for options in instance.operations for _, time in options)
    if longest >= 999 and re.fullmatch(r"9+|10+", str(longest)):
        usual = median_low(min(time for _, time in options) for options in instance.operations)
        if longest > 20 * usual:
            source.warn(
                None, f'{longest} looks like a placeholder for "cannot run". If so, set {option("cannot_run", longest)}'
            )
