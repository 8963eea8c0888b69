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

    def differs_along_with(self, other: "Figure", lead: tuple["Figure", "Figure"]) -> bool:
        """Whether it differs as the figure does that the searches minimise, and that is no luck.

        Such a figure, as the number of late orders, scatters widely, since no search aims at it.
        So it is enough that the better variant's best plan beats all searches of the other.
        """
        own_lead, others_lead = lead
        if not own_lead.is_apart_from(others_lead):
            return False
        if own_lead.value < others_lead.value:
            return self.value < other.low
        return self.low > other.value
