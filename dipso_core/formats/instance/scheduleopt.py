"""JSON as in ScheduleOpt/benchmarks: a flat list of operations, with their jobs or with precedences."""

from typing import Any

from dipso_core.formats.names import listed
from dipso_core.formats.source import Source
from dipso_core.model.times import exact_time

from .chains import jobs_of
from .draft import Draft, Step, check_size_at

_KEYS = {
    "instance",
    "family",
    "family_long",
    "year",
    "format",
    "machines",
    "jobs",
    "data",
    "operations",
    "precedences",
}
_ENTRY_KEYS = {"job", "operation", "option", "machine", "duration"}


def is_scheduleopt(shop: Any) -> bool:
    return (
        isinstance(shop, dict)
        and not isinstance(shop.get("jobs"), list)
        and isinstance(shop.get("operations", shop.get("data")), list)
    )


def read_scheduleopt(source: Source, shop: dict[str, Any]) -> Draft:
    key = "operations" if "operations" in shop else "data"
    has_arcs = key == "operations" and "precedences" in shop
    steps: dict[tuple[int, ...], Step] = {}
    for number, entry in enumerate(shop[key], 1):
        place = f'entry {number} of "{key}"'
        *operation, machine = _whole(
            source, entry, place, *["job"] * (not has_arcs), "operation", "machine"
        )
        check_size_at(source, None, machines=machine + 1)
        step = steps.setdefault(tuple(operation), Step("", None, {}))
        if machine in step.times:
            raise source.error(
                None, f"{place} names machine {machine} a second time for its operation"
            )
        try:
            step.times[machine] = exact_time(entry.get("duration"), "duration")
        except ValueError as error:
            raise source.error(None, f"{place} has {error}") from None
    if not steps:
        raise source.error(None, f'"{key}" is empty')
    if unknown := sorted(
        shop.keys() - _KEYS | {name for entry in shop[key] for name in entry} - _ENTRY_KEYS
    ):
        source.warn(None, f"these keys are left out: {listed(unknown)}")
    draft = Draft(
        [
            f"M{k}"
            for k in range(1 + max(machine for step in steps.values() for machine in step.times))
        ]
    )
    if has_arcs:
        if not isinstance(shop["precedences"], list):
            raise source.error(None, '"precedences" must be a list')
        arcs = [
            _whole(source, arc, f"precedence {n}", "before", "after")
            for n, arc in enumerate(shop["precedences"], 1)
        ]
        draft.jobs = jobs_of(
            source, {number: step for (number,), step in steps.items()}, [(a, b) for a, b in arcs]
        )
    else:
        jobs: dict[int, list[Step]] = {}
        for numbers in sorted(steps):
            earlier = jobs.setdefault(numbers[0], [])
            earlier.append(steps[numbers]._replace(name=str(len(earlier) + 1)))
        draft.jobs = {f"J{j}": job for j, job in enumerate(jobs.values(), 1)}
    source.notes.append("ScheduleOpt's JSON")
    return draft


def _whole(source: Source, entry: Any, place: str, *keys: str) -> list[int]:
    for key in keys:
        if not isinstance(entry, dict) or type(entry.get(key)) is not int or entry[key] < 0:
            raise source.error(None, f'{place} needs a whole number from 0 as its "{key}"')
    return [entry[key] for key in keys]
