"""dipso pick: the workbook for another schedule of a front, with no new search."""

import csv
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance, Schedule
from dipso_core.internal import (
    OBJECTIVES,
    Handout,
    read_schedule,
    schedule_of,
    set_aside,
    to_xlsx,
)
from pipeline.errors import UserError

from .console import OK, log
from .reading import options_of, read_shop


class FrontFile(NamedTuple):
    """What front.csv holds."""

    objectives: list[str]
    schedules: list[str]  # the names of their files
    points: NDArray[np.float64]
    notes: list[str]


def run(arguments: Namespace) -> int:
    shop = read_shop(arguments.file, arguments).instance
    out = arguments.out or Path(f"{shop.name}-schedules")
    number = arguments.number
    front = _read_front(out / "front.csv")
    if not 1 <= number <= len(front.points):
        raise UserError(f"there is no schedule {number} in {out}, only 1 to {len(front.points)}")
    shop = shop.with_objectives(*front.objectives)
    schedule = _read_schedule(out / front.schedules[number - 1], shop, arguments)
    handout = Handout(shop, front.points, front.notes, number - 1)
    if aside := set_aside(out, ["plan.xlsx"]):
        log.info("The earlier workbook is now in %s.", aside)
    (out / "plan.xlsx").write_bytes(to_xlsx(handout, schedule))
    print(*handout.sentences(handout.overview(schedule)), sep="\n")
    print(f"{out / 'plan.xlsx'} now holds schedule {number}.")
    return OK


def _read_front(path: Path) -> FrontFile:
    damaged = UserError(f"{path} is not as dipso solve wrote it")
    try:
        (_, *objectives, _), *rows = csv.reader(path.read_text("utf-8-sig").splitlines())
        points = np.array([row[1:-1] for row in rows], float)
    except ValueError:
        raise damaged from None
    if not set(objectives).issubset(OBJECTIVES):
        raise damaged
    return FrontFile(objectives, [row[0] for row in rows], points, [row[-1] for row in rows])


def _read_schedule(path: Path, shop: Instance, arguments: Namespace) -> Schedule:
    entries, faults = read_schedule(path, shop, options_of(arguments))
    unfit = [fault for fault in faults if fault.startswith(("unknown", "missing", "duplicate"))]
    if unfit:
        raise UserError(f"{path} is no schedule of {arguments.file}. {unfit[0]}")
    if faults:
        log.warning("warning: %s breaks a rule of the shop as it now is. %s", path, faults[0])
    return schedule_of(entries)
