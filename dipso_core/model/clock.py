"""Times as dates: wall-clock times, with no time zone."""

from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from .limits import InstanceError
from .times import Time, exact_time

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}  # in each unit
_MICROSECOND = timedelta(microseconds=1)
_CENTURIES = 10**10  # in seconds
_LAST_DATE = datetime(9999, 1, 1)


def in_unit(length: timedelta, unit: str) -> Time:
    return exact_time(Fraction(length // _MICROSECOND, SECONDS[unit] * 10**6), may_be_negative=True)


class Clock(NamedTuple):
    start: datetime  # time 0
    unit: str

    def time(self, date: datetime) -> Time:
        return in_unit(date - self.start, self.unit)

    def date(self, time: Time | float) -> datetime:
        """A time that lies past the dates that can be shown gives the last of them."""
        if time * SECONDS[self.unit] > _CENTURIES:
            time = min(time, self.time(_LAST_DATE))
        return self.start + round(Fraction(time) * SECONDS[self.unit] * 10**6) * _MICROSECOND


def checked_unit(unit: Any) -> str | None:
    if unit not in (None, *SECONDS):
        raise InstanceError(f"unit must be {' or '.join(SECONDS)}, not {unit!r}")
    return unit


def checked_clock(start: Any, unit: Any) -> Clock | None:
    if start is None and unit is None:
        return None
    unit = checked_unit(unit) or "minutes"
    try:
        return Clock(datetime.fromisoformat(str(start)).replace(tzinfo=None), unit)
    except ValueError:
        raise InstanceError(
            f"start must be a date such as 2027-01-04 06:00, not {start!r}"
        ) from None


def iso(date: datetime) -> str:
    """Seconds are shown only where there are some."""
    return date.isoformat(" ", "auto" if date.second or date.microsecond else "minutes")
