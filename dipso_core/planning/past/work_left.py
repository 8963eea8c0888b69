"""How much is left of work that has begun."""

import math
from dataclasses import replace
from fractions import Fraction
from statistics import median_low

from dipso_core.formats.schedule.records import Record
from dipso_core.model.calendar import Calendar
from dipso_core.model.clock import SECONDS, Clock
from dipso_core.model.instance import Instance
from dipso_core.model.run import Run, Spans
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time, simplified
from dipso_core.model.values import Option

WEEKS_COMPARED = 5
STEPS_WITHOUT_A_UNIT = 1000  # in a unit of time


def a_week(clock: Clock) -> int:
    return 7 * SECONDS["days"] // SECONDS[clock.unit]


def rounded_up(shop: Instance, time: Time) -> Time:
    """To a second. Each share of pieces would otherwise divide the shop's ticks once more."""
    unit = shop.values.unit
    steps = math.lcm(shop.scale, SECONDS[unit] if unit else STEPS_WITHOUT_A_UNIT)
    return simplified(Fraction(math.ceil(time * steps), steps))


def rest_options(shop: Instance, options: tuple[Option, ...], done: Time) -> tuple[Option, ...]:
    """The ways to make the pieces that are not done, with a new set-up."""
    rests = []
    for option in options:
        time = rounded_up(shop, option.setup + option.left(done))
        share = Fraction(option.setup, time) if time else 0
        rests.append(replace(option, time=time, setup_share=share))
    return tuple(rests)


def share_done(left: Time, time: Time, setup: Time) -> Time:
    """The share of the pieces that are done, when so much of a run's time is left."""
    pieces = time - setup
    return 1 - Fraction(left, pieces) if left < pieces else 0


def worked(
    shop: Instance,
    machine: int,
    time: Time,
    spans: Spans,
    period: tuple[Time, Time],
    before_start: Time | None = None,
) -> Time:
    """How much of a run's time the calendars let it have in a period, which begins with it."""
    since, until = period
    done: Time = 0
    if since < 0:
        if before_start is None:
            calendar = _calendar_to_the_end(shop, machine, time, spans)
            before_start = open_between(shop, calendar, since, min(0, until))
        done = min(time, before_start)
    run = Run.of(shop.staffing, machine, time - done, spans_after(spans, done), max(0, since))
    return done + run.done_by(until)


def spans_after(spans: Spans, done: Time) -> dict[int, Time]:
    """For how much more work each resource is held, of those that still are."""
    return {resource: span - done for resource, span in spans.items() if span > done}


def open_between(shop: Instance, calendar: Calendar, since: Time, until: Time) -> Time:
    """Calendars begin at the shop's start. Before it, they are taken to have been as usual."""
    if until <= since:
        return 0
    earlier = _usually_open(shop, calendar, since, min(0, until)) if since < 0 else 0
    return earlier + calendar.open_time(max(0, until)) - calendar.open_time(max(0, since))


def left_by_record(record: Record, now: Time) -> Time:
    paused = sum(max(0, until - max(now, since)) for since, until in record.pauses)
    return max(0, record.end - now - paused)


def left_by_dates(
    shop: Instance, entry: ScheduledOperation, time: Time, spans: Spans, now: Time, is_typed: bool
) -> Time:
    """What a plan leaves an operation that ends after now, where its pauses are not known.

    If its end no longer follows from its start, either the past or the future has changed. A
    longer shift or a later end shows in more open time ahead than the routing leaves it, and a
    breakdown in less. An end that `is_typed` is meant as it stands.
    """
    by_routing = time - worked(shop, entry.machine, time, spans, (entry.start, now))
    resumed = Run.of(
        shop.staffing, entry.machine, by_routing, spans_after(spans, time - by_routing), max(0, now)
    )
    if resumed.end == entry.end and by_routing:
        return by_routing
    calendar = _calendar_to_the_end(shop, entry.machine, time, spans)
    ahead = open_between(shop, calendar, now, entry.end)
    can_end_so = ahead > 0 and calendar.end(max(0, now), ahead) == entry.end
    if can_end_so and (is_typed or ahead >= by_routing):
        return ahead
    growth = max(0, time - (entry.end - entry.start))
    at_most = entry.end - now + growth
    usual = _usually_open(shop, calendar, now, entry.end) if shop.clock and not can_end_so else 0
    return max(ahead, usual, min(by_routing, at_most))


def _calendar_to_the_end(shop: Instance, machine: int, time: Time, spans: Spans) -> Calendar:
    return shop.staffing.calendar(machine, [one for one, span in spans.items() if span >= time])


def _usually_open(shop: Instance, calendar: Calendar, since: Time, until: Time) -> Time:
    """Shifts repeat every week, and a breakdown or a holiday does not."""
    if shop.clock is None:
        return until - since
    week = a_week(shop.clock)
    first = max(0, math.ceil(Fraction(-since, week)))
    return median_low(
        calendar.open_time(until + weeks * week) - calendar.open_time(since + weeks * week)
        for weeks in range(first, first + WEEKS_COMPARED)
    )
