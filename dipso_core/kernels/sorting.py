"""Sorting without allocation."""

import numpy as np
from numpy.typing import NDArray

from .compiler.intrinsics import copy_range
from .compiler.jit import kernel, routine, uint64

Rows = NDArray[np.uint32]
DIGIT_BITS = 8
DIGITS = 2**DIGIT_BITS
FEW_ROWS = 8


def sorting_space(rows: int) -> Rows:
    """Make room for a counter for each digit, followed by that many rows."""
    return np.empty(DIGITS + rows, np.uint32)


@kernel
def sort_by(rows: Rows, keys: NDArray[np.int64], space: Rows) -> None:
    """Order the rows by keys[row], keeping ties as they are. No key may be negative."""
    if len(rows) <= FEW_ROWS:
        _insertion_sort(rows, keys)
    else:
        _radix_sort(rows, keys, space)


@kernel
def _insertion_sort(rows: Rows, keys: NDArray[np.int64]) -> None:
    for i in range(1, len(rows)):
        row = rows[i]
        at = i
        while at > 0 and keys[rows[uint64(at - 1)]] > keys[row]:
            rows[uint64(at)] = rows[uint64(at - 1)]
            at -= 1
        rows[uint64(at)] = row


@routine
def _radix_sort(rows: Rows, keys: NDArray[np.int64], space: Rows) -> None:
    """Make one counting sort for each byte of the keys' range, from the lowest byte up."""
    low = 2**63 - 1
    high = 0
    for row in rows:
        low = min(low, keys[row])
        high = max(high, keys[row])
    span = high - low
    shift = 0
    while shift < 64 and (span >> shift) > 0:
        digits = min(DIGITS, 1 + (span >> shift))
        for digit in range(digits):
            space[digit] = 0
        for row in rows:
            space[_digit(keys[row] - low, shift)] += 1
        # Each digit's count becomes the place of its first row.
        at = DIGITS
        for digit in range(digits):
            count = space[digit]
            space[digit] = at
            at += count
        for row in rows:
            digit = _digit(keys[row] - low, shift)
            space[space[digit]] = row
            space[digit] += 1
        copy_range(space, DIGITS, rows, 0, len(rows))
        shift += DIGIT_BITS


@kernel
def _digit(key: int, shift: int) -> int:
    return (key >> shift) & (DIGITS - 1)
