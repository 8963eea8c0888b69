"""Numbers the names that one sheet gives and others refer to."""

from collections.abc import Iterable

from dipso_core.formats.names import name_key, nearest
from dipso_core.formats.source import Source


class NameIndex:
    """Numbers names from 0, and finds them again however they are typed.

    An error calls a name a `what`, such as "machine", and says that it is not in `where`.
    """

    def __init__(self, names: Iterable[str], what: str, where: str) -> None:
        self._what = what
        self._where = where
        self._numbers: dict[str, int] = {}
        self.names: list[str] = []
        for name in names:
            key = name_key(name)
            if key not in self._numbers:
                self._numbers[key] = len(self.names)
                self.names.append(name)

    def number(self, name: str, source: Source, line: int) -> int:
        """Return the number of a name that stands in this line."""
        number = self._numbers.get(name_key(name))
        if number is None:
            raise source.error(
                line,
                f"has the {self._what} {name!r}, which is not in {self._where}; "
                f"did you mean {nearest(name, self.names)!r}?",
            )
        return number
