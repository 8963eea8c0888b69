"""A makespan that no schedule can beat. Changeovers and closures only delay, so it ignores them."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.kernels.terms import TermArrays

MAX_GROUPS = 200  # of several machines


class Margins(NamedTuple):
    """For each operation, the least time before its start and after its end."""

    before: Ticks
    after: Ticks

    @classmethod
    def of(cls, shop: ShopArrays, terms: TermArrays) -> "Margins":
        rest = shop.rest_of_job(shop.quickest + terms.wait)
        soonest_completion = terms.release + rest[shop.first_operation[:-1]]
        return cls(before=soonest_completion[shop.job] - rest, after=rest - shop.quickest)


def least_idle(shop: ShopArrays, margins: Margins) -> Ticks:
    """Return how long each machine must wait before its first operation and after its last."""
    idle = np.zeros(shop.times.shape[1], np.int64)
    for machine, can_run in enumerate(shop.times.T >= 0):
        if can_run.any():
            idle[machine] = margins.before[can_run].min() + margins.after[can_run].min()
    return idle


def least_makespan(shop: ShopArrays, margins: Margins) -> int:
    """Return the longest job's time, or the best of Carlier's bounds if that is higher.

    Each of those is for a group of machines, and the operations that no other machine can run.
    """
    can_run = np.packbits(shop.times >= 0, axis=1)  # each operation's group, as bits
    groups, group_of, counts = np.unique(can_run, axis=0, return_inverse=True, return_counts=True)
    sizes = np.bitwise_count(groups).sum(axis=1)
    # All single machines are tried, then the commonest groups, and then all machines together.
    commonest = np.lexsort((-counts, sizes > 1))[: np.count_nonzero(sizes == 1) + MAX_GROUPS]
    bound = int((margins.before + shop.quickest + margins.after).max())
    for group in [*groups[commonest], np.bitwise_or.reduce(groups)]:
        machines = int(np.bitwise_count(group).sum())
        can_go_elsewhere = (groups & ~group).any(axis=1)
        is_tied = ~can_go_elsewhere[group_of]
        idle = sum(_sum_of_least(times[is_tied], machines) for times in margins)
        work = int(shop.quickest[is_tied].sum())
        bound = max(bound, divided_up(work + idle, machines))
    return bound


def divided_up(ticks: int, machines: int) -> int:
    """Divide and round up, without the error of a float."""
    return (ticks + machines - 1) // machines


def _sum_of_least(times: Ticks, count: int) -> int:
    return sum(np.sort(times)[:count].tolist())
