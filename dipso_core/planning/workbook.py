"""plan.xlsx: a summary, the front, and one schedule's orders, loads and work lists."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from dipso_core.formats.schedule import record_sheet
from dipso_core.formats.schedule.records import RECORD, needs_records
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import Time
from dipso_core.words import in_words

from .columns import about_jobs, details_of_jobs, due_dates, moments, with_unit
from .handout import Handout
from .overview import Overview
from .sheets import COMPACT, Book, Columns, Share
from .summary import where_time_goes, write_summary
from .work_lists import WorkLists

WORKERS_HINT = "Change the plan on the machines' sheets. Here, only progress is read back."


def to_xlsx(handout: Handout, schedule: Schedule) -> bytes:
    shop = handout.shop
    view = handout.overview(schedule)
    book = Book(_title(handout))
    late_orders = set(np.flatnonzero(view.late_by[handout.parts.outline]).tolist())
    tables: dict[str, tuple[Columns, Collection[Any]]] = {
        "front": (_front(handout), [handout.picked]),
        "orders": (_orders(handout, view), late_orders),
        "load": (_load(handout, view), [view.bottleneck]),
    }
    if handout.changes:
        changes = handout.changes.columns(schedule, lambda times: moments(handout, times))
        moves = range(len(view.exact.moved))
        tables["changes"] = {handout.noun: changes.pop("job"), **changes}, moves

    # These are claimed first, so that a machine called "summary" keeps the name of its sheet.
    record_name = book.claim(RECORD)
    table_names = [book.claim(name) for name in tables]
    machine_names = [book.claim(name) for name in shop.machine_names]
    worker_names = [book.claim(shop.resource_names[worker]) for worker in handout.workers]

    write_summary(book.add_sheet(book.claim("summary")), handout, view)
    for name, table in zip(table_names, tables.values(), strict=True):
        book.add_sheet(name).add_table(*table)
    lists = WorkLists(handout, view)
    for machine, name in enumerate(machine_names):
        book.add_sheet(name, COMPACT).add_table(*lists.of_machine(machine))
    for worker, name in zip(handout.workers, worker_names, strict=True):
        book.add_sheet(name, COMPACT).add_table(*lists.of_worker(worker), hint=WORKERS_HINT)
    if shop.past and shop.past.finished:
        book.add_sheet(book.claim("finished")).add_table(lists.finished())
    if handout.has_due_dates:
        book.add_sheet(book.claim("reasons")).add_table(where_time_goes(handout, view))
    if needs_records(shop):
        book.add_hidden(record_name, record_sheet(shop, schedule))
    return book.to_bytes()


def _title(handout: Handout) -> str:
    """It tells one day's printed list from another's."""
    shop = handout.shop
    title = f"{shop.name}, schedule {handout.picked + 1}"
    if shop.past:
        return f"{title}, planned at {handout.moment(shop.past.now)}"
    return f"{title}, from {handout.moment(0)}" if shop.clock else title


def _front(handout: Handout) -> Columns:
    notes = list(handout.notes)
    note = notes[handout.picked]
    notes[handout.picked] = f"chosen, {note}" if note else "chosen"
    columns = {in_words(name): cells for name, cells in handout.front_columns(notes).items()}
    return {"schedule": range(1, len(notes) + 1), **columns}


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
        columns["release"] = moments(handout, _releases(shop, jobs))
    columns["completion"] = moments(handout, view.completion[jobs])
    if handout.has_due_dates:
        late_by = view.late_by[jobs]
        columns["due"] = due_dates(handout, jobs)
        columns[with_unit(handout, "lateness")] = of_orders(late_by)
        columns["status"] = of_orders("LATE" if late else "on time" for late in late_by)
    return columns | details_of_jobs(handout, jobs, "customer", "description", "note")


def _releases(shop: Instance, jobs: Iterable[int]) -> list[Time | None]:
    """A job that began before its release has none. That is so once the start has moved past it."""
    facts = shop.past.facts if shop.past else {}
    releases: list[Time | None] = list(shop.release)
    for operation, fact in facts.items():
        job = shop.job_of[operation]
        if fact.start < shop.release[job]:
            releases[job] = None
    return [releases[job] for job in jobs]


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
