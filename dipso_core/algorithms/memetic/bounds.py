"""A makespan that no schedule can beat. Changeovers and closures only delay, so it leaves them out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms

MAX_GROUPS = 200  # of several machines


class Margins(NamedTuple):
    """For each operation, the least time before its start and after its end."""

    head: NDArray[np.int64]
    tail: NDArray[np.int64]

    @classmethod
    def of(cls, shop: Shop, terms: Terms) -> "Margins":
        rest = shop.rest_of_job(shop.quickest + terms.wait)
        return cls(
            (terms.release + rest[shop.first_operation[:-1]])[shop.job] - rest, rest - shop.quickest
        )


def least_idle(shop: Shop, margins: Margins) -> NDArray[np.int64]:
    """For each machine that works at all, the time before its first operation and after its last."""
    return np.array(
        [
            sum(times[can].min() for times in margins) if can.any() else 0
            for can in shop.times.T >= 0
        ]
    )


def least_makespan(shop: Shop, margins: Margins) -> int:
    """The longest job, or Carlier's bound for a group of machines and the operations that no other can run."""
    can_run = np.packbits(shop.times >= 0, axis=1)
    groups, group_of, counts = np.unique(can_run, axis=0, return_inverse=True, return_counts=True)
    sizes = np.bitwise_count(groups).sum(axis=1)
    commonest = np.lexsort((-counts, sizes > 1))[: np.count_nonzero(sizes == 1) + MAX_GROUPS]
    bound = int((margins.head + shop.quickest + margins.tail).max())
    for group in [*groups[commonest], np.bitwise_or.reduce(groups)]:
        is_tied, machines = (
            ~(groups & ~group).any(axis=1)[group_of],
            int(np.bitwise_count(group).sum()),
        )
        idle = sum(sum(np.sort(times[is_tied])[:machines].tolist()) for times in margins)
        bound = max(bound, -(-(int(shop.quickest[is_tied].sum()) + idle) // machines))
    return bound
