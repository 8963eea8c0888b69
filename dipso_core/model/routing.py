"""Jobs, their operations and names, from the forms in which users give them."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from .limits import InstanceError
from .times import Time, exact_time

Options = tuple[tuple[int, Time], ...]  # an operation: (machine, time) pairs, by machine


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def checked_list(given: Any, place: str, what: str) -> list[Any]:
    if not is_list(given):
        raise InstanceError(f"{place} must be a list of {what}, not {type(given).__name__}")
    if not (items := list(given)):
        raise InstanceError(f"{place} has no {what}")
    return items


def checked_options(given: Any, place: str, what: str = "time") -> Options:
    entries: list[Any] = (
        list(given.items()) if isinstance(given, Mapping) else checked_list(given, place, "machine")
    )
    if entries and all(isinstance(entry, Mapping) for entry in entries):  # as in a JSON file
        entries = [(entry.get("machine"), entry.get("processing")) for entry in entries]
    elif entries and not is_list(entries[0]):
        entries = [(machine, time) for machine, time in enumerate(entries) if time is not None]
    times: dict[int, Time] = {}
    for entry in entries:
        if not is_list(entry) or len(entry) != 2:
            raise InstanceError(f"{place} has {entry!r} in place of a (machine, {what}) pair")
        machine, time = entry
        if not isinstance(machine, int | Integral) or machine < 0:
            raise InstanceError(f"{place} names machine {machine!r}; machines are numbers from 0")
        if machine in times:
            raise InstanceError(f"{place} lists machine {machine} twice")
        try:
            times[int(machine)] = exact_time(time, what)
        except ValueError as error:
            raise InstanceError(f"{place} has {error}") from None
    if not times:
        raise InstanceError(f"{place} has no machine")
    return tuple(sorted(times.items()))


def checked_names(
    given: Sequence[str] | None, default: list[str], what: str, unique: bool = True
) -> tuple[str, ...]:
    names = tuple(default if given is None else map(str, given))
    if len(names) != len(default):
        raise InstanceError(f"{what} has {len(names)} names, but {len(default)} are needed")
    if unique and len(set(names)) < len(names):
        raise InstanceError(
            f"{what} has {next(name for name in names if names.count(name) > 1)!r} twice"
        )
    return names
