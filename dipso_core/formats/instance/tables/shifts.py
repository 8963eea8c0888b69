"""Weekly shifts, such as "Mon-Fri 07:00-12:00, 13:00-16:00; Sat 07:00-12:00". Times are minutes from Monday, 00:00."""

import re
from collections.abc import Iterable, Iterator
from typing import TypeVar

from dipso_core.formats.names import half_width, nearest
from dipso_core.formats.spreadsheet.headings import meanings_of
from dipso_core.model.times import Time

T = TypeVar("T", int, Time)
DAY, WEEK = 1440, 7 * 1440
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_UNTIL = r"\s*(?:[-–—~]|\bto\b|\bbis\b)\s*"
_TIME = r"(\d\d?)(?:[:.h]?(\d\d))?(?::00)?h?\s*([ap]m)?"
_HOURS = re.compile(rf"(?i)(?<!\d){_TIME}{_UNTIL}{_TIME}(?!\d)")
_EXAMPLE = "Mon-Fri 07:00-12:00, 13:00-16:00; Sat 07:00-12:00"


def weekly_shifts(text: str) -> list[tuple[int, int]] | None:
    """Sorted and joined, or None if there is no break. A ValueError's message completes "line 3 ..."."""
    if not text or text == "24/7" or "always" in meanings_of(text):
        return None
    shifts = []
    for since, until in (
        shift for part in half_width(text[:2000]).split(";") for shift in _shifts(part)
    ):
        shifts += [(since, min(until, WEEK)), (0, until - WEEK)]  # Sunday night runs into Monday
    if not (shifts := merged(shifts)):
        raise ValueError(
            f"has the shifts {text!r}, so the machine is never open. Take it out of the routing instead"
        )
    return None if shifts == [(0, WEEK)] else shifts


def merged(periods: Iterable[tuple[T, T]]) -> list[tuple[T, T]]:
    """Without empty ones, and with those joined that touch."""
    joined: list[tuple[T, T]] = []
    for since, until in sorted(period for period in periods if period[0] < period[1]):
        if joined and since <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(until, joined[-1][1])
        else:
            joined.append((since, until))
    return joined


def breaks(shifts: list[tuple[int, int]], weeks: int) -> Iterator[tuple[int, int]]:
    """Between the shifts of so many weeks, and before the first."""
    closes = 0
    for week in range(weeks):
        for since, until in shifts:
            if closes < week * WEEK + since:
                yield closes, week * WEEK + since
            closes = week * WEEK + until


def longest_stretch(shifts: list[tuple[int, int]]) -> int:
    fortnight = merged([*shifts, *((since + WEEK, until + WEEK) for since, until in shifts)])
    return max(until - since for since, until in fortnight)


def _shifts(text: str) -> Iterator[tuple[int, int]]:
    days, position = list(range(7)), 0
    for hours in _HOURS.finditer(text):
        days, position = _days(text[position : hours.start()]) or days, hours.end()
        since, until = _minutes(*hours.groups()[:3]), _minutes(*hours.groups()[3:])
        if since == until:
            raise ValueError(
                f"has the shift {hours[0].strip()}, in which the machine is never open; a whole day is 00:00-24:00"
            )
        yield from ((day * DAY + since, day * DAY + until + DAY * (until < since)) for day in days)
    rest = text[position:]
    if not any("closed" in meanings_of(word) for word in rest.split()[-1:]) and rest.strip(" -"):
        if position and _days(rest):
            raise ValueError(
                f"has {rest.strip()!r} after the hours; write the days first, as in {_EXAMPLE!r}"
            )
        yield from ((day * DAY, (day + 1) * DAY) for day in _days(rest))


def _days(text: str) -> list[int]:
    days: list[int] = []
    for part in re.split(
        r"[\s,&/+]+", re.sub(_UNTIL, "-", text.replace(".", "").strip(" :")).replace(" and ", " ")
    ):
        if part and part != "and":
            first, *last = (
                map(_day, part.split("-", 1)) if "always" not in meanings_of(part) else (0, 6)
            )
            days += [(first + step) % 7 for step in range((last[0] - first) % 7 + 1 if last else 1)]
    return days


def _day(word: str) -> int:
    for number, day in enumerate(DAYS):
        if day in meanings_of(word):
            return number
    close = nearest(word, [day[:3].title() for day in DAYS], 0.5)
    hint = f"did you mean {close!r}?" if close else f"write them as in {_EXAMPLE!r}"
    raise ValueError(f"has {word[:40]!r} in its shifts; {hint}")


def _minutes(hour: str, minute: str | None, half: str | None) -> int:
    minutes = 60 * (int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)) + int(
        minute or 0
    )
    if int(minute or 0) > 59 or minutes > DAY:
        raise ValueError(f"has {hour}:{minute or '00'} in its shifts, which is no time of day")
    return minutes
