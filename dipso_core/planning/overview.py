"""What a planner wants to know of one schedule.

It is worked out in the model's exact ticks, and only then rounded to floats in the shop's unit.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.exact_schedule import ExactSchedule, Holds
from dipso_core.model.schedule import Schedule
from dipso_core.model.tick_columns import Indices

from .reasons import Reasons
from .sums import summed
from .survey import Survey
from .work_done import held_from_now


class Overview:
    def __init__(self, survey: Survey, schedule: Schedule) -> None:
        shop = survey.shop
        self.survey = survey
        self.schedule = schedule
        self.exact = exact = ExactSchedule.of(shop, schedule)

        # By operation
        self.time = exact.floats(exact.work)
        self.changeover = exact.floats(exact.changeover)
        self.changeover_start = exact.floats(exact.changeover_start)

        # By job
        self.completion = exact.floats(exact.completion)
        self.late_by = exact.floats(exact.late_by)
        self.makespan = float(self.completion.max())

        # By machine
        self.sequences = _grouped(exact.by_machine, exact.machine, shop.machines)

        # By resource, the places of its holds in the order of time
        holds = exact.holds
        self.holds = Holds(holds.row, holds.resource, *map(exact.floats, holds[2:]))
        in_order = np.lexsort((holds.end, holds.start, holds.resource))
        self.duties = _grouped(in_order, holds.resource, shop.resources)

        # By machine, and then by resource. What lies before now is no load.
        held = summed(holds.resource, held_from_now(exact), shop.resources)
        self.work = exact.floats(np.append(exact.sum_by_machine(exact.work_left), held))
        changeovers = exact.floats(exact.sum_by_machine(exact.changeover_left))
        self.changeovers = np.pad(changeovers, (0, shop.resources))
        last_end = max(exact.now, exact.completion.max())
        calendars = [*shop.in_ticks.calendars, *survey.availability]
        open_times = [one.open_time(last_end) - one.open_time(exact.now) for one in calendars]
        self.open_time = exact.floats(np.array(open_times))
        self.is_limited = np.pad(
            ~shop.tick_columns.is_unlimited, (0, shop.resources), constant_values=True
        )
        self.utilisation = self._utilisation()

    @cached_property
    def reasons(self) -> Reasons:
        return Reasons(self.survey, self.exact)

    @cached_property
    def bottleneck(self) -> int | None:
        """What holds up the late orders most. If nothing does, it is the busiest."""
        holding_up = self.reasons.bottleneck() if self.late_by.any() else None
        return self._busiest() if holding_up is None else holding_up

    def _utilisation(self) -> NDArray[np.float64]:
        busy = self.work + self.changeovers
        has_a_share = self.is_limited & (self.open_time > 0)
        shares = np.divide(busy, self.open_time, out=np.zeros_like(busy), where=has_a_share)
        # A worker may have several operations under way at once.
        return np.minimum(1, shares)

    def _busiest(self) -> int | None:
        """There is none if unlimited machines do all the work, or if none is left."""
        if self.exact.is_finished.all():
            return None
        busiest = int(np.lexsort((self.work, self.utilisation, self.is_limited))[-1])
        return busiest if self.is_limited.all() or self.utilisation[busiest] else None


def _grouped(rows: Indices, owner: Indices, owners: int) -> list[Indices]:
    """Split rows that are sorted by their owner."""
    firsts = np.searchsorted(owner[rows], np.arange(1, owners))
    return np.split(rows, firsts)[:owners]
