"""The workers and tools that an option needs."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import permutations, product
from typing import Any, NamedTuple, Self

from .given import as_list, as_time, is_index, is_list
from .limits import MAX_NEEDS, InstanceError
from .terms import Compound, Scaling
from .times import Time

Crew = tuple[int, ...]  # the resource that meets each need of an option


class Need(NamedTuple):
    """One worker or tool that an operation holds from its start.

    Attributes:
        any_of: The resources of which any one will do.
        time: After so much work the resource is free again, as a setter is once the machine is set
            up. By default it is held to the end.
    """

    any_of: Sequence[Any]
    time: Any = None


class Needs(Compound, tuple[Need, ...]):
    """The needs of one option, with resources as numbers. No resource meets two of them."""

    __slots__ = ()

    def __new__(cls, given: Any, place: str = "needs") -> Self:
        if isinstance(given, cls):
            return given
        listed = as_list(given, place)
        if len(listed) > MAX_NEEDS:
            raise InstanceError(
                f"{place} has {len(listed)} entries, but an operation can hold at most "
                f"{MAX_NEEDS} workers and tools"
            )
        needs = [_need(need, f"entry {at} of {place}") for at, need in enumerate(listed)]
        if first_crew([need.any_of for need in needs]) is None:
            raise InstanceError(f"{place} cannot all be met, as no resource may meet two of them")
        return super().__new__(cls, needs)

    def numbers(self) -> Iterator[Time]:
        return (need.time for need in self if need.time is not None)

    def rescaled(self, scaling: Scaling) -> Self:
        scaled = [Need(any_of, None if time is None else scaling(time)) for any_of, time in self]
        return super().__new__(type(self), scaled)

    def spans(self, time: Time) -> list[Time]:
        """For how much of so much work each need is held."""
        return [time if need.time is None else min(need.time, time) for need in self]

    def are_met_by(self, crew: Crew) -> bool:
        if not len(self) == len(crew) == len(set(crew)):
            return False
        return all(resource in need.any_of for need, resource in zip(self, crew, strict=True))

    def crews(self) -> Iterator[Crew]:
        return _crews([need.any_of for need in self])

    def share_a_crew_with(self, other: "Needs") -> bool:
        """Whether a schedule could not tell two options of one machine apart."""
        if len(self) != len(other):
            return False
        pairs = zip(self, other, strict=True)
        in_both = [set(one.any_of).intersection(two.any_of) for one, two in pairs]
        return first_crew(in_both) is not None

    def ordered(self, resources: Collection[int]) -> Crew | None:
        """Put resources that are listed in any order into one in which they meet the needs."""
        return next(filter(self.are_met_by, permutations(resources)), None)


def first_crew(candidates: Sequence[Collection[int]]) -> Crew | None:
    # A need with as many candidates as there are needs can always be met.
    return next(_crews([sorted(any_of)[:MAX_NEEDS] for any_of in candidates]), None)


def _crews(candidates: Sequence[Sequence[int]]) -> Iterator[Crew]:
    return (crew for crew in product(*candidates) if len(set(crew)) == len(crew))


def _need(given: Any, place: str) -> Need:
    """Take a `Need`, a pair like it, or an object as in a JSON file."""
    if isinstance(given, Mapping) and "any_of" in given and given.keys() <= set(Need._fields):
        given = Need(**given)
    if not is_list(given) or len(given) != 2 or not is_list(given[0]):
        raise InstanceError(
            f'{place} must be like {{"any_of": [0, 2], "time": 15}}, not {given!r:.40}'
        )
    any_of, time = given
    if time is not None and (time := as_time(time, place)) == 0:
        raise InstanceError(f"{place} has the time 0; to hold the resource to the end, give none")
    return Need(_resources(any_of, place), time)


def _resources(given: Any, place: str) -> tuple[int, ...]:
    listed = list(given)
    if not listed:
        raise InstanceError(f"{place} lists no resource")
    for resource in listed:
        if not is_index(resource):
            raise InstanceError(f"{place} has {resource!r:.40}; resources are numbers from 0")
    return tuple(sorted(set(map(int, listed))))


NO_NEEDS = Needs(())
