"""Labels a time axis with dates. A name stands under the middle of its day, week or month."""

from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from matplotlib.axes import Axes

from dipso_core.model.clock import Clock

from .labels import width_of

_FONT_SIZE = 8
_CLOCK_STEPS = (1, 5, 15, 30, 60, 120, 180, 360, 720)  # in minutes
_CLOCK_WIDTH = 34  # in points, as are the others


class _Span(NamedTuple):
    """A day, a week, a month or a year."""

    days: int  # at most
    beginning: Callable[[datetime], datetime]  # of the one in which a midnight lies
    formats: tuple[str, ...]  # of its name, the longest first
    least_width: float


_DAY = _Span(1, lambda day: day, ("%a %d %b %Y", "%a %d %b", "%a %d", "%a"), 22)
_WEEK = _Span(7, lambda day: day - timedelta(day.weekday()), ("Week of %d %b", "%d %b"), 36)
_MONTH = _Span(31, lambda day: day.replace(day=1), ("%b %Y", "%b"), 22)
_YEAR = _Span(366, lambda day: day.replace(month=1, day=1), ("%Y",), 22)


def label_with_dates(ax: Axes, clock: Clock, width: float) -> None:
    """The minor ticks carry the names. `width` is that of the axes, in points."""
    first, last = map(clock.date, ax.get_xlim())
    day_width = width * timedelta(1) / max(last - first, timedelta(seconds=1))
    spans = (_DAY, _WEEK, _MONTH, _YEAR)
    span = next((one for one in spans if one.days * day_width >= one.least_width), None)
    if span is None:  # the axis keeps its numbers
        return
    beginnings = _beginnings(span, first, last)

    names = {}
    for beginning, end in pairwise([*beginnings, last]):
        since = max(beginning, first)
        room = day_width * (end - since) / timedelta(1)
        texts = (beginning.strftime(form) for form in span.formats)
        if fitting := [text for text in texts if _FONT_SIZE * width_of(text) <= room]:
            names[float(clock.time(since + (end - since) / 2))] = fitting[0]

    hours = _times_of_day(beginnings[0], first, last, day_width)
    edges = [date for date in beginnings if date >= first]
    ticks = [float(clock.time(date)) for date in hours or edges]
    ax.set_xticks(ticks, [f"{date:%H:%M}" for date in hours] or [""] * len(ticks))
    ax.set_xticks(list(names), list(names.values()), minor=True)
    ax.xaxis.remove_overlapping_locs = False  # a day's middle is often its 12:00
    ax.tick_params(axis="x", which="both", labelsize=_FONT_SIZE)
    ax.tick_params(axis="x", which="minor", length=0, pad=18 if hours else 5)
    ax.set_xlabel("")
    for edge in edges:
        ax.axvline(float(clock.time(edge)), color="#999", linewidth=0.6, zorder=1.45)


def _beginnings(span: _Span, first: datetime, last: datetime) -> list[datetime]:
    beginnings = [span.beginning(datetime(first.year, first.month, first.day))]
    while (following := span.beginning(beginnings[-1] + timedelta(span.days))) < last:
        beginnings.append(following)
    return beginnings


def _times_of_day(
    midnight: datetime, first: datetime, last: datetime, day_width: float
) -> list[datetime]:
    """Round times of day, if there is room for them."""
    steps = [step for step in _CLOCK_STEPS if day_width * step / (24 * 60) >= _CLOCK_WIDTH]
    if not steps:
        return []
    step = timedelta(minutes=steps[0])
    times = (midnight + count * step for count in range((last - midnight) // step + 1))
    return [time for time in times if time >= first]
