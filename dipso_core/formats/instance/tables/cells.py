"""The marks that people put in a cell which has no value, and cells that count things."""

import re

from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.table import Table

# A blank, a cross, dashes, "n/a", "nan" or infinity. For a time, these mean "cannot run".
_NO_VALUE = re.compile(r"(?i)|x|×|[-–—−－/]+|n/?a|nan|inf(inity)?|∞")


def has_value(cell: str) -> bool:
    return not _NO_VALUE.fullmatch(cell)


def is_unset(cell: str) -> bool:
    """Tell whether a cell leaves an optional number at its default. It may also say so in words."""
    return not has_value(cell) or cell.lower() in ("none", "null")


def is_blank(cell: str) -> bool:
    """Tell whether a cell gives no name. Unlike a time, a name may be X or Nan."""
    return not cell.strip("-–—−－/") or cell.lower() in ("n/a", "null")


def says_unlimited(cell: str) -> bool:
    return cell == "∞" or "unlimited" in meanings_of(cell)


def read_count(table: Table, cell: str, line: int, what: str = "count") -> int:
    """Read how many there are, which is 1 by default."""
    if is_unset(cell) and not says_unlimited(cell):
        return 1
    count = table.numbers.read(cell, line, what)
    if not isinstance(count, int):
        raise table.source.error(line, f"has the {what} {cell}, which is no whole number")
    return count
