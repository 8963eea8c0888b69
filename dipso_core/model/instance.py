"""A flexible job shop."""

import hashlib
import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import Any

from .calendar import Calendar
from .clock import Clock, checked_clock, iso
from .limits import MAX_TICKS, InstanceError, check_size
from .routing import Options, checked_list, checked_names, checked_options
from .terms import PAPER_OBJECTIVES, Matrix, Periods, Terms, checked_objectives, costs_among
from .times import Time, format_number

Scaling = Callable[[Time], Time]
TERMS = (
    "release",
    "due",
    "weight",
    "wait",
    "family",
    "changeover",
    "set_up_for",
    "closed",
    "pausing",
    "cost",
    "load",
)
_OPTIONAL = (*TERMS, "objectives", *Clock._fields)


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Jobs, each a list of operations in the order in which they must run.

    An operation is a {machine: time} dict, a list of (machine, time) pairs, or a row with one time a machine and
    None for "cannot run". Machines count from 0. Times may be decimals, and are held exactly. docs/shops.md describes
    the keywords from `release` on.

    >>> Instance([[{0: 3, 1: 5}, {1: 4}], [[2, None], [4, 1.5]]])
    Instance('shop', 2 jobs, 2 machines, 4 operations)
    """

    jobs: tuple[tuple[Options, ...], ...]
    machines: int
    name: str
    job_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    operation_names: tuple[str, ...]  # in job order
    release: tuple[Time, ...]
    due: tuple[Time | None, ...]
    weight: tuple[Time, ...]
    wait: tuple[tuple[Time, ...], ...]
    family: tuple[tuple[int, ...], ...]
    changeover: tuple[Matrix | None, ...]
    set_up_for: tuple[int | None, ...]
    closed: tuple[Periods, ...]
    pausing: bool
    cost: tuple[tuple[Options, ...], ...] | None
    objectives: tuple[str, ...]
    start: datetime | None  # the date of time 0
    unit: str | None  # of time, in a shop that has a start
    load: tuple[Time, ...]  # by machine: work done already, which counts in the workloads

    def __init__(
        self,
        jobs: Iterable[Iterable[Any]],
        machines: int | None = None,
        *,
        name: str = "shop",
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        operation_names: Sequence[str] | None = None,
        release: Iterable[Any] | None = None,
        due: Iterable[Any] | None = None,
        weight: Iterable[Any] | None = None,
        wait: Iterable[Iterable[Any]] | None = None,
        family: Iterable[Iterable[int]] | None = None,
        changeover: Iterable[Any] | None = None,
        set_up_for: Iterable[int | None] | None = None,
        closed: Iterable[Any] | None = None,
        pausing: bool = True,
        cost: Iterable[Iterable[Any]] | None = None,
        objectives: Iterable[str] | None = None,
        start: datetime | str | None = None,
        unit: str | None = None,
        load: Iterable[Any] | None = None,
    ) -> None:
        listed = [
            checked_list(job, f"job {j}", "operations")
            for j, job in enumerate(checked_list(jobs, "the shop", "jobs"), 1)
        ]
        check_size(operations=sum(map(len, listed)))
        checked = tuple(
            tuple(
                checked_options(given, f"operation {i} of job {j}")
                for i, given in enumerate(job, 1)
            )
            for j, job in enumerate(listed, 1)
        )
        operations = [options for job in checked for options in job]
        needed = 1 + max(options[-1][0] for options in operations)
        if machines is None:
            machines = len(machine_names) if machine_names else needed
        if not isinstance(machines, Integral) or machines < needed:
            raise InstanceError(
                f"machine {needed - 1} is used, counting from 0, but the shop has {machines} machines"
            )
        check_size(machines=machines, options=sum(map(len, operations)))
        if pausing not in (True, False):
            raise InstanceError(f"pausing must be true or false, not {pausing!r}")
        steps = [str(i + 1) for job in checked for i in range(len(job))]
        terms = Terms(
            checked,
            checked_names(job_names, [f"J{j + 1}" for j in range(len(checked))], "job_names"),
            checked_names(machine_names, [f"M{k + 1}" for k in range(machines)], "machine_names"),
        )
        vars(self).update(
            vars(terms),
            machines=int(machines),
            name=str(name),
            operation_names=checked_names(operation_names, steps, "operation_names", unique=False),
            release=terms.release(release),
            due=(dates := terms.due(due)),
            weight=terms.weight(weight),
            wait=terms.wait(wait),
            family=(families := terms.family(family)),
            changeover=(
                matrices := terms.changeover(changeover, None if family is None else families)
            ),
            set_up_for=terms.set_up_for(set_up_for, matrices),
            closed=terms.closed(closed),
            pausing=bool(pausing),
            load=terms.load(load),
            cost=terms.cost(costs_among(listed) if cost is None else cost),
            objectives=checked_objectives(objectives, dates),
        )
        vars(self).update(
            zip(Clock._fields, checked_clock(start, unit) or (None, None), strict=True)
        )
        self._check_zero_times()
        self._check_digits()

    def with_objectives(self, *objectives: str) -> "Instance":
        """The same shop, to be solved for one, two or three of the seven objectives."""
        return replace(self, objectives=objectives)

    @cached_property
    def operations(self) -> tuple[Options, ...]:
        """All operations, in job order."""
        return tuple(chain.from_iterable(self.jobs))

    @cached_property
    def job_of(self) -> tuple[int, ...]:
        """By operation, as are the next three."""
        return tuple(j for j, job in enumerate(self.jobs) for _ in job)

    @cached_property
    def family_of(self) -> tuple[int, ...]:
        return tuple(chain.from_iterable(self.family))

    @cached_property
    def wait_after(self) -> tuple[Time, ...]:
        """A wait after a job's last operation does not count."""
        return tuple(wait for waits in self.wait for wait in (*waits[:-1], 0))

    @cached_property
    def costs(self) -> tuple[dict[int, Time], ...]:
        return tuple(dict(options) for job in self.cost or () for options in job)

    @cached_property
    def calendars(self) -> tuple[Calendar, ...]:
        return tuple(map(Calendar, self.closed))

    @property
    def clock(self) -> Clock | None:
        """Converts between times and dates, in a shop that has a start."""
        return Clock(self.start, self.unit) if self.start and self.unit else None

    def shown(self, time: Time | float) -> str:
        """As a date, if the shop has a start."""
        return iso(self.clock.date(time)) if self.clock else format_number(time)

    def occupies(self, machine: int, time: Time) -> bool:
        """An operation that takes no time may fall within another, unless it may need a changeover."""
        return time > 0 or self.changeover[machine] is not None

    def changeover_time(self, machine: int, before: int | None, after: int) -> Time:
        """Between two operations; before a machine's first, `before` is None."""
        matrix, family = (
            self.changeover[machine],
            self.set_up_for[machine] if before is None else self.family_of[before],
        )
        return 0 if matrix is None or family is None else matrix[family][self.family_of[after]]

    @cached_property
    def terms(self) -> dict[str, Any]:
        """The keywords, of those that the paper's shops lack, that are not at their defaults."""
        is_given = {
            "release": any(self.release),
            "due": any(date is not None for date in self.due),
            "weight": set(self.weight) != {1},
            "wait": any(map(any, self.wait)),
            "family": self.family_of != self.job_of
            or any(len(matrix) > len(self.jobs) for matrix in self._matrices),
            "changeover": any(self.changeover),
            "set_up_for": any(family is not None for family in self.set_up_for),
            "closed": any(self.closed),
            "pausing": not self.pausing,
            "cost": self.cost is not None,
            "load": any(self.load),
        }
        return {key: getattr(self, key) for key in TERMS if is_given[key]}

    @property
    def has_plain_timing(self) -> bool:
        """Whether, as in the paper, an operation waits only for its job's and its machine's last one."""
        return not self.terms.keys() & {"release", "wait", "changeover", "closed", "load"}

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem."""
        return not self.terms and self.objectives == PAPER_OBJECTIVES

    @cached_property
    def scale(self) -> int:
        """Ticks to a unit of time: the least factor that makes every time a whole number."""
        return _common_denominator(self.all_times())

    def all_times(self) -> Iterator[Time]:
        periods, rows = chain.from_iterable(self.closed), chain.from_iterable(self._matrices)
        return chain(
            _values(self.operations),
            self.release,
            self.load,
            filter(None, self.due),
            *self.wait,
            *periods,
            *rows,
        )

    @cached_property
    def scales(self) -> dict[str, int]:
        """The factor that makes each objective a whole number, and the one that does so for the weights."""
        weight = _common_denominator(self.weight)
        cost = _common_denominator(_values(chain.from_iterable(self.cost or ())))
        times = dict.fromkeys((*PAPER_OBJECTIVES, "changeover"), self.scale)
        return times | {
            "tardiness": self.scale * weight,
            "flow_time": self.scale * weight,
            "cost": cost,
            "weight": weight,
        }

    @cached_property
    def ticks(self) -> tuple[tuple[tuple[int, int], ...], ...]:
        """`operations`, with times in ticks."""
        return tuple(
            tuple((k, int(time * self.scale)) for k, time in options) for options in self.operations
        )

    @cached_property
    def in_ticks(self) -> "Instance":
        """The same shop in whole numbers."""
        if set(self.scales.values()) == {1}:
            return self
        return self.rescaled(
            lambda t: t * self.scale,
            lambda w: w * self.scales["weight"],
            lambda c: c * self.scales["cost"],
        )

    def rescaled(self, time: Scaling, weight: Scaling, cost: Scaling) -> "Instance":
        """With these functions, which must keep the order of numbers, applied to every time, weight and cost."""
        matrices = {
            id(matrix): tuple(tuple(map(time, row)) for row in matrix) for matrix in self._matrices
        }
        return replace(
            self,
            jobs=_mapped(self.jobs, time),
            release=tuple(map(time, self.release)),
            due=tuple(None if date is None else time(date) for date in self.due),
            load=tuple(map(time, self.load)),
            weight=tuple(map(weight, self.weight)),
            wait=tuple(tuple(map(time, waits)) for waits in self.wait),
            changeover=tuple(matrices.get(id(matrix)) for matrix in self.changeover),
            closed=tuple(
                tuple((time(a), time(b)) for a, b in closed if time(a) < time(b))
                for closed in self.closed
            ),
            cost=self.cost and _mapped(self.cost, cost),
        )

    @cached_property
    def horizon(self) -> int:
        """In ticks, a bound on the makespan and the workloads of any schedule without needless idle time."""
        all_open = max([*self.release, *(closed[-1][1] for closed in self.closed if closed)])
        changeovers = len(self.operations) * max(
            (max(map(max, matrix)) for matrix in self._matrices), default=0
        )
        work = sum(max(time for _, time in options) for options in self.ticks)
        return work + int(
            (all_open + changeovers + sum(self.wait_after) + sum(self.load)) * self.scale
        )

    def upper_bound(self, objective: str) -> int:
        """Of an objective in such a schedule, times its scale."""
        if objective == "cost":
            return int(sum(max(costs.values()) for costs in self.costs) * self.scales["cost"])
        if objective not in ("tardiness", "flow_time"):
            return self.horizon
        earliest = min([0, *filter(None, self.due)])
        return int(
            (self.horizon - earliest * self.scale) * sum(self.weight) * self.scales["weight"]
        )

    @cached_property
    def digest(self) -> str:
        """A hash of the jobs, times and terms. Names, objectives and a plain shop's idle machines do not count."""
        contents = [
            [len(job) for job in self.jobs],
            self.scale,
            self.ticks,
            *([self.terms] if self.terms else []),
        ]
        return hashlib.sha256(json.dumps(contents, default=str).encode()).hexdigest()[:16]

    def to_json(self) -> str:
        """Everything, in the form that `from_json` reads. A number that is not whole is a fraction such as "3/2".

        Terms, objectives and the start at their defaults are left out, as run ids are hashes of this text.
        """
        fields = {
            key: getattr(self, key) for key in self.__dataclass_fields__ if key not in _OPTIONAL
        }
        objectives = {} if self.objectives == PAPER_OBJECTIVES else {"objectives": self.objectives}
        return json.dumps(
            fields | self.terms | objectives | (self.clock._asdict() if self.clock else {}),
            default=str,
        )

    @classmethod
    def from_json(cls, text: str) -> "Instance":
        fields = json.loads(text)
        return cls(
            **fields
            | {key: _with_fractions(fields[key]) for key in fields.keys() & {"jobs", *TERMS}}
        )

    def __repr__(self) -> str:
        sizes = (
            f"{len(self.jobs)} jobs, {self.machines} machines, {len(self.operations)} operations"
        )
        return f"Instance({self.name!r}, {sizes})"

    @cached_property
    def _matrices(self) -> list[Matrix]:
        """Machines may share one."""
        return list({id(matrix): matrix for matrix in self.changeover if matrix}.values())

    def _check_zero_times(self) -> None:
        instant: dict[int, int] = {}
        for options, family in (
            zip(self.operations, self.family_of, strict=True) if self._matrices else ()
        ):
            for machine, time in options:
                if (
                    time == 0
                    and self.changeover[machine]
                    and instant.setdefault(machine, family) != family
                ):
                    raise InstanceError(
                        f"families {instant[machine]} and {family} both take no time for an operation on machine "
                        f"{self.machine_names[machine]}, so a schedule could not show the order of their changeovers"
                    )

    def _check_digits(self) -> None:
        latest = int(max((max(date, -date) for date in self.due if date), default=0) * self.scale)
        sizes = [(self.upper_bound(name), self.scales[name]) for name in self.objectives]
        sizes.append((int(max(self.weight) * self.scales["weight"]), 1))
        # Decimals need a few spare bits to come back from a float64 exactly.
        for size, scale in [(max(self.horizon, latest), self.scale), *sizes]:
            if size > (MAX_TICKS if scale == 1 else MAX_TICKS // 16):
                what = (
                    "times, weights or costs" if self.terms.keys() & {"weight", "cost"} else "times"
                )
                raise InstanceError(
                    f"the {what} are too large or too finely divided to add up exactly in 15 digits; "
                    "round them or use another unit"
                )


def _values(operations: Iterable[Options]) -> Iterator[Time]:
    return (value for options in operations for _, value in options)


def _common_denominator(numbers: Iterable[Time]) -> int:
    return math.lcm(*{number.denominator for number in numbers})


def _mapped(
    jobs: tuple[tuple[Options, ...], ...], change: Scaling
) -> tuple[tuple[Options, ...], ...]:
    return tuple(
        tuple(tuple((k, change(value)) for k, value in options) for options in job) for job in jobs
    )


def _with_fractions(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_with_fractions, value))
    return Fraction(value) if isinstance(value, str) else value
