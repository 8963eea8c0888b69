"""NSGA-II's non-dominated sorting and crowding distance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.sorting import Rows, sort_by, sorting_space

from .dominance import Points, covers, point_at


class Ranking(NamedTuple):
    # By row:
    front: NDArray[np.int64]  # counting from 0
    crowding: NDArray[np.float64]
    crowding_bits: NDArray[np.int64]  # the same memory: floats of one sign sort as their bits do
    # While rows are sorted, each front is a linked list:
    newest: NDArray[np.int64]  # by front, the row that joined it last
    older: NDArray[np.int64]  # by row, the one that joined before it, or -1
    space: Rows

    @classmethod
    def empty(cls, rows: int) -> "Ranking":
        front, newest, older = np.zeros((3, rows), np.int64)
        crowding = np.zeros(rows)
        return cls(front, crowding, crowding.view(np.int64), newest, older, sorting_space(rows))


@routine
def sort_into_fronts(points: Points, rows: Rows, ranking: Ranking) -> None:
    """Order the rows by front.

    The k-th copy of a point stands k fronts behind it, so that copies cannot take over. In sorted
    order only earlier points can dominate one, so its front is found by bisection (Zhang et al.).
    """
    for objective in (2, 1, 0):
        sort_by(rows, points[:, objective], ranking.space)
    fronts = 0
    previous = rows[0]
    for i, row in enumerate(rows):
        is_copy = i > 0 and covers(point_at(points, row), point_at(points, previous))
        if is_copy:
            ranking.front[row] = ranking.front[previous] + 1
        else:
            low = 0
            high = fronts
            while low < high:
                middle = (low + high) // 2
                if _dominated_in(middle, row, points, ranking):
                    low = middle + 1
                else:
                    high = middle
            ranking.front[row] = low
            ranking.older[row] = ranking.newest[low] if low < fronts else -1
            ranking.newest[low] = row
            fronts = max(fronts, low + 1)
        previous = row
    sort_by(rows, ranking.front, ranking.space)


@kernel
def _dominated_in(front: int, row: int, points: Points, ranking: Ranking) -> bool:
    point = point_at(points, row)
    member = ranking.newest[front]
    while member >= 0 and not covers(point_at(points, member), point):
        member = ranking.older[member]
    return member >= 0


@routine
def measure_crowding(points: Points, front: Rows, ranking: Ranking) -> None:
    """Work out Deb's crowding distance for the rows of one front.

    It sums the sides of the box between a point's neighbours, as shares of the front's extent.
    """
    for row in front:
        ranking.crowding[row] = np.inf if len(front) <= 2 else 0
    for objective in range(3):
        values = points[:, objective]
        sort_by(front, values, ranking.space)
        extent = values[front[-1]] - values[front[0]]
        if extent:
            ranking.crowding[front[0]] = ranking.crowding[front[-1]] = np.inf
            for i in range(1, len(front) - 1):
                ranking.crowding[front[i]] += (values[front[i + 1]] - values[front[i - 1]]) / extent


@routine
def put_best_first(points: Points, rows: Rows, survivors: int, ranking: Ranking) -> None:
    """Put the survivors first: whole fronts, then the least crowded of the next one."""
    sort_into_fronts(points, rows, ranking)
    start = end = 0
    while end < survivors:
        start = end
        while end < len(rows) and ranking.front[rows[end]] == ranking.front[rows[start]]:
            end += 1
        measure_crowding(points, rows[start:end], ranking)
    last = rows[start:end]
    sort_by(last, ranking.crowding_bits, ranking.space)
    for i in range(len(last) // 2):  # the largest distance goes first
        last[i], last[-1 - i] = last[-1 - i], last[i]
