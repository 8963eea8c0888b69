"""What is known of the work that has begun, before it becomes facts."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError, InstanceWarning
from dipso_core.model.needs import Crew
from dipso_core.model.times import Time
from dipso_core.model.values import Option

from .work_left import rest_options


class Basis(Enum):
    """How it is known that an operation has begun."""

    CARRIED = auto()  # it was a fact when the old plan was made
    FOLLOWED = auto()  # the old plan starts it before now
    TYPED = auto()  # a row of progress says so
    IMPLIED = auto()  # something that comes after it has begun


@dataclass(eq=False)
class Report:
    """An operation that has begun. What is None is not known yet.

    Attributes:
        operation: None if it has left the shop, which leaves only its machine's set-up.
        end: Of finished work.
        crew: The workers and tools that are known, in any order.
        options: The ways to run all of it on that machine.
        done: The share of its pieces that are done, if they were counted.
        left: The work that remains, if the old plan tells.
        least_left: The same, where the time since its start may leave more.
        work: All its processing time, if the old plan tells.
        worked_before_start: The work that it had before the shop's start, if the shifts tell.
        family: For changeovers. That of an operation that has left may not be known.
        is_exact: Whether its times were given, and to the minute.
        is_dated: Whether anything at all is known of its times.
        rank: When it counts as having ended, for the order of the work on its machine.
    """

    operation: int | None
    basis: Basis
    place: str
    title: str
    machine: int | None
    start: Time | None = None
    end: Time | None = None
    is_finished: bool = False
    crew: Crew = ()
    options: tuple[Option, ...] = ()
    done: Time | None = None
    left: Time | None = None
    least_left: Time = 0
    work: Time | None = None
    changeover: Time | None = None
    worked_before_start: Time | None = None
    family: int | None = None
    is_exact: bool = True
    is_dated: bool = True
    rank: tuple[Time | float, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.title} ({self.place})" if self.place else self.title


@dataclass
class Reports:
    """All that has begun by now.

    Attributes:
        begun: By operation.
        broken_off: By operation, the runs that end now, though their work is not finished.
        departed: Work of orders that have left the shop.
        done_before: By operation, the share of its pieces that runs which were broken off made.
    """

    shop: Instance
    now: Time
    begun: dict[int, Report] = field(default_factory=dict)
    broken_off: dict[int, Report] = field(default_factory=dict)
    departed: list[Report] = field(default_factory=list)
    done_before: dict[int, Time] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Report]:
        yield from self.begun.values()
        yield from self.broken_off.values()
        yield from self.departed

    def of(self, operations: Iterable[int]) -> list[Report]:
        """For those of the operations that have begun, even if they are now broken off."""
        found = [self.begun.get(at) or self.broken_off.get(at) for at in operations]
        return [report for report in found if report]

    def options_on(self, operation: int, machine: int | None) -> tuple[Option, ...]:
        options = self.shop.values.operations[operation].options
        return tuple(option for option in options if option.machine == machine)

    def whole_options(self, report: Report) -> tuple[Option, ...]:
        """Where the routing has none for its machine, another machine's must serve."""
        assert report.operation is not None
        return report.options or self.shop.values.operations[report.operation].options[:1]

    def options_of_run(self, report: Report) -> tuple[Option, ...]:
        """The ways to make the pieces that no earlier run has made."""
        assert report.operation is not None
        options = self.whole_options(report)
        done = self.done_before.get(report.operation)
        return options if done is None else rest_options(self.shop, options, done)

    def by_machine(self) -> dict[int, list[Report]]:
        """For the machines that run one operation at a time."""
        grouped: dict[int, list[Report]] = {}
        for report in self:
            if report.machine is not None and report.machine not in self.shop.unlimited:
                grouped.setdefault(report.machine, []).append(report)
        return grouped

    def break_off(self, operation: int, done: Time) -> None:
        self.broken_off[operation] = self.begun.pop(operation)
        self.done_before[operation] = done


class Remarks:
    """Faults, which leave no safe reading, and warnings, each under a heading for its kind."""

    def __init__(self) -> None:
        self._faults: list[str] = []
        self._warnings: dict[str, list[str]] = {}

    def fault(self, sentence: str) -> None:
        if sentence not in self._faults:
            self._faults.append(sentence)

    def warn(self, heading: str, sentence: str = "") -> None:
        self._warnings.setdefault(heading, []).append(sentence)

    def refuse_faults(self) -> None:
        if len(self._faults) > 1:
            heading = f"what has begun cannot be told, for {len(self._faults):,} reasons"
            raise InstanceError(_paragraph(heading, self._faults))
        if self._faults:
            raise InstanceError(self._faults[0])

    def issue_warnings(self, stacklevel: int) -> None:
        for heading, sentences in self._warnings.items():
            warnings.warn(_paragraph(heading, sentences), InstanceWarning, stacklevel + 1)


def _paragraph(heading: str, sentences: list[str]) -> str:
    sentences = list(filter(None, dict.fromkeys(sentences)))
    if not sentences:
        return heading
    if len(sentences) == 1:
        return f"{heading}: {sentences[0]}"
    return "\n  ".join([f"{heading}:", *sentences])
