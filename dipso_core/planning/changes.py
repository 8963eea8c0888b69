"""How a schedule differs from the plan that it replaces."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from dipso_core.model.schedule import Schedule
from dipso_core.words import plural

from .replanning import Replanning

MOVES = ("on another machine", "earlier", "later", "ends at another time")
NEW, REMOVED, UNCHANGED = "new", "removed", ""


class Change(NamedTuple):
    job: str
    operation: str
    change: str
    old_machine: str | None
    new_machine: str | None
    old_start: float | None
    new_start: float | None


HEADER = tuple(name.replace("_", " ") for name in Change._fields)


class Changes:
    def __init__(self, replanning: Replanning) -> None:
        self.replanning = replanning
        self.shop = replanning.shop
        old = np.full((3, len(self.shop.operations)), -1.0)  # -1 stays where an operation is new
        for operation, entry in replanning.planned.items():
            old[:, operation] = entry.machine, entry.start, entry.end
        self.old_machine, self.old_start, self.old_end = old

    def kinds(self, schedule: Schedule) -> list[str]:
        """What has changed for each operation. The first kind that applies is named."""
        tests = [
            self.old_machine < 0,
            schedule.machine != self.old_machine,
            schedule.start < self.old_start,
            schedule.start > self.old_start,
            schedule.end != self.old_end,
        ]
        return np.select(tests, [NEW, *MOVES], UNCHANGED).tolist()

    def rows(self, schedule: Schedule) -> list[Change]:
        changed = [
            self._change(operation, kind, schedule)
            for operation, kind in enumerate(self.kinds(schedule))
            if kind != UNCHANGED
        ]
        removed = [
            Change(row.job, row.operation, REMOVED, row.machine, None, float(row.start), None)
            for row in self.replanning.removed
        ]
        return changed + removed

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

    def _change(self, operation: int, kind: str, schedule: Schedule) -> Change:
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
        )
