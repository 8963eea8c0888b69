"""Telling a difference between variants from the luck of the search."""

from collections.abc import Sequence
from typing import NamedTuple

from dipso_core.model.times import Time

# Five values all lie on one side of five others by chance once in 126 times.
SEARCHES = 5


class Figure(NamedTuple):
    """A figure in each search of one variant, with that of its best plan first."""

    values: Sequence[Time]

    @property
    def value(self) -> Time:
        return self.values[0]

    @property
    def low(self) -> Time:
        return min(self.values)

    @property
    def high(self) -> Time:
        return max(self.values)

    def is_apart_from(self, other: "Figure") -> bool:
        """Whether the ranges have a gap between them, of over half the wider one.

        Any gap would not do, as among a hundred orders one would have it by chance.
        """
        gap = max(self.low - other.high, other.low - self.high)
        return 2 * gap > max(self.high - self.low, other.high - other.low)
