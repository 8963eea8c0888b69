"""plan.xlsx: the front, and one schedule's orders, loads and work lists."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from dipso_core.model.schedule import Schedule
from dipso_core.words import in_words

from .columns import Columns, about_jobs, moments, with_unit
from .handout import Handout
from .overview import Overview
from .sheets import Book, Share
from .work_lists import WorkLists

NOT_READ_BACK = "dipso does not read this sheet back. Change the plan on the machines' sheets."


def to_xlsx(handout: Handout, schedule: Schedule) -> bytes:
    shop = handout.shop
    view = handout.overview(schedule)
    book = Book()

    def add(name: str, columns: Columns, marked: Iterable[Any] = (), hint: str = "") -> None:
        book.add(name, list(columns), zip(*columns.values(), strict=True), set(marked), hint)

    add("front", _front(handout), marked=[handout.picked])
    late_orders = np.flatnonzero(view.late_by[handout.parts.outline])
    add("orders", _orders(handout, view), marked=late_orders)
    add("load", _load(handout, view), marked=[view.bottleneck])
    if handout.changes:
        changes = handout.changes.columns(schedule, lambda times: moments(handout, times))
        add("changes", {handout.noun: changes.pop("job"), **changes})

    # The machines come first, so that their sheets keep their names.
    lists = WorkLists(handout, view)
    for machine, name in enumerate(shop.machine_names):
        add(name, lists.of_machine(machine), lists.late_rows(view.sequences[machine]))
    for worker in handout.workers:
        late_rows = lists.late_rows(view.holds.row[view.duties[worker]])
        add(shop.resource_names[worker], lists.of_worker(worker), late_rows, NOT_READ_BACK)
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
        columns["due"] = moments(handout, [shop.due[job] for job in jobs])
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
