"""Splits a cell that lists several machines, or a time for each of them."""

import re
from collections.abc import Callable, Sequence

from dipso_core.formats.names import half_width, name_key, name_pattern, quoted_list
from dipso_core.formats.options import option_hint
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.table import Column

from .cells import has_value

_BRACKETED = re.compile(r"[\[{(](.*)[\]})]")
# The first of these that a cell holds is the one that splits it.
_SEPARATORS = (r"\s*[;|、]\s*", r"\s*,\s*", r"\s*/\s*| or ")
_AND = re.compile(r"(?i)\s+(?:and|&|\+)\s+")
# As in "M1 M2" and "4 5".
_NUMBERS_WITH_SPACES = re.compile(r"([^\W\d]?\d+ )+[^\W\d]?\d+")


def machines_by_cell(
    source: Source, column: Column, known_machines: Sequence[str]
) -> dict[str, list[str]]:
    """Return the machines that each cell of the column names. A known machine is never split."""
    parts_of = {cell: list_parts(cell) for cell in dict.fromkeys(column.cells) if cell}
    known = set(map(name_key, known_machines))
    single = known | {name_key(cell) for cell, parts in parts_of.items() if len(parts) == 1}
    machines = {}
    doubtful = []
    for cell, parts in parts_of.items():
        machines[cell] = [cell]
        if name_key(cell) in known or not parts:
            continue
        if column.role == "machines" or _is_list(cell, parts, single):
            machines[cell] = parts
        elif len(parts) > 1:
            doubtful.append(cell)

    if doubtful:
        hint = source.options.columns_hint(machines=column.name)
        cells = quoted_list(doubtful, 3)
        source.warn(None, f"{cells}: each is read as one machine. If they are lists, set {hint}")
    if lists := [cell for cell, names in machines.items() if len(names) > 1]:
        source.notes.append(f"a cell such as {lists[0]!r} lists machines, any one of which will do")
    return machines


def names_in(cell: str, is_known: Callable[[str], bool]) -> list[str]:
    """Split a list such as "Saw, Mill and Lathe", but no name that is known."""
    if is_known(cell):
        return [cell]
    names: list[str] = []
    for part in list_parts(cell):
        names += [part] if is_known(part) else _AND.split(part.removeprefix("and "))
    return [name for name in names if name]


def time_for_each_machine(source: Source, line: int, cell: str, machines: int) -> list[str]:
    """Split a cell that has one time for all the listed machines, or one for each."""
    if not has_value(cell) or _has_decimal_comma(source, line, cell, machines):
        return [cell] * machines
    times = list_parts(cell)
    if len(times) == 1:
        return times * machines
    if len(times) != machines:
        raise source.error(line, f"has {len(times)} times for {machines} machines")
    return times


def _has_decimal_comma(source: Source, line: int, cell: str, machines: int) -> bool:
    """Tell whether a cell such as 6,7 is one number."""
    if not re.fullmatch(r"\d+,\d+", cell):
        return False
    if source.options.decimal:
        return source.options.decimal == "comma"
    if machines == 2:
        raise source.error(
            line,
            f"has {cell}, which may be a decimal or a time for each machine. "
            f"If it is one, set {option_hint('decimal', 'comma')}; "
            f"if two, {option_hint('decimal', 'point')}",
        )
    return True


def list_parts(cell: str) -> list[str]:
    """Split a cell as if it were a list."""
    text = half_width(cell)
    bracketed = _BRACKETED.fullmatch(text)
    if bracketed:
        text = bracketed[1]
    separators = list(_SEPARATORS)
    if bracketed or _NUMBERS_WITH_SPACES.fullmatch(text):
        separators.append(r"\s+")
    for separator in separators:
        parts = re.split(separator, text.strip())
        if len(parts) > 1:
            return [part.strip("'\"") for part in parts if part]
    return [text.strip("'\" ")] if bracketed else [cell]


def _is_list(cell: str, parts: list[str], single_machines: set[str]) -> bool:
    """Tell a list such as Saw1,Saw2 from a name such as "Saw, large" or Cut/Weld.

    Those too are lists if each of their parts is known as a machine.
    """
    if cell[0] in "[{" and cell[-1] in "]}":
        return True
    if len(parts) < 2:
        return False
    are_known = [name_key(part) in single_machines for part in parts]
    differ_only_in_numbers = len(set(map(name_pattern, parts))) == 1 and re.search(r"\d", parts[0])
    if all(are_known) or differ_only_in_numbers:
        return True
    are_capitalised = [part[:1].isupper() for part in parts]
    is_name_with_remark = are_capitalised[0] and not all(are_capitalised)
    if is_name_with_remark:
        return False
    # A name may hold a comma and a space, so those need a known machine to make a list.
    separator = "[;|、,]" if any(are_known) else r"[;|、]|,\S"
    return bool(re.search(separator, half_width(cell)))
