"""The sheets that go to the shop floor: one for each machine, and one for each worker.

A plan is read back from every sheet that has a column "start". The workers' sheets repeat the
machines' operations, so they say "from" instead.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from dipso_core.bars import crew_pauses
from dipso_core.formats.schedule.crews import HEADING, crew_cell
from dipso_core.model.times import Time
from dipso_core.words import listed, rounded

from .columns import about_jobs, due_dates, moments, with_unit
from .handout import Handout
from .overview import Overview
from .sheets import Blank, Columns, if_filled


class WorkLists:
    def __init__(self, handout: Handout, view: Overview) -> None:
        self._handout = handout
        self._shop = handout.shop
        self._view = view
        self._order_of = np.array(handout.parts.order_of)[view.exact.job]  # by operation
        self._alone_from = _alone_from(handout, view)
        self._crew_pauses = crew_pauses(view.exact)

    def late_rows(self, operations: Iterable[int]) -> list[int]:
        """The places of those that belong to a late order, or to one of its parts."""
        late_by = self._view.late_by[self._order_of[list(operations)]]
        return np.flatnonzero(late_by).tolist()

    def of_machine(self, machine: int) -> Columns:
        handout = self._handout
        view = self._view
        operations = view.sequences[machine].tolist()
        is_outside = machine in self._shop.unlimited
        start, end = ("start (send)", "end (back)") if is_outside else ("start", "end")
        columns: Columns = {
            **self._what(operations),
            "machine": self._machines(operations),
            start: moments(handout, view.schedule.start[operations]),
            end: moments(handout, view.schedule.end[operations]),
            with_unit(handout, "work"): view.time[operations],
        }
        if self._shop.resources:
            columns |= self._crews(operations)
        columns |= self._neighbours(operations)
        changeovers = [time or None for time in view.changeover[operations]]
        columns |= if_filled({with_unit(handout, "changeover before"): changeovers})
        return columns | self._urgency(operations) | _to_fill_in(len(operations))

    def of_worker(self, worker: int) -> Columns:
        handout = self._handout
        view = self._view
        duties = view.duties[worker]
        operations = view.holds.row[duties].tolist()
        leaves_early = view.holds.end[duties] < view.schedule.end[operations]
        columns: Columns = {
            "worker": [self._shop.resource_names[worker]] * len(operations),
            "from": moments(handout, view.holds.start[duties]),
            "until": moments(handout, view.holds.end[duties]),
            "machine": self._machines(operations),
            **self._what(operations),
            with_unit(handout, "work"): view.holds.work[duties],
        }
        others = [[one for one in view.exact.crews[at] if one != worker] for at in operations]
        columns |= if_filled(
            {
                "pauses": [self._pauses(duty) for duty in duties],
                "attends": ["set-up only" if early else None for early in leaves_early],
                "with": [self._names(crew, are_tools=False) for crew in others],
                "tool": [self._names(crew, are_tools=True) for crew in others],
            }
        )
        return columns | self._urgency(operations) | _to_fill_in(len(operations))

    def _pauses(self, duty: int) -> str | None:
        """When the work stops and goes on, as long as it holds the worker."""
        holds = self._view.holds
        operation = int(holds.row[duty])
        machine = int(self._view.schedule.machine[operation])
        pauses = self._crew_pauses.get(operation) or self._shop.staffing.calendar(machine).closed
        first = bisect_right(pauses, holds.start[duty], key=lambda pause: float(pause[1]))
        last = bisect_left(pauses, holds.end[duty], key=lambda pause: float(pause[0]))
        periods = [" to ".join(map(self._moment, pause)) for pause in pauses[first:last]]
        return listed(periods) or None

    def _moment(self, time: Time | float) -> str:
        clock = self._shop.clock
        return f"{clock.date(time):%a %Y-%m-%d %H:%M}" if clock else rounded(time)

    def _what(self, operations: list[int]) -> Columns:
        shop = self._shop
        columns = about_jobs(self._handout, [shop.job_of[at] for at in operations])
        return columns | {"operation": [shop.operation_names[at] for at in operations]}

    def _machines(self, operations: list[int]) -> list[str]:
        machines = self._view.schedule.machine[operations]
        return [self._shop.machine_names[machine] for machine in machines]

    def _crews(self, operations: list[int]) -> Columns:
        crews = [self._view.exact.crews[at] for at in operations]
        alone_from = moments(self._handout, map(self._alone_from.get, operations))
        columns: Columns = {HEADING: [crew_cell(self._shop, crew) or None for crew in crews]}
        return columns | if_filled({"runs alone from": alone_from})

    def _names(self, crew: list[int], are_tools: bool) -> str | None:
        resources = [self._shop.values.resources[one] for one in crew]
        return ", ".join(one.name for one in resources if one.is_tool == are_tools) or None

    def _neighbours(self, operations: list[int]) -> Columns:
        """Where outside work is to be collected, and where it is to be taken when it is back."""

        def places(neighbours: Iterable[int]) -> str | None:
            return ", ".join(dict.fromkeys(self._machines(list(neighbours)))) or None

        precedence = self._shop.values.precedence
        return {
            "comes from": [places(precedence.predecessors[at]) for at in operations],
            "goes on to": [places(precedence.successors[at]) for at in operations],
        }

    def _urgency(self, operations: list[int]) -> Columns:
        """A part is as urgent as its order."""
        if not self._handout.has_due_dates:
            return {}
        orders = self._order_of[operations]
        return {
            "due": due_dates(self._handout, orders),
            "status": ["LATE" if self._view.late_by[order] else None for order in orders],
        }


def _alone_from(handout: Handout, view: Overview) -> dict[int, float]:
    """When the last worker leaves each operation that then runs on without any."""
    holds = view.holds
    is_worker = np.isin(holds.resource, handout.workers)
    last_leaves: NDArray[np.float64] = np.full(len(view.time), -np.inf)
    np.maximum.at(last_leaves, holds.row[is_worker], holds.end[is_worker])
    runs_on = np.isfinite(last_leaves) & (last_leaves < view.schedule.end)
    return {int(operation): last_leaves[operation] for operation in np.flatnonzero(runs_on)}


def _to_fill_in(rows: int) -> Columns:
    return {
        "started": [Blank.MOMENT] * rows,
        "finished": [Blank.MOMENT] * rows,
        "quantity done": [Blank.COUNT] * rows,
    }
