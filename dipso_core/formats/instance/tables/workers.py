"""Reads a planner's sheet of workers, whose skills are a list or a matrix of marks."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from dipso_core.formats.names import name_key
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.formats.spreadsheet.roles import MACHINE_ROLES
from dipso_core.formats.spreadsheet.table import Column, Table

from .cells import is_blank
from .lists import names_in

# Tells whether a name is that of a machine, or of a skill that the routing asks for.
IsKnown = Callable[[str], bool]

_TICK = re.compile(r"(?i)[x×✓✔☑✅√●•■*+○]\ufe0f?")
_NUMBERED_SKILL = re.compile(r"(?i)skill ?\d+")
_MAX_WORDS = 6  # of one name
_LEVEL = re.compile(r"[1-9](\.\d)?")


@dataclass
class WorkerRow:
    """What the sheet says of a worker, or of several who are alike. Cells are as they were typed.

    Attributes:
        name: The worker's name.
        line: The first line that has it.
        shifts: When the worker is there in each week.
        count: How many such workers there are.
        skills: The skills, machines and work centres that the worker has.
    """

    name: str
    line: int
    shifts: str = ""
    count: str = ""
    skills: list[str] = field(default_factory=list)


def read_workers(table: Table, is_machine: IsKnown, is_asked_for: IsKnown) -> list[WorkerRow]:
    """Read the workers. One may have several rows, such as a row for each skill."""
    names = table.cells("worker", "name")
    numbered = [column for column in table.columns if _NUMBERED_SKILL.fullmatch(column.name)]
    lists = table.having("skills", *MACHINE_ROLES)
    lists += [column for column in numbered if not is_asked_for(column.name)]
    for column in lists:
        table.mark_used(column, "skills")

    def is_known(name: str) -> bool:
        return is_machine(name) or is_asked_for(name)

    marked = _claim_marked_columns(table, is_known)
    cells = {role: table.cells(role) for role in ("shifts", "count")}

    workers: dict[str, WorkerRow] = {}
    for row, (line, name) in enumerate(zip(table.lines, names, strict=True)):
        listed = [column.cells[row] for column in lists if not is_blank(column.cells[row])]
        skills = [skill for cell in listed for skill in names_in(cell, is_machine)]
        skills = [name for skill in skills for name in _lines_of(skill, is_known)]
        skills += [column.name for column in marked if _has_skill(table, column, row)]
        if not name:
            if skills or cells["shifts"][row]:
                raise table.source.error(line, "has no worker")
            continue
        worker = workers.setdefault(name_key(name), WorkerRow(name, line))
        worker.skills += skills
        for role in cells:
            cell = cells[role][row]
            earlier = getattr(worker, role)
            if earlier and cell and name_key(earlier) != name_key(cell):
                place = table.source.place(worker.line)
                cause = f"repeats the worker {name!r} of {place}, but differs under {role}"
                raise table.source.error(line, cause)
            setattr(worker, role, earlier or cell)
    return list(workers.values())


def _lines_of(text: str, is_known: IsKnown) -> list[str]:
    """Split text that is a run of known names. A cell's line breaks have become spaces by now."""
    words = text.split()
    names = []
    while words and not is_known(text):
        sizes = range(min(len(words), _MAX_WORDS), 0, -1)
        size = next((size for size in sizes if is_known(" ".join(words[:size]))), None)
        if size is None:
            return [text]
        names.append(" ".join(words[:size]))
        del words[:size]
    return names or [text]


def _claim_marked_columns(table: Table, is_known: IsKnown) -> list[Column]:
    """Claim the columns that are headed by a machine or a skill, or that hold only marks."""
    columns = []
    for column in table.columns:
        if column.role is not None or column in table.used or not column.heading.text:
            continue
        filled = [cell for cell in set(column.cells) if _mark(cell) is not False]
        # Other numbers than 1 may be anything, such as a grade.
        has_only_marks = bool(filled) and all(map(_is_tick, filled))
        if has_only_marks or is_known(column.name):
            table.mark_used(column, "skills")
            columns.append(column)
    return columns


def _has_skill(table: Table, column: Column, row: int) -> bool:
    mark = _mark(column.cells[row])
    if mark is None:
        raise table.source.error(
            table.lines[row],
            f"has {column.cells[row][:40]!r} under {column.name!r}. "
            "Type x if the worker has that skill, and nothing if not",
        )
    return mark


def _mark(cell: str) -> bool | None:
    """Read a mark, or a level of skill. Return None for anything else."""
    if is_blank(cell) or "no" in meanings_of(cell):
        return False
    return True if _is_tick(cell) or _LEVEL.fullmatch(cell) else None


def _is_tick(cell: str) -> bool:
    return bool(_TICK.fullmatch(cell)) or "yes" in meanings_of(cell)
