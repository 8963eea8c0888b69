"""Builds a shop by name."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from .clock import checked_clock, checked_unit, in_unit
from .families import Families
from .given import as_list, as_time, is_index, is_list, one_for_each
from .grids import Closures
from .instance import Instance
from .limits import InstanceError, InstanceWarning
from .needs import NO_NEEDS, Need, Needs
from .previous import Place
from .register import Register
from .shop import ShopValues
from .times import Time
from .values import Job, Machine, Operation, Option, Resource, setup_share

Moment = float | Time | datetime
Length = float | Time | timedelta
_ByWay = dict[tuple[int, Needs], Any]  # by a machine and the needs that it has of its own


class Model:
    """Builds a shop from machines, resources, jobs and operations that are added one by one.

    Wherever one of the first three is asked for, its name serves too. Times are numbers in any one
    unit. In a model with a `start` they may also be datetimes, and with a `unit` timedeltas.

    Args:
        name: What the shop is called in tables and file names.
        start: The date of time 0. With it, plans show dates.
        unit: Of time: seconds, minutes, hours or days. With a start, the default is minutes.
        pausing: Whether an operation may pause for a closure. If not, it must fit between two.
        objectives: One, two or three of makespan, total_workload, max_workload, tardiness,
            late_jobs, flow_time, changeover, cost and moved. By default the first three.
        family_names: What the plan calls the families, if those are given as numbers.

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
        family_names: Iterable[str] = (),
    ) -> None:
        self._name = name
        self._clock = None if start is None else checked_clock(start, unit)
        self._unit = self._clock.unit if self._clock else checked_unit(unit)
        self._pausing = pausing
        self._objectives = objectives
        self._machines = Register("machine")
        self._jobs = Register("job")
        self._resources = Register("resource")
        self._routes: list[list[Operation]] = []
        self._steps: dict[int, tuple[int, int]] = {}  # each operation's job and step, by its id
        self._after: dict[int, list[Any]] = {}  # likewise; it may name what is added later
        self._checked_needs: dict[tuple[Need, ...], Needs] = {}  # so that options share them
        self._families = Families()
        self._family_names = tuple(map(str, as_list(family_names, "family_names")))

    def add_machine(
        self,
        name: str,
        *,
        closed: Iterable[Any] = (),
        set_up_for: str | Job | int | None = None,
        changeover: Iterable[Any] | None = None,
        load: Length = 0,
        unlimited: bool = False,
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
            unlimited: Whether it runs any number of operations at once, as a subcontractor does.

        Returns:
            The machine, to be used in `add_operation`.
        """
        with _about(f"machine {name}"):
            terms: dict[str, Any] = {
                "changeover": changeover,
                "set_up_for": self._families.number(set_up_for),
                "closed": self._closures(closed),
                "load": self._length(load),
                "unlimited": unlimited,
            }
            machine = Machine(str(name), **terms)
        self._machines.add(machine)
        self._families.add(set_up_for)
        return machine

    def add_resource(
        self, name: str, *, closed: Iterable[Any] = (), is_tool: bool = False
    ) -> Resource:
        """Add a worker or a tool, which serves one operation at a time.

        Args:
            name: What it is called. No two resources may share a name.
            closed: The periods `(from, to)` in which it is away, in the order of time.
            is_tool: Whether it is a tool, for which the plan has no work list.

        Returns:
            The resource, to be used in the `needs` of `add_operation`.
        """
        with _about(f"resource {name}"):
            resource = Resource(str(name), self._closures(closed), bool(is_tool))
        self._resources.add(resource)
        return resource

    def add_job(
        self,
        name: str,
        *,
        release: Moment = 0,
        due: Moment | None = None,
        weight: float | Time = 1,
        product: str | None = None,
        quantity: float | Time | None = None,
        description: str | None = None,
        customer: str | None = None,
        note: str | None = None,
    ) -> Job:
        """Add a job.

        Args:
            name: What it is called. No two jobs may share a name.
            release: The time before which it cannot start.
            due: The time after which it is late.
            weight: What a unit of its lateness or flow time counts for.
            product: What it makes, to be shown in the plan.
            quantity: How many pieces it makes, to be shown in the plan. It multiplies no time.
            description: What the order or its product is, to be shown in the plan.
            customer: Whom it is for, to be shown in the plan.
            note: A remark, to be shown in the plan.

        Returns:
            The job, to be used in `add_operation`.
        """
        with _about(f"job {name}"):
            terms: dict[str, Any] = {
                "release": self._moment_from_start(release),
                "due": self._moment(due),
                "weight": weight,
                "product": _text(product),
                "quantity": None if quantity is None else as_time(quantity, "quantity", "number"),
                "description": _text(description),
                "customer": _text(customer),
                "note": _text(note),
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
        needs: Iterable[Any] = (),
        after: Iterable[Any] = (),
        not_before: Moment = 0,
        previous: tuple[Machine | str, Moment] | None = None,
        setup: Length | Mapping[Any, Length] = 0,
        description: str | None = None,
        note: str | None = None,
    ) -> Operation:
        """Add an operation, which runs after those that its job has so far.

        Args:
            job: The job that it belongs to.
            times: How long it takes on each machine that can run it. Where that depends on the
                worker, or only some machines need one, a key is a machine with its own needs, as
                in `{(mill, senior): 4, (mill, junior): 6, robot: 9}`.
            name: What the step is called. By default 1, 2 and so on within the job.
            wait: The time that must pass after it, before any operation that follows it.
            family: What decides its changeovers, such as a colour. By default its job.
            cost: What it costs on each of those machines. A machine that is left out costs 0.
            needs: The workers and tools that it holds on every machine, at most three. Each entry
                is a resource, a list of which any one will do, or a `Need`.
            after: What must end before it starts, besides its job's previous operation. Each entry
                is an operation, a whole job, or a pair of a job and a step that counts from 0.
            not_before: The time before which it cannot start.
            previous: Its machine and start in an earlier plan, for the objective `moved`.
            setup: How much of its time is set-up, on all machines or with keys as in `times`. It
                adds no time, but tells what is left once some of the pieces are done.
            description: What is done, to be shown in the plan.
            note: A remark, to be shown in the plan.

        Returns:
            The operation.
        """
        number = self._jobs.number(job)
        route = self._routes[number]
        name = str(len(route) + 1 if name is None else name)
        with _about(f"operation {name} of {self._jobs.values[number].name}"):
            terms: dict[str, Any] = {
                "wait": self._length(wait),
                "family": self._families.number(family),
                "not_before": self._moment_from_start(not_before),
                "previous": None if previous is None else self._place(previous),
                "description": _text(description),
                "note": _text(note),
            }
            listed = [needs] if isinstance(needs, Need) else as_list(needs, "needs")
            options = self._options(times, cost, setup, listed)
            operation = Operation(number, name, options, **terms)
            self._after[id(operation)] = as_list(after, "after")
        self._steps[id(operation)] = number, len(route)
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
        operations = [self._linked(operation) for route in self._routes for operation in route]
        numbered = self._families.applied(self._machines.values, self._jobs.values, operations)
        shop = ShopValues(
            numbered.machines,
            tuple(self._jobs.values),
            numbered.operations,
            self._pausing,
            self._clock.start if self._clock else None,
            self._unit,
            tuple(self._resources.values),
            numbered.names or self._family_names,
        )
        for doubt in numbered.doubts:
            warnings.warn(doubt, InstanceWarning, stacklevel=2)
        return Instance.of(shop, self._name, self._objectives)

    def _linked(self, operation: Operation) -> Operation:
        if not self._after[id(operation)]:
            return operation
        with _about(f"operation {operation.name} of {self._jobs.values[operation.job].name}"):
            return replace(operation, after=tuple(map(self._step, self._after[id(operation)])))

    def _place(self, given: Any) -> tuple[int | None, Any]:
        if isinstance(given, Place):  # as a reader has it, with the machine's number
            return given
        machine, start = one_for_each("of machine and start", 2, given, "previous")
        return self._machines.number(machine), self._moment(start)

    def _step(self, given: Any) -> Any:
        """The job and the step that an entry of `after` stands for."""
        if isinstance(given, Operation):
            if id(given) not in self._steps:
                raise InstanceError("after has an operation that this model did not give")
            return self._steps[id(given)]
        if is_list(given):
            job, step = one_for_each("of job and step", 2, given, "a pair in after")
            return job if is_index(job) else self._jobs.number(job), step
        job = self._jobs.number(given)
        return job, max(0, len(self._routes[job]) - 1)

    def _options(self, times: Any, cost: Any, setup: Any, needs: list[Any]) -> tuple[Option, ...]:
        lengths = self._by_way(times, "times")
        costs = {} if cost is None else self._for_ways(lengths, cost, "cost")
        if isinstance(setup, Mapping):
            setups = self._for_ways(lengths, setup, "setup")
        else:
            setups = dict.fromkeys(lengths, setup)
        common = self._needs(needs)
        options = []
        for machine, own in sorted(lengths, key=lambda way: way[0]):
            time = self._length(lengths[machine, own])
            share = _setup_share(self._length(setups[machine, own]), time)
            both = Needs([*own, *common]) if own and common else own or common
            options.append(Option(machine, time, costs.get((machine, own)), both, share))
        return tuple(options)

    def _for_ways(self, ways: _ByWay, given: Any, what: str) -> _ByWay:
        """What is given for each of these ways, or else for its machine, or else None."""
        values = self._by_way(given, what)
        for machine, own in values:
            if (machine, own) not in ways and (own or machine not in dict(ways.keys())):
                other = self._machines.values[machine].name
                raise InstanceError(f"{what} names the machine {other}, which cannot run it")
        return {way: values.get(way, values.get((way[0], NO_NEEDS))) for way in ways}

    def _by_way(self, given: Any, what: str) -> _ByWay:
        """What is given for each machine, or for each machine with needs of its own."""
        if not isinstance(given, Mapping):
            raise InstanceError(f"{what} must be a dict such as {{saw: 4}}, not {given!r:.40}")
        by_way = {}
        for key, value in given.items():
            machine, *needs = key if isinstance(key, tuple) and key else [key]
            by_way[self._machines.number(machine), self._needs(needs)] = value
        if len(by_way) < len(given):
            raise InstanceError(f"{what} lists a machine twice")
        return by_way

    def _needs(self, given: list[Any]) -> Needs:
        if not given:
            return NO_NEEDS
        needs = tuple(map(self._need, given))
        if needs not in self._checked_needs:
            self._checked_needs[needs] = Needs(needs)
        return self._checked_needs[needs]

    def _need(self, given: Any) -> Need:
        any_of, time = given if isinstance(given, Need) else (given, None)
        resources = any_of if is_list(any_of) else [any_of]
        time = None if time is None else as_time(self._length(time), "a need")
        return Need(tuple(map(self._resources.number, resources)), time)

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


def _text(given: Any) -> str | None:
    return None if given is None else str(given)


def _setup_share(setup: Any, time: Any) -> Time:
    if setup is None or setup == 0:
        return 0
    setup = as_time(setup, "setup")
    time = as_time(time, "time")
    if setup > time:
        raise InstanceError("setup is a part of the time, and so cannot be longer than that")
    return setup_share(setup, time)


@contextmanager
def _about(place: str) -> Iterator[None]:
    try:
        yield
    except InstanceError as error:
        raise InstanceError(f"{place}: {error}") from None
