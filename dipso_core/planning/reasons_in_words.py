"""Why an order is late, and what holds up the late orders, in a planner's words."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter

from dipso_core.model.clock import SECONDS
from dipso_core.model.tick_columns import NONE
from dipso_core.model.times import Time
from dipso_core.words import date_in_words, listed, percent, plural, rounded

from .overview import Overview

Length = Callable[[float], str]  # gives a length of time in words
NAMED_IN_THE_WAY = 2
Cause = tuple[Time, str]  # how much time it takes, and what the order does
WORTH_NAMING = 0.2  # of the lateness or the longest delay, for a further cause
_BUSY = {
    "machine": "busy for {} of its open time",
    "worker": "a worker who is busy for {} of their working time",
    "tool": "a tool that is in use for {} of its machines' open time",
}


def why_late(view: Overview, job: int, length: Length) -> str:
    """A sentence such as "It queues 5 h for Lathe behind B and C.", or none if it is on time."""
    if not view.late_by[job]:
        return ""
    return _Wording(view, job, length).sentence()


def bottleneck_in_words(view: Overview, noun: str, length: Length) -> str:
    """The overview must have a bottleneck. `noun` is what the user calls a job."""
    place = view.bottleneck
    assert place is not None
    busy = _BUSY[view.survey.kinds[place]].format(percent(view.utilisation[place]))
    if view.survey.shop.past:
        busy += " from now on"
    name = view.survey.names[place]
    if not view.late_by.any():
        return f"The bottleneck is {name}, {busy}."
    orders, ticks = view.reasons.held_up_at(place)
    if not orders:
        return f"No queue makes any {noun} later. The busiest is {name}, {busy}."
    lost = _open_time(view, length, ticks)
    held_up = plural(orders, f"late {noun}")
    in_all = " in all" if orders > 1 else ""
    return f"The bottleneck is {name}, {busy}. It holds up {held_up} for {lost}{in_all}."


def _open_time(view: Overview, length: Length, ticks: Time) -> str:
    """Open time is never given in days, which could be taken for working days."""
    shop = view.survey.shop
    time = float(ticks / shop.scale)
    unit = shop.values.unit
    hours = time * SECONDS[unit] / SECONDS["hours"] if unit else 0
    return length(time) if hours < 24 else f"{hours:,.0f} h"


class _Wording:
    """Times are in ticks."""

    def __init__(self, view: Overview, job: int, length: Length) -> None:
        self._survey = view.survey
        self._reasons = reasons = view.reasons
        self._job = job
        self._jobs = view.survey.shop.job_names
        self._length = lambda ticks: length(float(ticks / view.survey.shop.scale))
        self._open_time = partial(_open_time, view, length)
        self._parts = {name: column.item(job) for name, column in reasons.parts.items()}
        self._late_by = view.exact.late_by.item(job)
        self._late_alone = reasons.late_alone.item(job)
        self._now = view.exact.now
        self._is_finished = view.survey.shop.past and view.exact.completion[job] <= self._now
        follows = reasons.follows[job]
        self._follows = None if follows == NONE else f"follows {self._jobs[follows]}"

    def sentence(self) -> str:
        if self._is_finished:
            return "It was finished late."
        if self._late_alone == self._late_by:
            return f"It would be as late in an empty shop, as {self._certain_causes()}."
        if not self._late_alone:
            delays = _joined(self._delays(self._dates() + self._stoppage()))
            return (
                f"It {self._follows}, and with it {delays}." if self._follows else f"It {delays}."
            )
        alone = f"It would be {self._length(self._late_alone)} late even in an empty shop"
        dates = _worth_naming(self._dates(), self._late_alone)
        if causes := self._given_causes(dates):
            alone += f", as {listed(causes)}"
        return f"{alone}, and it also {_joined(self._delays(self._stoppage()))}."

    def _given_causes(self, hindrances: list[Cause]) -> list[str]:
        """What no plan can change, each as a clause."""
        causes = []
        due = self._survey.shop.tick_columns.due[self._job]
        if self._survey.shop.past and due < self._now:
            causes.append("its due date has passed")
        elif due < self._reasons.origin[self._job]:
            causes.append("it is due before it may start")
        if self._follows:
            causes.append(f"it {self._follows}")
        return causes + [f"it {words}" for _, words in hindrances]

    def _certain_causes(self) -> str:
        """Its own work is named too, unless the other causes make it as late by themselves."""
        parts = self._parts
        hindrances = _worth_naming(self._dates() + self._stoppage(), self._late_by)
        lost = sum(time for time, _ in hindrances)
        causes = self._given_causes(hindrances)
        if len(causes) > len(hindrances) or lost >= self._late_by:
            return listed(causes)
        needs = f"it {'still ' if parts['past'] else ''}{self._work()}"
        waits = parts["wait"], f"must wait {self._length(parts['wait'])} between steps"
        others = hindrances or [max([waits, *self._standstill()])]
        return ", and ".join([needs, *(words for time, words in others if time)])

    def _delays(self, hindrances: list[Cause]) -> list[Cause]:
        """The longest delay that another plan might avoid, and what adds most to it."""
        avoidable = self._avoidable_delays()
        longest = avoidable[0][0] if avoidable else 0
        hindrances = _worth_naming(hindrances, min(longest, self._late_by))
        named = sorted(avoidable[:1] + hindrances, reverse=True)
        # A sentence that begins with the empty shop has no room for more.
        if hindrances or (named and (self._late_alone or longest >= self._late_by)):
            return named

        # Most orders meet a night, so closed time never comes before a delay that could be avoided.
        others = avoidable[1:2] + [one for one in self._standstill() if one[0] > longest]
        named += _worth_naming(others, longest)[:1]
        return named or [(self._parts["work"], self._work())]

    def _avoidable_delays(self) -> list[Cause]:
        """The longest comes first."""
        parts = self._parts
        slower_by = self._reasons.slower_by.item(self._job)
        slower = "machine or worker" if self._survey.shop.resources else "machine"
        wordings: list[tuple[Time, Callable[[str], str]]] = [
            (parts["queueing"], self._queueing),
            (parts["changeover"], lambda time: f"waits {time} for changeovers"),
            (parts["idle"], lambda time: f"lies idle for {time}"),
            (slower_by, lambda time: f"loses {time} by the choice of a slower {slower}"),
        ]
        wordings.sort(key=itemgetter(0), reverse=True)
        return [(time, words(self._open_time(time))) for time, words in wordings if time]

    def _queueing(self, total: str) -> str:
        names = self._survey.names
        (place, _), *others = self._reasons.queues.of(self._job, 2)
        own = self._survey.order_of.item(self._job)
        in_the_way = self._reasons.in_the_way(self._job, place)
        ahead = ["its own work" if order == own else self._jobs[order] for order, _ in in_the_way]
        queue = f"for {names[place]} behind {listed(ahead, NAMED_IN_THE_WAY)}"
        words = f"queues {total}, longest {queue}" if others else f"queues {total} {queue}"
        due_to, time = self._reasons.lost.of(self._job, 1)[0]
        if due_to != place and time * 2 > self._parts["queueing"]:
            words += f" (the real hold-up is {names[due_to]})"
        return words

    def _work(self) -> str:
        return f"needs {self._open_time(self._parts['work'])} of work"

    def _dates(self) -> list[Cause]:
        """Material that comes late, or else a release that is still to come."""
        if material := self._parts["material"]:
            return [(material, f"waits {self._length(material)} for material")]
        shop = self._survey.shop
        until_release = self._reasons.origin.item(self._job) - self._now
        # Many orders have a release, which says little if their queues make them as late anyway.
        is_telling = self._late_alone or self._parts["queueing"] < self._late_by
        if until_release > 0 and is_telling:
            release = shop.release[self._job]
            when = date_in_words(shop.clock.date(release)) if shop.clock else rounded(release)
            return [(until_release, f"is not released until {when}")]
        return []

    def _stoppage(self) -> list[Cause]:
        stoppage = self._reasons.stoppage(self._job)
        if stoppage is None:
            return []
        place, reason, time = stoppage
        state = "closed" if self._survey.kinds[place] == "machine" else "away"
        words = f"stands {self._length(time)} while {self._survey.names[place]} is {state}"
        return [(time, f"{words} ({reason})" if reason else words)]

    def _standstill(self) -> list[Cause]:
        """Closed time of the usual kind."""
        closed = self._parts["closed"]
        if not closed:
            return []
        place, time = self._reasons.standstill(self._job)
        if time * 2 < closed:
            return [(closed, f"loses {self._length(closed)} to closed time")]
        name = self._survey.names[place]
        if self._survey.shop.clock:
            return [(closed, f"stands {self._length(time)} outside the working hours of {name}")]
        state = "closed" if self._survey.kinds[place] == "machine" else "away"
        return [(closed, f"stands {self._length(time)} while {name} is {state}")]


def _worth_naming(causes: list[Cause], beside: Time) -> list[Cause]:
    """The longest comes first."""
    return sorted((one for one in causes if one[0] >= beside * WORTH_NAMING), reverse=True)


def _joined(causes: list[Cause]) -> str:
    *others, last = (words for _, words in causes)
    return f"{', '.join(others)}, and {last}" if others else last
