"""Reads weekly shifts, such as "Mon-Fri 07:00-12:00, 13:00-16:00; Sat 07:00-12:00".

All times here are minutes from Monday, 00:00.
"""

import re
from collections.abc import Iterable, Iterator
from typing import TypeVar

from dipso_core.formats.names import half_width, nearest
from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.model.times import Time

T = TypeVar("T", int, Time)
# The periods of a week in which a machine is open, or a worker is there. They are sorted,
# and do not touch.
WeeklyShifts = list[tuple[int, int]]

DAY = 24 * 60
WEEK = 7 * DAY
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_UNTIL = r"\s*(?:[-–—~]|\bto\b|\bbis\b)\s*"
# Its groups are the hour, the minute and "am" or "pm".
_TIME = r"(\d\d?)(?:[:.h]?(\d\d))?(?::00)?h?\s*([ap]m)?"
_HOURS = re.compile(rf"(?i)(?<!\d){_TIME}{_UNTIL}{_TIME}(?!\d)")
_LONGEST_USUAL_SHIFT = 16 * 60
_EXAMPLE = "Mon-Fri 07:00-12:00, 13:00-16:00; Sat 07:00-12:00"


def weekly_shifts(text: str) -> WeeklyShifts | None:
    """Read the shifts of a machine or a worker, or return None for always.

    A ValueError's message completes "line 3 ...".
    """
    if not text or text == "24/7" or "always" in meanings_of(text):
        return None
    periods = []
    for clause in half_width(text[:2000]).split(";"):
        for since, until in _periods(clause):
            periods.append((since, min(until, WEEK)))
            # Sunday night runs into Monday.
            if until > WEEK:
                periods.append((0, until - WEEK))
    shifts = merged(periods)
    if not shifts:
        raise ValueError(
            f"has the shifts {text!r}, which are never open. "
            "Take out what does not work at all, or give it a closure"
        )
    return None if shifts == [(0, WEEK)] else shifts


def read_shifts(source: Source, line: int, cell: str) -> WeeklyShifts | None:
    try:
        shifts = weekly_shifts(cell)
    except ValueError as error:
        raise source.error(line, str(error)) from None
    for hours in _HOURS.finditer(half_width(cell[:2000])):
        _warn_of_missing_pm(source, line, hours)
    return shifts


def _warn_of_missing_pm(source: Source, line: int, hours: re.Match[str]) -> None:
    """A shift such as 7:00-3:30 passes midnight, but may be meant to end in the afternoon."""
    since, until = _hours(hours)
    hour, minute = divmod(until - DAY, 60)
    has_am_pm = hours[6] is not None
    if until - since > _LONGEST_USUAL_SHIFT and 1 <= hour < 12 and not has_am_pm:
        source.warn(
            line,
            f"has the shift {hours[0].strip()}, which is taken to end on the next day. "
            f"If it ends on the same day, write {hour + 12}:{minute:02}; "
            f"if not, {hour}:{minute:02}am",
        )


def merged(periods: Iterable[tuple[T, T]]) -> list[tuple[T, T]]:
    """Sort the periods, drop the empty ones, and join those that touch."""
    joined: list[tuple[T, T]] = []
    for since, until in sorted(periods):
        if since >= until:
            continue
        if joined and since <= joined[-1][1]:
            first, last = joined[-1]
            joined[-1] = (first, max(last, until))
        else:
            joined.append((since, until))
    return joined


def breaks(shifts: WeeklyShifts, weeks: int) -> Iterator[tuple[int, int]]:
    """Yield the periods between the shifts of so many weeks, and that before the first."""
    closed_since = 0
    for monday in range(0, weeks * WEEK, WEEK):
        for since, until in shifts:
            if closed_since < monday + since:
                yield closed_since, monday + since
            closed_since = monday + until


def longest_stretch(shifts: WeeklyShifts) -> int:
    """Return the longest time with no break, which may run from one week into the next."""
    next_week = [(since + WEEK, until + WEEK) for since, until in shifts]
    return max(until - since for since, until in merged(shifts + next_week))


def _periods(clause: str) -> Iterator[tuple[int, int]]:
    """Read the text between two semicolons. Hours hold for the days last named, or for all."""
    days = list(range(7))
    position = 0
    for hours in _HOURS.finditer(clause):
        days = _days(clause[position : hours.start()]) or days
        position = hours.end()
        since, until = _hours(hours)
        for day in days:
            yield day * DAY + since, day * DAY + until

    rest = clause[position:]
    if not rest.strip(" -") or _says_closed(rest):
        return
    whole_days = _days(rest)
    if whole_days and position > 0:
        raise ValueError(
            f"has {rest.strip()!r} after the hours; write the days first, as in {_EXAMPLE!r}"
        )
    for day in whole_days:
        yield day * DAY, (day + 1) * DAY


def _says_closed(text: str) -> bool:
    words = text.split()
    return bool(words) and "closed" in meanings_of(words[-1])


def _hours(match: re.Match[str]) -> tuple[int, int]:
    """Return a shift's minutes from the midnight before it. It may end on the next day."""
    since = _minute_of_day(*match.group(1, 2, 3))
    until = _minute_of_day(*match.group(4, 5, 6))
    if since == until:
        raise ValueError(
            f"has the shift {match[0].strip()}, which is never open; a whole day is 00:00-24:00"
        )
    if until < since:
        until += DAY
    return since, until


def _minute_of_day(hour_text: str, minute_text: str | None, am_pm: str | None) -> int:
    hour = int(hour_text)
    minute = int(minute_text or 0)
    if am_pm:
        hour %= 12
        if am_pm.lower() == "pm":
            hour += 12
    if minute > 59 or 60 * hour + minute > DAY:
        shown = f"{hour_text}:{minute_text or '00'}"
        raise ValueError(f"has {shown} in its shifts, which is no time of day")
    return 60 * hour + minute


def _days(text: str) -> list[int]:
    """Read days such as "Mon-Wed & Fri", as numbers from 0 for Monday."""
    text = re.sub(_UNTIL, "-", text.replace(".", "").strip(" :"))
    days: list[int] = []
    for part in re.split(r"[\s,&/+]+", text):
        if part in ("", "and"):
            continue
        if "always" in meanings_of(part):
            days += range(7)
        elif "-" in part:
            first, last = map(_day, part.split("-", 1))
            # A range such as Sat-Mon goes on into the next week.
            count = (last - first) % 7 + 1
            days += [(first + offset) % 7 for offset in range(count)]
        else:
            days.append(_day(part))
    return days


def _day(word: str) -> int:
    meanings = meanings_of(word)
    for number, day in enumerate(_DAY_NAMES):
        if day in meanings:
            return number
    close = nearest(word, [day[:3].title() for day in _DAY_NAMES], likeness=0.5)
    hint = f"did you mean {close!r}?" if close else f"write them as in {_EXAMPLE!r}"
    raise ValueError(f"has {word[:40]!r} in its shifts; {hint}")
