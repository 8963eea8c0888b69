"""plan.xlsx: the front, and one schedule's orders, loads and work lists."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from dipso_core.model.schedule import Schedule
from dipso_core.words import in_words

from .changes import HEADER
from .handout import Handout
from .overview import Overview
from .sheets import Book, Share

Columns = dict[str, Iterable[Any]]


def to_xlsx(handout: Handout, schedule: Schedule) -> bytes:
    book, view, shop = Book(), handout.overview(schedule), handout.shop

    def add(name: str, columns: Columns, marked: Iterable[int] = ()) -> None:
        book.add(name, list(columns), zip(*columns.values(), strict=True), set(marked))

    notes = [
        ", ".join(filter(None, ["chosen" * (row == handout.picked), note]))
        for row, note in enumerate(handout.notes)
    ]
    objectives = dict(zip(map(in_words, shop.objectives), handout.front.T.tolist(), strict=True))
    add(
        "front",
        {"schedule": range(1, len(notes) + 1), **objectives, "note": notes},
        [handout.picked],
    )
    add("orders", _orders(handout, view), view.late_by.nonzero()[0].tolist())
    add("load", _load(handout, view), [view.bottleneck])
    if handout.changes:
        rows = handout.changes.rows(schedule)
        book.add(
            "changes",
            [handout.noun, *HEADER[1:]],
            [(*row[:5], *_moments(handout, row[5:])) for row in rows],
        )
    for name, sequence in zip(shop.machine_names, view.sequences, strict=True):
        jobs = [shop.job_of[operation] for operation in sequence]
        add(
            name,
            _work_list(handout, view, name, sequence.tolist()),
            (row for row, job in enumerate(jobs) if view.late_by[job]),
        )
    return book.to_bytes()


def _orders(handout: Handout, view: Overview) -> Columns:
    shop, jobs = handout.shop, range(len(handout.shop.jobs))
    columns = _about_jobs(handout, jobs)
    if "release" in shop.terms:
        columns["release"] = _moments(handout, shop.release)
    columns["completion"] = _moments(handout, view.completion)
    if handout.has_due_dates:
        columns["due"], columns[_with_unit(handout, "lateness")] = (
            _moments(handout, shop.due),
            view.late_by,
        )
        columns["status"] = ["LATE" if late else "on time" for late in view.late_by]
    return columns


def _load(handout: Handout, view: Overview) -> Columns:
    lengths = {"work": view.work, "changeovers": view.changeovers, "open": view.open_time}
    return {
        "machine": handout.shop.machine_names,
        **{_with_unit(handout, name): values for name, values in lengths.items()},
        "busy": list(map(Share, view.utilisation)),
        "note": [
            "bottleneck" if machine == view.bottleneck else None
            for machine in range(len(view.work))
        ],
    }


def _work_list(handout: Handout, view: Overview, machine: str, operations: list[int]) -> Columns:
    shop, jobs = handout.shop, [handout.shop.job_of[operation] for operation in operations]
    columns = _about_jobs(handout, jobs)
    columns |= {
        "operation": [shop.operation_names[operation] for operation in operations],
        "machine": [machine] * len(operations),
        "start": _moments(handout, view.schedule.start[operations]),
        "end": _moments(handout, view.schedule.end[operations]),
        _with_unit(handout, "work"): view.time[operations],
    }
    if view.changeover[operations].any():
        columns[_with_unit(handout, "changeover before")] = [
            time or None for time in view.changeover[operations]
        ]
    if handout.has_due_dates:
        columns["due"] = _moments(handout, [shop.due[job] for job in jobs])
        columns["status"] = ["LATE" if view.late_by[job] else None for job in jobs]
    return columns


def _about_jobs(handout: Handout, jobs: Iterable[int]) -> Columns:
    columns: Columns = {handout.noun: [handout.shop.job_names[job] for job in jobs]}
    if products := handout.reading.products:
        columns |= {
            "product": [products[job][0] for job in jobs],
            "quantity": [products[job][1] for job in jobs],
        }
    return columns


def _moments(handout: Handout, times: Iterable[Any]) -> list[datetime | float | None]:
    clock = handout.shop.clock
    return [
        None if time is None else clock.date(float(time)) if clock else float(time)
        for time in times
    ]


def _with_unit(handout: Handout, heading: str) -> str:
    return f"{heading} ({handout.reading.unit})" if handout.reading.unit else heading
