"""dipso pick: hand out another schedule of a front, with no new search."""

import csv
import warnings
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from dipso_core import Instance, InstanceError, Schedule
from dipso_core.internal import (
    CHANGES,
    FRONT,
    INPUTS,
    OBJECTIVES,
    PAGE,
    WORKBOOK,
    Changes,
    Delivery,
    Handout,
    Replanning,
    changes_file,
    newer_folders,
    opening_on,
    read_schedule,
    result_files,
    schedule_of,
    to_xlsx,
)
from pipeline.errors import UserError

from .console import OK, log
from .handing_out import say_where, warn_of_typed_progress
from .inputs import has_changed, unpacked_inputs
from .reading import options_of, read_shop, replanning_of


class FrontFile(NamedTuple):
    """What front.csv holds."""

    schedules: list[Path]
    scores: dict[str, list[float]]  # by objective
    usual: list[str]  # the objectives that stand before the notes
    notes: list[str]


def run(arguments: Namespace) -> int:
    out = arguments.out or _usual_folder(arguments)
    fronts = [folder for folder in newer_folders(out) if (folder / FRONT).exists()]
    source = fronts[-1] if fronts else out
    front = _read_front(source / FRONT)
    number = arguments.number
    if not 1 <= number <= len(front.notes):
        raise UserError(f"there is no schedule {number} in {source}, only 1 to {len(front.notes)}")

    has_inputs = (source / INPUTS).exists()
    load = _as_planned if has_inputs else _with_todays_shop
    handout, schedule = load(front, number - 1, arguments)
    files = {WORKBOOK: to_xlsx(handout, schedule), **changes_file(handout, schedule)}
    if (source / PAGE).exists():
        files[PAGE] = opening_on((source / PAGE).read_bytes(), handout.picked)
    delivery = _deliver(files, source, out)

    sentences = handout.sentences(handout.overview(schedule), handout.picked, in_hours=True)
    print(*sentences, sep="\n")
    print(f"{delivery.place / WORKBOOK} now holds schedule {number}.")
    warn_of_typed_progress(delivery, handout.shop)
    say_where(delivery, arguments, number)
    return OK


def _usual_folder(arguments: Namespace) -> Path:
    """The shop is read only for its name, and may be in the middle of an edit."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return Path(f"{read_shop(arguments.file, arguments).instance.name}-schedules")
    except InstanceError:
        folder = Path(f"{Path(arguments.file).stem}-schedules")
        if not (folder / INPUTS).exists():
            raise
        return folder


def _read_front(path: Path) -> FrontFile:
    damaged = UserError(f"{path} is not as dipso solve wrote it")
    try:
        header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        columns = dict(zip(header, zip(*rows, strict=True), strict=True))
        schedules = [path.with_name(name) for name in columns.pop("schedule")]
        notes = list(columns.pop("note"))
        scores = {name: list(map(float, cells)) for name, cells in columns.items()}
    except (ValueError, KeyError):
        raise damaged from None
    if not scores.keys() <= OBJECTIVES.keys():
        raise damaged
    return FrontFile(schedules, scores, header[1 : header.index("note")], notes)


def _as_planned(front: FrontFile, row: int, arguments: Namespace) -> tuple[Handout, Schedule]:
    """Take the shop, its past and the old plan from the folder's copies."""
    path = front.schedules[row]
    # The search has given the warnings of these files, under their own names.
    with unpacked_inputs(path.parent) as inputs, warnings.catch_warnings(action="ignore"):
        reading = read_shop(inputs.file or arguments.file, inputs)
        replanning = replanning_of(reading, inputs)
    shop = replanning.whole if replanning else reading.instance
    schedule = _read_schedule(path, shop, inputs)
    if has_changed(arguments.file, path.parent):
        log.warning(
            "warning: %s has changed since the search. This plan is for the shop as it was then; "
            "to take the changes in, plan again with --from.",
            arguments.file,
        )
    return _handout(front, row, shop, replanning), schedule


def _with_todays_shop(front: FrontFile, row: int, arguments: Namespace) -> tuple[Handout, Schedule]:
    """Folders of earlier releases have no copies."""
    path = front.schedules[row]
    shop = read_shop(arguments.file, arguments).instance.with_objectives(*front.usual)
    schedule = _read_schedule(path, shop, arguments)
    if path.with_name(CHANGES).exists():
        log.warning(
            "warning: %s has no %s, so the old plan is not known, and no changes are listed.",
            path.parent,
            INPUTS,
        )
    return _handout(front, row, shop, None), schedule


def _handout(front: FrontFile, row: int, shop: Instance, replanning: Replanning | None) -> Handout:
    if not front.scores.keys() >= set(shop.objectives):
        raise UserError(f"{front.schedules[row].with_name(FRONT)} is not as dipso solve wrote it")
    points = np.column_stack([front.scores[name] for name in shop.objectives])
    usual = {name: front.scores[name] for name in front.usual}
    return Handout(shop, points, front.notes, row, Changes.since(replanning), usual)


def _read_schedule(path: Path, shop: Instance, arguments: Namespace) -> Schedule:
    entries, faults = read_schedule(path, shop, options_of(arguments))
    unfit = [fault for fault in faults if fault.startswith(("unknown", "missing", "duplicate"))]
    if unfit:
        raise UserError(f"{path} is no schedule of {shop.name}. {unfit[0]}")
    if faults:
        log.warning("warning: %s breaks a rule of the shop. %s", path, faults[0])
    return schedule_of(entries)


def _deliver(files: dict[str, bytes], source: Path, out: Path) -> Delivery:
    """Wherever the new files end up, the rest of the front's files go with them."""
    outdated = {*files, CHANGES}
    others = [name for name in result_files(source) if name not in outdated]
    rest = {name: (source / name).read_bytes() for name in others}
    delivery = Delivery(out)
    if source == out:
        delivery.write(files)
        delivery.put_in_place(outdated)
        if delivery.obstacle:
            delivery.write(rest)
    else:
        delivery.write(files | rest)
        delivery.put_in_place(result_files(out))
    return delivery
