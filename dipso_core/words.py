"""Numbers, dates and lists in sentences."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from .model.clock import Clock
from .model.times import Time, format_number


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], limit: int = 8) -> str:
    """As in "a, b and c". A long list is cut off at the limit, and the rest is counted."""
    shown = list(items)
    if len(shown) > limit + 1:
        shown[limit:] = [f"{len(items) - limit:,} more"]
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"


def in_words(objective: str) -> str:
    return objective.replace("_", " ")


def label_of(objective: str) -> str:
    """For an axis. A late job counts with its weight, which the name alone would hide."""
    label = in_words(objective).capitalize()
    return f"{label} (weighted)" if objective == "late_jobs" else label


def rounded(value: Time | float) -> str:
    """For people to read: three decimals, as on the page, or three digits of a small number."""
    if value == int(value):
        return format_number(value)
    number = float(value)
    return format_number(round(number, 3) if abs(number) >= 1 else float(f"{number:.3g}"))


def described(
    objectives: Iterable[str], values: Iterable[Any], shown: Callable[[Any], str] = rounded
) -> str:
    """As in "makespan 11, total workload 32"."""
    named = zip(objectives, values, strict=True)
    return ", ".join(f"{in_words(name)} {shown(value)}" for name, value in named)


def percent(share: float) -> str:
    """Rounding never turns "nearly all" into 100%."""
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def due_date(clock: Clock, due: Time | float) -> date:
    """A due date as a planner gives it. What is due at Saturday 00:00 is due on Friday.

    The result is a `datetime` only if the due date has a time of day.
    """
    moment = clock.date(due)
    is_midnight = moment.time() == datetime.min.time()
    return moment.date() - timedelta(days=1) if is_midnight else moment


def date_in_words(day: date) -> str:
    """As in "Fri 2027-01-08", with the time to the minute if it is a `datetime`."""
    return f"{day:%a %Y-%m-%d %H:%M}" if isinstance(day, datetime) else f"{day:%a %Y-%m-%d}"
