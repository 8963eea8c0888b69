"""How a schedule differs from the plan that it replaces."""

from collections import Counter

import numpy as np

from dipso_core.model.schedule import Schedule
from dipso_core.words import plural

from .replanning import Replanning

KINDS = ("new", "on another machine", "earlier", "later", "ends at another time")
HEADER = ("job", "operation", "change", "old machine", "new machine", "old start", "new start")
Change = tuple[str, str, str, str | None, str | None, float | None, float | None]


class Changes:
    def __init__(self, replanning: Replanning) -> None:
        self.replanning, self.shop = replanning, replanning.shop
        self.machine, self.start, self.end = old = np.full(
            (3, len(self.shop.operations)), -1.0
        )  # -1 where it is new
        for operation, entry in replanning.planned.items():
            old[:, operation] = entry.machine, entry.start, entry.end

    def kinds(self, schedule: Schedule) -> list[str]:
        """By operation; empty where nothing changed."""
        tests = [
            self.machine < 0,
            schedule.machine != self.machine,
            schedule.start < self.start,
            schedule.start > self.start,
            schedule.end != self.end,
        ]
        return np.select(tests, KINDS, "").tolist()

    def rows(self, schedule: Schedule) -> list[Change]:
        shop, names = self.shop, [*self.shop.machine_names, None]
        rows: list[Change] = [
            (
                shop.job_names[shop.job_of[k]],
                shop.operation_names[k],
                kind,
                names[int(self.machine[k])],
                names[schedule.machine[k]],
                None if kind == "new" else self.start[k],
                float(schedule.start[k]),
            )
            for k, kind in enumerate(self.kinds(schedule))
            if kind
        ]
        return rows + [
            (row.job, row.operation, "removed", row.machine, None, float(row.start), None)
            for row in self.replanning.removed
        ]

    def sentence(self, schedule: Schedule) -> str:
        counts, now = Counter(self.kinds(schedule)), self.replanning.now
        counts["removed"] = len(self.replanning.removed)
        moved = [
            f"{counts[kind]:,} {kind}" for kind in (*KINDS[1:], "new", "removed") if counts[kind]
        ]
        begun = (
            ""
            if now is None
            else f"{plural(len(self.replanning.begun), 'operation')} had begun by {self.shop.shown(now)}. "
        )
        return begun + (
            f"Operations that moved: {', '.join(moved)}; {counts['']:,} stay."
            if moved
            else "Nothing moved."
        )
