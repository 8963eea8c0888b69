"""Decides from all entries about an operation whether it is finished, or how far it has come.

There may be several, such as one for each shift. "Finished" may then be the end of a shift.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from dipso_core.formats.spreadsheet.table import Column
from dipso_core.model.times import Time, simplified
from dipso_core.words import rounded

from .entries import Entry
from .faults import Faults
from .rows import ProgressRow

# A finished lot may be so far short of its quantity, through scrap, or so far over it.
_LEAST_YIELD = Fraction(9, 10)
_MOST_YIELD = Fraction(11, 10)


class Subject(NamedTuple):
    """The operation that some entries are about. The fields are those of `ProgressRow`."""

    title: str
    operation: int | None
    family: int | None
    quantity: Time | None = None


class Joiner:
    """Joins the entries about each operation.

    Args:
        faults: Where their contradictions go.
        count: Their column of pieces, whose role may say whether those add up.
        entries: Those of all operations, which may have interrupted each other.
    """

    def __init__(
        self, faults: Faults, count: Column | None = None, entries: Sequence[Entry] = ()
    ) -> None:
        self._faults = faults
        self._count = count
        timed = ((entry.machines, entry.started.time) for entry in entries if entry.started)
        self._starts = sorted(timed)

    def row(self, subject: Subject, entries: list[Entry]) -> ProgressRow | None:
        """Return None if an entry has a fault."""
        entries = _without_repeats(entries)
        if all(entry.started for entry in entries):
            entries = sorted(entries, key=lambda entry: entry.started or ())
        last = entries[-1]
        for earlier, later in pairwise(entries):
            with self._faults.caught(later.line):
                _check_follows(subject, earlier, later)

        done = None
        is_finished = True
        if subject.operation is not None:
            with self._faults.caught(last.line):
                done = self._share_done(subject, entries)
                is_finished = self._is_finished(subject, entries, done)
        run = self._last_run(entries)
        if not is_finished:
            self._check_under_way(subject, run, done, was_interrupted=len(run) < len(entries))
        if any(self._faults.has(entry.line) for entry in entries):
            return None
        if len(entries) > 1 and done is None and subject.operation is not None:
            place = last.line.source.place(*(entry.line.number for entry in entries))
            last.line.source.warn(
                None, f"taken as stretches of one run of {subject.title}: {place}"
            )

        started = run[0].started
        finished = last.finished if is_finished else None
        return ProgressRow(
            last.line.place,
            subject.title,
            subject.operation,
            machine=last.machines[0] if len(last.machines) == 1 else None,
            workers=last.workers,
            started=started.time if started else None,
            finished=finished.time if finished else None,
            is_finished=is_finished,
            done=None if is_finished or done is None else simplified(done),
            is_rough=any(stamp.is_day for stamp in (started, finished) if stamp),
            family=subject.family,
            set_up_end=last.set_up_end,
            is_stopped=last.is_stopped and not is_finished,
        )

    def _share_done(self, subject: Subject, entries: list[Entry]) -> Time | None:
        counted = [entry for entry in entries if (entry.pieces, entry.share) != (None, None)]
        if not counted:
            return None
        last = counted[-1]
        if entries[-1].has_ended and last is not entries[-1]:
            return None  # The count is older than the end.
        if last.pieces is None or (last.share is not None and not subject.quantity):
            return _latest_percentage(subject, counted)
        if not subject.quantity:
            if entries[-1].has_ended:
                return None
            raise last.line.error(
                f"counts pieces, but {subject.title} has no quantity. Type a percentage, as in 40%"
            )
        share = Fraction(self._pieces(subject, counted), subject.quantity)
        is_other = last.share is not None and abs(last.share - share) > Fraction(1, 100)
        if is_other and max(share, last.share or 0) <= 1:
            percentage = rounded(100 * (last.share or 0))
            cause = f"has {_count(subject, share)} done, but that is not {percentage}%"
            raise last.line.error(cause)
        return share

    def _pieces(self, subject: Subject, entries: list[Entry]) -> Time:
        """Each row may count its own pieces, or all so far."""
        counts = [entry.pieces for entry in entries if entry.pieces is not None]
        role = self._count.role if self._count else None
        starts = [entry.started for entry in entries if entry.started and not entry.started.is_day]
        total = sum(counts)
        if total == counts[-1] or role == "quantity_made":
            return total
        are_apart = len(set(starts)) == len(starts) and role != "total_done"
        may_add_up = are_apart and total <= _MOST_YIELD * (subject.quantity or 0)
        may_be_totals = counts == sorted(counts)
        last = entries[-1]
        ends_with_all = last.has_ended and total == subject.quantity
        if may_add_up and (ends_with_all or not may_be_totals):
            return total
        if may_be_totals and not may_add_up:
            return counts[-1]

        place = last.line.source.place(*(entry.line.number for entry in entries))
        if not may_add_up:
            raise last.line.error(
                f"ends the counts of {subject.title} in {place}, which neither add up to at most "
                f"its quantity of {rounded(subject.quantity or 0)} nor rise from row to row"
            )
        raise last.line.error(
            f"ends the counts of {subject.title} in {place}, so {rounded(total)} or "
            f"{rounded(counts[-1])} may be done. If each row has its own pieces, head the column "
            "'quantity made'; if all so far, 'total done'"
        )

    def _is_finished(self, subject: Subject, entries: list[Entry], done: Time | None) -> bool:
        last = entries[-1]
        line = last.line
        has_ended = last.has_ended
        if done is None:
            return has_ended
        count = _count(subject, done)
        if done > 1 and not has_ended:
            raise line.error(
                f"has {count} done for {subject.title}, which is more than all. "
                "Correct the count, or mark it as finished"
            )
        if done > _MOST_YIELD:
            line.warn(f"has {count} done for {subject.title}, which is more than all")
        if done >= 1 or not has_ended:
            return done >= 1
        if done >= _LEAST_YIELD:
            line.warn(f"has only {count} done, but {subject.title} is taken as finished")
            return True
        is_log = len(entries) > 1 or (self._count and self._count.role != "quantity_done")
        if is_log and last.state is None:
            line.warn(f"has an end, but only {count} are done, so {subject.title} goes on")
            return False
        raise line.error(
            f"has {subject.title} as finished, but only {count} done. If the rest is still to be "
            "made, clear what says that it is finished; if not, clear the count"
        )

    def _last_run(self, entries: list[Entry]) -> list[Entry]:
        """Return the last entries that were on one machine, with no other work between them."""
        for at in range(len(entries) - 1, 0, -1):
            if self._are_parted(entries[at - 1], entries[at]):
                return entries[at:]
        return entries

    def _are_parted(self, earlier: Entry, later: Entry) -> bool:
        if set(earlier.machines).isdisjoint(later.machines):
            return True
        if not (earlier.started and later.started):
            return False
        first = bisect_right(self._starts, (later.machines, earlier.started.time))
        return first < bisect_left(self._starts, (later.machines, later.started.time))

    def _check_under_way(
        self, subject: Subject, run: list[Entry], done: Time | None, was_interrupted: bool
    ) -> None:
        """Refuse work of which nothing tells how much is left."""
        line = run[-1].line
        started = run[0].started
        if done is not None or self._faults.has(line):
            return
        if run[-1].is_stopped:
            cause = f"has {subject.title} as stopped. Give the quantity done, even if it is 0"
            self._faults.add(line, cause)
        elif was_interrupted:
            cause = f"goes on with {subject.title} after other work, or on another machine"
            self._faults.add(line, f"{cause}. Give the quantity done, to tell what is left")
        elif started is None or started.is_day:
            self._faults.add(
                line,
                f"has {subject.title} under way, but nothing tells what is left of it. "
                "Give the time of day at which it started, or the quantity done",
            )


def _without_repeats(entries: list[Entry]) -> list[Entry]:
    """Drop a row that was typed twice. Rows with no times may count two equal shifts."""
    kept: list[Entry] = []
    for entry in entries:
        has_times = entry.started or entry.finished
        if not (has_times and any(replace(entry, line=one.line) == one for one in kept)):
            kept.append(entry)
    return kept


def _check_follows(subject: Subject, earlier: Entry, later: Entry) -> None:
    """The later row must go on from the earlier one, or bring it up to date."""
    other = earlier.line.seen_from(later.line)
    is_update = later.started is None or later.started == earlier.started
    is_elsewhere = set(earlier.machines).isdisjoint(later.machines)
    is_same_end = (earlier.finished, earlier.state) == (later.finished, later.state)
    if is_update and is_same_end and not is_elsewhere:
        return
    if earlier.state == "finished" or (earlier.finished and is_update and later.started):
        raise later.line.error(f"repeats {subject.title}, which {other} has as finished")
    if is_elsewhere and earlier.machines and later.machines and earlier.finished is None:
        raise later.line.error(f"has {subject.title} on another machine than {other}, at once")
    ended = earlier.finished
    begun = later.started
    if ended and begun and not (ended.is_day or begun.is_day) and begun.time < ended.time:
        raise later.line.error(f"starts {subject.title} again, before {other} has ended")


def _latest_percentage(subject: Subject, entries: list[Entry]) -> Time | None:
    shares = [entry.share for entry in entries if entry.share is not None]
    if shares[-1] < max(shares):
        cause = f"has a lower percentage for {subject.title} than an earlier row. Give all so far"
        raise entries[-1].line.error(cause)
    return shares[-1]


def _count(subject: Subject, share: Time) -> str:
    if not subject.quantity:
        return f"{rounded(100 * share)}%"
    return f"{rounded(share * subject.quantity)} of {rounded(subject.quantity)}"
