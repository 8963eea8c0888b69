"""JSON as in SchedulingLab/fjsp-instances: {"machines": 2, "jobs": [[[{"machine": 0, "processing": 3}]]]}.

The keys of docs/shops.md may stand beside those.
"""

import json
import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from dipso_core.formats.options import option
from dipso_core.formats.source import Source
from dipso_core.model.instance import Instance
from dipso_core.model.shorthand import TERMS
from dipso_core.model.times import exact_time

from .draft import Draft, Step, check_size_at
from .scheduleopt import is_scheduleopt, read_scheduleopt

_TERMS = (*(key for key in TERMS if key not in ("cost", "load")), "objectives")
_KEYS, _OPTION_KEYS = ("machines", "jobs", *_TERMS), ("machine", "processing", "cost")
_OUTSIDE = re.compile(r"worker|operator|vehicle|transport|agv|lot|split|assembl|preced|predecessor")


def stored_instance(source: Source) -> Instance | None:
    """If the file is in the form of `Instance.to_json`, which stores and archives hold."""
    if '"operation_names"' not in source.text or not isinstance(shop := _parse(source), dict):
        return None
    if (
        not shop.keys() >= {"jobs", "name", "operation_names"}
        or '"processing"' in json.dumps(shop["jobs"]).lower()
    ):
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
    if type(machines := shop.get("machines")) is not int or machines < 1:
        raise source.error(
            None, '"machines" must be the number of machines, such as 3, with no quotes or point'
        )
    check_size_at(source, None, machines=machines, jobs=len(shop["jobs"]))
    first, lines = source.options.first_machine or 0, _lines_of_entries(source.text)
    draft = Draft([f"M{k + first}" for k in range(machines)])
    draft.terms = {key: shop[key] for key in _TERMS if shop.get(key) is not None}
    unknown = dict.fromkeys(key for key in shop if key not in _KEYS)
    for j, job in enumerate(shop["jobs"], 1):
        if not isinstance(job, list) or not all(isinstance(entries, list) for entries in job):
            raise source.error(
                None, f"job {j} must be a list of operations, each a list of machines"
            )
        steps = draft.jobs[f"J{j}"] = [Step(str(i + 1), None, {}, {}) for i in range(len(job))]
        for step, entries in zip(steps, job, strict=True):
            for entry in entries:
                line, place = next(lines, None), f"(operation {step.name} of job {j})"
                if (
                    not isinstance(entry, dict)
                    or type(entry.get("machine")) is not int
                    or "processing" not in entry
                ):
                    raise source.error(
                        line, f'{place} needs a whole "machine" and a "processing" time'
                    )
                machine = entry["machine"] - first
                if not 0 <= machine < machines:
                    hint = (
                        f". If they count from 1, set {option('first_machine', 1)}"
                        if machine == machines
                        else ""
                    )
                    raise source.error(
                        line, f"{place} names machine {entry['machine']} of {machines}{hint}"
                    )
                if machine in step.times:
                    raise source.error(line, f"{place} names machine {entry['machine']} twice")
                try:
                    step.times[machine] = exact_time(entry["processing"])
                    if entry.get("cost") is not None and step.costs is not None:
                        step.costs[machine] = exact_time(entry["cost"], "cost")
                except ValueError as error:
                    raise source.error(line, f"{place} has {error}") from None
                unknown |= dict.fromkeys(key for key in entry if key not in _OPTION_KEYS)
    for key in unknown:
        source.warn(None, f"the key {key!r} is left out{_hint(key)}")
    source.notes.append("JSON, with " + ", ".join(["jobs", *draft.terms]))
    return draft


def _hint(key: str) -> str:
    if _OUTSIDE.search(key):
        return ": workers, transport vehicles, lot splitting and assembly are not in the model"
    if key in (*_KEYS, *_OPTION_KEYS):
        return (
            ': it belongs beside "jobs"'
            if key in _KEYS
            else ": it belongs in an operation's list of machines"
        )
    close = get_close_matches(key, (*_KEYS, *_OPTION_KEYS), 1, 0.5)
    return f'; did you mean "{close[0]}"?' if close else ", as it is unknown"


def _parse(source: Source) -> Any:
    text = source.text
    try:
        return json.loads(
            text, parse_float=str, object_hook=lambda keys: {k.lower(): v for k, v in keys.items()}
        )
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise source.error(
            None, "the JSON has too long a number, or is nested too deeply"
        ) from None


def _lines_of_entries(text: str) -> Iterator[int]:
    """The line of each object that is an element of a list."""
    line, position = 1, 0
    for match in re.finditer(r"[\[,]\s*\{", text):
        line, position = line + text.count("\n", position, match.end()), match.end()
        yield line
