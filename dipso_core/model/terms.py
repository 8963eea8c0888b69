"""A real shop's dates, waits, changeovers, closures and costs, from the forms in which users give them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from numbers import Integral
from typing import Any, TypeVar

from .limits import InstanceError, check_size
from .routing import Options, checked_options, is_list
from .times import Time, exact_time, format_number

T = TypeVar("T")
Matrix = tuple[tuple[Time, ...], ...]  # [from][to]
Periods = tuple[tuple[Time, Time], ...]

PAPER_OBJECTIVES = ("makespan", "total_workload", "max_workload")
OBJECTIVES = (*PAPER_OBJECTIVES, "tardiness", "flow_time", "changeover", "cost")


@dataclass(frozen=True)
class Terms:
    """Checks each term against the shop's jobs and machines. None gives its default."""

    jobs: tuple[tuple[Options, ...], ...]
    job_names: tuple[str, ...]
    machine_names: tuple[str, ...]

    def release(self, given: Any) -> tuple[Time, ...]:
        return self._by_job("release", given, 0, _number)

    def due(self, given: Any) -> tuple[Time | None, ...]:
        """One may have passed already."""
        return self._by_job(
            "due", given, None, lambda value, place: _number(value, place, may_be_negative=True)
        )

    def weight(self, given: Any) -> tuple[Time, ...]:
        return self._by_job(
            "weight", given, 1, lambda value, place: _number(value, place, "weight")
        )

    def wait(self, given: Any) -> tuple[tuple[Time, ...], ...]:
        if given is None:
            return tuple((0,) * len(job) for job in self.jobs)
        return self._by_operation("wait", given, lambda value, place: _number(value or 0, place))

    def family(self, given: Any) -> tuple[tuple[int, ...], ...]:
        if given is None:
            return tuple((j,) * len(job) for j, job in enumerate(self.jobs))
        return self._by_operation("family", given, _family)

    def changeover(self, given: Any, family: Any) -> tuple[Matrix | None, ...]:
        """A matrix may have rows for families that no operation has, but all must have one size."""
        matrices = self._by_machine(
            "changeover", given, None, lambda matrix, place: (_sized(matrix, place), place)
        )
        if not (present := {id(found[0]): found for found in matrices if found}):
            return (None,) * len(matrices)
        size, reason = len(self.jobs), "job, as no families are given"
        if family is not None:
            size, reason = (
                max(1 + max(map(max, self.family(family))), len(next(iter(present.values()))[0])),
                "family",
            )
        check_size(changeovers=sum(map(bool, matrices)) * size * size)
        checked = {
            key: _matrix(rows, place, size, reason) for key, (rows, place) in present.items()
        }
        return tuple(found and checked[id(found[0])] for found in matrices)

    def set_up_for(self, given: Any, changeover: Sequence[Matrix | None]) -> tuple[int | None, ...]:
        families = self._by_machine("set_up_for", given, None, _family)
        for name, family, matrix in zip(self.machine_names, families, changeover, strict=True):
            if matrix and family is not None and family >= len(matrix):
                raise InstanceError(
                    f"set_up_for of {name} is family {family}, but its changeovers have 0 to {len(matrix) - 1}"
                )
        return families

    def load(self, given: Any) -> tuple[Time, ...]:
        return self._by_machine("load", given, 0, _number)

    def closed(self, given: Any) -> tuple[Periods, ...]:
        lists = self._by_machine("closed", given, (), _sized)
        check_size(closures=sum(map(len, lists)))
        return self._by_machine("closed", lists, (), _periods)

    def cost(self, given: Any) -> tuple[tuple[Options, ...], ...] | None:
        """In the shape of the jobs, with 0 for a machine that is not listed."""
        if given is None:
            return None
        listed = self._by_operation("cost", given, lambda value, place: (value, place))
        return tuple(
            tuple(
                _costs(value, place, options)
                for (value, place), options in zip(values, job, strict=True)
            )
            for values, job in zip(listed, self.jobs, strict=True)
        )

    def _by_job(
        self, key: str, given: Any, default: Any, check: Callable[[Any, str], T]
    ) -> tuple[T, ...]:
        return _each(key, given, self.job_names, "job", default, check)

    def _by_machine(
        self, key: str, given: Any, default: Any, check: Callable[[Any, str], T]
    ) -> tuple[T, ...]:
        return _each(key, given, self.machine_names, "machine", default, check)

    def _by_operation(
        self, key: str, given: Any, check: Callable[[Any, str], T]
    ) -> tuple[tuple[T, ...], ...]:
        rows = _sized(given, key, len(self.jobs), "job")
        return tuple(
            tuple(
                check(value, f"{key}[{j}][{i}] (operation {i + 1} of job {name})")
                for i, value in enumerate(
                    _sized(row, f"{key}[{j}] (job {name})", len(job), "operation")
                )
            )
            for j, (row, job, name) in enumerate(zip(rows, self.jobs, self.job_names, strict=True))
        )


def costs_among(jobs: Sequence[Sequence[Any]]) -> list[list[dict[int, Any]]] | None:
    """The costs that stand beside the processing times, where operations are given as in a JSON file."""

    def costs(options: Any) -> dict[int, Any]:
        entries = options if isinstance(options, list | tuple) else ()
        return {
            entry["machine"]: entry["cost"]
            for entry in entries
            if isinstance(entry, Mapping) and "cost" in entry
        }

    found = [list(map(costs, job)) for job in jobs]
    return found if any(map(any, found)) else None


def checked_objectives(given: Any, due: Sequence[Time | None]) -> tuple[str, ...]:
    if given is None:
        return PAPER_OBJECTIVES
    names = tuple(
        map(str.strip, given.split(",")) if isinstance(given, str) else _sized(given, "objectives")
    )
    for name in names:
        if name not in OBJECTIVES:
            close = get_close_matches(str(name), OBJECTIVES, 1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(OBJECTIVES)}"
            raise InstanceError(f"objectives has {name!r}; {hint}")
        if names.count(name) > 1:
            raise InstanceError(f"objectives has {name} twice")
    if not 1 <= len(names) <= 3:
        raise InstanceError(f"objectives must name one, two or three, not {len(names)}")
    if "tardiness" in names and all(date is None for date in due):
        raise InstanceError("objectives has tardiness, but no job has a due date")
    return tuple(map(str, names))


def _each(
    key: str,
    given: Any,
    names: Sequence[str],
    owner: str,
    default: Any,
    check: Callable[[Any, str], T],
) -> tuple[T, ...]:
    if given is None:
        return (default,) * len(names)
    return tuple(
        default if value is None else check(value, f"{key}[{i}] ({owner} {names[i]})")
        for i, value in enumerate(_sized(given, key, len(names), owner))
    )


def _sized(given: Any, place: str, size: int | None = None, owner: str = "") -> Sequence[Any]:
    if not is_list(given):
        raise InstanceError(
            f"{place} must be a list{owner and f' with an entry for each {owner}'}, not {given!r:.40}"
        )
    items = given if hasattr(given, "__len__") else list(given)
    if size is not None and len(items) != size:
        raise InstanceError(
            f"{place} has {len(items)} entries, but needs {size}: one for each {owner}"
        )
    return items


def _number(value: Any, place: str, what: str = "time", may_be_negative: bool = False) -> Time:
    try:
        return exact_time(value, what, may_be_negative)
    except ValueError as error:
        raise InstanceError(f"{place} has {error}") from None


def _family(value: Any, place: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InstanceError(f"{place} has {value!r:.40}; families are whole numbers from 0")
    return int(value)


def _matrix(rows: Sequence[Any], place: str, size: int, reason: str) -> Matrix:
    matrix = []
    for i, row in enumerate(_sized(rows, place, size, reason)):
        where = f"row {i} of {place}"
        matrix.append(tuple(_number(time, where) for time in _sized(row, where, size, reason)))
    return tuple(matrix)


def _periods(given: Any, place: str) -> Periods:
    periods = []
    for i, period in enumerate(given):
        where = f"period {i} of {place}"
        since, until = (_number(time, where) for time in _sized(period, where, 2, "of from and to"))
        if until <= since:
            raise InstanceError(
                f"{where} is {_period(since, until)}, which does not end after it begins"
            )
        periods.append((since, until))
    for earlier, later in pairwise(periods):
        if later[0] < earlier[1]:
            fault = "are not sorted" if later[1] <= earlier[0] else "overlap"
            raise InstanceError(
                f"{place} has {_period(*earlier)} and {_period(*later)}, which {fault}"
            )
    return tuple(periods)


def _period(since: Time, until: Time) -> str:
    return f"[{format_number(since)}, {format_number(until)}]"


def _costs(given: Any, place: str, options: Options) -> Options:
    listed = (
        {}
        if given is None or (isinstance(given, Mapping) and not given)
        else dict(checked_options(given, place, "cost"))
    )
    if others := listed.keys() - dict(options).keys():
        raise InstanceError(f"{place} names machine {min(others)}, which cannot run it")
    return tuple((machine, listed.get(machine, 0)) for machine, _ in options)
