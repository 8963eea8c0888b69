"""What a planner wants to know of one schedule.

It is worked out in the model's exact ticks, and only then rounded to floats in the shop's unit.
"""

import numpy as np

from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule


class Overview:
    def __init__(self, shop: Instance, schedule: Schedule) -> None:
        self.schedule = schedule
        exact = ExactSchedule.of(shop, schedule)

        # By operation
        self.time = exact.floats(exact.work)
        self.changeover = exact.floats(exact.changeover)
        self.changeover_start = exact.floats(exact.changeover_start)

        # By job
        self.completion = exact.floats(exact.completion)
        self.late_by = exact.floats(exact.late_by)
        self.makespan = float(self.completion.max())

        # By machine
        firsts = np.searchsorted(exact.machine[exact.by_machine], np.arange(1, shop.machines))
        self.sequences = np.split(exact.by_machine, firsts)
        self.work = exact.floats(exact.sum_by_machine(exact.work))
        self.changeovers = exact.floats(exact.sum_by_machine(exact.changeover))
        self.open_time = exact.floats(exact.open_until_done)
        busy = self.work + self.changeovers
        is_ever_open = self.open_time > 0
        shares = np.divide(busy, self.open_time, out=np.zeros_like(busy), where=is_ever_open)
        # Work that began before a replanning may lie in what is now a closure.
        self.utilisation = np.minimum(1, shares)
        self.bottleneck = int(np.lexsort((self.work, self.utilisation))[-1])
