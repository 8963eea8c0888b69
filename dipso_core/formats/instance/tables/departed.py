"""Tells a slip in a name from an order or a family that has left the workbook."""

import re
from collections.abc import Iterable

from dipso_core.formats.names import name_pattern, nearest, operation_key

_LIKENESS = 0.8
_LETTERS_LIKE_DIGITS = str.maketrans("oil", "011")


class Slips:
    def __init__(self, known: Iterable[str]) -> None:
        self._known = list(known)
        self._by_look = {look: name for name in self._known for look in _looks(name)}
        self._patterns = set(map(name_pattern, self._known))
        self._meant: dict[str, str | None] = {}

    def meant_by(self, name: str) -> str | None:
        """Return the known name that was probably meant.

        A17 is a slip for A-17. But A-71 is none, as orders are numbered alike.
        """
        if name not in self._meant:
            meant = next(filter(None, map(self._by_look.get, _looks(name))), None)
            if meant is None and name_pattern(name) not in self._patterns:
                meant = nearest(name, self._known, _LIKENESS)
            self._meant[name] = meant
        return self._meant[name]


def _looks(name: str) -> list[tuple[str, ...]]:
    """Return a name without its punctuation and padding, and with O and l read as digits."""
    key = operation_key(name)
    return [_parts(key), _parts(operation_key(key.translate(_LETTERS_LIKE_DIGITS)))]


def _parts(name: str) -> tuple[str, ...]:
    return tuple(re.findall(r"\d+|[^\W\d_]", name))
