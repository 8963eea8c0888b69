"""Columns of time intervals, and how to cut them where a machine or a resource is taken."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.calendar import Times
from dipso_core.model.tick_columns import NONE, Indices


class Stretches(NamedTuple):
    """Half-open intervals, each of which belongs to a link of a critical chain."""

    link: Indices
    since: Times
    until: Times

    def where(self, chosen: NDArray[np.bool_]) -> Self:
        return type(self)(*(column[chosen] for column in self))

    def joined(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(self, other, strict=True)))


class Cut(NamedTuple):
    taken: Stretches
    by: Indices  # the row of the schedule that takes each of those
    rest: Stretches


class Timeline(NamedTuple):
    """When places are taken, and by which rows. It is sorted by place, and then by time."""

    place: Indices
    row: Indices
    since: Times
    until: Times

    def where(self, chosen: NDArray[np.bool_]) -> Self:
        return type(self)(*(column[chosen] for column in self))

    def from_now(self, now: int) -> Self:
        """Without what is over. Where work under way shares a place, the first to begin has it."""
        left = self.where(self.until > now)
        for at in np.flatnonzero(left.since[1:] < now) + 1:
            if left.place[at] == left.place[at - 1]:
                left.since[at] = left.until[at - 1]
                left.until[at] = max(left.until[at], left.until[at - 1])
        return left

    def gaps(self, now: int) -> Self:
        """The time before each interval in which its place is free, from now on."""
        is_first = np.diff(self.place, prepend=NONE) != 0
        since = np.where(is_first, now, np.maximum(now, np.roll(self.until, 1)))
        return self._replace(since=since, until=np.maximum(since, self.since))

    def cut(self, stretches: Stretches, place: Indices) -> Cut:
        """Part each stretch into the time in which its place is taken, and the rest."""
        first, stop = self._overlapping(stretches, place)
        counts = stop - first
        ends = np.cumsum(counts)
        at = np.repeat(first - (ends - counts), counts) + np.arange(counts.sum())
        link, since, until = (np.repeat(column, counts) for column in stretches)
        taken = Stretches(
            link, np.maximum(since, self.since[at]), np.minimum(until, self.until[at])
        )

        # A stretch that is taken n times leaves n + 1 pieces, most of them empty.
        rest = Stretches(
            np.repeat(stretches.link, counts + 1),
            np.insert(taken.until, ends - counts, stretches.since),
            np.insert(taken.since, ends, stretches.until),
        )
        return Cut(taken, self.row[at], rest.where(rest.since < rest.until))

    def _overlapping(self, stretches: Stretches, place: Indices) -> tuple[Indices, Indices]:
        """For each stretch, the range of the intervals that it meets."""
        first = np.zeros(len(place), np.int64)
        stop = np.zeros(len(place), np.int64)
        for one in np.intersect1d(place, self.place).tolist():
            low, high = np.searchsorted(self.place, [one, one + 1])
            here = np.flatnonzero(place == one)
            first[here] = low + self.until[low:high].searchsorted(stretches.since[here], "right")
            stop[here] = low + self.since[low:high].searchsorted(stretches.until[here], "left")
        return first, stop
