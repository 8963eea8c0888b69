"""Reads JSON as in SchedulingLab/fjsp-instances, with the further keys of docs/shops.md.

    {"machines": 2, "jobs": [[[{"machine": 0, "processing": 3}]]]}

Each job is a list of operations, and each operation a list of entries, one for each machine.
"""

import json
import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from dipso_core.formats.options import option_hint
from dipso_core.formats.source import Source
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError
from dipso_core.model.needs import Needs
from dipso_core.model.shorthand import TERMS, resource_names
from dipso_core.model.times import Time, exact_time

from .draft import Draft, Step, Way, check_size_at, numbered_machines
from .scheduleopt import is_scheduleopt, read_scheduleopt

_TERM_KEYS = (*(key for key in TERMS if key not in ("cost", "load", "needs")), "objectives")
_SHOP_KEYS = ("machines", "jobs", "resources", "resource_names", *_TERM_KEYS)
_ENTRY_KEYS = ("machine", "processing", "cost", "needs")
_OUTSIDE_THE_MODEL = re.compile(r"vehicle|transport|agv|lot|split")
_OTHER_NAMES = {
    "worker|operator|tool": 'workers and tools are given by "resources" and "needs"',
    "assembl|preced|predecessor": 'what an operation follows is given by "after"',
}


def stored_instance(source: Source) -> Instance | None:
    """Read the file if it is in the form of `Instance.to_json`, which stores and archives hold."""
    if '"operation_names"' not in source.text:
        return None
    shop = _parse(source)
    if not isinstance(shop, dict) or not shop.keys() >= {"jobs", "name", "operation_names"}:
        return None
    if '"processing"' in json.dumps(shop["jobs"]).lower():
        return None
    try:
        return Instance.from_json(source.text)
    except (TypeError, ValueError, ZeroDivisionError) as error:
        raise source.error(None, f"it is not an instance as dipso stores them: {error}") from None


def read_json(source: Source) -> Draft:
    shop = _parse(source)
    if is_scheduleopt(shop):
        return read_scheduleopt(source, shop)
    if not isinstance(shop, dict) or not isinstance(shop.get("jobs"), list):
        raise source.error(1, 'should open an object with "machines" and a list of "jobs"')
    machines = shop.get("machines")
    if type(machines) is not int or machines < 1:
        cause = '"machines" must be the number of machines, such as 3, with no quotes or point'
        raise source.error(None, cause)
    check_size_at(source, None, machines=machines, jobs=len(shop["jobs"]))

    try:
        resources = resource_names(shop.get("resource_names"), shop.get("resources"))
    except InstanceError as error:
        raise source.error(None, str(error)) from None

    reader = _JobReader(source, machines, len(resources))
    jobs = {f"J{j}": reader.read(job, j) for j, job in enumerate(shop["jobs"], 1)}
    terms = {key: shop[key] for key in _TERM_KEYS if shop.get(key) is not None}
    if reader.first_machine:
        terms |= _MachinesFromOne(source, machines).renumbered(terms)
    unknown_keys = [key for key in shop if key not in _SHOP_KEYS]
    for key in dict.fromkeys([*unknown_keys, *reader.unknown_keys]):
        source.warn(None, f"the key {key!r} is left out{_why_left_out(key)}")
    keys = ["jobs", "resources", *terms] if resources else ["jobs", *terms]
    source.notes.append("JSON, with " + ", ".join(keys))
    machine_names = numbered_machines(machines, reader.first_machine)
    return Draft(machine_names, jobs, terms, resource_names=resources)


class _JobReader:
    """Reads the jobs, which must come in the file's order so that each entry's line is known."""

    def __init__(self, source: Source, machines: int, resources: int) -> None:
        self._source = source
        self._machines = machines
        self._resources = resources
        self._lines = _lines_of_entries(source.text)
        self.first_machine = source.options.first_machine or 0
        self.unknown_keys: list[str] = []

    def read(self, job: Any, number: int) -> list[Step]:
        if not isinstance(job, list) or not all(isinstance(entries, list) for entries in job):
            cause = f"job {number} must be a list of operations, each a list of machines"
            raise self._source.error(None, cause)
        return [self._step(entries, str(i), number) for i, entries in enumerate(job, 1)]

    def _step(self, entries: list[Any], name: str, job: int) -> Step:
        place = f"(operation {name} of job {job})"
        times: dict[Way, Time] = {}
        costs: dict[Way, Time] = {}
        for entry in entries:
            line = next(self._lines, None)
            way: Way = self._machine(entry, line, place)
            if entry.get("needs") not in (None, []):
                way = way, self._needs(entry["needs"], line, place)
            if way in times:
                raise self._source.error(line, f"{place} names machine {entry['machine']} twice")
            try:
                times[way] = exact_time(entry["processing"])
                if entry.get("cost") is not None:
                    costs[way] = exact_time(entry["cost"], "cost")
            except ValueError as error:
                raise self._source.error(line, f"{place} has {error}") from None
            self.unknown_keys += [key for key in entry if key not in _ENTRY_KEYS]
        return Step(name, None, times, costs)

    def _needs(self, given: Any, line: int | None, place: str) -> Needs:
        try:
            needs = Needs(given, f'"needs" {place}')
        except InstanceError as error:
            raise self._source.error_in(line, str(error)) from None
        last = max(need.any_of[-1] for need in needs)
        if last >= self._resources:
            cause = f'{place} needs resource {last}, but "resources" is {self._resources}'
            raise self._source.error(line, f"{cause}, and they count from 0")
        for need in given:
            if isinstance(need, dict):
                next(self._lines, None)  # it is an object in a list too
        return needs

    def _machine(self, entry: Any, line: int | None, place: str) -> int:
        """Check an entry's form, and return its machine counted from 0."""
        has_time = isinstance(entry, dict) and "processing" in entry
        if not has_time or type(entry.get("machine")) is not int:
            cause = f'{place} needs a whole "machine" and a "processing" time'
            raise self._source.error(line, cause)
        machine = entry["machine"] - self.first_machine
        if not 0 <= machine < self._machines:
            cause = f"{place} names machine {entry['machine']} of {self._machines}"
            if machine == self._machines:
                cause += f". If they count from 1, set {option_hint('first_machine', 1)}"
            raise self._source.error(line, cause)
        return machine


class _MachinesFromOne:
    """Counts the machines in the terms from 0. What has the wrong form is left for the model."""

    def __init__(self, source: Source, machines: int) -> None:
        self._source = source
        self._machines = machines

    def renumbered(self, terms: dict[str, Any]) -> dict[str, Any]:
        """Return those of the terms that name machines."""
        changed: dict[str, Any] = {}
        if isinstance(unlimited := terms.get("unlimited"), list):
            changed["unlimited"] = [self._from_zero(machine, "unlimited") for machine in unlimited]
        if isinstance(previous := terms.get("previous"), list):
            changed["previous"] = [self._places(row, job) for job, row in enumerate(previous)]
        return changed

    def _places(self, row: Any, job: int) -> Any:
        if not isinstance(row, list):
            return row
        places = list(row)
        for step, pair in enumerate(row):
            if isinstance(pair, list) and len(pair) == 2 and pair[0] is not None:
                where = f"previous[{job}][{step}] (operation {step + 1} of job J{job + 1})"
                places[step] = [self._from_zero(pair[0], where), pair[1]]
        return places

    def _from_zero(self, machine: Any, where: str) -> int:
        if type(machine) is not int or not 1 <= machine <= self._machines:
            cause = f"{where} has machine {machine!r:.40}, but they are 1 to {self._machines}"
            raise self._source.error(None, cause)
        return machine - 1


def _why_left_out(key: str) -> str:
    if _OUTSIDE_THE_MODEL.search(key):
        return ": transport vehicles and lot splitting are not in the model"
    for pattern, hint in _OTHER_NAMES.items():
        if re.search(pattern, key):
            return f": {hint}"
    if key in _SHOP_KEYS:
        return ': it belongs beside "jobs"'
    if key in _ENTRY_KEYS:
        return ": it belongs in an operation's list of machines"
    close = get_close_matches(key, (*_SHOP_KEYS, *_ENTRY_KEYS), n=1, cutoff=0.5)
    return f'; did you mean "{close[0]}"?' if close else ", as it is unknown"


def _parse(source: Source) -> Any:
    text = source.text
    try:
        # Decimals stay text, so that they can be read exactly.
        return json.loads(text, parse_float=str, object_hook=_with_lower_case_keys)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        cause = "the JSON has too long a number, or is nested too deeply"
        raise source.error(None, cause) from None


def _with_lower_case_keys(members: dict[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in members.items()}


def _lines_of_entries(text: str) -> Iterator[int]:
    """Yield the line of each object that is an element of a list."""
    line = 1
    position = 0
    for match in re.finditer(r"[\[,]\s*\{", text):
        line += text.count("\n", position, match.end())
        position = match.end()
        yield line
