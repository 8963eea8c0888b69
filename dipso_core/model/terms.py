"""A term is a field of a machine, job, operation or option that bears on the schedules.

Each is declared once, with `term`. Its check, its scaling to ticks, its place in the JSON and the
refusal by searches that do not support it all follow from that declaration.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import MISSING, field, fields, replace
from enum import Enum
from functools import cache
from typing import Any, NamedTuple, Self

from .times import Time

Check = Callable[[Any, str], Any]  # from what is given and its place, to what is kept
Scaling = Callable[[Time], Time]


class Quantity(Enum):
    """What a number measures. All numbers of one quantity are scaled together."""

    TIME = "time"
    WEIGHT = "weight"
    COST = "cost"


class Term(NamedTuple):
    name: str
    default: Any
    check: Check
    quantity: Quantity | None


def term(check: Check, quantity: Quantity | None = None, *, default: Any = MISSING) -> Any:
    """Declare a field of a `Value`. At its default, a term must have no effect on a schedule."""
    return field(default=default, metadata={"check": check, "quantity": quantity})


def _declared(kind: Any) -> tuple[Term, ...]:
    declared = [found for found in fields(kind) if "check" in found.metadata]
    return tuple(Term(found.name, found.default, **found.metadata) for found in declared)


terms_of: Callable[[Any], tuple[Term, ...]] = cache(_declared)


def optional_terms_of(kind: Any) -> list[Term]:
    return [found for found in terms_of(kind) if found.default is not MISSING]


class Grid(tuple[tuple[Time, ...], ...]):
    """A term that is rows of numbers. Several machines may share one."""

    __slots__ = ()

    def rescaled(self, scaling: Scaling) -> Self:
        return type(self)(tuple(map(scaling, row)) for row in self)


class Value:
    """The base of the frozen dataclasses that have terms. None stands for a term's default."""

    __slots__ = ()

    def __post_init__(self) -> None:
        for name, default, check, _ in terms_of(type(self)):
            given = getattr(self, name)
            if given is default:
                continue
            is_left_out = given is None and default is not MISSING
            checked = default if is_left_out else check(given, name)
            if checked is not given:
                object.__setattr__(self, name, checked)


def terms_in_use(kind: type, values: Iterable[Value]) -> Iterator[str]:
    """The names of the terms that some of the values have away from their defaults."""
    for name, default, _, _ in optional_terms_of(kind):
        if any(getattr(value, name) != default for value in values):
            yield name


def numbers_of(quantity: Quantity, kind: type, values: Iterable[Value]) -> Iterator[Time]:
    """The numbers of a quantity that the values hold."""
    for found in terms_of(kind):
        if found.quantity is not quantity:
            continue
        held = [getattr(value, found.name) for value in values]
        for entry in {id(entry): entry for entry in held}.values():
            if isinstance(entry, Grid):
                yield from (number for row in entry for number in row)
            elif entry is not None:
                yield entry


class Rescaler:
    """Applies a function to each quantity. A grid that is shared stays shared."""

    def __init__(self, scalings: Mapping[Quantity, Scaling]) -> None:
        self._scalings = scalings
        self._grids: dict[int, Grid] = {}

    def __call__(self, value: Any, **changes: Any) -> Any:
        for name, _, _, quantity in terms_of(type(value)):
            held = getattr(value, name)
            if quantity is not None and held is not None:
                changes[name] = self._rescaled(held, self._scalings[quantity])
        return replace(value, **changes)

    def _rescaled(self, held: Grid | Time, scaling: Scaling) -> Grid | Time:
        if not isinstance(held, Grid):
            return scaling(held)
        if id(held) not in self._grids:
            self._grids[id(held)] = held.rescaled(scaling)
        return self._grids[id(held)]
