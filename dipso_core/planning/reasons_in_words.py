"""Why an order is late, and what holds up the late orders, in a planner's words."""

from collections.abc import Callable

from dipso_core.model.times import Time
from dipso_core.words import listed, percent, plural

from .lateness import Lateness, Queue
from .overview import Overview

Length = Callable[[float], str]  # gives a length of time in words
NAMED_IN_THE_WAY = 2
_BUSY = {
    "machine": "busy for {} of its open time",
    "worker": "a worker who is busy for {} of their working time",
    "tool": "a tool that is in use for {} of its machines' open time",
}


def why_late(view: Overview, job: int, length: Length) -> str:
    """A sentence such as "It queues 5 h for Lathe behind B and C.", or none if it is on time."""
    if not view.late_by[job]:
        return ""
    return _Wording(view, view.reasons.of(job), length).sentence()


def bottleneck_in_words(view: Overview, noun: str, length: Length) -> str:
    """The overview must have a bottleneck. `noun` is what the user calls a job."""
    place = view.bottleneck
    assert place is not None
    busy = _BUSY[view.survey.kinds[place]].format(percent(view.utilisation[place]))
    name = view.survey.names[place]
    if not view.late_by.any():
        return f"The bottleneck is {name}, {busy}."
    orders, ticks = view.reasons.held_up_at(place)
    if not orders:
        return f"No queue makes any {noun} later. The busiest is {name}, {busy}."
    lost = length(float(view.exact.time(ticks)))
    held_up = plural(orders, f"late {noun}")
    in_all = " in all" if orders > 1 else ""
    return f"The bottleneck is {name}, {busy}. It holds up {held_up} for {lost}{in_all}."


class _Wording:
    def __init__(self, view: Overview, lateness: Lateness, length: Length) -> None:
        self._survey = view.survey
        self._jobs = view.survey.shop.job_names
        self._lateness = lateness
        self._length = lambda time: length(float(time))

    def sentence(self) -> str:
        lateness = self._lateness
        if lateness.is_finished:
            return "It was finished late."
        avoidable = lateness.late_by - lateness.late_alone
        if not avoidable:
            return f"It would be as late in an empty shop, as {self._certain_cause()}."
        delays = self._delays_that_explain(avoidable)
        if not lateness.late_alone:
            follows = "" if lateness.follows is None else f"follows {self._jobs[lateness.follows]}"
            return f"It {follows}, and with it {delays}." if follows else f"It {delays}."
        alone = self._length(lateness.late_alone)
        return f"Even in an empty shop it would be {alone} late, and here it also {delays}."

    def _certain_cause(self) -> str:
        lateness = self._lateness
        parts = lateness.parts
        if lateness.is_overdue:
            return "its due date has passed" if parts["past"] else "it is due before it may start"
        if parts["material"]:
            return f"it {self._for_material()}"
        if lateness.follows is not None:
            return f"it follows {self._jobs[lateness.follows]}"
        needs = [f"{self._length(parts['work'])} of {'more ' if parts['past'] else ''}work"]
        if parts["wait"]:
            needs.append(f"{self._length(parts['wait'])} of waits")
        if lateness.standstill and parts["closed"] >= lateness.late_by:
            return f"it needs {listed(needs)}, and {self._standstill()}"
        return f"it needs {listed(needs)}"

    def _delays_that_explain(self, lateness: Time) -> str:
        """The longest delay, and the next if the first alone is shorter than the lateness."""
        parts = self._lateness.parts
        delays = [(queue.time, self._queue(queue)) for queue in self._lateness.queues[:2]]
        if time := parts["changeover"]:
            delays.append((time, f"waits {self._length(time)} for changeovers"))
        if time := parts["idle"]:
            delays.append((time, f"lies idle for {self._length(time)}"))
        if time := self._lateness.slower_by:
            delays.append((time, f"takes {self._length(time)} longer than its quickest way"))
        delays.sort(key=lambda delay: -delay[0])
        if delays and delays[0][0] >= lateness:
            return delays[0][1]

        # Most orders meet a night, so closed time never comes before a delay that could be avoided.
        others = delays[1:]
        explained = sum(time for time, _ in delays)
        if self._lateness.standstill and explained < lateness:
            others.append((self._lateness.standstill[1], self._standstill()))
        named = delays[:1] + sorted(others, key=lambda delay: -delay[0])[:1]
        fallback = f"loses {self._length(parts['closed'])} to closed time"
        return ", and ".join(words for _, words in named) or fallback

    def _queue(self, queue: Queue) -> str:
        own = self._survey.parts.order_of[self._lateness.job]
        ahead = [
            "its own other work" if order == own else self._jobs[order] for order, _ in queue.behind
        ]
        place = self._survey.names[queue.place]
        behind = listed(ahead, NAMED_IN_THE_WAY)
        return f"queues {self._length(queue.time)} for {place} behind {behind}"

    def _for_material(self) -> str:
        return f"waits {self._length(self._lateness.parts['material'])} for material"

    def _standstill(self) -> str:
        assert self._lateness.standstill
        place, time = self._lateness.standstill
        state = "closed" if self._survey.kinds[place] == "machine" else "away"
        return f"stands for {self._length(time)} while {self._survey.names[place]} is {state}"
