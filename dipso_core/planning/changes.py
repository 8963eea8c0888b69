"""How a schedule differs from the plan that it replaces."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from dipso_core.formats.schedule import crew_cell
from dipso_core.formats.schedule.rows import ScheduleRow
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.needs import Crew
from dipso_core.model.schedule import Schedule, crews_of
from dipso_core.words import listed, plural

from .overview import Overview
from .replanning import Replanning

# Each change with its kind, in the order in which they are listed.
KINDS = {
    "on another machine": "moved",
    "in another sequence": "moved",
    "its rest on another machine": "broken off",
    "with another worker or tool": "crew",
    "new": "new",
    "removed": "removed",
    "earlier": "shifted",
    "later": "shifted",
    "ends at another time": "shifted",
}
ELSEWHERE, REORDERED, REST_ELSEWHERE, OTHER_CREW, NEW, REMOVED, EARLIER, LATER, OTHER_END = KINDS
UNCHANGED = ""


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
    kind: str = ""


class Changes:
    """What has happened is no change, except that work under way may end at another time."""

    def __init__(self, replanning: Replanning) -> None:
        self._old_rows = replanning.old_rows
        self.shop = replanning.whole
        old = np.full((3, len(self.shop.operations)), -1.0)  # -1 stays where it had no place
        self.old_crews: list[Crew] = [()] * len(self.shop.operations)
        for operation, entry in replanning.planned.items():
            old[:, operation] = entry.machine, entry.start, entry.end
            self.old_crews[operation] = entry.resources
        self.old_machine, self.old_start, self.old_end = old

        past = self.shop.past
        self._begun = list(past.facts) if past else []
        self._under_way = list(past.under_way) if past else []
        self._removed = [row for row in replanning.removed if not self._was_to_be_done(row)]

    @classmethod
    def since(cls, replanning: Replanning | None) -> "Changes | None":
        """There are none without an old plan."""
        return cls(replanning) if replanning and replanning.old_rows else None

    def of_operations(self, schedule: Schedule, moved: list[int]) -> list[str]:
        """What has changed for each operation. The first change that applies is named."""
        operations = np.arange(len(schedule.start))
        is_moved = np.isin(operations, moved)
        is_new = ~np.isin(operations, list(self._old_rows))
        has_other_end = schedule.end != self.old_end
        tests = [
            (np.isin(operations, self._under_way) & has_other_end & ~is_new, OTHER_END),
            (np.isin(operations, self._begun), UNCHANGED),
            (is_moved & (schedule.machine != self.old_machine), ELSEWHERE),
            (is_moved, REORDERED),
            (is_new, NEW),
            (schedule.machine != self.old_machine, REST_ELSEWHERE),
            (np.array(self._has_another_crew(schedule)), OTHER_CREW),
            (schedule.start < self.old_start, EARLIER),
            (schedule.start > self.old_start, LATER),
            (has_other_end, OTHER_END),
        ]
        conditions, changes = zip(*tests, strict=True)
        return np.select(conditions, changes, UNCHANGED).tolist()

    def _was_to_be_done(self, row: ScheduleRow) -> bool:
        """Whether the old plan ends it by now. An order that is finished may leave unremarked."""
        past = self.shop.past
        return past is not None and row.end is not None and row.end <= past.now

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

    def sentence(self, view: Overview) -> str:
        counts = Counter(self.of_operations(view.schedule, view.exact.moved))
        moves = [f"{counts[one]:,} {one}" for one in (ELSEWHERE, REORDERED) if counts[one]]
        sentence = "Nothing moved."
        if moves:
            sentence = f"{plural(len(view.exact.moved), 'operation')} moved: {listed(moves)}."
        others = {
            "broken off": counts[REST_ELSEWHERE],
            OTHER_CREW: counts[OTHER_CREW],
            NEW: counts[NEW],
            REMOVED: len(self._removed),
            "only shifted in time": counts[EARLIER] + counts[LATER] + counts[OTHER_END],
        }
        besides = ", ".join(f"{count:,} {words}" for words, count in others.items() if count)
        return f"{sentence} Other changes: {besides}." if besides else sentence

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
        """By kind, and in each kind by time, as the nearest changes are the first to pass on."""
        crews = crews_of(schedule.resources)
        changes = self.of_operations(schedule, ExactSchedule.of(self.shop, schedule).moved)
        rows = [
            self._change(operation, changes[operation], schedule, crews[operation])
            for operation in np.argsort(schedule.start, kind="stable").tolist()
            if changes[operation] != UNCHANGED
        ]
        rows += map(_removal, self._removed)
        kinds = list(KINDS.values())
        return sorted(rows, key=lambda row: kinds.index(row.kind))

    def _change(self, operation: int, change: str, schedule: Schedule, crew: Crew) -> Change:
        shop = self.shop
        old = self._old_rows.get(operation)
        return Change(
            job=shop.job_names[shop.job_of[operation]],
            operation=shop.operation_names[operation],
            change=change,
            old_machine=self._old_machine_name(operation),
            new_machine=shop.machine_names[schedule.machine[operation]],
            old_start=float(old.start) if old else None,
            new_start=float(schedule.start[operation]),
            old_resources=crew_cell(shop, self.old_crews[operation]) or None,
            new_resources=crew_cell(shop, crew) or None,
            old_end=self.old_end[operation] if self.old_machine[operation] >= 0 else None,
            new_end=float(schedule.end[operation]),
            kind=KINDS[change],
        )

    def _old_machine_name(self, operation: int) -> str | None:
        """The shop may no longer have that machine."""
        if self.old_machine[operation] >= 0:
            return self.shop.machine_names[int(self.old_machine[operation])]
        return self._old_rows[operation].machine if operation in self._old_rows else None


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
        kind=KINDS[REMOVED],
    )
