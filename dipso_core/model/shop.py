"""Machines, resources, jobs and operations that fit together."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any

from .given import as_flag
from .grids import Changeovers, Closures
from .limits import InstanceError, check_size
from .past import Past
from .precedence import Precedence
from .previous import moved_operations
from .terms import Quantity, Rescaler, Scaling, Value, numbers_of, term, terms_in_use
from .times import Time, simplified
from .values import Job, Machine, Operation, Option, Resource


@dataclass(frozen=True)
class ShopValues(Value):
    """All that decides which schedules are valid. An `Instance` adds a name and objectives."""

    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    operations: tuple[Operation, ...]  # job by job, each in the order in which they must run
    pausing: bool = term(as_flag, default=True)
    start: datetime | None = None  # the date of time 0
    unit: str | None = None  # of time
    resources: tuple[Resource, ...] = ()
    family_names: tuple[str, ...] = field(default=(), compare=False)  # by number, if they have any
    past: Past | None = None
    progress: Any = field(default=None, compare=False)  # a workbook's, until it becomes a past

    def __post_init__(self) -> None:
        super().__post_init__()
        check_size(
            operations=len(self.operations),
            machines=len(self.machines),
            resources=len(self.resources),
            options=len(self._options),
            closures=sum(map(len, self._closures)),
        )
        _check_unique("job_names", (job.name for job in self.jobs))
        _check_unique("machine_names", (machine.name for machine in self.machines))
        _check_unique("resource_names", (resource.name for resource in self.resources))
        self._check_operations()
        self._check_needs()
        self._check_previous()
        if any(step.after for step in self.operations):
            _ = self.precedence  # which refuses a circle
        if self._matrices:
            self._check_changeovers()
            self._check_zero_times()

    @cached_property
    def families(self) -> tuple[int, ...]:
        """The family of each operation."""
        return tuple(step.job if step.family is None else step.family for step in self.operations)

    def family_name(self, operation: int) -> str | None:
        """What an operation's family is called, if it has a name."""
        family = self.families[operation]
        return self.family_names[family] if family < len(self.family_names) else None

    @cached_property
    def waits(self) -> tuple[Time, ...]:
        """The wait after each operation. One that no operation follows does not count."""
        if "after" in self.terms:
            steps = zip(self.operations, self.precedence.successors, strict=True)
            return tuple(step.wait if successors else 0 for step, successors in steps)
        pairs = pairwise(self.operations)
        return (*(step.wait if step.job == after.job else 0 for step, after in pairs), 0)

    @cached_property
    def precedence(self) -> Precedence:
        return Precedence(self.operations, self.operation_name)

    def operation_name(self, number: int) -> str:
        step = self.operations[number]
        return f"operation {step.name} of {self.jobs[step.job].name}"

    @cached_property
    def most_needs(self) -> int:
        """The most resources that an operation holds."""
        return max(len(option.needs) for option in self._options)

    @cached_property
    def terms(self) -> frozenset[str]:
        """The keys of the terms that are not at their defaults."""
        names = {name for kind, values in self._values for name in terms_in_use(kind, values)}
        # Families that only repeat the jobs are the default, however they were given.
        has_spare_families = any(len(matrix) > len(self.jobs) for matrix in self._matrices)
        if self.families == tuple(step.job for step in self.operations) and not has_spare_families:
            names.discard("family")
        return frozenset(names)

    def moved(self, placed: Iterable[tuple[int, int, Time]]) -> list[int]:
        """Of these operations, each with its machine and start, those that count as moved."""
        if "previous" not in self.terms:
            return []
        previous = [step.previous for step in self.operations]
        return moved_operations(previous, [one.unlimited for one in self.machines], placed)

    def numbers(self, quantity: Quantity) -> Iterator[Time]:
        """All of the shop's times, weights or costs."""
        for kind, values in self._values:
            yield from numbers_of(quantity, kind, values)
        if self.past and quantity is Quantity.TIME:
            yield from self.past.numbers()

    @cached_property
    def scales(self) -> dict[Quantity, int]:
        """The least factor that makes all numbers of a quantity whole."""
        return {
            quantity: math.lcm(*{number.denominator for number in self.numbers(quantity)})
            for quantity in Quantity
        }

    def rescaled(self, scalings: Mapping[Quantity, Scaling]) -> "ShopValues":
        """Apply a function to each quantity. It must keep the order of numbers."""
        rescale = Rescaler(scalings)
        in_time = scalings[Quantity.TIME]
        operations = (
            rescale(step, options=tuple(map(rescale, step.options))) for step in self.operations
        )
        return rescale(
            self,
            machines=tuple(map(rescale, self.machines)),
            resources=tuple(map(rescale, self.resources)),
            jobs=tuple(map(rescale, self.jobs)),
            operations=tuple(operations),
            past=self.past and self.past.rescaled(lambda time: simplified(in_time(time))),
        )

    @property
    def last_release(self) -> Time:
        """The time from which all work is available."""
        not_before = max(step.not_before for step in self.operations)
        settled_by = self.past.settled_by if self.past else 0
        return max(not_before, settled_by, *(job.release for job in self.jobs))

    @cached_property
    def horizon(self) -> Time:
        """A bound on the makespan and the workloads of any schedule without needless idle time."""
        reopenings = [closed[-1][1] for closed in self._closures if closed]
        work = sum(max(option.time for option in step.options) for step in self.operations)
        longest_changeover = max((max(row) for rows in self._matrices for row in rows), default=0)
        changeovers = len(self.operations) * longest_changeover
        loads = sum(machine.load for machine in self.machines)
        all_is_ready = max([self.last_release, *reopenings])
        return all_is_ready + work + changeovers + sum(self.waits) + loads

    @cached_property
    def _options(self) -> list[Option]:
        return [option for step in self.operations for option in step.options]

    @property
    def _closures(self) -> list[Closures]:
        of_machines = [machine.closed for machine in self.machines]
        return of_machines + [resource.closed for resource in self.resources]

    @property
    def _values(self) -> list[tuple[type, Sequence[Value]]]:
        return [
            (ShopValues, [self]),
            (Machine, self.machines),
            (Resource, self.resources),
            (Job, self.jobs),
            (Operation, self.operations),
            (Option, self._options),
        ]

    @cached_property
    def _matrices(self) -> list[Changeovers]:
        """Each matrix once, though several machines may share it."""
        matrices = [machine.changeover for machine in self.machines]
        return list({id(matrix): matrix for matrix in matrices if matrix is not None}.values())

    def _check_operations(self) -> None:
        if not self.jobs:
            raise InstanceError("the shop has no jobs")
        job_of = [step.job for step in self.operations]
        if job_of != sorted(job_of) or not set(job_of) <= set(range(len(self.jobs))):
            raise InstanceError("the operations must be listed job by job")
        if idle := set(range(len(self.jobs))) - set(job_of):
            raise InstanceError(f"job {self.jobs[min(idle)].name} has no operations")
        last = max(step.options[-1].machine for step in self.operations)
        if last >= len(self.machines):
            raise InstanceError(
                f"machine {last} is used, counting from 0, "
                f"but the shop has {len(self.machines)} machines"
            )

    def _check_needs(self) -> None:
        for number, step in enumerate(self.operations):
            for need in (need for option in step.options for need in option.needs):
                if need.any_of[-1] >= len(self.resources):
                    raise InstanceError(
                        f"{self.operation_name(number)} needs resource {need.any_of[-1]}, "
                        f"counting from 0, but the shop has {len(self.resources)} resources"
                    )

    def _check_previous(self) -> None:
        for number, step in enumerate(self.operations):
            if step.previous and (step.previous.machine or 0) >= len(self.machines):
                raise InstanceError(
                    f"previous has machine {step.previous.machine} for "
                    f"{self.operation_name(number)}, counting from 0, "
                    f"but the shop has {len(self.machines)} machines"
                )

    def _check_changeovers(self) -> None:
        """A matrix may have rows for families that no operation has, but all must have one size."""
        if all(step.family is None for step in self.operations):
            size = len(self.jobs)
            owner = "job, as no families are given"
        else:
            size = max(1 + max(self.families), len(self._matrices[0]))
            owner = "family"
        with_changeovers = sum(machine.changeover is not None for machine in self.machines)
        check_size(changeovers=with_changeovers * size**2)
        for number, machine in enumerate(self.machines):
            if machine.changeover is None:
                continue
            if len(machine.changeover) != size:
                raise InstanceError(
                    f"changeover[{number}] (machine {machine.name}) has "
                    f"{len(machine.changeover)} entries, but needs {size}: one for each {owner}"
                )
            if machine.set_up_for is not None and machine.set_up_for >= size:
                raise InstanceError(
                    f"set_up_for of {machine.name} is family {machine.set_up_for}, "
                    f"but its changeovers have 0 to {size - 1}"
                )

    def _check_zero_times(self) -> None:
        instant_family: dict[int, int] = {}  # by machine
        for step, family in zip(self.operations, self.families, strict=True):
            for option in step.options:
                machine = self.machines[option.machine]
                if option.time > 0 or machine.changeover is None:
                    continue
                other = instant_family.setdefault(option.machine, family)
                if other != family:
                    raise InstanceError(
                        f"families {other} and {family} both take no time for an operation on "
                        f"machine {machine.name}, so a schedule could not show the order of their "
                        "changeovers"
                    )


def _check_unique(what: str, names: Iterable[str]) -> None:
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise InstanceError(f"{what} has {repeated[0]!r} twice")
