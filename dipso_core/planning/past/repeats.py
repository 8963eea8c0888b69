"""Rows of progress that say no more than the old plan knew, as on a sheet that was not cleared."""

from fractions import Fraction

from dipso_core.formats.progress.rows import ProgressRow
from dipso_core.model.instance import Instance
from dipso_core.model.times import Time, simplified

from .old_plan import OldPlan
from .reports import Remarks, Reports

_TAKE_BACK = "If the row is right, delete the operation's row from the old plan"
FINISHED_SINCE = f"a row is left out, as its work has been reported as finished. {_TAKE_BACK}"
COUNTED_SINCE = f"a count is left out, as a higher one has been reported. {_TAKE_BACK}"
REOPENED = "the old plan has this as finished, but its row does not, so it goes on"


def pieces_done(row: ProgressRow, shop: Instance) -> Time | None:
    """A share would fall when the order grows."""
    return None if row.done is None else simplified(row.done * _quantity(row, shop))


def is_news(row: ProgressRow, reports: Reports, old: OldPlan) -> bool:
    """Whether the work has come further than it had when the old plan was made."""
    if row.operation is None:
        times = [time for time in (row.started, row.finished) if time is not None]
        return old.now is None or any(time > old.now for time in times)
    if _is_of_an_earlier_run(row, reports, old):
        return False
    earlier = reports.begun.get(row.operation)
    if earlier is None:
        return True
    if earlier.is_finished:
        return not row.is_finished and not _was_finished_since(row, reports, old)
    pieces = pieces_done(row, reports.shop)
    has_more = pieces is not None and (earlier.counted is None or pieces > earlier.counted)
    return has_more or row.is_finished or row.is_stopped


def up_to_date(
    row: ProgressRow, reports: Reports, old: OldPlan, remarks: Remarks
) -> ProgressRow | None:
    """The row without what later facts have overtaken, or None if that is all of it."""
    assert row.operation is not None
    if _is_of_an_earlier_run(row, reports, old):
        return None
    earlier = reports.begun.get(row.operation)
    if earlier is None or row.is_finished:
        return row
    name = f"{row.title} ({row.place})"
    if _was_finished_since(row, reports, old):
        remarks.warn(FINISHED_SINCE, name)
        return None
    if earlier.is_finished and row.done is not None:
        remarks.warn(REOPENED, name)
    highest = Fraction(earlier.counted or 0, _quantity(row, reports.shop))
    if row.done is not None and row.done < highest < 1:
        remarks.warn(COUNTED_SINCE, name)
        return row._replace(done=highest)
    return row


def _quantity(row: ProgressRow, shop: Instance) -> Time:
    assert row.operation is not None
    return shop.values.jobs[shop.job_of[row.operation]].quantity or 1


def _was_finished_since(row: ProgressRow, reports: Reports, old: OldPlan) -> bool:
    """An end that was only assumed gives way to any row, and a reported one to a later start."""
    assert row.operation is not None
    earlier = reports.begun.get(row.operation)
    if earlier is None or not earlier.has_reported_end:
        return False
    ended_by = earlier.end if earlier.is_dated else old.now
    return row.started is None or ended_by is None or row.started < ended_by


def _is_of_an_earlier_run(row: ProgressRow, reports: Reports, old: OldPlan) -> bool:
    """Whether the row only repeats what was known when the operation was broken off."""
    assert row.operation is not None
    done = reports.done_before.get(row.operation)
    if done is None or old.now is None or row.is_finished:
        return False
    run = reports.begun.get(row.operation)
    if run and (run.machine, run.start) == (row.machine, row.started):
        return False
    has_no_new_start = row.started is None or row.started < old.now
    return has_no_new_start and (row.done is None or row.done <= done)
