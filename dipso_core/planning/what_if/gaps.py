"""A plan into whose gaps more work is fitted, while all that it has keeps its start and end."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.staffing import Course
from dipso_core.model.times import Time
from dipso_core.model.timetable import first_run
from dipso_core.model.values import Option

TRIED_CREWS = 200  # for each option, since three needs can be met in thousands of ways


class Booking(NamedTuple):
    end: Time
    start: Time
    operation: int


class Gaps:
    def __init__(self, shop: Instance, entries: Iterable[ScheduledOperation]) -> None:
        self.entries = {entry.operation: entry for entry in entries}
        self._shop = shop
        self._now = max(0, shop.past.now) if shop.past else 0
        self._frozen = {one.operation for one in shop.past.frozen} if shop.past else set()
        self._of_machine: dict[int, list[Booking]] = defaultdict(list)
        self._of_resource: dict[int, list[Booking]] = defaultdict(list)

        exact = ExactSchedule.of_entries(shop, self.entries.values())
        for operation in exact.operation[exact.sequence].tolist():
            entry = self.entries[operation]
            insort(self._of_machine[entry.machine], Booking(entry.end, entry.start, operation))
        for row, resource, start, end, _ in zip(*exact.holds, strict=True):
            if start < end:
                booking = Booking(exact.time(end), exact.time(start), int(exact.operation[row]))
                insort(self._of_resource[int(resource)], booking)

    def fit_in(self, operation: int) -> None:
        """Put it where it ends first. All that it follows must be in the plan."""
        values = self._shop.values
        step = values.operations[operation]
        predecessors = values.precedence.predecessors[operation]
        arrivals = [self.entries[before].end + values.waits[before] for before in predecessors]
        ready = max(self._now, values.jobs[step.job].release, step.not_before, *arrivals)
        ways = [
            (*self._first_gap(operation, option, crew, ready), option, crew)
            for option in step.options
            for crew in islice(option.needs.crews(), TRIED_CREWS)
        ]
        start, (end, let_go), option, crew = min(ways, key=lambda way: way[1].end)

        entry = ScheduledOperation(operation, option.machine, start, end, resources=crew)
        self.entries[operation] = entry
        if self._shop.occupies(option.machine, option.time):
            insort(self._of_machine[option.machine], Booking(end, start, operation))
        for resource, until in zip(crew, let_go, strict=True):
            if start < until:
                insort(self._of_resource[resource], Booking(until, start, operation))

    def _first_gap(
        self, operation: int, option: Option, crew: Crew, ready: Time
    ) -> tuple[Time, Course]:
        if self._frozen:  # which comes first on its machines
            bookings = self._of_machine[option.machine]
            ready = max([ready, *(one.end for one in bookings if one.operation in self._frozen)])
        while True:
            start, course = first_run(self._shop, option, crew, ready)
            ready = max(
                self._machine_allows(operation, option, start, course.end),
                self._crew_allows(crew, start, course),
            )
            if ready == start:
                return start, course

    def _machine_allows(self, operation: int, option: Option, start: Time, end: Time) -> Time:
        """That start if the run fits with both its changeovers, or else the next to try."""
        shop = self._shop
        machine = option.machine
        if not shop.occupies(machine, option.time):
            return start
        bookings = self._of_machine[machine]
        calendar = shop.calendars[machine]
        at = bisect_right(bookings, start, key=attrgetter("end"))
        before = bookings[at - 1] if at else None
        free = max(self._now, before.end if before else 0)
        changeover = self._changeover(machine, before, operation)
        changed_over = calendar.clock(calendar.open_time(free) + changeover)
        if changed_over > start:
            return changed_over if at == len(bookings) else min(changed_over, bookings[at].end)
        if at == len(bookings):
            return start
        after = bookings[at]
        spare = calendar.open_time(after.start) - calendar.open_time(end)
        change_back = shop.changeover_time(machine, operation, after.operation)
        return start if end <= after.start and change_back <= spare else after.end

    def _changeover(self, machine: int, before: Booking | None, operation: int) -> Time:
        shop = self._shop
        past = shop.past
        matrix = shop.changeover[machine]
        if matrix and past and (before is None or before.operation in past.facts):
            return past.set_ups[machine].changeover(matrix, shop.family_of[operation])
        return shop.changeover_time(machine, before.operation if before else None, operation)

    def _crew_allows(self, crew: Crew, start: Time, course: Course) -> Time:
        """That start if nobody is needed elsewhere, or else the next to try."""
        for resource, until in zip(crew, course.let_go, strict=True):
            bookings = self._of_resource[resource]
            later = bookings[bisect_right(bookings, start, key=attrgetter("end")) :]
            if start < until and (clash := next((b for b in later if b.start < until), None)):
                return clash.end
        return start
