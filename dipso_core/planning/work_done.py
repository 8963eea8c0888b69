"""How much of an operation's work falls into a stretch of time."""

from itertools import pairwise

import numpy as np

from dipso_core.model.calendar import Times
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.times import Time


def work_between(exact: ExactSchedule, row: int, since: Time, until: Time) -> Time:
    """In ticks. The stretch must lie within the row's run, and not before now."""
    if fact := exact.facts.get(row):
        overlaps = (min(until, end) - max(since, start) for start, end in fact.pauses)
        return until - since - sum(overlap for overlap in overlaps if overlap > 0)

    holds = exact.holds
    is_held = (holds.row == row) & (holds.end > since)
    let_go = [end for end in holds.end[is_held].tolist() if end < until]
    work: Time = 0
    for start, end in pairwise(sorted({since, until, *let_go})):
        crew = holds.resource[is_held & (holds.end >= end)].tolist()
        calendar = exact.instance.in_ticks.staffing.calendar(int(exact.machine[row]), crew)
        work += calendar.open_time(end) - calendar.open_time(start)
    return work


def held_from_now(exact: ExactSchedule) -> Times:
    """The work that is left of each hold."""
    holds = exact.holds
    has_begun = exact.has_begun[holds.row]
    work = np.where(has_begun, 0, holds.work)
    for hold in np.flatnonzero(has_begun & (holds.end > exact.now)):
        since = max(exact.now, holds.start[hold])
        work[hold] = work_between(exact, holds.row[hold], since, holds.end[hold])
    return work
