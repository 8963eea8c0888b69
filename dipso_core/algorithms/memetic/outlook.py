"""What lies before and after each operation, by the order of operations alone."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.kernels.terms import TermArrays
from dipso_core.model.instance import Instance


class Outlook(NamedTuple):
    """By operation. A part takes its urgency from the jobs that wait for it."""

    head: Ticks  # the least time before its start
    work_left: Ticks  # the least time from its start to the end of all that follows it
    due: Ticks
    weight: NDArray[np.int64]

    @classmethod
    def of(cls, instance: Instance, shop: ShopArrays, terms: TermArrays) -> "Outlook":
        work_left = shop.rest_of_job(shop.quickest + terms.wait)
        soonest_completion = terms.release + work_left[shop.first_operation[:-1]]
        head = soonest_completion[shop.job] - work_left
        within_jobs = cls(head, work_left, terms.due[shop.job], terms.weight[shop.job])
        if instance.values.terms.isdisjoint(("after", "not_before")):
            return within_jobs
        return within_jobs._across_jobs(instance.in_ticks, (shop.quickest + terms.wait).tolist())

    def _across_jobs(self, shop: Instance, lengths: list[int]) -> "Outlook":
        precedence = shop.values.precedence
        head, work_left, due, weight = (column.tolist() for column in self)
        for operation in precedence.order:
            ends = [head[other] + lengths[other] for other in precedence.predecessors[operation]]
            not_before = shop.values.operations[operation].not_before
            head[operation] = max(head[operation], not_before, *ends)
        for operation in reversed(precedence.order):
            successors = precedence.successors[operation]
            rest = max((work_left[other] for other in successors), default=0)
            work_left[operation] = lengths[operation] + rest
            for other in successors:
                due[operation] = min(due[operation], due[other])
                weight[operation] = max(weight[operation], weight[other])
        return Outlook(*(np.array(column, np.int64) for column in (head, work_left, due, weight)))
