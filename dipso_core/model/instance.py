"""A problem to solve: a shop, its name and its objectives."""

import hashlib
import json
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from .calendar import Calendar
from .clock import Clock, iso
from .grids import Changeovers, Closures
from .limits import MAX_TICKS, InstanceError, InstanceWarning
from .needs import Needs
from .objectives import OBJECTIVES, PAPER_OBJECTIVES, checked_objectives
from .past import Past
from .previous import Place
from .routing import Pairs
from .shop import ShopValues
from .shorthand import TERMS, Names, lists_of, shop_of
from .staffing import Staffing
from .support import PLAIN_SHOPS, Support
from .terms import Scaling
from .tick_columns import TickColumns
from .times import Time, format_number
from .values import COST, TIME, WEIGHT

_ALWAYS_STORED = ("jobs", "machines", "name", "job_names", "machine_names", "operation_names")


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """A flexible job shop and the objectives to solve it for.

    `Model` builds one by name, and `read` from a file. The constructor is a shorthand with a list
    for each term. Its arguments are also attributes, as tuples, and `dataclasses.replace` changes
    them. Machines, jobs and families count from 0. Times may be decimals, and are held exactly.

    Args:
        jobs: For each job, its operations in the order in which they must run. An operation is a
            `{machine: time}` dict, a list of `(machine, time)` pairs, or a row with a time for each
            machine and None where it cannot run. It may also be a list of dicts as in a JSON file,
            with "machine", "processing" and perhaps "cost" and "needs".
        machines: The number of machines, by default as many as are named or used.
        name: What the shop is called in tables and file names.
        job_names: By default J1, J2 and so on.
        machine_names: By default M1, M2 and so on.
        operation_names: One flat list, job by job. By default 1, 2 and so on within each job.
        objectives: One, two or three of makespan, total_workload, max_workload, tardiness,
            late_jobs, flow_time, changeover, cost and moved. By default the first three.
        resources: The number of workers and tools, by default as many as are named or needed.
        resource_names: By default R1, R2 and so on.
        start: The date of time 0. With it, plans show dates.
        unit: Of time, in a shop with a start: seconds, minutes (the default), hours or days.

    Other Parameters:
        release (list): For each job, the time before which it cannot start.
        due (list): For each job, its due date or None.
        weight (list): For each job, what a unit of its lateness or flow time counts for.
        wait (list): For each job, the time that must pass after each of its operations.
        family (list): For each job, the family of each of its operations; by default the job.
        changeover (list): For each machine, a matrix of times `[from family][to family]`, or None.
        set_up_for (list): For each machine, the family that it is set up for at time 0, or None.
        closed (list): For each machine, a sorted list of the periods `(from, to)` without work.
        pausing (bool): Whether an operation may pause for a closure, as it may by default.
        cost (list): In the shape of `jobs`, with costs in place of times.
        load (list): For each machine, work done already, which counts in the workloads.
        needs (list): In the shape of `jobs`, with a list of `Need`s in place of each time. A
            machine may stand in several pairs of an operation, if their needs differ.
        resource_closed (list): For each resource, a sorted list of the periods when it is away.
        after (list): For each job, the `(job, step)` pairs that each of its operations follows.
        not_before (list): For each job, the earliest start of each of its operations, or None.
        unlimited (list): The machines that run any number of operations at once.
        previous (list): For each job, the `(machine, start)` that each of its operations had in an
            earlier plan, or None for a new one. The objective `moved` is counted against it.

    Attributes:
        past: In the instance of what `replan` returns, all that had happened by `past.now`. It is
            None in any other. Neither the JSON nor a copy by `dataclasses.replace` holds it.

    Raises:
        InstanceError: If an argument is wrong. The message names its place.

    Examples:
        >>> Instance([[{0: 3, 1: 5}, {1: 4}], [[2, None], [4, 1.5]]])
        Instance('shop', 2 jobs, 2 machines, 4 operations)
    """

    # Run ids hash the terms in this order, so a new one goes last.
    jobs: tuple[tuple[Pairs, ...], ...]
    machines: int
    name: str
    job_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    operation_names: tuple[str, ...]
    release: tuple[Time, ...]
    due: tuple[Time | None, ...]
    weight: tuple[Time, ...]
    wait: tuple[tuple[Time, ...], ...]
    family: tuple[tuple[int, ...], ...]
    changeover: tuple[Changeovers | None, ...]
    set_up_for: tuple[int | None, ...]
    closed: tuple[Closures, ...]
    pausing: bool
    cost: tuple[tuple[Pairs, ...], ...] | None
    objectives: tuple[str, ...]
    start: datetime | None
    unit: str | None
    load: tuple[Time, ...]
    resources: int
    resource_names: tuple[str, ...]
    needs: tuple[tuple[tuple[tuple[int, Needs], ...], ...], ...] | None
    resource_closed: tuple[Closures, ...] | None
    after: tuple[tuple[tuple[tuple[int, int], ...], ...], ...] | None
    not_before: tuple[tuple[Time, ...], ...] | None
    unlimited: tuple[int, ...]
    previous: tuple[tuple[Place | None, ...], ...] | None
    past: Past | None
    _progress: Any = field(compare=False)  # so that `dataclasses.replace` cannot lose it unnoticed

    def __init__(
        self,
        jobs: Iterable[Iterable[Any]],
        machines: int | None = None,
        *,
        name: str = "shop",
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        operation_names: Sequence[str] | None = None,
        objectives: Iterable[str] | None = None,
        start: datetime | str | None = None,
        unit: str | None = None,
        resources: int | None = None,
        resource_names: Sequence[str] | None = None,
        **terms: Any,
    ) -> None:
        _warn_of_loss(terms.pop("past", None), terms.pop("_progress", None), "a changed copy")
        if unknown := terms.keys() - TERMS:
            raise TypeError(f"Instance() got an unexpected keyword argument {min(unknown)!r}")
        names = Names(job_names, machine_names, operation_names, resource_names)
        self._hold(shop_of(jobs, machines, resources, names, start, unit, terms), name, objectives)

    @classmethod
    def of(cls, shop: ShopValues, name: str, objectives: Iterable[str] | None) -> "Instance":
        instance = cls.__new__(cls)
        instance._hold(shop, name, objectives)
        return instance

    def _hold(self, shop: ShopValues, name: str, objectives: Iterable[str] | None) -> None:
        """The shop's values are what counts. The fields show them as lists."""
        self.values: ShopValues
        objectives = checked_objectives(objectives, has_due_dates="due" in shop.terms)
        attributes = {"values": shop, "name": str(name), "objectives": objectives}
        attributes |= lists_of(shop) | {"past": shop.past, "_progress": shop.progress}
        for attribute, value in attributes.items():
            object.__setattr__(self, attribute, value)
        self._check_digits()

    def with_objectives(self, *objectives: str) -> "Instance":
        """Return the same shop, to be solved for other objectives.

        Args:
            *objectives: The names of one, two or three.
        """
        return self.of(self.values, self.name, objectives)

    def with_values(self, **changes: Any) -> "Instance":
        return self.of(replace(self.values, **changes), self.name, self.objectives)

    @cached_property
    def operations(self) -> tuple[Pairs, ...]:
        """The `(machine, time)` pairs of all operations, job by job."""
        return tuple(chain.from_iterable(self.jobs))

    @cached_property
    def job_of(self) -> tuple[int, ...]:
        """The job of each operation."""
        return tuple(operation.job for operation in self.values.operations)

    @property
    def family_of(self) -> tuple[int, ...]:
        """The family of each operation."""
        return self.values.families

    @property
    def wait_after(self) -> tuple[Time, ...]:
        """The wait after each operation, which is 0 where no operation follows."""
        return self.values.waits

    @cached_property
    def costs(self) -> tuple[dict[int, Time], ...]:
        """The cost by machine of each operation. It is empty in a shop without costs.

        Of several options on one machine, it gives only the last. `cost` has them all.
        """
        return tuple(dict(pairs) for job in self.cost or () for pairs in job)

    @cached_property
    def calendars(self) -> tuple[Calendar, ...]:
        return tuple(map(Calendar, self.closed))

    @cached_property
    def staffing(self) -> Staffing:
        return Staffing(self.values)

    @property
    def clock(self) -> Clock | None:
        """In a shop with a start, `clock.date(time)` and `clock.time(date)` convert the two."""
        return Clock(self.start, self.unit) if self.start and self.unit else None

    def shown(self, time: Time | float) -> str:
        """Return a time as text, which is a date if the shop has a start.

        Args:
            time: In the shop's unit.
        """
        return iso(self.clock.date(time)) if self.clock else format_number(time)

    def occupies(self, machine: int, time: Time) -> bool:
        # An operation that takes no time may fall within another, unless it may need a changeover.
        takes_a_turn = time > 0 or self.changeover[machine] is not None
        return takes_a_turn and not self.values.machines[machine].unlimited

    def changeover_time(self, machine: int, before: int | None, after: int) -> Time:
        """Return the changeover between two operations.

        Args:
            machine: The machine on which they follow each other.
            before: The first operation, or None if `after` is the machine's first.
            after: The second operation.
        """
        matrix = self.changeover[machine]
        family = self.set_up_for[machine] if before is None else self.family_of[before]
        if matrix is None or family is None:
            return 0
        return matrix[family][self.family_of[after]]

    @cached_property
    def terms(self) -> dict[str, Any]:
        """The keywords from `release` to `previous` that are not at their defaults."""
        names = [one.name for one in fields(self) if one.name in self.values.terms]
        return {name: getattr(self, name) for name in names}

    def is_within(self, support: Support) -> bool:
        return not self._beyond(support)

    def check_within(self, support: Support, search: str) -> None:
        if beyond := self._beyond(support):
            raise InstanceError(f"{search} does not support {' or '.join(beyond)} of {self.name}")

    @property
    def has_plain_timing(self) -> bool:
        """Whether an operation waits only for its job and its machine, as in the paper."""
        return self.values.terms.issubset(PLAIN_SHOPS.terms)

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem, with no further terms and its three objectives."""
        return not self.values.terms and self.objectives == PAPER_OBJECTIVES

    @property
    def scale(self) -> int:
        """The ticks in a unit of time: the least factor that makes every time a whole number."""
        return self.values.scales[TIME]

    @cached_property
    def scales(self) -> dict[str, int]:
        """The factor that makes each objective a whole number, and that for the "weight"."""
        factors = {
            name: math.prod(self.values.scales[quantity] for quantity in objective.quantities)
            for name, objective in OBJECTIVES.items()
        }
        return factors | {"weight": self.values.scales[WEIGHT]}

    def all_times(self) -> Iterator[Time]:
        return self.values.numbers(TIME)

    @cached_property
    def ticks(self) -> tuple[tuple[tuple[int, int], ...], ...]:
        """The same as `operations`, with the times in ticks."""
        scale = self.scale
        return tuple(
            tuple((machine, int(time * scale)) for machine, time in pairs)
            for pairs in self.operations
        )

    @cached_property
    def in_ticks(self) -> "Instance":
        """The same instance with all times, weights and costs scaled to whole numbers."""
        scales = self.values.scales
        if set(scales.values()) == {1}:
            return self
        return self.rescaled(
            lambda time: time * scales[TIME],
            lambda weight: weight * scales[WEIGHT],
            lambda cost: cost * scales[COST],
        )

    @cached_property
    def tick_columns(self) -> TickColumns:
        return TickColumns(self.in_ticks.values)

    def rescaled(self, time: Scaling, weight: Scaling, cost: Scaling) -> "Instance":
        """Return the instance with other numbers. Each function must keep the order of numbers.

        Args:
            time: The function to apply to every time.
            weight: The function to apply to every weight.
            cost: The function to apply to every cost.
        """
        shop = self.values.rescaled({TIME: time, WEIGHT: weight, COST: cost})
        return self.of(shop, self.name, self.objectives)

    @property
    def horizon(self) -> int:
        """In ticks, a bound on the makespan of any schedule without needless idle time."""
        return int(self.values.horizon * self.scale)

    def upper_bound(self, objective: str) -> int:
        """Return a bound on an objective, times its scale, in any such schedule.

        Args:
            objective: Its name.
        """
        return int(OBJECTIVES[objective].upper_bound(self.values) * self.scales[objective])

    @cached_property
    def digest(self) -> str:
        """A hash of the times and terms, but not of names, objectives or unused machines."""
        contents: list[Any] = [[len(job) for job in self.jobs], self.scale, self.ticks]
        if self.terms:
            contents.append(self.terms)
        return hashlib.sha256(json.dumps(contents, default=str).encode()).hexdigest()[:16]

    def to_json(self) -> str:
        """Return the text that `from_json` reads, with fractions such as "3/2" for decimals."""
        _warn_of_loss(self.past, self._progress, "the JSON")
        # Run ids hash this text, so whatever is at its default must stay out of it.
        stored = {name: getattr(self, name) for name in _ALWAYS_STORED} | self.terms
        if self.resources:
            stored |= {"resources": self.resources, "resource_names": self.resource_names}
        if self.objectives != PAPER_OBJECTIVES:
            stored["objectives"] = self.objectives
        if self.clock:
            stored |= self.clock._asdict()
        return json.dumps(stored, default=str)

    @classmethod
    def from_json(cls, text: str) -> "Instance":
        """Return the instance that a text stands for.

        Args:
            text: What `to_json` gave, as a store holds it.
        """
        stored = json.loads(text)
        for name in stored.keys() & {"jobs", *TERMS}:
            stored[name] = _with_fractions(stored[name])
        return cls(**stored)

    def __repr__(self) -> str:
        return (
            f"Instance({self.name!r}, {len(self.jobs)} jobs, {self.machines} machines, "
            f"{len(self.operations)} operations)"
        )

    def _beyond(self, support: Support) -> list[str]:
        terms = sorted(self.values.terms.difference(support.terms))
        objectives = [name for name in self.objectives if name not in support.objectives]
        return [
            *(["the past"] if self.past else []),  # `solve` gives a search only what is left
            *(f"the term {name}" for name in terms),
            *(f"the objective {name}" for name in objectives),
        ]

    def _check_digits(self) -> None:
        """Times and objectives are handed out as floats, which must hold them exactly."""
        farthest_due = max(max(due, -due) if due else 0 for due in self.due)
        largest = [
            (self.horizon, self.scale),
            (int(farthest_due * self.scale), self.scale),
            (int(max(self.weight) * self.scales["weight"]), 1),
            *((self.upper_bound(name), self.scales[name]) for name in self.objectives),
        ]
        for ticks, scale in largest:
            # Decimals need a few spare bits to come back from a float exactly.
            limit = MAX_TICKS if scale == 1 else MAX_TICKS // 16
            if ticks > limit:
                has_others = self.values.terms & {"weight", "cost"}
                what = "times, weights or costs" if has_others else "times"
                raise InstanceError(
                    f"the {what} are too large or too finely divided to add up exactly in 15 "
                    "digits; round them or use another unit"
                )


def _warn_of_loss(past: Past | None, progress: Any, copy: str) -> None:
    if past:
        loss = f"{copy} of a shop that has been planned again does not hold its past"
        remedy = "use the shop that you gave to replan"
        if past.splits:
            raise InstanceError(f"{loss}, which has shortened some operations; {remedy}")
        message = f"{loss}, so nothing has begun in it; {remedy}"
    elif any(progress or ()):
        message = f"{copy} of a shop does not hold its workbook's progress, which is left out"
    else:
        return
    warnings.warn(message, InstanceWarning, stacklevel=3)


def _with_fractions(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_with_fractions, value))
    return Fraction(value) if isinstance(value, str) else value
