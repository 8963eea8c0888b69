"""Adding up columns of exact ticks."""

from bisect import bisect_left
from functools import cached_property

import numpy as np

from dipso_core.model.calendar import Times
from dipso_core.model.tick_columns import Indices
from dipso_core.model.times import Time


def summed(owner: Indices, times: Times, owners: int) -> Times:
    sums = np.zeros(owners, times.dtype)
    np.add.at(sums, owner, times)
    return sums


class Sums:
    """Times that are added up by owner and key.

    Attributes:
        columns: The owners in their order, and the keys and sums of each, longest first.
    """

    def __init__(self, owner: Indices, key: Indices, time: Times) -> None:
        keys = int(key.max(initial=0)) + 1
        pairs, pair_of = np.unique(owner * keys + key, return_inverse=True)
        owner, key = np.divmod(pairs, keys)
        sums = summed(pair_of, time, len(pairs))
        in_order = np.lexsort((-sums, owner))
        self.columns = owner[in_order], key[in_order], sums[in_order]

    def of(self, owner: int, most: int | None = None) -> list[tuple[int, Time]]:
        """Its keys, each with its sum."""
        owners, entries = self._lists
        first = bisect_left(owners, owner)
        return entries[first : bisect_left(owners, owner + 1, first)][:most]

    @cached_property
    def _lists(self) -> tuple[list[int], list[tuple[int, Time]]]:
        owners, keys, sums = (column.tolist() for column in self.columns)
        return owners, list(zip(keys, sums, strict=True))
