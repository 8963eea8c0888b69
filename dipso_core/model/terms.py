"""A term is a field of a machine, resource, job, operation or option that bears on the schedules.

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
    key: str  # in `Instance` and JSON


def term(
    check: Check, quantity: Quantity | None = None, *, default: Any = MISSING, key: str = ""
) -> Any:
    """Declare a field of a `Value`. At its default, a term must have no effect on a schedule.

    Its key is the field's name, unless another kind of value has a field of that name.
    """
    return field(default=default, metadata={"term": (check, quantity, key)})


def _declared(kind: Any) -> tuple[Term, ...]:
    terms = []
    for found in fields(kind):
        if "term" in found.metadata:
            check, quantity, key = found.metadata["term"]
            terms.append(Term(found.name, found.default, check, quantity, key or found.name))
    return tuple(terms)


terms_of: Callable[[Any], tuple[Term, ...]] = cache(_declared)


def optional_terms_of(kind: Any) -> list[Term]:
    return [found for found in terms_of(kind) if found.default is not MISSING]


class Compound:
    """A term that holds several numbers. Values may share one."""

    __slots__ = ()

    def numbers(self) -> Iterator[Time]:
        raise NotImplementedError

    def rescaled(self, scaling: Scaling) -> Self:
        raise NotImplementedError


class NumberGrid(Compound, tuple[tuple[Time, ...], ...]):
    """A term that is rows of numbers."""

    __slots__ = ()

    def numbers(self) -> Iterator[Time]:
        return (number for row in self for number in row)

    def rescaled(self, scaling: Scaling) -> Self:
        return type(self)(tuple(map(scaling, row)) for row in self)


class Value:
    """The base of the frozen dataclasses that have terms. None stands for a term's default."""

    __slots__ = ()

    def __post_init__(self) -> None:
        for name, default, check, _, _ in terms_of(type(self)):
            given = getattr(self, name)
            if given is default:
                continue
            is_left_out = given is None and default is not MISSING
            checked = default if is_left_out else check(given, name)
            if checked is not given:
                object.__setattr__(self, name, checked)


def terms_in_use(kind: type, values: Iterable[Value]) -> Iterator[str]:
    """The keys of the terms that some of the values have away from their defaults."""
    for name, default, _, _, key in optional_terms_of(kind):
        if any(getattr(value, name) != default for value in values):
            yield key


def numbers_of(quantity: Quantity, kind: type, values: Iterable[Value]) -> Iterator[Time]:
    """The numbers of a quantity that the values hold."""
    for found in terms_of(kind):
        if found.quantity is not quantity:
            continue
        held = [getattr(value, found.name) for value in values]
        for entry in {id(entry): entry for entry in held}.values():
            if isinstance(entry, Compound):
                yield from entry.numbers()
            elif entry is not None:
                yield entry


class Rescaler:
    """Applies a function to each quantity. A compound that is shared stays shared."""

    def __init__(self, scalings: Mapping[Quantity, Scaling]) -> None:
        self._scalings = scalings
        self._compounds: dict[int, Compound] = {}

    def __call__(self, value: Any, **changes: Any) -> Any:
        for name, _, _, quantity, _ in terms_of(type(value)):
            held = getattr(value, name)
            if quantity is not None and held is not None:
                changes[name] = self._rescaled(held, self._scalings[quantity])
        return replace(value, **changes)

    def _rescaled(self, held: Compound | Time, scaling: Scaling) -> Compound | Time:
        if not isinstance(held, Compound):
            return scaling(held)
        if id(held) not in self._compounds:
            self._compounds[id(held)] = held.rescaled(scaling)
        return self._compounds[id(held)]
