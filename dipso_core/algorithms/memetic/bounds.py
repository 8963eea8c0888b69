"""A makespan that no schedule can beat. Changeovers and closures only delay, so it ignores them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.model.instance import Instance

from .outlook import Outlook

MAX_GROUPS = 200  # of several machines


class Demand(NamedTuple):
    """Operations that each need one of some machines, or one of some resources."""

    can_serve: NDArray[np.bool_]  # [operation, machine or resource]
    # By operation, the least time:
    work: Ticks
    before: Ticks  # before its start
    after: Ticks  # after its end

    @classmethod
    def on_machines(cls, instance: Instance, shop: ShopArrays, outlook: Outlook) -> "Demand":
        """An operation that can go to an unlimited machine is left out."""
        by_machine = (shop.times >= 0).reshape(len(shop.job), -1, instance.machines)
        can_run = np.logical_or.reduce(by_machine, axis=1)
        is_tied = ~np.logical_or.reduce(can_run[:, list(instance.unlimited)], axis=1)
        return cls._of(can_run, shop.quickest, shop, outlook, is_tied)

    @classmethod
    def on_resources(cls, instance: Instance, shop: ShopArrays, outlook: Outlook) -> "Demand":
        """Only an option's first need counts."""
        operations = instance.in_ticks.values.operations
        can_serve = np.zeros((len(operations), instance.resources), bool)
        work = np.zeros(len(operations), np.int64)
        for number, step in enumerate(operations):
            if all(option.needs for option in step.options):
                able = {one for option in step.options for one in option.needs[0].any_of}
                can_serve[number, list(able)] = True
                work[number] = min(option.needs.spans(option.time)[0] for option in step.options)
        return cls._of(can_serve, work, shop, outlook, work > 0)

    @classmethod
    def _of(
        cls,
        can_serve: NDArray[np.bool_],
        work: Ticks,
        shop: ShopArrays,
        outlook: Outlook,
        rows: NDArray[np.bool_],
    ) -> "Demand":
        after = outlook.work_left - shop.quickest
        return cls(can_serve[rows], work[rows], outlook.head[rows], after[rows])

    def least_idle(self) -> Ticks:
        """Return how long each one must wait before its first operation and after its last."""
        idle = np.zeros(self.can_serve.shape[1], np.int64)
        for server, can_serve in enumerate(self.can_serve.T):
            if can_serve.any():
                idle[server] = self.before[can_serve].min() + self.after[can_serve].min()
        return idle

    def least_makespan(self) -> int:
        """Return the best of Carlier's bounds.

        Each is for a group of servers, and the operations that no other can serve.
        """
        if not len(self.work):
            return 0
        bits = np.packbits(self.can_serve, axis=1)  # each operation's group
        groups, group_of, counts = np.unique(bits, axis=0, return_inverse=True, return_counts=True)
        sizes = np.bitwise_count(groups).sum(axis=1)
        # All single servers are tried, then the commonest groups, and then all together.
        commonest = np.lexsort((-counts, sizes > 1))[: np.count_nonzero(sizes == 1) + MAX_GROUPS]
        bound = 0
        for group in [*groups[commonest], np.bitwise_or.reduce(groups)]:
            servers = int(np.bitwise_count(group).sum())
            can_go_elsewhere = (groups & ~group).any(axis=1)
            is_tied = ~can_go_elsewhere[group_of]
            idle = sum(
                _sum_of_least(times[is_tied], servers) for times in (self.before, self.after)
            )
            bound = max(bound, divided_up(int(self.work[is_tied].sum()) + idle, servers))
        return bound


def least_makespan(instance: Instance, shop: ShopArrays, outlook: Outlook) -> int:
    """Return the longest chain's time, or what the machines or resources need if that is more."""
    demands = [Demand.on_machines(instance, shop, outlook)]
    if instance.needs:
        demands.append(Demand.on_resources(instance, shop, outlook))
    longest_chain = int((outlook.head + outlook.work_left).max())
    return max(longest_chain, *(demand.least_makespan() for demand in demands))


def divided_up(ticks: int, machines: int) -> int:
    """Divide and round up, without the error of a float."""
    return (ticks + machines - 1) // machines


def _sum_of_least(times: Ticks, count: int) -> int:
    return sum(np.sort(times)[:count].tolist())
