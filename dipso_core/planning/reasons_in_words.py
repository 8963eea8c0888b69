"""Why an order is late, and what holds up the late orders, in a planner's words."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter

from dipso_core.model.clock import SECONDS
from dipso_core.model.tick_columns import NONE
from dipso_core.model.times import Time
from dipso_core.words import listed, percent, plural

from .overview import Overview

Length = Callable[[float], str]  # gives a length of time in words
NAMED_IN_THE_WAY = 2
WORTH_NAMING = 0.2  # of the longest delay, for a second one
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
        if not self._late_alone:
            delays = self._delays()
            return (
                f"It {self._follows}, and with it {delays}." if self._follows else f"It {delays}."
            )
        if self._late_alone == self._late_by:
            cause = self._outside_cause() or self._own_needs()
            return f"It would be as late in an empty shop, as {cause}."
        alone = f"It would be {self._length(self._late_alone)} late even in an empty shop"
        if outside_cause := self._outside_cause():
            alone += f", as {outside_cause}"
        return f"{alone}, and it also {self._delays()}."

    def _outside_cause(self) -> str | None:
        """What makes it late for certain, if that is not its own work."""
        due = self._survey.shop.tick_columns.due[self._job]
        if due < self._reasons.origin[self._job]:
            has_passed = self._survey.shop.past and due < self._now
            return "its due date has passed" if has_passed else "it is due before it may start"
        if self._parts["material"] >= self._late_alone:
            return f"it {self._material()}"
        return self._follows and f"it {self._follows}"

    def _own_needs(self) -> str:
        parts = self._parts
        needs = f"it {'still ' if parts['past'] else ''}{self._work()}"
        others = [(parts["material"], self._material())]
        others.append((parts["wait"], f"must wait {self._length(parts['wait'])} between steps"))
        if parts["closed"]:
            others.append(self._standstill())
        time, words = max(others)
        return f"{needs}, and {words}" if time else needs

    def _delays(self) -> str:
        """The longest delay that another plan might avoid, and what adds most to it."""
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
        (longest, first), (next_longest, second), *_ = wordings
        named = [first(self._open_time(longest))] if longest else []
        # A sentence that begins with the empty shop has no room for more.
        if named and (self._late_alone or longest >= self._late_by):
            return named[0]

        # Most orders meet a night, so closed time never comes before a delay that could be avoided.
        others = [(next_longest, second(self._open_time(next_longest)))] if next_longest else []
        if parts["material"] and not self._late_alone:
            others.append((parts["material"], self._material()))
        if parts["closed"] > longest:
            others.append(self._standstill())
        named += [words for time, words in sorted(others)[-1:] if time >= longest * WORTH_NAMING]
        return ", and ".join(named) or self._work()

    def _queueing(self, total: str) -> str:
        (place, _), *others = self._reasons.queues.of(self._job, 2)
        own = self._survey.order_of.item(self._job)
        in_the_way = self._reasons.in_the_way(self._job, place)
        ahead = ["its own work" if order == own else self._jobs[order] for order, _ in in_the_way]
        queue = f"for {self._survey.names[place]} behind {listed(ahead, NAMED_IN_THE_WAY)}"
        return f"queues {total}, longest {queue}" if others else f"queues {total} {queue}"

    def _work(self) -> str:
        return f"needs {self._open_time(self._parts['work'])} of work"

    def _material(self) -> str:
        return f"waits {self._length(self._parts['material'])} for material"

    def _standstill(self) -> tuple[Time, str]:
        place, time = self._reasons.standstill(self._job)
        closed = self._parts["closed"]
        if time * 2 < closed:
            return closed, f"loses {self._length(closed)} to closed time"
        state = "closed" if self._survey.kinds[place] == "machine" else "away"
        return closed, f"stands {self._length(time)} while {self._survey.names[place]} is {state}"
