"""What has happened by now. It is never worked out again from the shop, nor judged by its rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

from .grids import Changeovers
from .needs import Crew
from .terms import Scaling
from .times import Time
from .values import Option

Period = tuple[Time, Time]


class Hold(NamedTuple):
    """A worker or tool that begun work has held, or still holds."""

    resource: int
    until: Time
    work: Time


class Fact(NamedTuple):
    """An operation that has begun. Its times are negative if they lie before the shop's start.

    Attributes:
        machine: Where it runs, which the routing need not allow.
        start: When it began.
        end: When it ended or, if it is under way, when it will end.
        is_finished: Whether it has ended.
        work: All its processing time, with what is left.
        left: The processing time that remains from now on.
        holds: Its workers and tools, as far as they are known.
        pauses: The periods from now on in which it stands still.
        changeover: The time that its machine spent on changing over for it.
        is_dated: Whether its times are known. If not, it is finished and takes no time.
        is_assumed: Whether it is taken as finished, though no progress has said so.
        counted: Of work under way, the pieces that the progress last gave as done.
    """

    machine: int
    start: Time
    end: Time
    is_finished: bool = True
    work: Time = 0
    left: Time = 0
    holds: tuple[Hold, ...] = ()
    pauses: tuple[Period, ...] = ()
    changeover: Time = 0
    is_dated: bool = True
    is_assumed: bool = False
    counted: Time | None = None

    @property
    def crew(self) -> Crew:
        return tuple(hold.resource for hold in self.holds)

    def numbers(self) -> Iterator[Time]:
        yield from (self.start, self.end, self.work, self.left, self.changeover)
        for hold in self.holds:
            yield from (hold.until, hold.work)
        for pause in self.pauses:
            yield from pause

    def rescaled(self, scaling: Scaling) -> Self:
        return self._replace(
            start=scaling(self.start),
            end=scaling(self.end),
            work=scaling(self.work),
            left=scaling(self.left),
            holds=tuple(Hold(one, scaling(end), scaling(work)) for one, end, work in self.holds),
            pauses=tuple((scaling(since), scaling(until)) for since, until in self.pauses),
            changeover=scaling(self.changeover),
        )


class SetUp(NamedTuple):
    """What a machine is set up for, once the work that has begun on it is done.

    Attributes:
        family: The last that it ran, or None if it needs no changeover before any.
        is_known: If not, it needs the longest changeover that leads to its next family.
        towards: The family to which it had begun to change over before now, if any.
        made: How much of that changeover it has made.
    """

    family: int | None
    is_known: bool = True
    towards: int | None = None
    made: Time = 0

    def changeover(self, matrix: Changeovers, family: int) -> Time:
        """The open time that it still needs before an operation of that family."""
        if not self.is_known:
            whole = max(row[family] for row in matrix)
        else:
            whole = 0 if self.family is None else matrix[self.family][family]
        return max(0, whole - self.made_for(family))

    def made_for(self, family: int) -> Time:
        return self.made if family == self.towards else 0


class Split(NamedTuple):
    """An operation that was broken off, so that its rest is a run of its own, with a new set-up.

    The shop that holds the past gives the operation the times of that rest.

    Attributes:
        done: The share of its pieces that were done before.
        whole: The ways to run all of it.
    """

    done: Time
    whole: tuple[Option, ...]


class Frozen(NamedTuple):
    """An operation that has not begun, but whose place is settled.

    Attributes:
        is_held_up: Whether it cannot start within the frozen time. Its crew then need not wait.
    """

    operation: int
    machine: int
    crew: Crew
    is_held_up: bool = False


@dataclass(frozen=True, eq=False)
class Past:
    """All that a new plan must take as it is.

    Attributes:
        now: Nothing new starts before it, not even a changeover.
        facts: The operations that have begun, by their numbers.
        set_ups: By machine, for each one that has changeovers.
        splits: By operation. The rest of one may have begun, and is then a fact too.
        frozen: What comes first on its machines, in this order.
    """

    now: Time
    facts: Mapping[int, Fact] = field(default_factory=dict)
    set_ups: Mapping[int, SetUp] = field(default_factory=dict)
    splits: Mapping[int, Split] = field(default_factory=dict)
    frozen: tuple[Frozen, ...] = ()

    @cached_property
    def finished(self) -> dict[int, Fact]:
        return {operation: fact for operation, fact in self.facts.items() if fact.is_finished}

    @cached_property
    def under_way(self) -> dict[int, Fact]:
        return {operation: fact for operation, fact in self.facts.items() if not fact.is_finished}

    @property
    def settled_by(self) -> Time:
        """The time from which no machine or worker is kept by anything that has begun."""
        return max([self.now, *(fact.end for fact in self.under_way.values())])

    def numbers(self) -> Iterator[Time]:
        yield self.now
        for fact in self.facts.values():
            yield from fact.numbers()
        for set_up in self.set_ups.values():
            yield set_up.made

    def rescaled(self, scaling: Scaling) -> Self:
        facts = {operation: fact.rescaled(scaling) for operation, fact in self.facts.items()}
        set_ups = {
            machine: set_up._replace(made=scaling(set_up.made))
            for machine, set_up in self.set_ups.items()
        }
        return replace(self, now=scaling(self.now), facts=facts, set_ups=set_ups)
