"""Between a shop's values and the shorthand of `Instance` and JSON, which has a list a term."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from numbers import Integral
from typing import Any

from .clock import checked_clock
from .given import one_for_each
from .limits import InstanceError, check_size
from .routing import Pairs, checked_pairs, checked_routes
from .shop import ShopValues
from .terms import Term, optional_terms_of
from .values import Job, Machine, Operation, Option

Keywords = dict[str, Any]
TERMS = tuple(
    term.name
    for kind in (Job, Operation, Machine, ShopValues, Option)
    for term in optional_terms_of(kind)
)


@dataclass(frozen=True)
class Lists:
    """Checks each term's list, and deals it out as keywords for the values."""

    terms: Mapping[str, Any]
    machine_names: Sequence[str]
    job_names: Sequence[str]
    lengths: Sequence[int]  # of the jobs

    def by_machine(self) -> list[Keywords]:
        return self._by_owner(Machine, "machine", self.machine_names)

    def by_job(self) -> list[Keywords]:
        return self._by_owner(Job, "job", self.job_names)

    def by_operation(self) -> list[Keywords]:
        keywords: list[Keywords] = [{} for _ in range(sum(self.lengths))]
        for term in self._given_terms(Operation):
            _deal(term, self.operation_entries(term.name), keywords)
        return keywords

    def operation_entries(self, name: str) -> list[tuple[Any, str]]:
        """Each operation's entry in a term that has a list for each job, with its place."""
        rows = one_for_each("job", len(self.job_names), self.terms[name], name)
        entries = []
        for number, job in enumerate(self.job_names):
            place = f"{name}[{number}]"
            length = self.lengths[number]
            row = one_for_each("operation", length, rows[number], f"{place} (job {job})")
            for step, entry in enumerate(row):
                entries.append((entry, f"{place}[{step}] (operation {step + 1} of job {job})"))
        return entries

    def _by_owner(self, kind: type, owner: str, names: Sequence[str]) -> list[Keywords]:
        keywords: list[Keywords] = [{} for _ in names]
        for term in self._given_terms(kind):
            entries = one_for_each(owner, len(names), self.terms[term.name], term.name)
            places = [f"{term.name}[{at}] ({owner} {name})" for at, name in enumerate(names)]
            _deal(term, zip(entries, places, strict=True), keywords)
        return keywords

    def _given_terms(self, kind: type) -> list[Term]:
        return [term for term in optional_terms_of(kind) if self.terms.get(term.name) is not None]


def _deal(term: Term, entries: Iterable[tuple[Any, str]], keywords: list[Keywords]) -> None:
    checked: dict[int, Any] = {}  # so that a matrix that machines share stays shared
    for (entry, place), own in zip(entries, keywords, strict=True):
        if entry is None:
            continue
        if id(entry) not in checked:
            checked[id(entry)] = term.check(entry, place)
        own[term.name] = checked[id(entry)]


def shop_of(
    jobs: Any,
    machines: int | None,
    job_names: Sequence[str] | None,
    machine_names: Sequence[str] | None,
    operation_names: Sequence[str] | None,
    start: Any,
    unit: Any,
    terms: Keywords,
) -> ShopValues:
    """The values that the arguments of `Instance` stand for."""
    routes = checked_routes(jobs)
    times = [pairs for route in routes.times for pairs in route]
    lengths = [len(route) for route in routes.times]
    if terms.get("cost") is None:
        terms = terms | {"cost": routes.costs}
    lists = Lists(
        terms,
        _machine_names(machine_names, machines, times),
        _names(job_names, [f"J{job + 1}" for job in range(len(lengths))], "job_names"),
        lengths,
    )
    steps = [str(step + 1) for length in lengths for step in range(length)]
    operations = zip(
        [job for job, length in enumerate(lengths) for _ in range(length)],
        _names(operation_names, steps, "operation_names"),
        _options(times, lists),
        lists.by_operation(),
        strict=True,
    )
    named_machines = zip(lists.machine_names, lists.by_machine(), strict=True)
    named_jobs = zip(lists.job_names, lists.by_job(), strict=True)
    of_the_shop: Keywords = {
        term.name: terms.get(term.name) for term in optional_terms_of(ShopValues)
    }
    if clock := checked_clock(start, unit):
        of_the_shop |= clock._asdict()
    return ShopValues(
        tuple(Machine(name, **own) for name, own in named_machines),
        tuple(Job(name, **own) for name, own in named_jobs),
        tuple(Operation(job, name, options, **own) for job, name, options, own in operations),
        **of_the_shop,
    )


def lists_of(shop: ShopValues) -> Keywords:
    """The attributes of an `Instance` that a shop's values stand for."""
    lists: Keywords = {
        "jobs": _by_job(shop, (_pairs(step, "time") for step in shop.operations)),
        "machines": len(shop.machines),
        "job_names": _each("name", shop.jobs),
        "machine_names": _each("name", shop.machines),
        "operation_names": _each("name", shop.operations),
        "start": shop.start,
        "unit": shop.unit if shop.start else None,
    }
    for term in optional_terms_of(ShopValues):
        lists[term.name] = getattr(shop, term.name)
    for term in optional_terms_of(Machine):
        lists[term.name] = _each(term.name, shop.machines)
    for term in optional_terms_of(Job):
        lists[term.name] = _each(term.name, shop.jobs)
    for term in optional_terms_of(Operation):
        lists[term.name] = _by_job(shop, _each(term.name, shop.operations))
    for term in optional_terms_of(Option):
        pairs = (_pairs(step, term.name) for step in shop.operations)
        lists[term.name] = _by_job(shop, pairs) if term.name in shop.terms else None
    return lists | {"family": _by_job(shop, shop.families)}


def _each(name: str, values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(getattr(value, name) for value in values)


def _pairs(operation: Operation, name: str) -> Pairs:
    return tuple([(option.machine, getattr(option, name) or 0) for option in operation.options])


def _by_job(shop: ShopValues, entries: Iterable[Any]) -> tuple[tuple[Any, ...], ...]:
    groups = groupby(zip(shop.operations, entries, strict=True), lambda pair: pair[0].job)
    return tuple(tuple(entry for _, entry in group) for _, group in groups)


def _machine_names(given: Sequence[str] | None, count: Any, times: list[Pairs]) -> list[str]:
    needed = 1 + max(pairs[-1][0] for pairs in times)
    if count is None:
        count = len(given) if given else needed
    if not isinstance(count, Integral) or int(count) < needed:
        raise InstanceError(
            f"machine {needed - 1} is used, counting from 0, but the shop has {count} machines"
        )
    check_size(machines=int(count), options=sum(map(len, times)))
    return _names(given, [f"M{machine + 1}" for machine in range(count)], "machine_names")


def _names(given: Sequence[str] | None, default: list[str], what: str) -> list[str]:
    names = default if given is None else list(map(str, given))
    if len(names) != len(default):
        raise InstanceError(f"{what} has {len(names)} names, but {len(default)} are needed")
    return names


def _options(times: list[Pairs], lists: Lists) -> list[tuple[Option, ...]]:
    if lists.terms["cost"] is None:
        return [tuple(Option(machine, time) for machine, time in pairs) for pairs in times]
    entries = zip(times, lists.operation_entries("cost"), strict=True)
    return [_with_costs(pairs, costs, place) for pairs, (costs, place) in entries]


def _with_costs(times: Pairs, given: Any, place: str) -> tuple[Option, ...]:
    """A machine whose cost is not listed costs 0."""
    is_empty = given is None or (isinstance(given, Mapping) and not given)
    costs = {} if is_empty else dict(checked_pairs(given, place, "cost"))
    if others := costs.keys() - dict(times).keys():
        raise InstanceError(f"{place} names machine {min(others)}, which cannot run it")
    return tuple(Option(machine, time, costs.get(machine, 0)) for machine, time in times)
