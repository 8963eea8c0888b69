"""What a shop is made of. Each value checks itself, and `ShopValues` that they fit together."""

from dataclasses import dataclass, field
from itertools import pairwise

from .given import as_cost, as_due_date, as_family, as_time, as_weight
from .grids import Changeovers, Closures
from .limits import InstanceError
from .terms import Quantity, Value, term
from .times import Time

TIME, WEIGHT, COST = Quantity
ALWAYS_OPEN = Closures(())


@dataclass(frozen=True, slots=True)
class Machine(Value):
    """A machine, which runs one operation at a time.

    Attributes:
        name: What it is called.
        changeover: The open time that it needs between two families, as a matrix `[from][to]`.
        set_up_for: The number of the family that it is set up for at time 0.
        closed: The periods in which it does not work.
        load: Work that it has done already, which counts in the workloads.
    """

    name: str
    changeover: Changeovers | None = term(Changeovers, TIME, default=None)
    set_up_for: int | None = term(as_family, default=None)
    closed: Closures = term(Closures, TIME, default=ALWAYS_OPEN)
    load: Time = term(as_time, TIME, default=0)

    def __hash__(self) -> int:
        """By name, since machines serve as keys and their closures can be many."""
        return hash(self.name)


@dataclass(frozen=True, slots=True)
class Job(Value):
    """A job, or a planner's order.

    Attributes:
        name: What it is called.
        release: The time before which it cannot start.
        due: The time after which it is late, if there is one.
        weight: What a unit of its lateness or flow time counts for.
        product: What it makes. This and `quantity` are only shown in the plan.
        quantity: How many pieces it makes.
    """

    name: str
    release: Time = term(as_time, TIME, default=0)
    due: Time | None = term(as_due_date, TIME, default=None)
    weight: Time = term(as_weight, WEIGHT, default=1)
    product: str | None = field(default=None, compare=False)
    quantity: Time | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Option(Value):
    """One way to run an operation.

    Attributes:
        machine: The machine's number, from 0.
        time: How long the operation takes there.
        cost: What it costs there, in a shop that has costs.
    """

    machine: int
    time: Time = term(as_time, TIME)
    cost: Time | None = term(as_cost, COST, default=None)


@dataclass(frozen=True, slots=True)
class Operation(Value):
    """A step of a job.

    Attributes:
        job: The job's number, from 0.
        name: What the step is called.
        options: The ways to run it, sorted by machine.
        wait: The time that must pass after it, before the job's next operation.
        family: The number of its family for changeovers, where that is not its job's number.
    """

    job: int
    name: str
    options: tuple[Option, ...]
    wait: Time = term(as_time, TIME, default=0)
    family: int | None = term(as_family, default=None)

    def __post_init__(self) -> None:
        Value.__post_init__(self)
        if not self.options:
            raise InstanceError("it has no machine")
        if any(first.machine >= second.machine for first, second in pairwise(self.options)):
            raise InstanceError("it must list each machine once, in the order of their numbers")
