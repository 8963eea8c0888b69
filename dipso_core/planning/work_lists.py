"""The sheets that go to the shop floor: one for each machine, and one for each worker.

They hold what is still to do, and finished work has a sheet of its own. A plan is read back from
every sheet that has a column "start". The workers' sheets repeat the machines' operations, so they
say "from" instead.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.formats.schedule.crews import HEADING, crew_cell
from dipso_core.words import percent

from .columns import about_jobs, details_of_jobs, due_dates, moments, with_unit
from .handout import Handout
from .overview import Overview
from .pauses import Pauses
from .sheets import Blank, Columns, if_filled


class WorkList(NamedTuple):
    columns: Columns
    late_rows: set[int]  # those of a late order, or of one of its parts
    unprinted: Collection[str] = ()  # headings


class WorkLists:
    def __init__(self, handout: Handout, view: Overview) -> None:
        self._handout = handout
        self._shop = handout.shop
        self._view = view
        self._past = handout.shop.past
        self._finished = self._past.finished if self._past else {}
        self._order_of = np.array(handout.parts.order_of)[view.exact.job]  # by operation
        self._alone_from = _alone_from(handout, view)
        self._pauses = Pauses(view)

    def of_machine(self, machine: int) -> WorkList:
        handout = self._handout
        view = self._view
        operations = [at for at in view.sequences[machine].tolist() if at not in self._finished]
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
            columns[HEADING] = self._crews(operations)
        columns |= if_filled(
            {
                "runs alone from": moments(handout, map(self._alone_from.get, operations)),
                with_unit(handout, "changeover before"): [
                    time or None for time in view.changeover[operations]
                ],
                "family": self._families(operations),
            }
        )
        neighbours = self._neighbours(operations)
        columns |= neighbours if is_outside else if_filled(neighbours)
        return self._work_list(columns, operations)

    def of_worker(self, worker: int) -> WorkList:
        handout = self._handout
        view = self._view
        duties = [at for at in view.duties[worker].tolist() if self._is_to_do(at)]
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
                "pauses": [self._pauses.in_words(duty) for duty in duties],
                "attends": ["set-up only" if early else None for early in leaves_early],
                "with": [self._names(crew, are_tools=False) for crew in others],
                "tool": [self._names(crew, are_tools=True) for crew in others],
                **self._neighbours(operations),
            }
        )
        # With these as well, the print would be too small to read.
        unprinted = "worker", with_unit(handout, "work"), "status", "customer"
        return self._work_list(columns, operations)._replace(unprinted=unprinted)

    def finished(self) -> Columns:
        """All finished work, in the order in which it ended."""
        schedule = self._view.schedule
        operations = sorted(self._finished, key=lambda at: (schedule.end[at], at))
        columns: Columns = {
            **self._what(operations),
            "machine": self._machines(operations),
            "start": moments(self._handout, schedule.start[operations]),
            "end": moments(self._handout, schedule.end[operations]),
        }
        if self._shop.resources:
            columns[HEADING] = self._crews(operations)
        are_dated = [self._finished[at].is_dated for at in operations]
        remarks = [None if is_dated else "its times are not known" for is_dated in are_dated]
        return columns | if_filled({"remark": remarks})

    def _work_list(self, columns: Columns, operations: list[int]) -> WorkList:
        """Add the columns with which every list ends. A part is as urgent as its order."""
        handout = self._handout
        orders = self._order_of[operations]
        are_late = self._view.late_by[orders] > 0
        if handout.has_due_dates:
            columns["due"] = due_dates(handout, orders)
            columns["status"] = ["LATE" if is_late else None for is_late in are_late]
        columns |= if_filled({"under way": [self._left(at) for at in operations]})
        columns |= details_of_jobs(handout, orders, "customer")
        columns |= if_filled({"note": [self._texts(at, "note") for at in operations]})
        columns["started"] = columns["finished"] = [Blank.MOMENT] * len(operations)
        columns["quantity done"] = [Blank.COUNT] * len(operations)
        return WorkList(columns, set(np.flatnonzero(are_late).tolist()))

    def _is_to_do(self, duty: int) -> bool:
        """A setter may be done with work that is still under way."""
        holds = self._view.holds
        if self._past is None or holds.row[duty] not in self._past.facts:
            return True
        return holds.row[duty] not in self._finished and holds.end[duty] > float(self._past.now)

    def _left(self, operation: int) -> str | None:
        if self._past is None:
            return None
        if fact := self._past.under_way.get(operation):
            return f"{self._handout.length(float(fact.left))} left"
        if split := self._past.splits.get(operation):
            return f"broken off, {percent(float(1 - split.done))} of the pieces left"
        return None

    def _families(self, operations: list[int]) -> list[str | None]:
        """They are left out if they all repeat the names of the products or the jobs."""
        values = self._shop.values
        families = [values.family_name(at) for at in operations]
        jobs = [values.jobs[self._shop.job_of[at]] for at in operations]
        pairs = zip(families, jobs, strict=True)
        return [] if all(family in (job.name, job.product) for family, job in pairs) else families

    def _texts(self, operation: int, field: str) -> str | None:
        """A description or a note: the operation's own, and that of its job."""
        step = self._shop.values.operations[operation]
        texts = getattr(step, field), getattr(self._shop.values.jobs[step.job], field)
        return "; ".join(dict.fromkeys(filter(None, texts))) or None

    def _what(self, operations: list[int]) -> Columns:
        shop = self._shop
        columns = about_jobs(self._handout, [shop.job_of[at] for at in operations])
        columns["operation"] = [shop.operation_names[at] for at in operations]
        descriptions = [self._texts(at, "description") for at in operations]
        return columns | if_filled({"description": descriptions})

    def _machines(self, operations: list[int]) -> list[str]:
        machines = self._view.schedule.machine[operations]
        return [self._shop.machine_names[machine] for machine in machines]

    def _crews(self, operations: list[int]) -> list[str | None]:
        return [crew_cell(self._shop, self._view.exact.crews[at]) or None for at in operations]

    def _names(self, crew: list[int], are_tools: bool) -> str | None:
        resources = [self._shop.values.resources[one] for one in crew]
        return ", ".join(one.name for one in resources if one.is_tool == are_tools) or None

    def _neighbours(self, operations: list[int]) -> dict[str, list[str | None]]:
        """The machines of the operations just before and after, in any job."""

        def places(neighbours: Iterable[int]) -> str | None:
            return ", ".join(dict.fromkeys(self._machines(list(neighbours)))) or None

        precedence = self._shop.values.precedence
        return {
            "comes from": [places(precedence.predecessors[at]) for at in operations],
            "goes on to": [places(precedence.successors[at]) for at in operations],
        }


def _alone_from(handout: Handout, view: Overview) -> dict[int, float]:
    """When the last worker leaves each operation that then runs on without any."""
    holds = view.holds
    is_worker = np.isin(holds.resource, handout.workers)
    last_leaves: NDArray[np.float64] = np.full(len(view.time), -np.inf)
    np.maximum.at(last_leaves, holds.row[is_worker], holds.end[is_worker])
    runs_on = np.isfinite(last_leaves) & (last_leaves < view.schedule.end)
    return {int(operation): last_leaves[operation] for operation in np.flatnonzero(runs_on)}
