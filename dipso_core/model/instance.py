"""A flexible job shop."""

import hashlib
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any

from .times import Time, exact_time

Options = tuple[tuple[int, Time], ...]  # an operation: (machine, time) pairs, by machine

MAX_OPERATIONS = 65_000  # a gene holds its job in 16 bits
MAX_MACHINES = 2_000
MAX_OPTIONS = 5_000_000
MAX_TICKS = 2**53  # up to here a float64 holds every whole number


class InstanceError(ValueError):
    """An instance that cannot be read or built."""


def check_size(operations: int = 0, machines: int = 0, options: int = 0, jobs: int = 0) -> None:
    for count, limit, what in (
        (jobs, MAX_OPERATIONS, "jobs"),
        (operations, MAX_OPERATIONS, "operations"),
        (machines, MAX_MACHINES, "machines"),
        (options, MAX_OPTIONS, "processing times"),
    ):
        if count > limit:
            raise InstanceError(f"{count:,} {what} are past the size limit of {limit:,}")


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Jobs, each a list of operations in the order in which they must run.

    An operation is a {machine: time} dict, a list of (machine, time) pairs, or a row with one time a machine and
    None for "cannot run". Machines count from 0. Times may be decimals, and are held exactly.

    >>> Instance([[{0: 3, 1: 5}, {1: 4}], [[2, None], [4, 1.5]]])
    Instance('shop', 2 jobs, 2 machines, 4 operations)
    """

    jobs: tuple[tuple[Options, ...], ...]
    machines: int
    name: str
    job_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    operation_names: tuple[str, ...]  # in job order

    def __init__(
        self,
        jobs: Iterable[Iterable[Any]],
        machines: int | None = None,
        *,
        name: str = "shop",
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        operation_names: Sequence[str] | None = None,
    ) -> None:
        listed = [_items(job, f"job {j}", "operations") for j, job in enumerate(_items(jobs, "the shop", "jobs"), 1)]
        check_size(operations=sum(map(len, listed)))
        checked = tuple(
            tuple(_options(given, f"operation {i} of job {j}") for i, given in enumerate(job, 1))
            for j, job in enumerate(listed, 1)
        )
        operations = [options for job in checked for options in job]
        needed = 1 + max(options[-1][0] for options in operations)
        if machines is None:
            machines = len(machine_names) if machine_names else needed
        if not isinstance(machines, Integral) or machines < needed:
            raise InstanceError(f"machine {needed - 1} is used, counting from 0, but the shop has {machines} machines")
        check_size(machines=machines, options=sum(map(len, operations)))
        steps = [str(i + 1) for job in checked for i in range(len(job))]
        vars(self).update(
            jobs=checked,
            machines=int(machines),
            name=str(name),
            job_names=_names(job_names, [f"J{j + 1}" for j in range(len(checked))], "job_names"),
            machine_names=_names(machine_names, [f"M{k + 1}" for k in range(machines)], "machine_names"),
            operation_names=_names(operation_names, steps, "operation_names", unique=False),
        )
        # Decimals need a few spare bits to come back from a float64 exactly.
        if self.horizon > (MAX_TICKS if self.scale == 1 else MAX_TICKS // 16):
            raise InstanceError(
                "the times are too large or too finely divided to add up exactly in 15 digits; "
                "round them or use another unit"
            )

    @cached_property
    def operations(self) -> tuple[Options, ...]:
        """All operations, in job order."""
        return tuple(options for job in self.jobs for options in job)

    @cached_property
    def job_of(self) -> tuple[int, ...]:
        """Each operation's job."""
        return tuple(j for j, job in enumerate(self.jobs) for _ in job)

    @cached_property
    def scale(self) -> int:
        """Ticks to a unit of time: the least factor that makes every time a whole number."""
        return math.lcm(*{time.denominator for options in self.operations for _, time in options})

    @cached_property
    def ticks(self) -> tuple[tuple[tuple[int, int], ...], ...]:
        """`operations`, with times in ticks."""
        return tuple(tuple((k, int(time * self.scale)) for k, time in options) for options in self.operations)

    @cached_property
    def horizon(self) -> int:
        """A bound on all three objectives, in ticks."""
        return sum(max(time for _, time in options) for options in self.ticks)

    @cached_property
    def digest(self) -> str:
        """A hash of the jobs and their times. Names and unused machines do not count."""
        contents = [[len(job) for job in self.jobs], self.scale, self.ticks]
        return hashlib.sha256(json.dumps(contents).encode()).hexdigest()[:16]

    def to_json(self) -> str:
        """Everything, in the form that `from_json` reads. A time that is not whole is a fraction such as "3/2"."""
        return json.dumps({field: getattr(self, field) for field in self.__dataclass_fields__}, default=str)

    @classmethod
    def from_json(cls, text: str) -> "Instance":
        fields = json.loads(text)
        jobs = [[{k: Fraction(time) for k, time in options} for options in job] for job in fields.pop("jobs")]
        return cls(jobs, **fields)

    def __repr__(self) -> str:
        sizes = f"{len(self.jobs)} jobs, {self.machines} machines, {len(self.operations)} operations"
        return f"Instance({self.name!r}, {sizes})"


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _items(given: Any, place: str, what: str) -> list[Any]:
    if not _is_list(given):
        raise InstanceError(f"{place} must be a list of {what}, not {type(given).__name__}")
    if not (items := list(given)):
        raise InstanceError(f"{place} has no {what}")
    return items


def _options(given: Any, place: str) -> Options:
    entries = list(given.items()) if isinstance(given, Mapping) else _items(given, place, "machine")
    if entries and not _is_list(entries[0]):
        entries = [(machine, time) for machine, time in enumerate(entries) if time is not None]
    times: dict[int, Time] = {}
    for entry in entries:
        if not _is_list(entry) or len(entry) != 2:
            raise InstanceError(f"{place} has {entry!r} in place of a (machine, time) pair")
        machine, time = entry
        if not isinstance(machine, int | Integral) or machine < 0:
            raise InstanceError(f"{place} names machine {machine!r}; machines are numbers from 0")
        if machine in times:
            raise InstanceError(f"{place} lists machine {machine} twice")
        try:
            times[int(machine)] = exact_time(time)
        except ValueError as error:
            raise InstanceError(f"{place} has {error}") from None
    if not times:
        raise InstanceError(f"{place} has no machine")
    return tuple(sorted(times.items()))


def _names(given: Sequence[str] | None, default: list[str], what: str, unique: bool = True) -> tuple[str, ...]:
    names = tuple(default if given is None else map(str, given))
    if len(names) != len(default):
        raise InstanceError(f"{what} has {len(names)} names, but {len(default)} are needed")
    if unique and len(set(names)) < len(names):
        raise InstanceError(f"{what} has {next(name for name in names if names.count(name) > 1)!r} twice")
    return names
