"""A long table: one row for each machine that can run an operation, or for a list of them."""

import re
from collections.abc import Iterator

from dipso_core.formats.names import half_width, listed, name_key, numbering
from dipso_core.formats.options import option
from dipso_core.formats.spreadsheet.table import Column, Table

from .choices import CANNOT_RUN, Choice, Layout

_BRACKETED = re.compile(r"[\[{(](.*)[\]})]")
_SEPARATORS = (r"\s*[;|、]\s*", r"\s*,\s*", r"\s*/\s*| or ")


def long_layout(table: Table, has_quantity: bool, known_machines: list[str]) -> Layout:
    whole, per_unit = (next(iter(table.having(role)), None) for role in ("time", "time_per_unit"))
    if (
        per_unit
        and not has_quantity
        and (whole or ("time" in per_unit.heading.meanings and not per_unit.is_named))
    ):
        whole, per_unit = whole or per_unit, None
        whole.role = "time"
    if whole and per_unit and whole.is_named != per_unit.is_named:
        whole, per_unit = (whole, None) if whole.is_named else (None, per_unit)
    times = [column for column in (whole, per_unit) if column]
    return Layout("a long table", times, None, _choices(table, times, known_machines))


def _choices(table: Table, times: list[Column], known_machines: list[str]) -> Iterator[Choice]:
    column = table.use(table.having("machine", "machines")[0], "machine")
    lists = _machine_lists(table, column, known_machines)
    for row, (line, name) in enumerate(zip(table.lines, column.cells, strict=True)):
        filled = [time for time in times if time.cells[row]]
        if len(filled) > 1:
            hints = [
                table.source.options.columns_hint(**{time.role or "": time.name}) for time in filled
            ]
            raise table.source.error(
                line, f"has a time and a time per unit. Choose with {' or '.join(hints)}"
            )
        if bool(name) != bool(filled):
            raise table.source.error(line, f"has no {'time' if name else 'machine'}")
        if name:
            machines, cell = lists[name], filled[0].cells[row]
            cells = _times_for(table, line, cell, len(machines)) if machines != [name] else [cell]
            for machine, text in zip(machines, cells, strict=True):
                yield Choice(row, machine, text, filled[0])


def _machine_lists(table: Table, column: Column, known_machines: list[str]) -> dict[str, list[str]]:
    cells = [cell for cell in dict.fromkeys(column.cells) if cell]
    known = set(map(name_key, known_machines))
    alone = known | {name_key(cell) for cell in cells if len(_parts(cell)) == 1}
    lists, doubtful = {}, []
    for cell in cells:
        parts = _parts(cell)
        is_list = name_key(cell) not in known and (
            column.role == "machines" or _is_list(cell, parts, alone)
        )
        lists[cell] = parts if is_list and parts else [cell]
        doubtful += [cell] * (not is_list and len(parts) > 1 and name_key(cell) not in known)
    if doubtful:
        hint = table.source.options.columns_hint(machines=column.name)
        table.source.warn(
            None,
            f"{listed(doubtful, 3)}: each is read as one machine. If they are lists, set {hint}",
        )
    if split := [cell for cell, parts in lists.items() if len(parts) > 1]:
        table.source.notes.append(
            f"a cell such as {split[0]!r} lists machines, any one of which will do"
        )
    return lists


def _parts(cell: str) -> list[str]:
    bracketed = _BRACKETED.fullmatch(text := half_width(cell))
    text = bracketed[1] if bracketed else text
    for separator in (
        *_SEPARATORS,
        *[r"\s+"] * bool(bracketed or re.fullmatch(r"([^\W\d]?\d+ )+[^\W\d]?\d+", text)),
    ):
        if len(parts := re.split(separator, text.strip())) > 1:
            return [part.strip("'\"") for part in parts if part]
    return [text.strip("'\" ")] if bracketed else [cell]


def _is_list(cell: str, parts: list[str], alone: set[str]) -> bool:
    """Saw1,Saw2 is; "Saw, large" and Cut/Weld are names, unless their parts are machines."""
    if cell[0] in "[{" and cell[-1] in "]}":
        return True
    are_known = [name_key(part) in alone for part in parts]
    if (
        len(parts) < 2
        or all(are_known)
        or (len(set(map(numbering, parts))) == 1 and re.search(r"\d", parts[0]))
    ):
        return len(parts) > 1
    has_remark = parts[0][:1].isupper() and not all(part[:1].isupper() for part in parts)
    return (
        bool(re.search(r"[;|、]|,\S" if not any(are_known) else "[;|、,]", half_width(cell)))
        and not has_remark
    )


def _times_for(table: Table, line: int, cell: str, machines: int) -> list[str]:
    """One for them all, or one each."""
    parts = [cell] if CANNOT_RUN.fullmatch(cell) else _parts(cell)
    if re.fullmatch(r"\d+,\d+", cell):
        decimal = table.source.options.decimal or ("comma" if machines != 2 else None)
        if not decimal:
            choices = f"If it is one, set {option('decimal', 'comma')}; if two, {option('decimal', 'point')}"
            raise table.source.error(
                line, f"has {cell}, which may be a decimal or a time for each machine. {choices}"
            )
        parts = [cell] if decimal == "comma" else parts
    if len(parts) not in (1, machines):
        raise table.source.error(line, f"has {len(parts)} times for {machines} machines")
    return parts * (machines // len(parts))
