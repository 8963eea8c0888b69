"""Jobs and their operations, from the forms in which `Instance` takes them."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

from .given import as_time, is_list
from .limits import InstanceError, check_size
from .times import Time

Pairs = tuple[tuple[int, Time], ...]  # an operation's (machine, time) or (machine, cost) pairs


class Routes(NamedTuple):
    """For each job, a list with an entry for each of its operations."""

    times: list[list[Pairs]]
    costs: list[list[dict[int, Any]]] | None  # that stood beside the times, as in a JSON file


def checked_routes(jobs: Any) -> Routes:
    listed = [
        _filled_list(job, f"job {number}", "operations")
        for number, job in enumerate(_filled_list(jobs, "the shop", "jobs"), 1)
    ]
    check_size(operations=sum(map(len, listed)))
    times = [_route(job, number) for number, job in enumerate(listed, 1)]
    costs = [[_costs_beside_times(given) for given in job] for job in listed]
    has_costs = any(any(job) for job in costs)
    return Routes(times, costs if has_costs else None)


def checked_pairs(given: Any, place: str, what: str = "time") -> Pairs:
    """Take a dict, a list of pairs, or a row with an entry for each machine. Sort by machine."""
    numbers: dict[int, Time] = {}
    for pair in _as_pairs(given, place):
        if not is_list(pair) or len(pair) != 2:
            raise InstanceError(f"{place} has {pair!r} in place of a (machine, {what}) pair")
        machine, number = pair
        if not isinstance(machine, int | Integral) or machine < 0:
            raise InstanceError(f"{place} names machine {machine!r}; machines are numbers from 0")
        if machine in numbers:
            raise InstanceError(f"{place} lists machine {machine} twice")
        numbers[int(machine)] = as_time(number, place, what)
    if not numbers:
        raise InstanceError(f"{place} has no machine")
    return tuple(sorted(numbers.items()))


def _route(job: list[Any], number: int) -> list[Pairs]:
    steps = enumerate(job, 1)
    return [checked_pairs(given, f"operation {step} of job {number}") for step, given in steps]


def _as_pairs(given: Any, place: str) -> list[Any]:
    if isinstance(given, Mapping):
        return list(given.items())
    entries = _filled_list(given, place, "machine")
    if all(isinstance(entry, Mapping) for entry in entries):  # as in a JSON file
        return [(entry.get("machine"), entry.get("processing")) for entry in entries]
    if is_list(entries[0]):
        return entries
    return [(machine, time) for machine, time in enumerate(entries) if time is not None]


def _costs_beside_times(given: Any) -> dict[int, Any]:
    if not isinstance(given, list | tuple) or not isinstance(given[0], Mapping):
        return {}
    return {entry["machine"]: entry["cost"] for entry in given if "cost" in entry}


def _filled_list(given: Any, place: str, what: str) -> list[Any]:
    if not is_list(given):
        raise InstanceError(f"{place} must be a list of {what}, not {type(given).__name__}")
    entries = list(given)
    if not entries:
        raise InstanceError(f"{place} has no {what}")
    return entries
