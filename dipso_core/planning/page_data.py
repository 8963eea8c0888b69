"""What the script of plan.html is told of the shop and of each schedule, as plain JSON.

Times are in the shop's unit. What only some jobs or operations have is a dict by their numbers.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from dipso_core.bars import lanes, own_pauses
from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time
from dipso_core.model.values import Machine, Resource
from dipso_core.words import date_in_words, due_date, rounded

from .handout import Handout
from .lateness import PARTS
from .overview import Overview
from .reasons_columns import reasons_as_columns

EPOCH = datetime(1970, 1, 1)
SHOWN_SPAN = 1.5  # times the latest end. Later closures are left out of the page.
MAX_WORDED = 6000  # reasons on one page, besides those of the schedule that is handed out

Data = dict[str, Any]


def shop_data(handout: Handout, last_end: float) -> Data:
    shop = handout.shop
    horizon = SHOWN_SPAN * last_end
    return {
        "noun": handout.noun,
        "horizon": horizon,
        "startMs": (shop.start - EPOCH).total_seconds() * 1000 if shop.start else None,
        "unit": handout.unit,
        "unitSeconds": SECONDS[handout.unit] if handout.unit else None,
        "objectives": shop.objectives,
        "front": handout.front.tolist(),
        "notes": handout.notes,
        "partsInWords": list(PARTS.items()),
        **_jobs(handout),
        **_operations(shop),
        **_machines_and_resources(shop, horizon),
        **_past(shop),
        **_old_plan(handout),
    }


def summary_data(view: Overview) -> Data:
    """What the front says of a schedule that is not unpacked."""
    return {"late": int(np.count_nonzero(view.late_by)), "lateBy": float(view.late_by.sum())}


def schedule_data(handout: Handout, view: Overview, row: int) -> Data:
    schedule = view.schedule
    after_changeover = np.flatnonzero((view.changeover > 0) & ~view.exact.has_begun)
    worded = None if row == handout.picked else max(10, MAX_WORDED // len(handout.front))
    columns: Data = {
        "machine": schedule.machine,
        "start": schedule.start,
        "end": schedule.end,
        "lane": lanes(handout.shop, schedule) if handout.shop.unlimited else [],
        "time": view.time,
        "moved": view.exact.moved,
        "afterChangeover": after_changeover,
        "changeover": view.changeover[after_changeover],
        "changeoverStart": view.changeover_start[after_changeover],
        "holdOperation": view.holds.row,
        "holdResource": view.holds.resource,
        "holdEnd": view.holds.end,
        "holdWork": view.holds.work,
        "completion": view.completion,
        "lateBy": view.late_by,
        "work": view.work,
        "changeovers": view.changeovers,
        "utilisation": view.utilisation,
    }
    lists = {name: _numbers(values) for name, values in columns.items()}
    return lists | {
        "pauses": own_pauses(view.exact),
        "bottleneck": view.bottleneck,
        "sentences": handout.sentences(view, row),
        "reasons": reasons_as_columns(view, handout.length, worded),
    }


def _jobs(handout: Handout) -> Data:
    shop = handout.shop
    jobs = shop.values.jobs
    texts = ("product", "description", "customer", "note")
    about: Data = {name: _given(getattr(job, name) for job in jobs) for name in texts}
    return {
        "jobs": shop.job_names,
        "about": about | {"quantity": _given(_float(job.quantity) for job in jobs)},
        "release": _numbers(shop.release),
        "due": [_float(due) for due in shop.due],
        "dueInWords": [_due_in_words(shop, due) for due in shop.due],
        "weight": _numbers(shop.weight),
        "outline": handout.parts.outline,
        "orderOf": handout.parts.order_of,
        "depth": handout.parts.depth,
        "goesInto": handout.parts.goes_into,
    }


def _due_in_words(shop: Instance, due: Time | None) -> str | None:
    if due is None:
        return None
    return date_in_words(due_date(shop.clock, due)) if shop.clock else rounded(due)


def _operations(shop: Instance) -> Data:
    steps = shop.values.operations
    return {
        "operations": shop.operation_names,
        "jobOf": shop.job_of,
        "steps": {
            "description": _given(step.description for step in steps),
            "note": _given(step.note for step in steps),
            "family": _given(map(shop.values.family_name, range(len(steps)))),
        },
        "waits": _given(map(float, shop.values.waits)),
        "notBefore": _given(float(step.not_before) for step in steps),
    }


def _machines_and_resources(shop: Instance, until: float) -> Data:
    machines = shop.values.machines
    resources = shop.values.resources
    return {
        "machines": shop.machine_names,
        "unlimited": shop.unlimited,
        "closed": _closed(machines, until),
        "downtime": _downtime(machines),
        "resources": shop.resource_names,
        "isTool": [one.is_tool for one in resources],
        "away": _closed(resources, until),
        "absences": _downtime(resources),
    }


def _closed(owners: Sequence[Machine | Resource], until: float) -> list[Any]:
    return [_numbers([period for period in one.closed if period[0] < until]) for one in owners]


def _downtime(owners: Sequence[Machine | Resource]) -> list[Any]:
    return [
        [(float(since), float(until), reason) for since, until, reason in one.downtime]
        for one in owners
    ]


def _past(shop: Instance) -> Data:
    if shop.past is None:
        return {"now": None}
    return {
        "now": float(shop.past.now),
        "finished": list(shop.past.finished),
        "underWay": list(shop.past.under_way),
        "undated": [at for at, fact in shop.past.facts.items() if not fact.is_dated],
    }


def _old_plan(handout: Handout) -> Data:
    shop = handout.shop
    previous = _given(step.previous for step in shop.values.operations)
    begun = {*shop.past.facts, *shop.past.splits} if shop.past else set()
    unplanned = set(range(len(shop.operations))) - previous.keys() - begun
    return {
        "old": {
            "machine": {at: place.machine for at, place in previous.items()},
            "start": {at: float(place.start) for at, place in previous.items()},
            "crew": _given(handout.changes.old_crews) if handout.changes else {},
        },
        "added": sorted(unplanned) if previous or handout.changes else [],
    }


def _given(values: Iterable[Any]) -> dict[int, Any]:
    return {at: value for at, value in enumerate(values) if value}


def _float(number: Time | None) -> float | None:
    return None if number is None else float(number)


def _numbers(values: Any) -> list[Any]:
    """Whole numbers are written without a point, which keeps the page small."""
    numbers = np.array(values, float)
    are_whole = (numbers % 1 == 0).all()
    return (numbers.astype(np.int64) if are_whole else numbers).tolist()
