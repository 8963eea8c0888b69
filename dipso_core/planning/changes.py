"""How a schedule differs from the plan that it replaces."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from dipso_core.formats.schedule import crew_cell
from dipso_core.formats.schedule.rows import ScheduleRow
from dipso_core.model.needs import Crew
from dipso_core.model.schedule import Schedule, crews_of
from dipso_core.words import plural

from .replanning import Replanning

MOVES = (
    "on another machine",
    "with another worker or tool",
    "earlier",
    "later",
    "ends at another time",
)
NEW, REMOVED, UNCHANGED = "new", "removed", ""


class Change(NamedTuple):
    job: str
    operation: str
    change: str
    old_machine: str | None
    new_machine: str | None
    old_start: float | None
    new_start: float | None
    old_resources: str | None = None
    new_resources: str | None = None
    old_end: float | None = None
    new_end: float | None = None


class Changes:
    def __init__(self, replanning: Replanning) -> None:
        self.replanning = replanning
        self.shop = replanning.shop
        old = np.full((3, len(self.shop.operations)), -1.0)  # -1 stays where an operation is new
        self.old_crews: list[Crew] = [()] * len(self.shop.operations)
        for operation, entry in replanning.planned.items():
            old[:, operation] = entry.machine, entry.start, entry.end
            self.old_crews[operation] = entry.resources
        self.old_machine, self.old_start, self.old_end = old

    def kinds(self, schedule: Schedule) -> list[str]:
        """What has changed for each operation. The first kind that applies is named."""
        tests = [
            self.old_machine < 0,
            schedule.machine != self.old_machine,
            self._has_another_crew(schedule),
            schedule.start < self.old_start,
            schedule.start > self.old_start,
            schedule.end != self.old_end,
        ]
        return np.select(tests, [NEW, *MOVES], UNCHANGED).tolist()

    def _has_another_crew(self, schedule: Schedule) -> list[bool]:
        if not self.shop.resources:
            return [False] * len(self.old_crews)
        crews = enumerate(zip(self.old_crews, crews_of(schedule.resources), strict=True))
        return [
            old != new and not self._is_mere_reordering(at, int(schedule.machine[at]), old, new)
            for at, (old, new) in crews
        ]

    def columns(
        self, schedule: Schedule, shown: Callable[[Iterable[float | None]], Iterable[Any]]
    ) -> dict[str, Iterable[Any]]:
        """The table of changes, by heading, with its times as they are to be shown."""
        rows = self._rows(schedule)
        columns: dict[str, Iterable[Any]] = {}
        for field in Change._fields:
            cells = [getattr(row, field) for row in rows]
            if self.shop.resources or not field.endswith("resources"):
                heading = field.replace("_", " ")
                columns[heading] = shown(cells) if field.endswith(("start", "end")) else cells
        return columns

    def sentence(self, schedule: Schedule) -> str:
        counts = Counter(self.kinds(schedule))
        counts[REMOVED] = len(self.replanning.removed)
        moved = [f"{counts[kind]:,} {kind}" for kind in (*MOVES, NEW, REMOVED) if counts[kind]]
        sentence = "Nothing moved."
        if moved:
            sentence = f"Operations that moved: {', '.join(moved)}; {counts[UNCHANGED]:,} stay."
        now = self.replanning.now
        if now is None:
            return sentence
        begun = plural(len(self.replanning.begun), "operation")
        return f"{begun} had begun by {self.shop.shown(now)}. {sentence}"

    def _is_mere_reordering(self, operation: int, machine: int, old: Crew, new: Crew) -> bool:
        """Two welders may swap places unnoticed, but not a setter and an operator."""
        if set(old) != set(new):
            return False
        place = self.shop.staffing.option_for(operation, machine, new)
        if place is None:
            return True
        option = self.shop.values.operations[operation].options[place]
        spans = option.needs.spans(option.time)
        return dict(zip(old, spans, strict=False)) == dict(zip(new, spans, strict=True))

    def _rows(self, schedule: Schedule) -> list[Change]:
        crews = crews_of(schedule.resources)
        changed = [
            self._change(operation, kind, schedule, crews[operation])
            for operation, kind in enumerate(self.kinds(schedule))
            if kind != UNCHANGED
        ]
        return changed + [_removal(row) for row in self.replanning.removed]

    def _change(self, operation: int, kind: str, schedule: Schedule, crew: Crew) -> Change:
        shop = self.shop
        is_new = kind == NEW
        return Change(
            job=shop.job_names[shop.job_of[operation]],
            operation=shop.operation_names[operation],
            change=kind,
            old_machine=None if is_new else shop.machine_names[int(self.old_machine[operation])],
            new_machine=shop.machine_names[schedule.machine[operation]],
            old_start=None if is_new else self.old_start[operation],
            new_start=float(schedule.start[operation]),
            old_resources=crew_cell(shop, self.old_crews[operation]) or None,
            new_resources=crew_cell(shop, crew) or None,
            old_end=None if is_new else self.old_end[operation],
            new_end=float(schedule.end[operation]),
        )


def _removal(row: ScheduleRow) -> Change:
    return Change(
        job=row.job,
        operation=row.operation,
        change=REMOVED,
        old_machine=row.machine,
        new_machine=None,
        old_start=float(row.start),
        new_start=None,
        old_end=None if row.end is None else float(row.end),
    )
