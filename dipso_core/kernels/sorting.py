"""Sorting without allocation."""

import numpy as np
from numpy.typing import NDArray

from .intrinsics import move
from .jit import routine

Rows = NDArray[np.uint32]
DIGITS = 256


def sorting_space(rows: int) -> Rows:
    return np.empty(DIGITS + rows, np.uint32)


@routine
def sort_by(rows: Rows, keys: NDArray[np.int64], space: Rows) -> None:
    """Order the rows by keys[row], keeping ties as they are: a radix sort, with one pass a byte of the keys' range."""
    low, high = 2**63 - 1, 0
    for row in rows:
        low, high = min(low, keys[row]), max(high, keys[row])
    shift = 0
    while shift < 64 and high - low >> shift > 0:
        for digit in range(DIGITS):
            space[digit] = 0
        for row in rows:
            space[keys[row] - low >> shift & DIGITS - 1] += 1
        at = DIGITS
        for digit in range(DIGITS):
            space[digit], at = at, at + space[digit]
        for row in rows:
            digit = keys[row] - low >> shift & DIGITS - 1
            space[space[digit]] = row
            space[digit] += 1
        move(space, DIGITS, rows, 0, len(rows))
        shift += 8
