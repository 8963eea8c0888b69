"""What a shop is made of. Each value checks itself, and `ShopValues` that they fit together."""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, groupby, pairwise
from typing import NamedTuple

from .given import as_cost, as_due_date, as_family, as_flag, as_steps, as_time, as_weight
from .grids import Changeovers, Closures
from .limits import InstanceError
from .needs import NO_NEEDS, Needs
from .previous import Place, as_place
from .terms import Quantity, Value, term
from .times import Time, simplified

TIME, WEIGHT, COST = Quantity
ALWAYS_OPEN = Closures(())


class Downtime(NamedTuple):
    """A breakdown, an absence or a holiday, as against a night. It may lie before time 0."""

    since: Time
    until: Time
    reason: str


@dataclass(frozen=True, slots=True)
class Machine(Value):
    """A machine, which runs one operation at a time.

    Attributes:
        name: What it is called.
        changeover: The open time that it needs between two families, as a matrix `[from][to]`.
        set_up_for: The number of the family that it is set up for at time 0.
        closed: The periods in which it does not work.
        load: Work that it has done already, which counts in the workloads.
        unlimited: Whether it runs any number of operations at once, as a subcontractor does. It
            then has no changeovers, and counts in no workload.
        downtime: What it is closed for, other than by its shifts. This is only shown in the plan.
    """

    name: str
    changeover: Changeovers | None = term(Changeovers, TIME, default=None)
    set_up_for: int | None = term(as_family, default=None)
    closed: Closures = term(Closures, TIME, default=ALWAYS_OPEN)
    load: Time = term(as_time, TIME, default=0)
    unlimited: bool = term(as_flag, default=False)
    downtime: tuple[Downtime, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        Value.__post_init__(self)
        if self.unlimited and (self.load or any(map(any, self.changeover or ()))):
            raise InstanceError(f"{self.name} is unlimited, so it can have no changeover or load")
        if self.unlimited:
            object.__setattr__(self, "changeover", None)

    def __hash__(self) -> int:
        """By name, since machines serve as keys and their closures can be many."""
        return hash(self.name)


@dataclass(frozen=True, slots=True)
class Resource(Value):
    """A worker or a tool, which serves one operation at a time.

    Attributes:
        name: What it is called.
        closed: The periods in which it is away.
        is_tool: Whether it is a tool. That only means that the plan has no work list for it.
        downtime: What it is away for, other than by its shifts. This is only shown in the plan.
    """

    name: str
    closed: Closures = term(Closures, TIME, default=ALWAYS_OPEN, key="resource_closed")
    is_tool: bool = field(default=False, compare=False)
    downtime: tuple[Downtime, ...] = field(default=(), compare=False)

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True, slots=True)
class Job(Value):
    """A job, or a planner's order.

    Attributes:
        name: What it is called.
        release: The time before which it cannot start.
        due: The time after which it is late, if there is one.
        weight: What a unit of its lateness or flow time counts for.
        product: What it makes. This and all that follows are only shown in the plan.
        quantity: How many pieces it makes.
        description: What the order or its product is, in words.
        customer: Whom it is for.
        note: A remark for the shop floor.
    """

    name: str
    release: Time = term(as_time, TIME, default=0)
    due: Time | None = term(as_due_date, TIME, default=None)
    weight: Time = term(as_weight, WEIGHT, default=1)
    product: str | None = field(default=None, compare=False)
    quantity: Time | None = field(default=None, compare=False)
    description: str | None = field(default=None, compare=False)
    customer: str | None = field(default=None, compare=False)
    note: str | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Option(Value):
    """One way to run an operation.

    Attributes:
        machine: The machine's number, from 0.
        time: How long the operation takes there.
        cost: What it costs there, in a shop that has costs.
        needs: The workers and tools that it holds.
        setup_share: The share of the time, from 0 to 1, that is its set-up. It counts only for
            what is left of work under way.
    """

    machine: int
    time: Time = term(as_time, TIME)
    cost: Time | None = term(as_cost, COST, default=None)
    needs: Needs = term(Needs, TIME, default=NO_NEEDS)
    setup_share: Time = field(default=0, compare=False)

    @property
    def setup(self) -> Time:
        """The part of the time that comes before the first piece."""
        return simplified(self.time * self.setup_share)

    def left(self, done: Time) -> Time:
        """Return the time that the remaining pieces take, with no set-up.

        Args:
            done: The share of the pieces that are done, from 0 to 1.
        """
        return simplified((self.time - self.setup) * (1 - done))


def setup_share(setup: Time, time: Time) -> Time:
    return Fraction(setup, time) if setup else 0


@dataclass(frozen=True, slots=True)
class Operation(Value):
    """A step of a job.

    Attributes:
        job: The job's number, from 0.
        name: What the step is called.
        options: The ways to run it, sorted by machine. Those of one machine differ in their needs.
        wait: The time that must pass after it, before any operation that follows it.
        family: The number of its family for changeovers, where that is not its job's number.
        after: What it follows besides its job's previous operation, each as a job and a step.
        not_before: The time before which it cannot start.
        previous: Its machine and start in an earlier plan, against which `moved` is counted.
        description: What is done, in words. This and `note` are only shown in the plan.
        note: A remark for the shop floor.
    """

    job: int
    name: str
    options: tuple[Option, ...]
    wait: Time = term(as_time, TIME, default=0)
    family: int | None = term(as_family, default=None)
    after: tuple[tuple[int, int], ...] = term(as_steps, default=())
    not_before: Time = term(as_time, TIME, default=0)
    previous: Place | None = term(as_place, default=None)
    description: str | None = field(default=None, compare=False)
    note: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        Value.__post_init__(self)
        if not self.options:
            raise InstanceError("it has no machine")
        if any(first.machine >= second.machine for first, second in pairwise(self.options)):
            self._check_repeated_machines()

    def _check_repeated_machines(self) -> None:
        """A schedule gives a machine and resources, and these must point to one option."""
        if any(first.machine > second.machine for first, second in pairwise(self.options)):
            raise InstanceError("it must list its machines in the order of their numbers")
        for machine, options in groupby(self.options, lambda option: option.machine):
            if _may_be_confused([option.needs for option in options]):
                raise InstanceError(
                    f"it lists machine {machine} twice, and the same workers and tools fit both"
                )


def _may_be_confused(options: list[Needs]) -> bool:
    firsts = [resource for needs in options for resource in (needs[0].any_of if needs else [None])]
    if len(set(firsts)) == len(firsts):  # as where each worker has a time of their own
        return False
    return any(one.share_a_crew_with(other) for one, other in combinations(options, 2))
