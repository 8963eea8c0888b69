"""Dates as people type them and spreadsheets store them."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from dipso_core.formats.names import half_width
from dipso_core.formats.options import option
from dipso_core.formats.source import Source

from .headings import meanings_of

_TIME_OF_DAY = re.compile(
    r"(?i)[T ,]+(?:at )?(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?|(?= ?[ap]\.?m))"
    r" ?(?P<half>[ap]\.?m\.?)? ?(?P<zone>Z|UTC|[+-]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(
    r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[.日일]?|(20\d\d)([01]\d)([0-3]\d)"
)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_SERIAL = re.compile(r"\d{5}([.,]\d{1,15})?")
SERIAL_ZERO, USUAL_SERIALS = datetime(1899, 12, 30), range(42_005, 58_440)  # 2015 to 2059
_MONTHS = (
    "january february march april may june july august september october november december".split()
)  # noqa: SIM905


class Date(NamedTuple):
    moment: datetime
    is_whole_day: bool  # it has no time of day

    @property
    def end(self) -> datetime:
        return self.moment + timedelta(days=self.is_whole_day)


def is_date(cell: str) -> bool:
    """Whether it is written as one, whatever its day and month. A bare number is not."""
    day = _TIME_OF_DAY.sub("", half_width(cell[:60]))
    return not cell.isdigit() and bool(
        _YEAR_FIRST.fullmatch(day) or _YEAR_LAST.fullmatch(day) or _with_month_name(day)
    )


def may_be_serial(cell: str) -> bool:
    """Whether a number may be a spreadsheet's count of days, or a date such as 20270131."""
    return bool(
        int(cell[:5]) in USUAL_SERIALS
        if _SERIAL.fullmatch(cell)
        else cell.isdigit() and _YEAR_FIRST.fullmatch(cell)
    )


class DateReader:
    """Reads the dates of one shop, all with day and month in the same order."""

    def __init__(self, order: str | None, cells: Iterable[str]) -> None:
        found = (
            _YEAR_LAST.fullmatch(_TIME_OF_DAY.sub("", half_width(cell[:60]))) for cell in set(cells)
        )
        shown = {
            int(date[1]) > 12
            for date in found
            if date and date[2] != "." and max(int(date[1]), int(date[3])) > 12
        }
        self.is_day_first = {"day-first": True, "month-first": False}.get(
            order or "", shown.pop() if len(shown) == 1 else None
        )

    def __call__(self, cell: str, source: Source, line: int | None) -> Date:
        text = half_width(cell[:60])
        if _SERIAL.fullmatch(text):
            seconds = round(float(text.replace(",", ".")) * 86_400)
            return Date(SERIAL_ZERO + timedelta(seconds=seconds), seconds % 86_400 == 0)
        clock, day = _TIME_OF_DAY.search(text), _TIME_OF_DAY.sub("", text)
        if clock and clock["zone"]:
            source.warn(
                None, "time zones are left out: dates are read as the times on the shop's own clock"
            )
        try:
            year, month, number = self._day(day)
            if not 1900 <= year <= 2999:
                raise ValueError
            return Date(
                datetime(year, month, number) + (_time_of_day(clock) if clock else timedelta()),
                not clock,
            )
        except LookupError:
            choices = f"{option('dates', 'day-first')} or {option('dates', 'month-first')}"
            raise source.error(
                line, f"has {cell}, in which the day or the month may come first. Set {choices}"
            ) from None
        except ValueError:
            raise source.error(
                line, f"has {cell[:40]!r} in place of a date such as 2027-01-31 14:00"
            ) from None

    def _day(self, text: str) -> tuple[int, int, int]:
        if found := _YEAR_FIRST.fullmatch(text):
            year, month, day = map(int, filter(None, found.groups()))
            return year, month, day
        if found := _YEAR_LAST.fullmatch(text):
            first, second, year = int(found[1]), int(found[3]), _full_year(found[4])
            is_day_first = self.is_day_first
            if is_day_first is None and (
                found[2] == "." or first == second or max(first, second) > 12
            ):
                is_day_first = second <= 12
            if is_day_first is None:
                raise LookupError
            return (year, second, first) if is_day_first else (year, first, second)
        if named := _with_month_name(text):
            return named
        raise ValueError


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    """As in 31 Jan 2027, 31-Jan-27 and Sunday, January 31st, 2027."""
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]{3,}", text)
    months = [
        number
        for word in words
        for number, month in enumerate(_MONTHS, 1)
        if month in meanings_of(word)
    ]
    if len(numbers) != 2 or not months:
        return None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return (
        (_full_year(year), months[-1], int(day)) if len(day) <= 2 and len(year) in (2, 4) else None
    )


def _full_year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _time_of_day(clock: re.Match[str]) -> timedelta:
    hour, minute, second = (
        int(clock["hour"]),
        int(clock["minute"] or 0),
        float((clock["second"] or "0").replace(",", ".")),
    )
    if hour > (12 if clock["half"] else 24) or minute > 59 or second >= 60:
        raise ValueError
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"][0] in "pP" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)
