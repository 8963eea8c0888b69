"""What a reader has found, before a `Model` builds it."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from statistics import median_low
from typing import Any, NamedTuple

from dipso_core.formats.options import option_hint
from dipso_core.formats.progress.rows import ReportedWork
from dipso_core.formats.source import Source
from dipso_core.model.builder import Model
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError, check_size
from dipso_core.model.needs import NO_NEEDS, Need, Needs
from dipso_core.model.shorthand import Lists
from dipso_core.model.times import Time
from dipso_core.model.values import Downtime

Way = Any  # to run an operation: a machine's number, or a pair of that and its `Needs`


class Step(NamedTuple):
    """An operation, with the line on which it begins, and its times and costs for each way.

    `setups` has the part of each time that is set-up, and `texts` its description and note.
    """

    name: str
    line: int | None
    times: dict[Way, Time]
    costs: dict[Way, Time] | None = None
    setups: dict[Way, Time] | None = None
    texts: dict[str, str] | None = None


@dataclass
class Draft:
    """A shop as a reader has found it.

    Attributes:
        machine_names: The name of each machine.
        jobs: The operations of each job, by the job's name.
        terms: Further keywords of Instance.
        name: The shop's name, where it is not the file's.
        unit: The unit of its times.
        details: What the plan shows of each job, such as its product, as keywords of `add_job`.
        downtime: The rows of a sheet of closures, by machine and then by resource.
        shifts_end: The time after which machines or workers with shifts count as always there.
        resource_names: The name of each worker and tool.
        tools: The numbers of those resources that are tools.
        family_names: The name of each family.
        progress: What a sheet of progress says.
    """

    machine_names: list[str]
    jobs: dict[str, list[Step]] = field(default_factory=dict)
    terms: dict[str, Any] = field(default_factory=dict)
    name: str | None = None
    unit: str | None = None
    details: list[dict[str, Any]] | None = None
    downtime: Sequence[tuple[Downtime, ...]] = ()
    shifts_end: Time | None = None
    resource_names: list[str] = field(default_factory=list)
    tools: Collection[int] = ()
    family_names: Sequence[str] = ()
    progress: ReportedWork | None = None

    def drop_placeholders(self, source: Source) -> None:
        """Remove the times that stand for "cannot run", or warn of one that seems to."""
        placeholder = source.options.placeholder
        for job, steps in self.jobs.items():
            for step in steps:
                unable = [machine for machine, time in step.times.items() if time == placeholder]
                for machine in unable:
                    del step.times[machine]
                if not step.times:
                    raise no_machine_error(source, step.line, step.name, job)
        warn_of_placeholder(source, [list(step.times.values()) for step in self._steps()])

    def finish(self, source: Source, objectives: Iterable[str] | None = None) -> Instance:
        """Build the instance, with these objectives in place of the file's."""
        with _located(source, None):
            model = self._empty_model(source, objectives)
            lengths = [len(steps) for steps in self.jobs.values()]
            lists = Lists(
                self.terms, self.machine_names, list(self.jobs), lengths, self.resource_names
            )
            for name, terms in zip(self.machine_names, lists.by_machine(), strict=True):
                model.add_machine(name, **terms)
            for number, terms in enumerate(lists.by_resource()):
                is_tool = number in self.tools
                model.add_resource(self.resource_names[number], is_tool=is_tool, **terms)
            details = self.details or [{}] * len(self.jobs)
            for name, shown, terms in zip(self.jobs, details, lists.by_job(), strict=True):
                model.add_job(name, **shown, **terms)
            operation_terms = lists.by_operation()
        self._add_operations(model, source, operation_terms)
        with _located(source, None):
            return self._with_downtime(model.build())

    def _with_downtime(self, shop: Instance) -> Instance:
        if not any(self.downtime):
            return shop
        downtime = iter(self.downtime)
        machines = tuple(replace(one, downtime=next(downtime)) for one in shop.values.machines)
        resources = tuple(replace(one, downtime=next(downtime)) for one in shop.values.resources)
        values = replace(shop.values, machines=machines, resources=resources)
        return Instance.of(values, shop.name, shop.objectives)

    def _empty_model(self, source: Source, objectives: Iterable[str] | None) -> Model:
        name = self.name or _name_of(source)
        return Model(
            name.encode(errors="replace").decode(),  # a file's name may hold bytes that are no text
            start=self.terms.get("start"),
            unit=self.terms.get("unit") or self.unit or source.options.unit,
            pausing=self.terms.get("pausing", True),
            objectives=self.terms.get("objectives") if objectives is None else objectives,
            family_names=self.family_names,
        )

    def _add_operations(self, model: Model, source: Source, terms: list[dict[str, Any]]) -> None:
        steps = [(job, step) for job, steps in self.jobs.items() for step in steps]
        has_costs = any(step.costs for _, step in steps)
        for (job, step), own_terms in zip(steps, terms, strict=True):
            times = self._by_name(step.times)
            cost = self._by_name(_cost_on_each_machine(step)) if has_costs else None
            setup = self._by_name(step.setups) if step.setups else 0
            keywords: dict[str, Any] = own_terms | (step.texts or {})
            with _located(source, step.line):
                model.add_operation(job, times, name=step.name, cost=cost, setup=setup, **keywords)

    def _by_name(self, by_way: dict[Way, Time]) -> dict[Any, Time]:
        return {self._named(way): value for way, value in by_way.items()}

    def _named(self, way: Way) -> Any:
        if not isinstance(way, tuple):
            return self.machine_names[way]
        machine, needs = way
        return self.machine_names[machine], *self._named_needs(needs)

    def _named_needs(self, needs: Needs) -> Iterator[Need]:
        for any_of, time in needs:
            yield Need(tuple(self.resource_names[resource] for resource in any_of), time)

    def _steps(self) -> list[Step]:
        return [step for steps in self.jobs.values() for step in steps]


@contextmanager
def _located(source: Source, line: int | None) -> Iterator[None]:
    """Put the file, and the line if there is one, before an error of the model's."""
    try:
        yield
    except InstanceError as error:
        raise source.error_in(line, str(error)) from None


def _cost_on_each_machine(step: Step) -> dict[Way, Time]:
    costs = step.costs or {}
    return {machine: costs.get(machine, 0) for machine in step.times}


def _name_of(source: Source) -> str:
    return source.path.resolve().name if source.path.is_dir() else source.path.stem


def machine_and_needs(way: Way) -> tuple[int, Needs]:
    return way if isinstance(way, tuple) else (way, NO_NEEDS)


def numbered_machines(count: int, first: int) -> list[str]:
    """Name the machines of a file that only numbers them, as the file counts."""
    return [f"M{number}" for number in range(first, first + count)]


def numbered_jobs(jobs: Iterable[list[Step]]) -> dict[str, list[Step]]:
    """Name jobs J1, J2 and so on, and the operations of each 1, 2 and so on."""
    return {
        f"J{j}": [Step(str(i), step.line, step.times, step.costs) for i, step in enumerate(job, 1)]
        for j, job in enumerate(jobs, 1)
    }


def no_machine_error(source: Source, line: int | None, operation: str, job: str) -> InstanceError:
    return source.error_in(line, f"operation {operation} of {job} has no machine")


def warn_of_placeholder(source: Source, operations: Sequence[Sequence[Time]]) -> None:
    """Warn if the longest of these operations' times seems to stand for "cannot run"."""
    if source.options.cannot_run is not None or not operations:
        return
    counts = Counter(time for times in operations for time in times)
    longest = max(counts)
    if _is_outsized(longest, operations) or _stands_apart(longest, counts, operations):
        hint = option_hint("cannot_run", longest)
        source.warn(None, f'{longest} looks like a placeholder for "cannot run". If so, set {hint}')


def _is_outsized(longest: Time, operations: Sequence[Sequence[Time]]) -> bool:
    """Tell whether it is a number such as 999 or 1000, far beyond the usual times."""
    if longest < 999 or not re.fullmatch("9+|10+", str(longest)):
        return False
    return longest > 20 * median_low(map(min, operations))


def _stands_apart(
    longest: Time, counts: Counter[Time], operations: Sequence[Sequence[Time]]
) -> bool:
    """Tell whether it is a round number that comes again and again, far beyond all others."""
    is_round = re.fullmatch("9+|[1-9]0+", str(longest))
    second_longest = max(counts.keys() - {longest}, default=0)
    if not is_round or counts[longest] < 2 or longest < max(99, 3 * second_longest):
        return False
    # A placeholder stands beside a real time, on another machine.
    return any(min(times) < longest == max(times) for times in operations)


def check_size_at(source: Source, line: int | None, **counts: Any) -> None:
    """Refuse a shop that is too large, at the line that shows it. The counts are `check_size`'s."""
    with _located(source, line):
        check_size(**counts)
