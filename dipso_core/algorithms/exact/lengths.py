"""How long an operation with a crew lasts, pauses included, depending on when it starts."""

from bisect import bisect_right
from typing import NamedTuple

from dipso_core.model.calendar import Calendar
from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew
from dipso_core.model.times import Time
from dipso_core.model.timetable import first_run
from dipso_core.model.values import Option


class Lengths(NamedTuple):
    by_clock: Time
    on_machine: Time  # in the machine's open time
    holds: tuple[Time, ...]  # of each need, by the clock


def starts_by_lengths(
    shop: Instance, option: Option, crew: Crew
) -> dict[Lengths, list[list[Time]]]:
    """Sort all possible starts, as ranges [first, last] of whole ticks, by their lengths.

    Shifts repeat, so there are few kinds: without a pause, over a night, over a weekend.
    """
    machine = shop.calendars[option.machine]
    at_start = shop.staffing.calendar(option.machine, crew)
    spans = option.needs.spans(option.time)
    # The calendar that counts just before each resource is let go, and before the end.
    at_ends = [
        shop.staffing.calendar(option.machine, _held_until(goal, crew, spans))
        for goal in (*spans, option.time)
    ]
    horizon = shop.horizon
    starts: dict[Lengths, list[list[Time]]] = {}
    ready: Time = 0
    while ready <= horizon:
        start, (end, let_go) = first_run(shop, option, crew, ready)
        # A later start has the same lengths, until it or one of the ends runs into a closure.
        room = _room_after(start, at_start, horizon)
        if option.time:
            for until, calendar in zip((*let_go, end), at_ends, strict=True):
                room = min(room, _room_after(until - 1, calendar, horizon))
        on_machine = machine.open_time(end) - machine.open_time(start)
        lengths = Lengths(end - start, on_machine, tuple(until - start for until in let_go))
        starts.setdefault(lengths, []).append([start, start + room])
        ready = start + room + 1
    return starts


def _held_until(goal: Time, crew: Crew, spans: list[Time]) -> list[int]:
    return [resource for resource, span in zip(crew, spans, strict=True) if span >= goal]


def _room_after(tick: Time, calendar: Calendar, most: Time) -> Time:
    """How many open ticks directly follow an open one."""
    passed = bisect_right(calendar.reopenings, tick)
    return calendar.closed[passed][0] - tick - 1 if passed < len(calendar.closed) else most
