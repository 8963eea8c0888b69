"""Why orders are late: the time of each, split along its critical chain.

The parts of all jobs are worked out at once, on columns of exact ticks. `queueing.py` has the rules
for the time in which an operation is ready, but has not started, and `hold_ups.py` says what that
time is really due to.
"""

from functools import cached_property
from operator import itemgetter

import numpy as np

from dipso_core.model.calendar import Calendar, Times
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.tick_columns import NONE, Indices
from dipso_core.model.times import Time

from .critical_chains import critical_chains
from .hold_ups import HoldUps, hold_ups
from .lateness import PARTS, Lateness, Queue
from .queueing import Delays, Queueing
from .stoppages import Reliance, Stoppage, longest_stoppage
from .sums import Sums, summed
from .survey import Survey
from .work_done import work_between


class Reasons:
    """Times are in ticks, except in a `Lateness`.

    Attributes:
        late: The late jobs, the latest first.
        origin: By job, its release or the present, whichever is later.
        parts: For each key of `PARTS`, a time by job.
    """

    def __init__(self, survey: Survey, exact: ExactSchedule) -> None:
        self._survey = survey
        self._exact = exact
        self._release = exact.instance.tick_columns.release
        self.origin = np.maximum(self._release, exact.now)
        self._links = critical_chains(exact, self.origin)
        self._queueing = Queueing(survey, exact, self._links)
        by_lateness = np.argsort(-exact.late_by, kind="stable")
        self.late: list[int] = by_lateness[: np.count_nonzero(exact.late_by)].tolist()
        self._by_link = self._split_links()
        self.parts = self._parts()

    def of(self, job: int) -> Lateness:
        time = self._exact.time
        queues = []
        for place, total in self.queues.of(job):
            behind = [(order, time(ticks)) for order, ticks in self.in_the_way(job, place)]
            queues.append(Queue(place, time(total), behind))
        parts = {name: time(column[job]) for name, column in self.parts.items()}
        late_by = time(self._exact.late_by[job])
        follows = None if self.follows[job] == NONE else int(self.follows[job])
        return Lateness(job, late_by, time(self.late_alone[job]), parts, queues, follows)

    def in_the_way(self, job: int, place: int, most: int | None = None) -> list[tuple[int, Time]]:
        """The orders behind which a job queues at a place, and for how long, longest first."""
        return self._behind.of(job * len(self._survey.names) + place, most)

    def standstill(self, job: int) -> tuple[int, Time]:
        """Where its chain meets most closed time: the place that is closed, and for how long."""
        chain = self._chain(job)
        link = chain[self._by_link["closed"][chain].argmax()]
        shop = self._exact.instance
        staffing = shop.in_ticks.staffing
        closed = {}
        for place, since, until in self._reliances(link):
            if place < shop.machines:
                calendar = staffing.calendar(place)
            else:
                calendar = staffing.calendar(None, [place - shop.machines])
            closed[place] = _closed(calendar, since, until)
        return max(closed.items(), key=itemgetter(1))

    def stoppage(self, job: int) -> Stoppage | None:
        """The breakdown, absence or holiday that takes most of its chain's closed time."""
        if not any(self._survey.downtime):
            return None
        chain = self._chain(job)
        standing = chain[self._by_link["closed"][chain] > 0]
        reliances = (one for link in standing for one in self._reliances(link))
        return longest_stoppage(self._survey, reliances)

    def bottleneck(self) -> int | None:
        """The place to which most of the late orders' queues and changeovers are due, if any.

        A delay counts as far as the place is busy, and only up to the lateness that the order could
        be spared.
        """
        job, place, time, load = self._hold_ups
        if not len(job):
            return None
        floats = self._exact.floats
        job, place, busy = Sums(job, place, floats(time) * load).columns
        spared = np.minimum(busy, floats(self._avoidable[job]))
        places = len(self._survey.names)
        lost = summed(self._hold_ups.place, time, places)
        totals = floats(lost), summed(place, busy, places), summed(place, spared, places)
        return int(np.lexsort(totals)[-1])

    def held_up_at(self, place: int) -> tuple[int, Time]:
        """How many late orders a place holds up, and for how long in all."""
        _, places, time = self.lost.columns
        return int(np.count_nonzero(places == place)), time[places == place].sum()

    @cached_property
    def lost(self) -> Sums:
        """The queueing and changeovers of late jobs, by job and the place that they are due to."""
        job, place, time, _ = self._hold_ups
        return Sums(job, place, time)

    @cached_property
    def queues(self) -> Sums:
        """By job and place."""
        link, place, _, time = self._queueing.queues
        return Sums(self._links.job[link], place, time)

    @cached_property
    def late_alone(self) -> Times:
        """By job, how late it would at least be in an empty shop."""
        if not self.late:
            return self._exact.late_by
        soonest = np.array(self._survey.empty_shop.completion)
        return np.clip(soonest - self._exact.instance.tick_columns.due, 0, self._exact.late_by)

    @cached_property
    def follows(self) -> Indices:
        """By job, the nearest other order on its chain, or NONE."""
        links = self._links
        order_of = self._survey.order_of
        owner = self._exact.job[links.row]
        is_other = (order_of[owner] == owner) & (owner != order_of[links.job])
        jobs, firsts = np.unique(links.job[is_other], return_index=True)
        follows = np.full(len(order_of), NONE)
        follows[jobs] = owner[is_other][firsts]
        return follows

    @cached_property
    def slower_by(self) -> Times:
        """By job, how much less work its chain would have on its quickest machines and crews."""
        exact = self._exact
        links = self._links
        columns = exact.instance.tick_columns
        least = np.minimum.reduceat(columns.time, columns.first_option[:-1])
        is_whole = (links.start == exact.start[links.row]) & ~exact.has_begun[links.row]
        excess = np.where(is_whole, (exact.work - least)[links.row], 0)
        return summed(links.job, excess, len(self._release))

    @cached_property
    def _avoidable(self) -> Times:
        return self._exact.late_by - self.late_alone

    @cached_property
    def _hold_ups(self) -> HoldUps:
        """Those of the jobs that are later than they must be."""
        both = zip(self._queueing.queues, self._queueing.changeovers, strict=True)
        delays = Delays(*map(np.concatenate, both))
        counts = self._avoidable[self._links.job[delays.link]] > 0
        delays = Delays(*(column[counts] for column in delays))
        return hold_ups(self._survey, self._exact, self._links, delays)

    @cached_property
    def _behind(self) -> Sums:
        link, place, by, time = self._queueing.queues
        order = self._survey.order_of[self._exact.job[by]]
        return Sums(self._links.job[link] * len(self._survey.names) + place, order, time)

    def _chain(self, job: int) -> Indices:
        return np.arange(*self._links.job.searchsorted([job, job + 1]))

    def _reliances(self, link: int) -> list[Reliance]:
        """Its machine, and then its crew."""
        exact = self._exact
        row = self._links.row[link]
        since = self._links.ready.item(link)
        reliances = [Reliance(exact.machine.item(row), since, self._links.end.item(link))]
        for hold in np.flatnonzero(exact.holds.row == row).tolist():
            place = exact.instance.machines + exact.holds.resource.item(hold)
            reliances.append(Reliance(place, since, exact.holds.end.item(hold)))
        return reliances

    def _split_links(self) -> dict[str, Times]:
        links = self._links
        queues = self._queueing.queues
        changeovers = self._queueing.changeovers
        until_ready = links.ready - links.begin
        by_link = {
            "work": self._work(),
            "wait": np.where(links.has_predecessor, until_ready, 0),
            "material": np.where(links.has_predecessor, 0, until_ready),
            "changeover": summed(changeovers.link, changeovers.time, len(links.row)),
            "queueing": summed(queues.link, queues.time, len(links.row)),
            "idle": self._queueing.idle,
        }
        by_link["closed"] = links.end - links.begin - sum(by_link.values())
        return by_link

    def _parts(self) -> dict[str, Times]:
        job = self._links.job
        jobs = len(self._release)
        parts = {name: summed(job, times, jobs) for name, times in self._by_link.items()}
        last_fact = np.minimum(self._exact.completion, self._exact.now)
        parts["past"] = np.maximum(0, last_fact - self._release)
        return {name: parts[name] for name in PARTS}

    def _work(self) -> Times:
        """By link. Only what is done after the origin of its chain counts."""
        links = self._links
        exact = self._exact
        work = exact.work_left[links.row].astype(links.start.dtype)
        work[links.start == links.end] = 0
        goes_on_from = np.maximum(exact.start[links.row], exact.now)
        for link in np.flatnonzero((goes_on_from < links.start) & (links.start < links.end)):
            work[link] = work_between(exact, links.row[link], links.start[link], links.end[link])
        return work


def _closed(calendar: Calendar, since: Time, until: Time) -> Time:
    return max(0, until - since - calendar.open_time(until) + calendar.open_time(since))
