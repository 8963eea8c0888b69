"""The critical chain of each job: its last operation, whatever let that be ready, and so on back.

A chain passes through parts and through the orders that a job follows. It ends at an operation that
is held back by a date, or where it reaches the job's release or the present.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.calendar import Times
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.tick_columns import NONE, Indices


class Links(NamedTuple):
    """The operations of all chains, job by job and each from its end. The times are in ticks.

    No time lies before the origin of its chain, and a link begins where the next one ends.
    """

    job: Indices  # whose chain it is
    row: Indices
    has_predecessor: NDArray[np.bool_]  # If not, it lacks material until it is ready.
    begin: Times
    ready: Times
    start: Times
    end: Times


def critical_chains(exact: ExactSchedule, origin: Times) -> Links:
    """The schedule must be whole. `origin` is, by job, the time back to which its chain goes."""
    ready, critical = _readiness(exact)
    job, row = _walk(exact, critical, origin)
    has_predecessor = critical[row] != NONE
    begin = np.where(has_predecessor, exact.end[critical[row]], origin[job])
    # Facts may lie before a date that was changed after them.
    ready = np.minimum(ready, exact.start)
    times = begin, ready[row], exact.start[row], exact.end[row]
    return Links(job, row, has_predecessor, *(np.maximum(time, origin[job]) for time in times))


def _readiness(exact: ExactSchedule) -> tuple[Times, Indices]:
    """When each row is ready, and the predecessor that decides it, or NONE if a date does."""
    columns = exact.instance.tick_columns
    within_jobs = np.flatnonzero(exact.job[:-1] == exact.job[1:])
    earlier = np.concatenate([columns.arcs[0], within_jobs])
    later = np.concatenate([columns.arcs[1], within_jobs + 1])
    arrival = (exact.end + exact.of_operations("wait"))[earlier]

    dates = np.maximum(columns.release[exact.job], exact.of_operations("not_before"))
    ready = dates.astype(arrival.dtype)
    np.maximum.at(ready, later, arrival)

    # Of arcs that tie, the last counts, which is the one within the job.
    deciding = np.flatnonzero(arrival == ready[later])
    arc = np.full(len(ready), NONE)
    np.maximum.at(arc, later[deciding], deciding)
    return ready, np.append(earlier, NONE)[arc]


def _walk(exact: ExactSchedule, critical: Indices, origin: Times) -> tuple[Indices, Indices]:
    """Follow all chains back together, a link at a time."""
    job = np.arange(len(origin))
    row = np.searchsorted(exact.job, job, "right") - 1
    jobs = []
    rows = []
    while len(job):
        jobs.append(job)
        rows.append(row)
        row = critical[row]
        goes_on = (row != NONE) & (exact.end[row] > origin[job])
        job = job[goes_on]
        row = row[goes_on]
    by_job = np.argsort(np.concatenate(jobs), kind="stable")
    return np.concatenate(jobs)[by_job], np.concatenate(rows)[by_job]
