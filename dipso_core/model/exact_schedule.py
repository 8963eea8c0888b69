"""A schedule in exact ticks, with all that follows from it.

The rules, the scores and the planner's page all read this. It works on whole columns, since the
front of a large shop can hold a million scheduled operations.

In a shop with a past, the work, the holds and the changeover of what has begun are those of its
fact, whatever the routing and the calendars say today.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .calendar import Times, VectorCalendar
from .instance import Instance
from .limits import MAX_TICKS
from .needs import Crew
from .objectives import OBJECTIVES, Totals
from .past import Fact, SetUp
from .schedule import Schedule, ScheduledOperation, crews_of, exact_entries, resources_of
from .staffing import Course
from .tick_columns import NONE, Indices
from .times import Time, simplified


class Holds(NamedTuple):
    """Each time that a row holds a worker or tool, by resource and in the order of time."""

    row: Indices
    resource: Indices
    start: Times
    end: Times  # when it lets go
    work: Times


@dataclass(frozen=True, eq=False)
class ExactSchedule:
    """A row for each scheduled operation, in job order. Operations may be missing."""

    instance: Instance
    operation: Indices
    machine: Indices
    start: Times
    end: Times
    resources: Indices  # a column for each need
    places: Sequence[str] = ()  # of the rows, in the file that they came from

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "ExactSchedule":
        times = np.array([schedule.start, schedule.end], float)
        ticks = np.rint(times * instance.scale)
        is_on_grid = (ticks / instance.scale == times).all() and abs(ticks).max() < MAX_TICKS
        if not is_on_grid:
            return cls.of_entries(instance, exact_entries(instance, schedule))
        start, end = ticks.astype(np.int64)
        machine = np.asarray(schedule.machine, np.int64)
        resources = np.asarray(schedule.resources, np.int64)
        return cls(instance, np.arange(len(machine)), machine, start, end, resources)

    @classmethod
    def of_entries(
        cls, instance: Instance, entries: Iterable[ScheduledOperation]
    ) -> "ExactSchedule":
        rows = sorted(entries)
        ticks = [simplified(time * instance.scale) for row in rows for time in (row.start, row.end)]
        are_integers = all(type(tick) is int and abs(tick) < MAX_TICKS for tick in ticks)
        start, end = np.array(ticks, np.int64 if are_integers else object).reshape(-1, 2).T
        operation = np.array([row.operation for row in rows], np.int64)
        machine = np.array([row.machine for row in rows], np.int64)
        resources = resources_of([row.resources for row in rows])
        return cls(instance, operation, machine, start, end, resources, [row.place for row in rows])

    def time(self, ticks: Time | np.integer) -> Time:
        """Convert one entry of a column to the shop's unit."""
        exact = ticks if isinstance(ticks, Fraction) else int(ticks)
        return simplified(Fraction(exact, self.instance.scale))

    def floats(self, ticks: Times) -> NDArray[np.float64]:
        """Convert a column to the shop's unit, rounding once."""
        return (ticks / self.instance.scale).astype(float)

    def of_operations(self, field: str) -> Times:
        """Each row's value in a field of `Operation`, such as "wait"."""
        return self.instance.tick_columns.of_operations(field)[self.operation]

    @cached_property
    def job(self) -> Indices:
        return self.of_operations("job")

    @cached_property
    def facts(self) -> dict[int, Fact]:
        """By row and in ticks, for those that have begun."""
        past = self.instance.in_ticks.past
        if past is None:
            return {}
        rows = enumerate(self.operation.tolist())
        return {row: past.facts[operation] for row, operation in rows if operation in past.facts}

    @cached_property
    def now(self) -> int:
        """In ticks, the time from which the schedule is a plan. It is never before the start."""
        past = self.instance.in_ticks.past
        return max(0, int(past.now)) if past else 0

    @cached_property
    def has_begun(self) -> NDArray[np.bool_]:
        has_begun = np.zeros(len(self.operation), bool)
        has_begun[list(self.facts)] = True
        return has_begun

    @cached_property
    def is_finished(self) -> NDArray[np.bool_]:
        return self._with_facts(np.zeros(len(self.operation), bool), "is_finished")

    @cached_property
    def is_eligible(self) -> NDArray[np.bool_]:
        """Whether the row has begun, or its machine and resources are those of an option."""
        return (self.option != NONE) | self.has_begun

    @cached_property
    def crews(self) -> list[Crew]:
        return crews_of(self.resources)

    @cached_property
    def is_staffed(self) -> bool:
        return "needs" in self.instance.values.terms or self.resources.size > 0

    @cached_property
    def option(self) -> Indices:
        """Each row's place in `TickColumns.options`, or NONE."""
        columns = self.instance.tick_columns
        if not self.is_staffed:
            return columns.option(self.operation, self.machine)
        option_for = self.instance.in_ticks.staffing.option_for
        found = map(option_for, self.operation.tolist(), self.machine.tolist(), self.crews)
        place = np.array([NONE if at is None else at for at in found], np.int64)
        return np.where(place == NONE, NONE, columns.first_option[self.operation] + place)

    @cached_property
    def right_end(self) -> Times:
        """When each row ends, by its start and the calendars."""
        ends = self.by_calendar(VectorCalendar.end, self.start, self.work)
        for row, course in self._courses.items():
            ends[row] = course.end
        return self._with_facts(ends, "end")

    @cached_property
    def holds(self) -> Holds:
        options = self.instance.tick_columns.options
        listed = []
        for row, course in self._courses.items():
            option = options[self.option[row]]
            spans = option.needs.spans(option.time)
            for resource, until, span in zip(self.crews[row], course.let_go, spans, strict=True):
                listed.append((resource, self.start[row], min(until, self.end[row]), row, span))
        for row, fact in self.facts.items():
            for resource, until, span in fact.holds:
                listed.append((resource, self.start[row], until, row, span))
        table = np.array(sorted(listed), self.start.dtype).reshape(-1, len(Holds._fields))
        resource, start, end, rows, work = table.T
        return Holds(rows.astype(np.int64), resource.astype(np.int64), start, end, work)

    @cached_property
    def work(self) -> Times:
        """The processing times. On a machine that cannot run it, work takes the scheduled time."""
        listed = self.instance.tick_columns.time[self._nearest_option]
        work = np.where(self._nearest_option != NONE, listed, self.end - self.start)
        return self._with_facts(work, "work")

    @cached_property
    def work_left(self) -> Times:
        """The processing times from now on."""
        return self._with_facts(self.work.copy(), "left")

    @cached_property
    def open_start(self) -> Times:
        """The starts, in the open time of each row's machine."""
        return self.by_calendar(VectorCalendar.open_time, self.start)

    @cached_property
    def open_end(self) -> Times:
        return self.by_calendar(VectorCalendar.open_time, self.end)

    @cached_property
    def by_machine(self) -> Indices:
        """All rows, machine by machine, each in the order of time, and what has begun first."""
        return np.lexsort((self.end, self.start, ~self.is_finished, ~self.has_begun, self.machine))

    @cached_property
    def sequence(self) -> Indices:
        """Those rows of `by_machine` that occupy their machine, as `Instance.occupies` says."""
        has_changeovers = self.instance.tick_columns.has_changeovers[self.machine]
        is_unlimited = self.instance.tick_columns.is_unlimited[self.machine]
        occupies = ((self.end > self.start) | has_changeovers) & ~is_unlimited
        occupies &= self._with_facts(np.ones(len(occupies), bool), "is_dated")
        return self.by_machine[occupies[self.by_machine]]

    @cached_property
    def previous(self) -> Indices:
        """For each row, the one before it in its machine's sequence, or NONE."""
        earlier = self.sequence[:-1]
        later = self.sequence[1:]
        share_machine = self.machine[earlier] == self.machine[later]
        previous = np.full(len(self.operation), NONE)
        previous[later[share_machine]] = earlier[share_machine]
        return previous

    @cached_property
    def changeover(self) -> Indices:
        """The open time that the machine needs before each row, with any that it has had."""
        return self._with_facts(self.changeover_left + self._changeover_made, "changeover")

    @cached_property
    def changeover_left(self) -> Indices:
        """The open time from now on that the machine needs before each row."""
        shop = self.instance.in_ticks
        before = np.where(self.previous == NONE, NONE, self.operation[self.previous])
        needed = self.instance.tick_columns.changeover(self.machine, before, self.operation)
        for row, set_up, family in self._first_changeovers:
            if matrix := shop.changeover[self.machine[row]]:
                needed[row] = set_up.changeover(matrix, family)
        return np.where(self.has_begun, 0, needed)

    @cached_property
    def changeover_start(self) -> Times:
        """When each changeover starts, if it is done as late as it can be."""
        return self.by_calendar(VectorCalendar.clock, self.open_start - self.changeover)

    @cached_property
    def completion(self) -> Times:
        """When each job ends."""
        earliest = self.end.min(initial=0) if self.facts else 0
        completion = np.full(len(self.instance.jobs), earliest, self.end.dtype)
        np.maximum.at(completion, self.job, self.end)
        return completion

    @cached_property
    def late_by(self) -> Times:
        """How long after its due date each job ends, or 0."""
        columns = self.instance.tick_columns
        return np.where(columns.has_due_date, np.maximum(0, self.completion - columns.due), 0)

    @cached_property
    def moved(self) -> list[int]:
        """The operations that count as moved since the previous plan."""
        if self.instance.previous is None:
            return []
        columns = self.operation.tolist(), self.machine.tolist(), self.start.tolist()
        return self.instance.values.moved(zip(*columns, strict=True))

    def sum_by_machine(self, column: Times) -> Times:
        sums = np.zeros(self.instance.machines, column.dtype)
        np.add.at(sums, self.machine, column)
        return sums

    def scores(self) -> dict[str, Time]:
        """Every objective, in the shop's units."""
        columns = self.instance.tick_columns
        load = np.where(columns.is_unlimited, 0, columns.load + self.sum_by_machine(self.work))
        has_costs = self.instance.cost is not None
        options = self._nearest_option
        cost = columns.cost[options[options != NONE]].sum() if has_costs else 0
        changeover = int(self.changeover.sum()) + self._changeovers_in_vain
        totals = Totals(self.completion.tolist(), load.tolist(), changeover, cost, len(self.moved))
        scales = self.instance.scales
        return {
            name: simplified(Fraction(objective.value(columns.shop, totals), scales[name]))
            for name, objective in OBJECTIVES.items()
        }

    def point(self) -> list[Time]:
        """The instance's own objectives."""
        scores = self.scores()
        return [scores[name] for name in self.instance.objectives]

    def by_calendar(self, convert: Callable[..., Times], *columns: Times) -> Times:
        """Apply a method of `VectorCalendar` to each row, with the calendar of its machine."""
        converted = np.empty_like(self.start)
        for calendar, rows in self._rows_by_calendar:
            converted[rows] = convert(calendar, *(column[rows] for column in columns))
        return converted

    def _with_facts(self, column: Times, field: str) -> Times:
        """Fill a column in with a field of `Fact`, for the rows that have begun."""
        if self.facts:
            column[list(self.facts)] = [getattr(fact, field) for fact in self.facts.values()]
        return column

    @cached_property
    def _first_changeovers(self) -> list[tuple[int, SetUp, int]]:
        """Each machine's first row from now on, with the set-up that it finds, and its family."""
        shop = self.instance.in_ticks
        if shop.past is None:
            return []
        rows = self.sequence[~self.has_begun[self.sequence]]
        machines, firsts = np.unique(self.machine[rows], return_index=True)
        return [
            (row, shop.past.set_ups[machine], shop.family_of[self.operation[row]])
            for machine, row in zip(machines.tolist(), rows[firsts].tolist(), strict=True)
            if machine in shop.past.set_ups
        ]

    @cached_property
    def _changeover_made(self) -> Indices:
        made = np.zeros(len(self.operation), np.int64)
        for row, set_up, family in self._first_changeovers:
            made[row] = set_up.made_for(family)
        return made

    @property
    def _changeovers_in_vain(self) -> int:
        """The time that was spent before now on changing over to a family that does not follow."""
        past = self.instance.in_ticks.past
        made = sum(set_up.made for set_up in past.set_ups.values()) if past else 0
        return int(made - self._changeover_made.sum())

    @cached_property
    def _nearest_option(self) -> Indices:
        """As `option`, but with the wrong crew it is the first option on the row's machine."""
        if not self.is_staffed:
            return self.option
        on_machine = self.instance.tick_columns.option(self.operation, self.machine)
        return np.where(self.option != NONE, self.option, on_machine)

    @cached_property
    def _rows_by_calendar(self) -> list[tuple[VectorCalendar, Indices]]:
        columns = self.instance.tick_columns
        calendar_of = columns.calendar_of[self.machine]
        numbered = enumerate(columns.calendars)
        return [(calendar, np.flatnonzero(calendar_of == number)) for number, calendar in numbered]

    @cached_property
    def _courses(self) -> dict[int, Course]:
        """By row, for those that have not begun, and rightly hold resources."""
        options = self.instance.tick_columns.options
        has_crew = (self.resources >= 0).any(axis=1)
        rows = np.flatnonzero(self.is_eligible & ~self.has_begun & has_crew).tolist()
        starts = self.start.tolist() if rows else []
        return {
            row: self.instance.in_ticks.staffing.course(
                options[self.option[row]], self.crews[row], starts[row]
            )
            for row in rows
        }
