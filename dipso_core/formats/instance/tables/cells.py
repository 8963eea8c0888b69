"""The marks that people put in a cell which has no value."""

import re

# A blank, a cross, dashes, "n/a", "nan" or infinity. For a time, these mean "cannot run".
_NO_VALUE = re.compile(r"(?i)|x|×|[-–—−－/]+|n/?a|nan|inf(inity)?|∞")


def has_value(cell: str) -> bool:
    return not _NO_VALUE.fullmatch(cell)


def is_unset(cell: str) -> bool:
    """Tell whether a cell leaves an optional number at its default. It may also say so in words."""
    return not has_value(cell) or cell.lower() in ("none", "null")
