"""Between a shop's values and the shorthand of `Instance` and JSON, which has a list a term."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from numbers import Integral
from typing import Any, NamedTuple

from .clock import checked_clock
from .given import as_cost, as_list, is_index, one_for_each
from .limits import InstanceError, check_size
from .needs import NO_NEEDS, Needs
from .routing import Listed, Pairs, by_option, checked_routes
from .shop import ShopValues
from .terms import Check, Term, optional_terms_of
from .values import Job, Machine, Operation, Option, Resource

Keywords = dict[str, Any]
TERMS = tuple(
    term.key
    for kind in (Job, Operation, Machine, ShopValues, Option, Resource)
    for term in optional_terms_of(kind)
)
# An unused term of operations is otherwise None, so that `replace(shop, jobs=…)` need not know it.
_ALWAYS_LISTED = ("wait", "family")


@dataclass(frozen=True)
class Lists:
    """Checks each term's list, and deals it out as keywords for the values."""

    terms: Mapping[str, Any]
    machine_names: Sequence[str]
    job_names: Sequence[str]
    lengths: Sequence[int]  # of the jobs
    resource_names: Sequence[str] = ()

    def by_machine(self) -> list[Keywords]:
        as_flags = replace(self, terms={**self.terms, "unlimited": self._unlimited_flags()})
        return as_flags._by_owner(Machine, "machine", self.machine_names)

    def by_resource(self) -> list[Keywords]:
        return self._by_owner(Resource, "resource", self.resource_names)

    def by_job(self) -> list[Keywords]:
        return self._by_owner(Job, "job", self.job_names)

    def by_operation(self) -> list[Keywords]:
        keywords: list[Keywords] = [{} for _ in range(sum(self.lengths))]
        for term in self._given_terms(Operation):
            _deal(term, self.operation_entries(term.key), keywords)
        return keywords

    def operation_entries(self, name: str) -> list[tuple[Any, str]]:
        """Each operation's entry in a term that has a list for each job, with its place."""
        rows = one_for_each("job", len(self.job_names), self.terms[name], name)
        entries = []
        for number, job in enumerate(self.job_names):
            place = f"{name}[{number}] (job {job})"
            entries += one_for_each("operation", self.lengths[number], rows[number], place)
        return list(zip(entries, self.operation_places(name), strict=True))

    def operation_places(self, name: str) -> list[str]:
        return [
            f"{name}[{number}][{step}] (operation {step + 1} of job {job})"
            for number, job in enumerate(self.job_names)
            for step in range(self.lengths[number])
        ]

    def _by_owner(self, kind: type, owner: str, names: Sequence[str]) -> list[Keywords]:
        keywords: list[Keywords] = [{} for _ in names]
        for term in self._given_terms(kind):
            entries = one_for_each(owner, len(names), self.terms[term.key], term.key)
            places = [f"{term.key}[{at}] ({owner} {name})" for at, name in enumerate(names)]
            _deal(term, zip(entries, places, strict=True), keywords)
        return keywords

    def _given_terms(self, kind: type) -> list[Term]:
        return [term for term in optional_terms_of(kind) if self.terms.get(term.key) is not None]

    def _unlimited_flags(self) -> list[bool]:
        """Unlike the other terms of machines, this one is given as a list of machines."""
        given = self.terms.get("unlimited")
        listed = [] if given is None else as_list(given, "unlimited")
        machines = range(len(self.machine_names))
        for machine in listed:
            if not is_index(machine) or machine not in machines:
                raise InstanceError(
                    f"unlimited has {machine!r:.40}, but it lists machines, 0 to {machines[-1]}"
                )
        return [machine in listed for machine in machines]


def _deal(term: Term, entries: Iterable[tuple[Any, str]], keywords: list[Keywords]) -> None:
    checked: dict[int, Any] = {}  # so that a matrix that machines share stays shared
    for (entry, place), own in zip(entries, keywords, strict=True):
        if entry is None:
            continue
        if id(entry) not in checked:
            checked[id(entry)] = term.check(entry, place)
        own[term.name] = checked[id(entry)]


class Names(NamedTuple):
    """The names that were given, if any."""

    jobs: Sequence[str] | None
    machines: Sequence[str] | None
    operations: Sequence[str] | None
    resources: Sequence[str] | None


def shop_of(
    jobs: Any,
    machines: int | None,
    resources: int | None,
    names: Names,
    start: Any,
    unit: Any,
    terms: Keywords,
) -> ShopValues:
    """The values that the arguments of `Instance` stand for."""
    routes = checked_routes(jobs)
    listed = [options for route in routes for options in route]
    lengths = [len(route) for route in routes]
    lists = Lists(
        terms,
        _machine_names(names.machines, machines, [options.times for options in listed]),
        _names(names.jobs, [f"J{job + 1}" for job in range(len(lengths))], "job_names"),
        lengths,
    )
    options = _options(listed, lists)
    needed = _resources_needed(options)
    lists = replace(lists, resource_names=resource_names(names.resources, resources, needed))
    steps = [str(step + 1) for length in lengths for step in range(length)]
    operations = zip(
        [job for job, length in enumerate(lengths) for _ in range(length)],
        _names(names.operations, steps, "operation_names"),
        options,
        lists.by_operation(),
        strict=True,
    )
    named_resources = zip(lists.resource_names, lists.by_resource(), strict=True)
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
        tuple(_operation(*parts) for parts in operations),
        resources=tuple(Resource(name, **own) for name, own in named_resources),
        **of_the_shop,
    )


def _operation(job: int, name: str, options: tuple[Option, ...], terms: Keywords) -> Operation:
    try:
        return Operation(job, name, options, **terms)
    except InstanceError as error:
        cause = str(error).removeprefix("it ")
        raise InstanceError(f"operation {name} of job {job + 1} {cause}") from None


def lists_of(shop: ShopValues) -> Keywords:
    """The attributes of an `Instance` that a shop's values stand for."""
    lists: Keywords = {
        "jobs": _by_job(shop, (_pairs(step, "time") for step in shop.operations)),
        "machines": len(shop.machines),
        "job_names": _each("name", shop.jobs),
        "machine_names": _each("name", shop.machines),
        "operation_names": _each("name", shop.operations),
        "resources": len(shop.resources),
        "resource_names": _each("name", shop.resources),
        "start": shop.start,
        "unit": shop.unit if shop.start else None,
    }
    for term in optional_terms_of(ShopValues):
        lists[term.name] = getattr(shop, term.name)
    for term in optional_terms_of(Machine):
        lists[term.name] = _each(term.name, shop.machines)
    for term in optional_terms_of(Resource):
        lists[term.key] = _each(term.name, shop.resources) if term.key in shop.terms else None
    for term in optional_terms_of(Job):
        lists[term.name] = _each(term.name, shop.jobs)
    for term in optional_terms_of(Operation):
        is_shown = term.name in shop.terms or term.name in _ALWAYS_LISTED
        lists[term.name] = _by_job(shop, _each(term.name, shop.operations)) if is_shown else None
    for term in optional_terms_of(Option):
        pairs = (_pairs(step, term.name) for step in shop.operations)
        lists[term.name] = _by_job(shop, pairs) if term.name in shop.terms else None
    unlimited = tuple(number for number, flag in enumerate(lists["unlimited"]) if flag)
    return lists | {"family": _by_job(shop, shop.families), "unlimited": unlimited}


def _each(name: str, values: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(getattr(value, name) for value in values)


def _pairs(operation: Operation, name: str) -> Pairs:
    """A cost that is not given is 0."""
    pairs = [(option.machine, getattr(option, name)) for option in operation.options]
    return tuple([(machine, 0 if value is None else value) for machine, value in pairs])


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


def resource_names(given: Any, count: Any, needed: int = 0) -> list[str]:
    """By default there are as many resources as are named or needed."""
    given = None if given is None else as_list(given, "resource_names")
    if count is None:
        count = len(given) if given else needed
    if not is_index(count):
        raise InstanceError(f"resources must be their number, such as 3, not {count!r:.40}")
    check_size(resources=count)
    return _names(given, [f"R{resource + 1}" for resource in range(count)], "resource_names")


def _resources_needed(options: list[tuple[Option, ...]]) -> int:
    needs = (need for step in options for option in step for need in option.needs)
    return 1 + max((need.any_of[-1] for need in needs), default=-1)


def _names(given: Sequence[str] | None, default: list[str], what: str) -> list[str]:
    names = default if given is None else list(map(str, given))
    if len(names) != len(default):
        raise InstanceError(f"{what} has {len(names)} names, but {len(default)} are needed")
    return names


def _options(listed: list[Listed], lists: Lists) -> list[tuple[Option, ...]]:
    costs = _of_options("cost", as_cost, 0, listed, lists)
    needs = _of_options("needs", Needs, NO_NEEDS, listed, lists)
    operations = []
    for options, own_costs, own_needs in zip(listed, costs, needs, strict=True):
        entries = zip(options.times, own_costs, own_needs, strict=True)
        operations.append(tuple(Option(*pair, cost, needs) for pair, cost, needs in entries))
    return operations


def _of_options(
    key: str, check: Check, default: Any, listed: list[Listed], lists: Lists
) -> list[list[Any]]:
    """Each option's value of a term, from its list or else from beside the times.

    All are None in a shop that does not have the term.
    """
    if lists.terms.get(key) is not None:
        entries = zip(listed, lists.operation_entries(key), strict=True)
        given = [
            (by_option(one.times, entry, place, key), place) for one, (entry, place) in entries
        ]
    elif any(key in entry for options in listed for entry in options.beside):
        beside = [options.values_of(key) for options in listed]
        given = list(zip(beside, lists.operation_places(key), strict=True))
    else:
        return [[None] * len(options.times) for options in listed]
    return [
        [default if value is None else check(value, place) for value in values]
        for values, place in given
    ]
