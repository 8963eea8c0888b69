"""The counts and finds of a run, which let a search loop pause anywhere and carry on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .archive import Archive, offer
from .dominance import Point
from .jit import kernel
from .particle import Particle

# ITERATION is the one under way, 0 being the starting population; CURSOR is the place within it.
ITERATION, CURSOR, EVALUATIONS, LOGGED = range(4)
LOG_ROWS = 256


class Ledger(NamedTuple):
    counts: NDArray[np.int64]
    log: NDArray[np.int64]  # points new to the archive since the last pause: iteration, evaluations, M, TW, W
    archive: Archive  # of all that the run has recorded

    @classmethod
    def empty(cls, operations: int) -> "Ledger":
        return cls(np.zeros(4, np.int64), np.empty((LOG_ROWS, 5), np.int64), Archive.empty(LOG_ROWS, operations))


class Until(NamedTuple):
    """Where a search loop returns to Python. Only the budget may affect the result."""

    iteration: int  # the last one to run
    evaluations: int  # may be passed, to finish a step
    budget: int  # of evaluations, never passed


@kernel
def keep_going(ledger: Ledger, until: Until) -> bool:
    """Whether to take another step. A step may record one point."""
    counts = ledger.counts
    return (
        (counts[ITERATION] <= until.iteration) & (counts[EVALUATIONS] < until.evaluations) & (counts[LOGGED] < LOG_ROWS)
    )


@kernel
def next_row(ledger: Ledger, rows: int) -> None:
    """Move the cursor on, into the next iteration after the last row."""
    ledger.counts[CURSOR] += 1
    if ledger.counts[CURSOR] == rows:
        ledger.counts[CURSOR] = 0
        ledger.counts[ITERATION] += 1


@kernel
def record(ledger: Ledger, particle: Particle, point: Point) -> bool:
    """Offer an evaluated particle to the run's archive, and say whether its point is new."""
    counts = ledger.counts
    is_new = offer(ledger.archive, particle, point)
    if is_new:
        row = ledger.log[counts[LOGGED]]
        row[0], row[1], row[2], row[3], row[4] = (counts[ITERATION], counts[EVALUATIONS]) + point  # noqa: RUF005
        counts[LOGGED] += 1
    return is_new
