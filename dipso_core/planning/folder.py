"""The files of a plan's folder."""

import os
import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from dipso_core.checks import check_whole
from dipso_core.formats.schedule import schedule_csv
from dipso_core.formats.spreadsheet.writing import to_csv
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result

from .delivery import Delivery
from .handout import Handout
from .page import to_html
from .workbook import to_xlsx

PAGE = "plan.html"
WORKBOOK = "plan.xlsx"
FRONT = "front.csv"
CHANGES = "changes.csv"
INPUTS = "inputs.zip"
_SCHEDULE_OR_CHART = re.compile(r"schedule_\d+\.(csv|png)|front\.png")


def write_plan(result: Result, folder: str | os.PathLike[str], pick: int | None = None) -> Path:
    """Write plan.html, to look at any schedule, and plan.xlsx, with one schedule's work lists.

    After `replan`, both also show what has changed. Earlier files of those two names are not
    overwritten, but moved into a new folder, `earlier_1`, `earlier_2` and so on.

    Args:
        result: What `solve` or `replan` returned.
        folder: Where the files go. It is made if it does not exist.
        pick: The row of `result.front`, from 0, whose work lists are wanted. If `moved` is an
            objective, the default takes most of the gain with few moves. Otherwise it is the best
            in the first objective or, after `replan`, one that is no worse than the old plan.

    Returns:
        The folder that holds the new files.

    Warns:
        UserWarning: If an earlier file cannot be moved, as when it is open in Excel. All earlier
            files then stay as they are, and the new ones are in a subfolder such as `newer_1`.
    """
    if not isinstance(result, Result):
        raise TypeError(f"result must be what solve() returns, not {type(result).__name__}")
    if pick is not None:
        check_whole("pick", pick, 0, len(result.schedules) - 1)
    files = plan_files(Handout.of(result, None if pick is None else int(pick)), result.schedules)
    path = Path(folder).expanduser()
    path.mkdir(parents=True, exist_ok=True)
    delivery = Delivery(path)
    delivery.write(files)
    delivery.put_in_place()
    if delivery.warning:
        warnings.warn(delivery.warning, stacklevel=2)
    return delivery.place


def plan_files(handout: Handout, schedules: Sequence[Schedule]) -> dict[str, bytes]:
    return {
        WORKBOOK: to_xlsx(handout, schedules[handout.picked]),
        PAGE: to_html(handout, schedules).encode(errors="replace"),
    }


def csv_files(handout: Handout, schedules: Sequence[Schedule]) -> dict[str, bytes]:
    """The front, each of its schedules, and what the picked one changes."""
    names = [f"{schedule_name(row, len(schedules))}.csv" for row in range(len(schedules))]
    files = {FRONT: _table({"schedule": names, **handout.front_columns(handout.notes)})}
    for name, schedule in zip(names, schedules, strict=True):
        files[name] = schedule_csv(handout.shop, schedule)
    return files | changes_file(handout, schedules[handout.picked])


def changes_file(handout: Handout, schedule: Schedule) -> dict[str, bytes]:
    """There is none without an old plan."""
    if handout.changes is None:
        return {}
    shop = handout.shop

    def shown(times: Iterable[float | None]) -> list[str | float | None]:
        return [shop.shown(time) if shop.clock and time is not None else time for time in times]

    return {CHANGES: _table(handout.changes.columns(schedule, shown))}


def schedule_name(row: int, rows: int) -> str:
    """The number is padded, so that the files sort in the front's order."""
    return f"schedule_{row + 1:0{len(str(rows))}}"


def result_files(folder: Path) -> list[str]:
    """The names of the files that an earlier `dipso solve` has left."""
    names = [path.name for path in folder.iterdir()]
    fixed = PAGE, WORKBOOK, FRONT, CHANGES, INPUTS
    return [name for name in names if name in fixed or _SCHEDULE_OR_CHART.fullmatch(name)]


def _table(columns: dict[str, Iterable[Any]]) -> bytes:
    return to_csv(list(columns), zip(*columns.values(), strict=True))
