"""An old plan, matched to today's shop by name."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from dipso_core.formats.options import ReadOptions
from dipso_core.formats.progress.rows import ReportedWork
from dipso_core.formats.progress.work_lists import read_typed_progress
from dipso_core.formats.schedule.matching import matchings
from dipso_core.formats.schedule.records import Record
from dipso_core.formats.schedule.rows import ScheduleRow, read_rows, rows_of
from dipso_core.formats.source import Source
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError
from dipso_core.model.repair import Entries
from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import Time
from dipso_core.result import Result

from .renaming import with_todays_names

GivenPlan = str | os.PathLike[str] | Schedule | tuple[Instance, Schedule]


@dataclass(frozen=True)
class OldPlan:
    """By default, there is none.

    Attributes:
        name: What messages call it.
        entries: By operation, for those whose machine the shop still has.
        rows: By operation, for all that the shop still has.
        removed: The rows of the other operations.
        now: When it was made, if it says so.
        source: Its file, if it has one.
        fault: Why no new plan can be made from it.
        notes: Sentences on how its names were matched.
    """

    name: str = ""
    entries: Entries = field(default_factory=dict)
    rows: dict[int, ScheduleRow] = field(default_factory=dict)
    removed: list[ScheduleRow] = field(default_factory=list)
    now: Time | None = None
    source: Source | None = None
    fault: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, plan: GivenPlan, shop: Instance, given_shop: Instance, options: ReadOptions
    ) -> Self:
        """A schedule by itself is one of `given_shop`, which may have a past."""
        if isinstance(plan[-1] if isinstance(plan, tuple) else plan, Result):
            raise TypeError("the plan must be one schedule, not a Result; pass result.schedules[0]")
        if not isinstance(plan, Schedule | tuple):
            source = Source(Path(plan).expanduser(), options)
            return cls._matched(str(plan), read_rows(source, shop), shop, source)
        old_shop, schedule = plan if isinstance(plan, tuple) else (given_shop, plan)
        if len(schedule.start) != len(old_shop.operations):
            raise InstanceError(
                "the plan is a schedule of another shop; "
                "give the pair of that shop and the schedule"
            )
        return cls._matched("the plan", rows_of(schedule, old_shop, shop), shop, None)

    @classmethod
    def _matched(
        cls, name: str, rows: list[ScheduleRow], shop: Instance, source: Source | None
    ) -> Self:
        rows, notes = with_todays_names(rows, shop)
        ways = list(matchings(rows, shop, may_differ=True))
        if len(ways) > 1:
            ways.sort(key=lambda way: len(broken_rules(shop, way.entries)))
        entries, unknown, by_operation = ways[0]
        planned = {entry.operation: entry for entry in entries}
        fault = None if by_operation else f"{name} holds none of this shop's operations"
        if len(planned) < len(entries):
            fault = f"{name}: {broken_rules(shop, entries)[0]}"
        removed = [row for row, what in unknown if what != "machine"]
        nows = [row.record.now for row in rows if row.record and row.record.now is not None]
        now = max(nows, default=None)
        return cls(name, planned, by_operation, removed, now, source, fault, notes)

    @cached_property
    def begun(self) -> set[int]:
        """The operations that had begun when it was made."""
        return {at for at, row in self.rows.items() if row.record and row.record.state}

    def record(self, operation: int) -> Record | None:
        return self.rows[operation].record if operation in self.rows else None

    def place(self, row: ScheduleRow) -> str:
        return f"{self.name}: {row.place}" if row.place else self.name

    def typed_progress(self, shop: Instance, now: Time | None) -> ReportedWork | None:
        return read_typed_progress(self.source, shop, now) if self.source else None
