"""The folder that `dipso solve` writes."""

import re
import tempfile
from itertools import count
from pathlib import Path

from dipso_core import Result
from dipso_core.planning.changes import HEADER
from dipso_core.planning.handout import Handout
from dipso_core.planning.page import to_html
from dipso_core.planning.workbook import to_xlsx
from dipso_core.support import schedule_csv, to_csv
from pipeline.errors import UserError

_OURS = re.compile(r"(front|schedule_\d+)\.(csv|png)|plan\.(html|xlsx)|changes\.csv")


def check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise UserError(
            f"cannot write to the folder {folder}: {error.strerror}. Choose another with --out."
        ) from None


def set_earlier_aside(folder: Path) -> Path | None:
    """Earlier results are neither overwritten nor mixed with new ones."""
    return set_aside(folder, [path for path in folder.iterdir() if _OURS.fullmatch(path.name)])


def set_aside(folder: Path, files: list[Path]) -> Path | None:
    if not (earlier := [path for path in files if path.exists()]):
        return None
    aside = next(path for n in count(1) if not (path := folder / f"earlier_{n}").exists())
    aside.mkdir()
    for path in earlier:
        path.rename(aside / path.name)
    return aside


def stem(result: Result, row: int) -> str:
    return f"schedule_{row + 1:0{len(str(len(result.front)))}}"


def write_tables(folder: Path, handout: Handout, result: Result) -> None:
    shop, points = handout.shop, result.front.tolist()
    rows = [
        (f"{stem(result, row)}.csv", *point, handout.notes[row]) for row, point in enumerate(points)
    ]
    (folder / "front.csv").write_bytes(to_csv(("schedule", *shop.objectives, "note"), rows))
    for (name, *_), schedule in zip(rows, result.schedules, strict=True):
        (folder / name).write_bytes(schedule_csv(shop, schedule))
    if handout.changes:
        changes = handout.changes.rows(result.schedules[handout.picked])
        shown = [
            (
                *row[:5],
                *(
                    shop.shown(time) if shop.clock and time is not None else time
                    for time in row[5:]
                ),
            )
            for row in changes
        ]
        (folder / "changes.csv").write_bytes(to_csv(HEADER, shown))


def write_plan(folder: Path, handout: Handout, result: Result) -> None:
    (folder / "plan.xlsx").write_bytes(to_xlsx(handout, result.schedules[handout.picked]))
    (folder / "plan.html").write_text(to_html(handout, result.schedules), "utf-8", errors="replace")
