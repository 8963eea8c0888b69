"""Warns of closures and overtime that have no effect, and were probably meant to have one.

A workbook whose start moves on gathers rows about the past, and those get no warning.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta

from dipso_core.formats.source import Source
from dipso_core.model.clock import Clock
from dipso_core.model.needs import Needs
from dipso_core.model.times import Time

from .calendars import Hours, Period, a_year, open_periods, outside
from .closures import PeriodRow
from .presence import Presence
from .sheets import Tables
from .shifts import merged

# The days around the present for which a planner types closures and overtime.
_DAYS_BEFORE = timedelta(days=7)
_DAYS_AFTER = timedelta(days=92)

# Each machine and needs with which some operation can run.
Uses = set[tuple[int, Needs]]


def warn_of_idle_periods(tables: Tables, presence: Presence, uses: Uses, now: Time) -> None:
    clock = presence.clock
    if clock is None:
        return
    owners = presence.machines + presence.staff
    if table := tables.get("closures"):
        _warn_of_years(table.source, [hours.closures for hours in owners], clock, now)
    if table := tables.get("overtime"):
        _warn_of_years(table.source, [hours.overtime for hours in owners], clock, now)
        _warn_of_lonely_overtime(table.source, presence, uses, now)


def _warn_of_years(source: Source, owners: list[list[PeriodRow]], clock: Clock, now: Time) -> None:
    """Find rows that would bear on the plan in another year, unless that has such a row too."""
    today = clock.date(now)
    slips: dict[int, datetime] = {}
    for rows in {tuple(own) for own in owners}:
        near = [row for row in rows if _distance(row, now) < a_year(clock) / 2]
        for row in set(rows).difference(near):
            for meant in _in_years_around(clock.date(row.since), today):
                since = clock.time(meant)
                until = since + row.until - row.since
                is_repeated = any(one.since < until and since < one.until for one in near)
                if today - _DAYS_BEFORE <= meant <= today + _DAYS_AFTER and not is_repeated:
                    slips[row.line] = meant
    if slips:
        lines = sorted(slips)
        source.warn(
            None,
            f"far from the plan, and perhaps in the wrong year: {source.place(*lines)}; "
            f"did you mean {slips[lines[0]]:%Y-%m-%d}?",
        )


def _distance(row: PeriodRow, now: Time) -> Time:
    return max(row.since - now, now - row.until, 0)


def _in_years_around(date: datetime, today: datetime) -> Iterator[datetime]:
    day = 28 if (date.month, date.day) == (2, 29) else date.day
    for year in (today.year - 1, today.year, today.year + 1):
        yield date.replace(year=year, day=day)


def _warn_of_lonely_overtime(source: Source, presence: Presence, uses: Uses, now: Time) -> None:
    """Find rows that open a machine when none of its workers is there, or the reverse."""
    lonely: set[int] = set()
    useful: set[int] = set()
    for hours, own_uses in _owners_with_overtime(presence, uses):
        for row in hours.overtime:
            gained = _gained(hours, row, presence.clock, now)
            if not gained or row.line in useful:
                continue
            can_work = (presence.of_work(*use, period) for use in own_uses for period in gained)
            (useful if any(can_work) else lonely).add(row.line)
    if lines := sorted(lonely - useful):
        source.warn(
            None,
            f"no work can be done in the overtime of {source.place(*lines)}, as a machine and its "
            "worker must both be there. Give each a row",
        )


def _owners_with_overtime(presence: Presence, uses: Uses) -> Iterator[tuple[Hours, Uses]]:
    """Yield the hours of each machine and worker that has overtime and work, with that work."""
    for machine, hours in enumerate(presence.machines):
        if hours.overtime and (own := {use for use in uses if use[0] == machine}):
            yield hours, own
    for worker, hours in enumerate(presence.staff):
        if hours.overtime and (own := {use for use in uses if _may_need(use[1], worker)}):
            yield hours, own


def _may_need(needs: Needs, worker: int) -> bool:
    return any(worker in need.any_of for need in needs)


def _gained(hours: Hours, row: PeriodRow, clock: Clock | None, now: Time) -> list[Period]:
    """Return what a row of overtime opens in the coming year."""
    assert clock
    period = (max(now, row.since), min(row.until, now + a_year(clock)))
    if period[0] >= period[1]:
        return []
    regular = open_periods(hours._replace(overtime=[]), clock, period)
    opened = open_periods(hours, clock, period)
    return merged(piece for own in opened for piece in outside(own, regular))
