"""plan.xlsx: the front, and one schedule's orders, loads and work lists."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dipso_core.model.schedule import Schedule
from dipso_core.words import in_words

from .columns import about_jobs, due_dates, moments, with_unit
from .handout import Handout
from .overview import Overview
from .sheets import COMPACT, Book, Columns, Share
from .work_lists import WorkLists

WORKERS_HINT = "Change the plan on the machines' sheets. Here, only progress is read back."


def to_xlsx(handout: Handout, schedule: Schedule) -> bytes:
    shop = handout.shop
    view = handout.overview(schedule)
    book = Book(f"{shop.name}, schedule {handout.picked + 1}")

    # Names are claimed in this order, so that a machine called "summary" keeps its sheet's name.
    tables = ["front", "orders", "load", *(["changes"] if handout.changes else [])]
    workers = [shop.resource_names[worker] for worker in handout.workers]
    names = [book.claim(name) for name in (*tables, *shop.machine_names, *workers)]
    summary = book.add_sheet(book.claim("summary"))
    summary.add_paragraphs(handout.sentences(view))
    sheets = map(book.add_sheet, names[: len(tables)])

    next(sheets).add_table(_front(handout), marked={handout.picked})
    late_orders = np.flatnonzero(view.late_by[handout.parts.outline])
    next(sheets).add_table(_orders(handout, view), marked=set(late_orders))
    next(sheets).add_table(_load(handout, view), marked={view.bottleneck})
    if handout.changes:
        changes = handout.changes.columns(schedule, lambda times: moments(handout, times))
        next(sheets).add_table({handout.noun: changes.pop("job"), **changes})

    lists = WorkLists(handout, view)
    sheets = (book.add_sheet(name, COMPACT) for name in names[len(tables) :])
    for machine in range(shop.machines):
        late_rows = set(lists.late_rows(view.sequences[machine]))
        next(sheets).add_table(lists.of_machine(machine), late_rows)
    for worker in handout.workers:
        late_rows = set(lists.late_rows(view.holds.row[view.duties[worker]]))
        next(sheets).add_table(lists.of_worker(worker), late_rows, WORKERS_HINT)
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
    parts = handout.parts
    jobs = parts.outline

    def of_orders(cells: Iterable[Any]) -> list[Any]:
        return [None if parts.depth[job] else cell for job, cell in zip(jobs, cells, strict=True)]

    columns = about_jobs(handout, jobs)
    if parts:
        columns["part of"] = map(parts.part_of, jobs)
    if "release" in shop.terms:
        columns["release"] = moments(handout, [shop.release[job] for job in jobs])
    columns["completion"] = moments(handout, view.completion[jobs])
    if handout.has_due_dates:
        late_by = view.late_by[jobs]
        columns["due"] = due_dates(handout, jobs)
        columns[with_unit(handout, "lateness")] = of_orders(late_by)
        columns["status"] = of_orders("LATE" if late else "on time" for late in late_by)
    return columns


def _load(handout: Handout, view: Overview) -> Columns:
    shop = handout.shop
    columns: Columns = {"machine": shop.machine_names}
    if shop.resources:
        columns = {"name": shop.machine_names + shop.resource_names, "kind": handout.kinds}
    notes = [None if is_limited else "unlimited" for is_limited in view.is_limited]
    if view.bottleneck is not None:
        notes[view.bottleneck] = "bottleneck"
    shares = zip(view.utilisation, view.is_limited, strict=True)
    return columns | {
        with_unit(handout, "work"): view.work,
        with_unit(handout, "changeovers"): [
            *view.changeovers[: shop.machines],
            *[None] * shop.resources,
        ],
        with_unit(handout, "open"): view.open_time,
        "busy": [Share(share) if is_limited else None for share, is_limited in shares],
        "note": notes,
    }
