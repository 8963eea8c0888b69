"""Numbers the names that one sheet gives and others refer to."""

from collections.abc import Iterable

from dipso_core.formats.names import name_key, nearest
from dipso_core.formats.source import Source
from dipso_core.model.limits import InstanceError

# The numbers of those that a name stands for, in their order.
Members = tuple[int, ...]


class NameIndex:
    """Numbers names from 0, and finds them again however they are typed.

    An error calls a name a `what`, such as "family", and says that it is not in `where`.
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

    def find(self, name: str) -> int | None:
        return self._numbers.get(name_key(name))

    def number(self, name: str, source: Source, line: int) -> int:
        """Return the number of a name that stands in this line."""
        number = self.find(name)
        if number is None:
            fault = f"has the {self._what} {name!r}, which is not in {self._where}"
            raise unknown_name_error(source, line, fault, name, self.names)
        return number


class Roster:
    """Numbers machines, or workers and tools, where one name may stand for several.

    Attributes:
        names: The name of each single one.
        known: Every name that stands for something.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self.known: list[str] = []
        self._members: dict[str, Members] = {}

    def add(self, name: str, count: int, source: Source, line: int | None) -> Members:
        """Add so many. A count of 2 makes Mill 1 and Mill 2, and Mill stands for both."""
        own_names = [name] if count == 1 else [f"{name} {number + 1}" for number in range(count)]
        for new in (name, *own_names):
            if self.find(new) is not None:
                verb = "has" if new == name else "has a count that makes"
                raise source.error(line, f"{verb} the name {new!r}, which is taken already")
        members = tuple(range(len(self.names), len(self.names) + count))
        self.names += own_names
        for own_name, number in zip(own_names, members, strict=True):
            self.add_group(own_name, (number,))
        if count != 1:
            self.add_group(name, members)
        return members

    def add_group(self, name: str, members: Members) -> None:
        self._members[name_key(name)] = members
        self.known.append(name)

    def find(self, name: str) -> Members | None:
        return self._members.get(name_key(name))


def unknown_name_error(
    source: Source, line: int, fault: str, name: str, known: Iterable[str]
) -> InstanceError:
    close = nearest(name, known)
    return source.error(line, f"{fault}; did you mean {close!r}?" if close else fault)
