"""The files of a plan's folder."""

import os
import re
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

from dipso_core.checks import check_whole
from dipso_core.formats.schedule import schedule_csv
from dipso_core.formats.spreadsheet.writing import to_csv
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule
from dipso_core.result import Result

from .changes import Changes
from .handout import Handout
from .page import to_html
from .workbook import to_xlsx

PAGE, WORKBOOK, FRONT = "plan.html", "plan.xlsx", "front.csv"
_RESULT_FILE = re.compile(r"(front|schedule_\d+)\.(csv|png)|plan\.(html|xlsx)|changes\.csv")


def write_plan(result: Result, folder: str | os.PathLike[str], pick: int | None = None) -> None:
    """Write plan.html, to look at any schedule, and plan.xlsx, with one schedule's work lists.

    After `replan`, both also show what has changed. Earlier files of those two names are not
    overwritten, but moved into a new folder, `earlier_1`, `earlier_2` and so on.

    Args:
        result: What `solve` or `replan` returned.
        folder: Where the files go. It is made if it does not exist.
        pick: The row of `result.front`, from 0, whose work lists are wanted. By default it is the
            best in the first objective or, after `replan`, one that is no worse than the old plan.
    """
    if not isinstance(result, Result):
        raise TypeError(f"result must be what solve() returns, not {type(result).__name__}")
    if pick is not None:
        check_whole("pick", pick, 0, len(result.schedules) - 1)
    files = plan_files(Handout.of(result, None if pick is None else int(pick)), result.schedules)
    path = Path(folder).expanduser()
    path.mkdir(parents=True, exist_ok=True)
    set_aside(path, files)
    write_files(path, files)


def plan_files(handout: Handout, schedules: Sequence[Schedule]) -> dict[str, bytes]:
    return {
        WORKBOOK: to_xlsx(handout, schedules[handout.picked]),
        PAGE: to_html(handout, schedules).encode(errors="replace"),
    }


def csv_files(handout: Handout, schedules: Sequence[Schedule]) -> dict[str, bytes]:
    """The front, each of its schedules, and what the picked one changes."""
    shop = handout.shop
    names = [f"{schedule_name(row, len(schedules))}.csv" for row in range(len(schedules))]
    rows = zip(names, handout.front.tolist(), handout.notes, strict=True)
    front = [(name, *point, note) for name, point, note in rows]
    files = {FRONT: to_csv(("schedule", *shop.objectives, "note"), front)}
    for name, schedule in zip(names, schedules, strict=True):
        files[name] = schedule_csv(shop, schedule)
    if handout.changes:
        files["changes.csv"] = _changes_csv(handout.changes, schedules[handout.picked])
    return files


def schedule_name(row: int, rows: int) -> str:
    """The number is padded, so that the files sort in the front's order."""
    return f"schedule_{row + 1:0{len(str(rows))}}"


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, contents in files.items():
        (folder / name).write_bytes(contents)


def result_files(folder: Path) -> list[str]:
    """The names of the files that an earlier `dipso solve` has left."""
    return [path.name for path in folder.iterdir() if _RESULT_FILE.fullmatch(path.name)]


def set_aside(folder: Path, names: Iterable[str]) -> Path | None:
    """Move those of the files that exist into a new folder, and return that."""
    earlier = [name for name in names if (folder / name).exists()]
    if not earlier:
        return None
    candidates = (folder / f"earlier_{number}" for number in count(1))
    aside = next(path for path in candidates if not path.exists())
    aside.mkdir()
    for name in earlier:
        (folder / name).rename(aside / name)
    return aside


def _changes_csv(changes: Changes, schedule: Schedule) -> bytes:
    columns = changes.columns(schedule, lambda times: [_moment(changes.shop, at) for at in times])
    return to_csv(list(columns), zip(*columns.values(), strict=True))


def _moment(shop: Instance, time: float | None) -> str | float | None:
    return shop.shown(time) if shop.clock and time is not None else time
