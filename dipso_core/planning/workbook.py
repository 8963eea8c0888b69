"""plan.xlsx: the front, and one schedule's orders, loads and work lists."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import numpy as np

from dipso_core.model.schedule import Schedule
from dipso_core.words import in_words

from .changes import HEADER
from .handout import Handout
from .overview import Overview
from .sheets import Book, Share

Columns = dict[str, Iterable[Any]]


def to_xlsx(handout: Handout, schedule: Schedule) -> bytes:
    shop = handout.shop
    view = Overview(shop, schedule)
    book = Book()

    def add(name: str, columns: Columns, marked: Iterable[int] = ()) -> None:
        book.add(name, list(columns), zip(*columns.values(), strict=True), set(marked))

    add("front", _front(handout), marked=[handout.picked])
    add("orders", _orders(handout, view), marked=np.flatnonzero(view.late_by))
    add("load", _load(handout, view), marked=[view.bottleneck])
    if handout.changes:
        rows = [
            (*described, *_moments(handout, [old_start, new_start]))
            for *described, old_start, new_start in handout.changes.rows(schedule)
        ]
        book.add("changes", [handout.noun, *HEADER[1:]], rows)
    for machine, sequence in zip(shop.machine_names, view.sequences, strict=True):
        jobs = [shop.job_of[operation] for operation in sequence]
        work_list = _work_list(handout, view, machine, sequence.tolist())
        add(machine, work_list, marked=np.flatnonzero(view.late_by[jobs]))
    return book.to_bytes()


def _front(handout: Handout) -> Columns:
    notes = list(handout.notes)
    note = notes[handout.picked]
    notes[handout.picked] = f"chosen, {note}" if note else "chosen"
    names = map(in_words, handout.shop.objectives)
    objectives = dict(zip(names, handout.front.T.tolist(), strict=True))
    return {"schedule": range(1, len(notes) + 1), **objectives, "note": notes}


def _orders(handout: Handout, view: Overview) -> Columns:
    shop = handout.shop
    columns = _about_jobs(handout, range(len(shop.jobs)))
    if "release" in shop.terms:
        columns["release"] = _moments(handout, shop.release)
    columns["completion"] = _moments(handout, view.completion)
    if handout.has_due_dates:
        columns["due"] = _moments(handout, shop.due)
        columns[_with_unit(handout, "lateness")] = view.late_by
        columns["status"] = ["LATE" if late else "on time" for late in view.late_by]
    return columns


def _load(handout: Handout, view: Overview) -> Columns:
    notes: list[str | None] = [None] * handout.shop.machines
    notes[view.bottleneck] = "bottleneck"
    return {
        "machine": handout.shop.machine_names,
        _with_unit(handout, "work"): view.work,
        _with_unit(handout, "changeovers"): view.changeovers,
        _with_unit(handout, "open"): view.open_time,
        "busy": list(map(Share, view.utilisation)),
        "note": notes,
    }


def _work_list(handout: Handout, view: Overview, machine: str, operations: list[int]) -> Columns:
    shop = handout.shop
    jobs = [shop.job_of[operation] for operation in operations]
    columns = _about_jobs(handout, jobs)
    columns |= {
        "operation": [shop.operation_names[operation] for operation in operations],
        "machine": [machine] * len(operations),
        "start": _moments(handout, view.schedule.start[operations]),
        "end": _moments(handout, view.schedule.end[operations]),
        _with_unit(handout, "work"): view.time[operations],
    }
    changeovers = view.changeover[operations]
    if changeovers.any():
        columns[_with_unit(handout, "changeover before")] = [time or None for time in changeovers]
    if handout.has_due_dates:
        columns["due"] = _moments(handout, [shop.due[job] for job in jobs])
        columns["status"] = ["LATE" if view.late_by[job] else None for job in jobs]
    return columns


def _about_jobs(handout: Handout, numbers: Iterable[int]) -> Columns:
    jobs = [handout.shop.values.jobs[number] for number in numbers]
    columns: Columns = {handout.noun: [job.name for job in jobs]}
    if handout.has_products:
        columns["product"] = [job.product for job in jobs]
        columns["quantity"] = [job.quantity for job in jobs]
    return columns


def _moments(handout: Handout, times: Iterable[Any]) -> list[datetime | float | None]:
    """Times as dates, if the shop has a start."""
    clock = handout.shop.clock
    numbers = [None if time is None else float(time) for time in times]
    if clock is None:
        return list(numbers)
    return [None if number is None else clock.date(number) for number in numbers]


def _with_unit(handout: Handout, heading: str) -> str:
    return f"{heading} ({handout.unit})" if handout.unit else heading
