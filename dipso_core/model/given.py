"""Checks of the lists and numbers that users give. `place` names what is checked, for the error."""

from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

from .limits import InstanceError
from .times import Time, exact_time


def is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def as_list(given: Any, place: str) -> list[Any]:
    if not is_list(given):
        raise InstanceError(f"{place} must be a list, not {given!r:.40}")
    return list(given)


def one_for_each(owner: str, count: int, given: Any, place: str) -> list[Any]:
    """A list with an entry for each of so many owners, such as jobs."""
    if not is_list(given):
        raise InstanceError(
            f"{place} must be a list with an entry for each {owner}, not {given!r:.40}"
        )
    entries = list(given)
    if len(entries) != count:
        raise InstanceError(
            f"{place} has {len(entries)} entries, but needs {count}: one for each {owner}"
        )
    return entries


def as_time(given: Any, place: str, what: str = "time", may_be_negative: bool = False) -> Time:
    try:
        return exact_time(given, what, may_be_negative)
    except ValueError as error:
        raise InstanceError(f"{place} has {error}") from None


def as_due_date(given: Any, place: str) -> Time:
    """A due date may have passed already."""
    return as_time(given, place, may_be_negative=True)


def as_weight(given: Any, place: str) -> Time:
    return as_time(given, place, "weight")


def as_cost(given: Any, place: str) -> Time:
    return as_time(given, place, "cost")


def is_index(given: Any) -> bool:
    return isinstance(given, Integral) and not isinstance(given, bool) and int(given) >= 0


def as_family(given: Any, place: str) -> int:
    if not is_index(given):
        raise InstanceError(f"{place} has {given!r:.40}; families are whole numbers from 0")
    return int(given)


def as_steps(given: Any, place: str) -> tuple[tuple[int, int], ...]:
    """Operations, each as its job and its place in that job."""
    pairs = [list(pair) if is_list(pair) else pair for pair in as_list(given, place)]
    for pair in pairs:
        if not isinstance(pair, list) or len(pair) != 2 or not all(map(is_index, pair)):
            raise InstanceError(
                f"{place} has {pair!r:.40} in place of a [job, step], which count from 0"
            )
    return tuple(sorted({(int(job), int(step)) for job, step in pairs}))


def as_flag(given: Any, place: str) -> bool:
    if given not in (True, False):
        raise InstanceError(f"{place} must be true or false, not {given!r}")
    return bool(given)
