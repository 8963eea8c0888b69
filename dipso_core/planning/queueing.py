"""What keeps an operation from starting once it is ready.

Each instant counts for the first of these that holds:

1. Its machine or one of its crew is closed.
2. Its machine has another operation, or else one of its crew has.
3. Its machine is being changed over, which is taken to be done as early as it can be.
4. Its machine is kept free for an operation that is ahead in its work list, or else its crew is.
5. It may not pause, and will not fit before a closure. That counts as closed time.
6. Nothing does, so it is idle.
"""

from typing import NamedTuple

import numpy as np

from dipso_core.model.calendar import Times, VectorCalendar
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.schedule import NOBODY
from dipso_core.model.tick_columns import NONE, Indices
from dipso_core.model.timetable import first_run

from .critical_chains import Links
from .stretches import Stretches, Timeline
from .sums import summed
from .survey import Survey


class Delays(NamedTuple):
    """Open time that links lose, each at a place and to a row of the schedule."""

    link: Indices
    place: Indices
    by: Indices
    time: Times


class _Claims(NamedTuple):
    """As `Delays`, but by the clock."""

    link: Indices
    since: Times
    until: Times
    place: Indices
    by: Indices


class Queueing:
    """The open time from `ready` to `start` of each link, by its cause.

    Attributes:
        queues: The time that is lost to other operations.
        changeovers: The time that is lost to changeovers.
        idle: By link, the time that is lost to nothing.
    """

    def __init__(self, survey: Survey, exact: ExactSchedule, links: Links) -> None:
        self._survey = survey
        self._exact = exact
        self._links = links
        self._calendar_of = survey.starting_calendars(exact)[links.row]
        waiting = Stretches(np.arange(len(links.row)), links.ready, links.start)
        self._rest = waiting.where(links.ready < links.start)

        machines = _machines(exact)
        resources = _resources(exact)
        machine, *crew = places_of(exact)[links.row].T
        claims = [(machines, machine), *((resources, member) for member in crew)]
        queues = [self._take(timeline, place) for timeline, place in claims]
        changeovers = self._take(_changeovers(exact, machines.gaps(exact.now)), machine)
        for timeline, place in claims:
            queues.append(self._take(timeline.gaps(exact.now), place, only_others=True))
        self.queues = self._delays(_Claims(*map(np.concatenate, zip(*queues, strict=True))))
        self.changeovers = self._delays(changeovers)

        idle = self._once_it_fits(self._rest)
        self.idle = summed(idle.link, self._open_time(*idle), len(links.row))

    def _take(self, timeline: Timeline, place: Indices, only_others: bool = False) -> _Claims:
        """Take from what is still unexplained the time in which each link's place is taken."""
        taken, by, self._rest = timeline.cut(self._rest, place[self._rest.link])
        counts = taken.since < taken.until
        if only_others:
            is_own = by == self._links.row[taken.link]
            self._rest = self._rest.joined(taken.where(is_own & counts))
            counts &= ~is_own
        taken = taken.where(counts)
        return _Claims(*taken, place[taken.link], by[counts])

    def _delays(self, claims: _Claims) -> Delays:
        time = self._open_time(claims.link, claims.since, claims.until)
        columns = claims.link, claims.place, claims.by, time
        return Delays(*(column[time > 0] for column in columns))

    def _open_time(self, link: Indices, since: Times, until: Times) -> Times:
        time = np.zeros_like(since)
        calendar_of = self._calendar_of[link]
        for number in np.flatnonzero(np.bincount(calendar_of)).tolist():
            here = np.flatnonzero(calendar_of == number)
            open_time = self._survey.calendars[number].open_time
            time[here] = open_time(until[here]) - open_time(since[here])
        return time

    def _once_it_fits(self, stretches: Stretches) -> Stretches:
        exact = self._exact
        shop = exact.instance.in_ticks
        if shop.pausing:
            return stretches
        since = []
        rows = self._links.row[stretches.link].tolist()
        for row, free in zip(rows, stretches.since.tolist(), strict=True):
            option = exact.instance.tick_columns.options[exact.option[row]]
            since.append(first_run(shop, option, exact.crews[row], free)[0])
        fitting = np.array(since, stretches.since.dtype)
        return stretches._replace(since=np.minimum(fitting, stretches.until))


def places_of(exact: ExactSchedule) -> Indices:
    """By row, the machine and then the resources that it must have to itself, or NONE."""
    machine = np.full(len(exact.machine), NONE)
    machine[exact.sequence] = exact.machine[exact.sequence]
    is_held = (exact.resources != NOBODY) & (exact.end > exact.start)[:, None]
    crew = np.where(is_held, exact.resources + exact.instance.machines, NONE)
    return np.column_stack([machine, crew])


def _machines(exact: ExactSchedule) -> Timeline:
    rows = exact.sequence
    timeline = Timeline(exact.machine[rows], rows, exact.start[rows], exact.end[rows])
    return timeline.from_now(exact.now)


def _resources(exact: ExactSchedule) -> Timeline:
    holds = exact.holds
    places = holds.resource + exact.instance.machines
    timeline = Timeline(places, holds.row, holds.start, holds.end)
    return timeline.where(holds.start < holds.end).from_now(exact.now)


def _changeovers(exact: ExactSchedule, gaps: Timeline) -> Timeline:
    free = np.zeros_like(exact.start)
    free[gaps.row] = gaps.since
    done = exact.by_calendar(VectorCalendar.end, free, exact.changeover_left)
    return gaps._replace(until=np.minimum(done[gaps.row], gaps.until))
