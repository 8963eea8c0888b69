"""The named values of a model."""

from difflib import get_close_matches
from typing import Any

from .limits import InstanceError
from .values import Job, Machine, Resource

Named = Machine | Resource | Job


class Register:
    """A model's machines, resources or jobs, which are known by their names."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._numbers: dict[str, int] = {}
        self.values: list[Any] = []

    def add(self, value: Named) -> None:
        if value.name in self._numbers:
            raise InstanceError(f"the model has a {self._kind} {value.name!r} already")
        self._numbers[value.name] = len(self.values)
        self.values.append(value)

    def number(self, given: Any) -> int:
        name = str(given.name if isinstance(given, Named) else given)
        if name not in self._numbers:
            close = get_close_matches(name, self._numbers, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"add it with add_{self._kind}"
            raise InstanceError(f"the model has no {self._kind} {name!r}; {hint}")
        number = self._numbers[name]
        if isinstance(given, Named) and given is not self.values[number]:
            raise InstanceError(f"{name!r} is not the {self._kind} that this model gave")
        return number
