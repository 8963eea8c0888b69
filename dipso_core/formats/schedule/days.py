"""Gives a date to a time of day that was typed over a plan's start or end."""

from collections.abc import Sequence
from datetime import timedelta

from dipso_core.formats.source import Source
from dipso_core.formats.spreadsheet.dates import DateReader, midnight_of, time_of_day
from dipso_core.model.clock import iso
from dipso_core.model.instance import Instance

from .records import record_in

_DAY = timedelta(days=1)
_NO_DAY = "has a time of day, but no day. Type both, as in 2027-01-31 14:00"


def with_days(
    start: str, end: str, records: Sequence[str], shop: Instance, source: Source, line: int
) -> tuple[str, str]:
    """Return a row's two cells, with the planned day before any that has only a time of day."""
    assert shop.clock
    try:
        (record,) = (record_in(cell, shop) for cell in records)
    except ValueError:  # The row has no record, or several may be its own.
        raise source.error(line, _NO_DAY) from None
    since = shop.clock.date(record.start)
    planned_end = shop.clock.date(record.end)

    new_start = time_of_day(start)
    if new_start is not None:
        since = midnight_of(since) + new_start
        start = iso(since)
        source.warn(line, f"has no day for its start, which is read as {start}")
    else:
        planned_day = since.date()
        since = DateReader(source.options.dates, [start]).read(start, source, line).moment
        if since.date() != planned_day:  # The planned end then says nothing of the new one's day.
            raise source.error(line, _NO_DAY)

    new_end = time_of_day(end)
    if new_end is not None:
        until = midnight_of(planned_end) + new_end
        if until < since:
            until += _DAY
        elif new_start is None and until < planned_end.replace(second=0, microsecond=0):
            raise source.error(
                line,
                f"has no day for its end, which was planned for {iso(planned_end)}. "
                f"Type {iso(until)} for an earlier end, or {iso(until + _DAY)} for a later one",
            )
        end = iso(until)
        source.warn(line, f"has no day for its end, which is read as {end}")
    return start, end
