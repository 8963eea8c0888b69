"""Reads dates, as people type them and as spreadsheets store them.

A spreadsheet stores a date as a serial: a count of days, which shows where its format is lost.
"""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from dipso_core.formats.names import half_width
from dipso_core.formats.options import either_option_hint
from dipso_core.formats.source import Source

from .headings import meanings_of

_TIME_OF_DAY = re.compile(
    r"(?i)[T ,]+(?:at )?(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?|(?= ?[ap]\.?m))"
    r" ?(?P<am_pm>[ap]\.?m\.?)? ?(?P<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(
    r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?|(20\d\d)([01]\d)([0-3]\d)"
)
_YEAR_LAST = re.compile(
    r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)"
)
_SERIAL = re.compile(r"\d{5}([.,]\d{1,15})?")
_SERIAL_ZERO = datetime(1899, 12, 30)
_USUAL_SERIALS = range(42_005, 58_440)  # 2015 to 2059
_SECONDS_A_DAY = 86_400
_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)


class Date(NamedTuple):
    """A moment, or a whole day that begins at that moment if no time of day was given."""

    moment: datetime
    is_whole_day: bool

    @property
    def end(self) -> datetime:
        return self.moment + timedelta(days=1) if self.is_whole_day else self.moment


class _AmbiguousDateError(Exception):
    """Either the day or the month may come first."""


def is_date(cell: str) -> bool:
    """Tell whether a cell is written as a date, even an impossible one. A bare number is not."""
    if cell.isdigit():
        return False
    day = _day_part(cell)
    return bool(_YEAR_FIRST.fullmatch(day) or _YEAR_LAST.fullmatch(day) or _with_month_name(day))


def may_be_serial(cell: str) -> bool:
    """Tell whether a number may be a date: a serial, or digits such as 20270131."""
    if _SERIAL.fullmatch(cell):
        return int(cell[:5]) in _USUAL_SERIALS
    return cell.isdigit() and bool(_YEAR_FIRST.fullmatch(cell))


def time_of_day(cell: str) -> timedelta | None:
    """Read a cell that has only a time of day, such as 7:30 or 2 pm."""
    match = _TIME_OF_DAY.fullmatch(f" {half_width(cell[:60])}")
    try:
        return _time_of_day(match) if match and not match["zone"] else None
    except ValueError:
        return None


def without_weekday(cell: str) -> str:
    """Drop the name of the day from a date such as "Mon 2027-01-04 06:00", as plans show it."""
    _, _, rest = cell.partition(" ")
    return rest if cell[:1].isalpha() and not is_date(cell) and is_date(rest) else cell


def midnight_of(moment: datetime) -> datetime:
    return moment.replace(hour=0, minute=0, second=0, microsecond=0)


class DateReader:
    """Reads the dates of one shop, all with day and month in the same order.

    That order is the one that the option `dates` gives, or else the one that the cells show.
    """

    def __init__(self, dates_option: str | None, cells: Iterable[str]) -> None:
        self._is_day_first: bool | None
        if dates_option in ("day-first", "month-first"):
            self._is_day_first = dates_option == "day-first"
        else:
            self._is_day_first = _shows_day_first(cells)

    def read(self, cell: str, source: Source, line: int | None) -> Date:
        text = half_width(cell[:60])
        if _SERIAL.fullmatch(text):
            return _from_serial(text)
        time = _TIME_OF_DAY.search(text)
        if time and time["zone"]:
            cause = "time zones are left out: dates are read as the times on the shop's own clock"
            source.warn(None, cause)
        try:
            midnight = self._midnight(_day_part(cell))
            if time:
                return Date(midnight + _time_of_day(time), is_whole_day=False)
            return Date(midnight, is_whole_day=True)
        except _AmbiguousDateError:
            hint = either_option_hint("dates", "day-first", "month-first")
            cause = f"has {cell}, in which the day or the month may come first. Set {hint}"
            raise source.error(line, cause) from None
        except ValueError:
            cause = f"has {cell[:40]!r} in place of a date such as 2027-01-31 14:00"
            raise source.error(line, cause) from None

    def _midnight(self, text: str) -> datetime:
        if match := _YEAR_FIRST.fullmatch(text):
            year, month, day = (int(digits) for digits in match.groups() if digits)
        elif match := _YEAR_LAST.fullmatch(text):
            year = _full_year(match["year"])
            day, month = self._day_and_month(match)
        elif named := _with_month_name(text):
            year, month, day = named
        else:
            raise ValueError
        if not 1900 <= year <= 2999:
            raise ValueError
        return datetime(year, month, day)

    def _day_and_month(self, match: re.Match[str]) -> tuple[int, int]:
        first = int(match["first"])
        second = int(match["second"])
        is_day_first = self._is_day_first
        if is_day_first is None:
            is_evident = match["mark"] == "." or first == second or max(first, second) > 12
            if not is_evident:
                raise _AmbiguousDateError
            is_day_first = second <= 12
        return (first, second) if is_day_first else (second, first)


def _day_part(cell: str) -> str:
    return _TIME_OF_DAY.sub("", half_width(cell[:60]))


def _shows_day_first(cells: Iterable[str]) -> bool | None:
    """Tell the order from dates such as 31/01/2027. Return None if they show neither, or both."""
    shown = set()
    for cell in set(cells):
        match = _YEAR_LAST.fullmatch(_day_part(cell))
        # Points go with the day first, and so say nothing of the dates that have slashes.
        if not match or match["mark"] == ".":
            continue
        if int(match["first"]) > 12:
            shown.add(True)
        elif int(match["second"]) > 12:
            shown.add(False)
    return shown.pop() if len(shown) == 1 else None


def _from_serial(text: str) -> Date:
    seconds = round(float(text.replace(",", ".")) * _SECONDS_A_DAY)
    moment = _SERIAL_ZERO + timedelta(seconds=seconds)
    return Date(moment, is_whole_day=seconds % _SECONDS_A_DAY == 0)


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    """Read the year, month and day of 31 Jan 2027, 31-Jan-27 or Sunday, January 31st, 2027."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) != 2:
        return None
    day, year = numbers
    if len(day) == 4:
        day, year = year, day
    words = re.findall(r"[^\W\d_]{3,}", text)
    months = [
        number
        for meanings in map(meanings_of, words)
        for number, month in enumerate(_MONTHS, 1)
        if month in meanings
    ]
    if not months or len(day) > 2 or len(year) not in (2, 4):
        return None
    # A weekday that looks like a month comes before the real one.
    return _full_year(year), months[-1], int(day)


def _full_year(digits: str) -> int:
    return 2000 + int(digits) if len(digits) == 2 else int(digits)


def _time_of_day(match: re.Match[str]) -> timedelta:
    hour = int(match["hour"])
    minute = int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    am_pm = match["am_pm"]
    last_hour = 12 if am_pm else 24
    if hour > last_hour or minute > 59 or second >= 60:
        raise ValueError
    if am_pm:
        hour %= 12
        if am_pm[0] in "pP":
            hour += 12
    return timedelta(hours=hour, minutes=minute, seconds=second)
