"""Jobs and their operations, from the forms in which `Instance` takes them."""

from collections import Counter
from collections.abc import Mapping
from itertools import cycle
from numbers import Integral
from typing import Any, NamedTuple

from .given import as_time, is_list
from .limits import InstanceError, check_size
from .times import Time

Pairs = tuple[tuple[int, Time], ...]  # an operation's (machine, time) or (machine, cost) pairs


class Listed(NamedTuple):
    """An operation's options, sorted by machine. A machine may stand in several."""

    times: Pairs
    beside: list[Mapping[str, Any]]  # what stood with each time, as in a JSON file

    def values_of(self, key: str) -> list[Any]:
        return [entry.get(key) for entry in self.beside] or [None] * len(self.times)


def checked_routes(jobs: Any) -> list[list[Listed]]:
    """For each job, the options of each of its operations."""
    listed = [
        _filled_list(job, f"job {number}", "operations")
        for number, job in enumerate(_filled_list(jobs, "the shop", "jobs"), 1)
    ]
    check_size(operations=sum(map(len, listed)))
    return [_route(job, number) for number, job in enumerate(listed, 1)]


def by_option(times: Pairs, given: Any, place: str, what: str) -> list[Any]:
    """Deal out what is given by machine. A machine has one entry, or one for each of its options.

    An option whose machine is not listed gets None.
    """
    entries: dict[int, list[Any]] = {}
    is_empty = given is None or (isinstance(given, Mapping) and not given)
    for machine, entry in () if is_empty else _checked_pairs(given, place, what):
        entries.setdefault(machine, []).append(entry)
    counts = Counter(machine for machine, _ in times)
    for machine, listed in entries.items():
        if machine not in counts:
            raise InstanceError(f"{place} names machine {machine}, which cannot run it")
        if len(listed) not in (1, counts[machine]):
            how_often = "twice" if len(listed) == 2 else f"{len(listed)} times"
            raise InstanceError(f"{place} lists machine {machine} {how_often}")
    queues = {machine: cycle(entries.get(machine, [None])) for machine in counts}
    return [next(queues[machine]) for machine, _ in times]


def _checked_pairs(given: Any, place: str, what: str) -> list[tuple[int, Any]]:
    """Take a dict, a list of pairs, or a row with an entry for each machine."""
    pairs = []
    for pair in _as_pairs(given, place):
        if not is_list(pair) or len(pair) != 2:
            raise InstanceError(f"{place} has {pair!r} in place of a (machine, {what}) pair")
        machine, entry = pair
        if not isinstance(machine, int | Integral) or machine < 0:
            raise InstanceError(f"{place} names machine {machine!r}; machines are numbers from 0")
        pairs.append((int(machine), entry))
    if not pairs:
        raise InstanceError(f"{place} has no machine")
    return pairs


def _route(job: list[Any], number: int) -> list[Listed]:
    steps = enumerate(job, 1)
    return [_listed(given, f"operation {step} of job {number}") for step, given in steps]


def _listed(given: Any, place: str) -> Listed:
    pairs = _checked_pairs(given, place, "time")
    order = sorted(range(len(pairs)), key=lambda at: pairs[at][0])
    times = tuple((pairs[at][0], as_time(pairs[at][1], place)) for at in order)
    is_as_in_json = isinstance(given, list | tuple) and isinstance(given[0], Mapping)
    return Listed(times, [given[at] for at in order] if is_as_in_json else [])


def _as_pairs(given: Any, place: str) -> list[Any]:
    if isinstance(given, Mapping):
        return list(given.items())
    entries = _filled_list(given, place, "machine")
    if all(isinstance(entry, Mapping) for entry in entries):  # as in a JSON file
        return [(entry.get("machine"), entry.get("processing")) for entry in entries]
    if is_list(entries[0]):
        return entries
    return [(machine, time) for machine, time in enumerate(entries) if time is not None]


def _filled_list(given: Any, place: str, what: str) -> list[Any]:
    if not is_list(given):
        raise InstanceError(f"{place} must be a list of {what}, not {type(given).__name__}")
    entries = list(given)
    if not entries:
        raise InstanceError(f"{place} has no {what}")
    return entries
