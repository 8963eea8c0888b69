"""Builds a shop by name."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from difflib import get_close_matches
from typing import Any

from .clock import checked_clock, checked_unit, in_unit
from .families import Families
from .given import as_list, as_time, one_for_each
from .grids import Closures
from .instance import Instance
from .limits import InstanceError, InstanceWarning
from .shop import ShopValues
from .times import Time
from .values import Job, Machine, Operation, Option

Moment = float | Time | datetime
Length = float | Time | timedelta


class Model:
    """Builds a shop from machines, jobs and operations that are added one by one.

    Wherever a machine or a job is asked for, its name serves too. Times are numbers in any one
    unit. In a model with a `start` they may also be datetimes, and with a `unit` timedeltas.

    Args:
        name: What the shop is called in tables and file names.
        start: The date of time 0. With it, plans show dates.
        unit: Of time: seconds, minutes, hours or days. With a start, the default is minutes.
        pausing: Whether an operation may pause for a closure. If not, it must fit between two.
        objectives: One, two or three of makespan, total_workload, max_workload, tardiness,
            flow_time, changeover and cost. By default the first three.

    Raises:
        InstanceError: From any method, if an argument is wrong. The message names its place.

    Examples:
        >>> model = Model()
        >>> saw, mill = model.add_machine("Saw"), model.add_machine("Mill")
        >>> door = model.add_job("Door", due=9)
        >>> cut = model.add_operation(door, {saw: 4, mill: 6})
        >>> model.build()
        Instance('shop', 1 jobs, 2 machines, 1 operations)
    """

    def __init__(
        self,
        name: str = "shop",
        *,
        start: datetime | str | None = None,
        unit: str | None = None,
        pausing: bool = True,
        objectives: Iterable[str] | None = None,
    ) -> None:
        self._name = name
        self._clock = None if start is None else checked_clock(start, unit)
        self._unit = self._clock.unit if self._clock else checked_unit(unit)
        self._pausing = pausing
        self._objectives = objectives
        self._machines = _Register("machine")
        self._jobs = _Register("job")
        self._routes: list[list[Operation]] = []
        self._families = Families()

    def add_machine(
        self,
        name: str,
        *,
        closed: Iterable[Any] = (),
        set_up_for: str | Job | int | None = None,
        changeover: Iterable[Any] | None = None,
        load: Length = 0,
    ) -> Machine:
        """Add a machine.

        Args:
            name: What it is called. No two machines may share a name.
            closed: The periods `(from, to)` in which it does not work, in the order of time.
            set_up_for: The family that it is set up for at time 0. Without one, its first
                operation needs no changeover.
            changeover: A whole matrix of times `[from][to]`, for families that are numbers from 0.
                For families with names, use `add_changeover`.
            load: Work that it has done already, which counts in the workloads.

        Returns:
            The machine, to be used in `add_operation`.
        """
        with _about(f"machine {name}"):
            terms: dict[str, Any] = {
                "changeover": changeover,
                "set_up_for": self._families.number(set_up_for),
                "closed": self._closures(closed),
                "load": self._length(load),
            }
            machine = Machine(str(name), **terms)
        self._machines.add(machine)
        self._families.add(set_up_for)
        return machine

    def add_job(
        self,
        name: str,
        *,
        release: Moment = 0,
        due: Moment | None = None,
        weight: float | Time = 1,
        product: str | None = None,
        quantity: float | Time | None = None,
    ) -> Job:
        """Add a job.

        Args:
            name: What it is called. No two jobs may share a name.
            release: The time before which it cannot start.
            due: The time after which it is late.
            weight: What a unit of its lateness or flow time counts for.
            product: What it makes, to be shown in the plan.
            quantity: How many pieces it makes, to be shown in the plan. It multiplies no time.

        Returns:
            The job, to be used in `add_operation`.
        """
        with _about(f"job {name}"):
            terms: dict[str, Any] = {
                "release": self._moment_from_start(release),
                "due": self._moment(due),
                "weight": weight,
                "product": None if product is None else str(product),
                "quantity": None if quantity is None else as_time(quantity, "quantity", "number"),
            }
            job = Job(str(name), **terms)
        self._jobs.add(job)
        self._routes.append([])
        return job

    def add_operation(
        self,
        job: Job | str,
        times: Mapping[Any, Length],
        *,
        name: str | None = None,
        wait: Length = 0,
        family: str | Job | int | None = None,
        cost: Mapping[Any, float | Time] | None = None,
    ) -> Operation:
        """Add an operation, which runs after those that its job has so far.

        Args:
            job: The job that it belongs to.
            times: How long it takes on each machine that can run it.
            name: What the step is called. By default 1, 2 and so on within the job.
            wait: The time that must pass after it, before the job's next operation.
            family: What decides its changeovers, such as a colour. By default its job.
            cost: What it costs on each of those machines. A machine that is left out costs 0.

        Returns:
            The operation.
        """
        number = self._jobs.number(job)
        route = self._routes[number]
        name = str(len(route) + 1 if name is None else name)
        with _about(f"operation {name} of {self._jobs.values[number].name}"):
            options = self._options(times, cost)
            operation = Operation(
                number, name, options, self._length(wait), self._families.number(family)
            )
        route.append(operation)
        self._families.add(family)
        return operation

    def add_changeover(
        self,
        before: str | Job,
        after: str | Job,
        time: Length,
        machine: Machine | str | None = None,
    ) -> None:
        """Add the open time that a machine needs between two families, in this direction only.

        A pair of families that is not added needs no changeover.

        Args:
            before: The family of the earlier operation: a name, or a job.
            after: The family of the later one.
            time: How long the changeover takes.
            machine: Where it is needed. By default on every machine that has no time of its own
                for this pair.
        """
        number = None if machine is None else self._machines.number(machine)
        self._families.add_changeover(before, after, self._length(time), number)

    def build(self) -> Instance:
        """Return the shop as it stands, for `solve`. More can be added and built again.

        Warns:
            InstanceWarning: Of a family that has no effect, as it may be misspelt.
        """
        operations = [operation for route in self._routes for operation in route]
        numbered = self._families.applied(self._machines.values, self._jobs.values, operations)
        shop = ShopValues(
            numbered.machines,
            tuple(self._jobs.values),
            numbered.operations,
            self._pausing,
            self._clock.start if self._clock else None,
            self._unit,
        )
        for doubt in numbered.doubts:
            warnings.warn(doubt, InstanceWarning, stacklevel=2)
        return Instance.of(shop, self._name, self._objectives)

    def _options(self, times: Any, cost: Any) -> tuple[Option, ...]:
        lengths = self._by_machine(times, "times")
        costs = {} if cost is None else self._by_machine(cost, "cost")
        if others := costs.keys() - lengths.keys():
            other = self._machines.values[min(others)].name
            raise InstanceError(f"cost names the machine {other}, which cannot run it")
        return tuple(
            Option(machine, self._length(lengths[machine]), costs.get(machine))
            for machine in sorted(lengths)
        )

    def _by_machine(self, given: Any, what: str) -> dict[int, Any]:
        if not isinstance(given, Mapping):
            raise InstanceError(f"{what} must be a dict such as {{saw: 4}}, not {given!r:.40}")
        by_number = {self._machines.number(machine): value for machine, value in given.items()}
        if len(by_number) < len(given):
            raise InstanceError(f"{what} lists a machine twice")
        return by_number

    def _length(self, given: Any) -> Any:
        if not isinstance(given, timedelta):
            return given
        if self._unit is None:
            raise InstanceError('a timedelta needs a unit, as in Model(unit="minutes")')
        return in_unit(given, self._unit)

    def _moment(self, given: Any) -> Any:
        if not isinstance(given, date):
            return given
        if self._clock is None:
            raise InstanceError('a date needs a start, as in Model(start="2027-01-04 06:00")')
        if not isinstance(given, datetime):
            raise InstanceError(f"{given} may mean that day's start or its end; give a datetime")
        return self._clock.time(given.replace(tzinfo=None))

    def _moment_from_start(self, given: Any) -> Any:
        """A date before the start counts as the start."""
        moment = self._moment(given)
        return max(0, moment) if isinstance(given, date) else moment

    def _closures(self, given: Any) -> Any:
        if given is None or isinstance(given, Closures):
            return given
        periods = []
        for at, period in enumerate(as_list(given, "closed")):
            since, until = one_for_each("of from and to", 2, period, f"period {at} of closed")
            is_over = isinstance(until, date) and self._moment(until) <= 0
            if not is_over:
                periods.append((self._moment_from_start(since), self._moment(until)))
        return periods


class _Register:
    """A model's machines or its jobs, which are known by their names."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._numbers: dict[str, int] = {}
        self.values: list[Any] = []

    def add(self, value: Machine | Job) -> None:
        if value.name in self._numbers:
            raise InstanceError(f"the model has a {self._kind} {value.name!r} already")
        self._numbers[value.name] = len(self.values)
        self.values.append(value)

    def number(self, given: Any) -> int:
        name = str(given.name if isinstance(given, Machine | Job) else given)
        if name not in self._numbers:
            close = get_close_matches(name, self._numbers, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"add it with add_{self._kind}"
            raise InstanceError(f"the model has no {self._kind} {name!r}; {hint}")
        number = self._numbers[name]
        if isinstance(given, Machine | Job) and given is not self.values[number]:
            raise InstanceError(f"{name!r} is not the {self._kind} that this model gave")
        return number


@contextmanager
def _about(place: str) -> Iterator[None]:
    try:
        yield
    except InstanceError as error:
        raise InstanceError(f"{place}: {error}") from None
