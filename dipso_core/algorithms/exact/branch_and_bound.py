"""A proof in Python's own integers, for small shops whose times are too finely divided for CP-SAT."""

import logging
from collections.abc import Iterator
from itertools import accumulate, pairwise

from .enumeration import Enumeration, Point, StartOrder, is_covered

log = logging.getLogger("dipso")
MAX_OPERATIONS = 16
NODES_AN_ITERATION = 2000


def branch_and_bound(enumeration: Enumeration) -> bool:
    """Try every schedule that may add a point to the front. Return whether that was finished."""
    if len(enumeration.instance.operations) > MAX_OPERATIONS:
        log.warning(
            "%s: the times are too finely divided for a proof. Round them to fewer digits.", enumeration.instance.name
        )
        return False
    for node, _ in enumerate(_Tree(enumeration).branch(0, -1)):
        if node % NODES_AN_ITERATION == 0 and not enumeration.begin_iteration():
            return False
    return enumeration.evaluations != enumeration.stop.evaluations  # or a schedule may have gone unkept


class _Tree:
    """A partial schedule, which grows by one operation at a time, in the order of their starts."""

    def __init__(self, enumeration: Enumeration) -> None:
        self.enumeration, instance = enumeration, enumeration.instance
        self.ticks, self.order = instance.ticks, StartOrder()
        self.next, self.past_last = map(
            list, zip(*pairwise(accumulate(map(len, instance.jobs), initial=0)), strict=True)
        )
        self.job_ready = [0] * len(instance.jobs)
        self.ready, self.load = [0] * instance.machines, [0] * instance.machines

    def branch(self, now: int, after: int) -> Iterator[None]:
        """Yield at each node. What starts at `now` must come after that operation, so that no schedule is met twice."""
        yield
        if is_covered(self._lower_bound(now), self.enumeration.front):
            return
        if len(self.order) == len(self.ticks):
            self.enumeration.keep(self.order)
        for job, operation in enumerate(self.next):
            for machine, time in self.ticks[operation] if operation < self.past_last[job] else ():
                before = self.job_ready[job], self.ready[machine]
                start = max(before) if time else self.job_ready[job]
                if (start, operation) > (now, after):
                    self.job_ready[job], self.ready[machine] = (
                        start + time,
                        start + time if time else self.ready[machine],
                    )
                    self.next[job], self.load[machine] = operation + 1, self.load[machine] + time
                    self.order.append((operation, machine))
                    yield from self.branch(start, operation)
                    self.order.pop()
                    self.next[job], self.load[machine] = operation, self.load[machine] - time
                    self.job_ready[job], self.ready[machine] = before

    def _lower_bound(self, now: int) -> Point:
        """As if each remaining operation had only its own job, and what is scheduled already, to wait for."""
        makespan, total, largest = max(self.ready), sum(self.load), max(self.load)
        for first, past_last, ready in zip(self.next, self.past_last, self.job_ready, strict=True):
            for options in self.ticks[first:past_last]:
                ready = min(max(ready, now, self.ready[k] if time else 0) + time for k, time in options)
                makespan, total = max(makespan, ready), total + min(time for _, time in options)
                largest = max(largest, min(self.load[k] + time for k, time in options))
        largest = max(largest, -(-total // len(self.load)))
        return max(makespan, largest), total, largest
