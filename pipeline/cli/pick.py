"""dipso pick: the workbook for another schedule of a front, with no new search."""

import csv
from argparse import Namespace
from pathlib import Path

import numpy as np

from dipso_core.planning.handout import Handout
from dipso_core.planning.workbook import to_xlsx
from dipso_core.support import OBJECTIVES, read_schedule, schedule_of
from pipeline.errors import UserError

from . import schedule_folder as folder
from .console import OK, log
from .reading import options_of, read_shop


def run(arguments: Namespace) -> int:
    reading = read_shop(arguments.file, arguments)
    out, number = arguments.out or Path(f"{reading.instance.name}-schedules"), arguments.number
    try:
        (_, *objectives, _), *rows = csv.reader(
            (out / "front.csv").read_text("utf-8-sig").splitlines()
        )
        front = np.array([row[1:-1] for row in rows], float)
        if not set(objectives) <= set(OBJECTIVES):
            raise ValueError
    except ValueError:
        raise UserError(f"{out / 'front.csv'} is not as dipso solve wrote it") from None
    if not 1 <= number <= len(rows):
        raise UserError(f"there is no schedule {number} in {out}, only 1 to {len(rows)}")
    reading = reading._replace(instance=reading.instance.with_objectives(*objectives))
    entries, faults = read_schedule(
        path := out / rows[number - 1][0], reading.instance, options_of(arguments)
    )
    if unfit := [
        fault for fault in faults if fault.startswith(("unknown", "missing", "duplicate"))
    ]:
        raise UserError(f"{path} is no schedule of {arguments.file}. {unfit[0]}")
    if faults:
        log.warning("warning: %s breaks a rule of the shop as it now is. %s", path, faults[0])
    handout, schedule = (
        Handout(reading, front, [row[-1] for row in rows], number - 1),
        schedule_of(entries),
    )
    if aside := folder.set_aside(out, [out / "plan.xlsx"]):
        log.info("The earlier workbook is now in %s.", aside)
    (out / "plan.xlsx").write_bytes(to_xlsx(handout, schedule))
    print(
        *handout.sentences(handout.overview(schedule)),
        f"{out / 'plan.xlsx'} now holds schedule {number}.",
        sep="\n",
    )
    return OK
