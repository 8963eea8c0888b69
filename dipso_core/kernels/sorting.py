"""Sorting without allocation."""

import numpy as np
from numpy.typing import NDArray

from .compiler.intrinsics import move
from .compiler.jit import kernel, routine, uint64

Rows = NDArray[np.uint32]
DIGITS, FEW = 256, 8


def sorting_space(rows: int) -> Rows:
    return np.empty(DIGITS + rows, np.uint32)


@kernel
def sort_by(rows: Rows, keys: NDArray[np.int64], space: Rows) -> None:
    """Order the rows by keys[row], keeping ties as they are."""
    if len(rows) <= FEW:
        _insertion_sort(rows, keys)
    else:
        _radix_sort(rows, keys, space)


@kernel
def _insertion_sort(rows: Rows, keys: NDArray[np.int64]) -> None:
    for i in range(1, len(rows)):
        row, at = rows[i], i
        while at and keys[rows[uint64(at - 1)]] > keys[row]:
            rows[uint64(at)] = rows[uint64(at - 1)]
            at -= 1
        rows[uint64(at)] = row


@routine
def _radix_sort(rows: Rows, keys: NDArray[np.int64], space: Rows) -> None:
    """One pass for each byte of the keys' range."""
    low, high = 2**63 - 1, 0
    for row in rows:
        low, high = min(low, keys[row]), max(high, keys[row])
    shift = 0
    while shift < 64 and high - low >> shift > 0:
        digits = min(DIGITS, 1 + (high - low >> shift))
        for digit in range(digits):
            space[digit] = 0
        for row in rows:
            space[keys[row] - low >> shift & DIGITS - 1] += 1
        at = DIGITS
        for digit in range(digits):
            space[digit], at = at, at + space[digit]
        for row in rows:
            digit = keys[row] - low >> shift & DIGITS - 1
            space[space[digit]] = row
            space[digit] += 1
        move(space, DIGITS, rows, 0, len(rows))
        shift += 8
