"""Reads JSON as in ScheduleOpt/benchmarks.

That is a flat list of entries, one for each operation and machine. Either each entry names its job,
or a list of precedences joins the operations.
"""

from typing import Any

from dipso_core.formats.names import quoted_list
from dipso_core.formats.source import Source
from dipso_core.model.times import exact_time

from .chains import jobs_of
from .draft import Draft, Step, check_size_at, numbered_jobs, numbered_machines

_SHOP_KEYS = {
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

# Operations by the numbers of their job and their own. With precedences, all have job 0.
_Steps = dict[tuple[int, int], Step]


def is_scheduleopt(shop: Any) -> bool:
    if not isinstance(shop, dict) or isinstance(shop.get("jobs"), list):
        return False
    return isinstance(shop.get("operations", shop.get("data")), list)


def read_scheduleopt(source: Source, shop: dict[str, Any]) -> Draft:
    key = "operations" if "operations" in shop else "data"
    has_precedences = key == "operations" and "precedences" in shop
    steps = _steps(source, shop[key], key, has_jobs=not has_precedences)

    entry_keys = {name for entry in shop[key] for name in entry}
    shop_keys = _SHOP_KEYS if has_precedences else _SHOP_KEYS - {"precedences"}
    if unknown := (shop.keys() - shop_keys) | (entry_keys - _ENTRY_KEYS):
        source.warn(None, f"these keys are left out: {quoted_list(sorted(unknown))}")

    source.notes.append("ScheduleOpt's JSON")
    if has_precedences:
        by_number = {operation: step for (_, operation), step in steps.items()}
        jobs, terms = jobs_of(source, by_number, _arcs(source, shop["precedences"]))
    else:
        jobs = numbered_jobs(_grouped_by_job(steps))
        terms = {}
    last_machine = max(machine for step in steps.values() for machine in step.times)
    return Draft(numbered_machines(last_machine + 1, first=0), jobs, terms)


def _steps(source: Source, entries: list[Any], key: str, has_jobs: bool) -> _Steps:
    if not entries:
        raise source.error(None, f'"{key}" is empty')
    steps: _Steps = {}
    for number, entry in enumerate(entries, 1):
        place = f'entry {number} of "{key}"'
        job = _whole(source, entry, place, "job") if has_jobs else 0
        operation = _whole(source, entry, place, "operation")
        machine = _whole(source, entry, place, "machine")
        check_size_at(source, None, machines=machine + 1)
        step = steps.setdefault((job, operation), Step("", None, {}))
        if machine in step.times:
            cause = f"{place} names machine {machine} a second time for its operation"
            raise source.error(None, cause)
        try:
            step.times[machine] = exact_time(entry.get("duration"), "duration")
        except ValueError as error:
            raise source.error(None, f"{place} has {error}") from None
    return steps


def _grouped_by_job(steps: _Steps) -> list[list[Step]]:
    jobs: dict[int, list[Step]] = {}
    for job, operation in sorted(steps):
        jobs.setdefault(job, []).append(steps[job, operation])
    return list(jobs.values())


def _arcs(source: Source, precedences: Any) -> list[tuple[int, int]]:
    if not isinstance(precedences, list):
        raise source.error(None, '"precedences" must be a list')
    arcs = []
    for number, entry in enumerate(precedences, 1):
        place = f"precedence {number}"
        arcs.append((_whole(source, entry, place, "before"), _whole(source, entry, place, "after")))
    return arcs


def _whole(source: Source, entry: Any, place: str, key: str) -> int:
    value = entry.get(key) if isinstance(entry, dict) else None
    if type(value) is not int or value < 0:
        raise source.error(None, f'{place} needs a whole number from 0 as its "{key}"')
    return value
