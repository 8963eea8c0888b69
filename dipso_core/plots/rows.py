"""Where machines and operations stand on the vertical axis of a Gantt chart."""

import numpy as np

from dipso_core.bars import lanes
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule

# An unlimited machine takes at most so many rows. With more lanes than that, they get thinner.
_MAX_ROWS = 16


class Rows:
    """A machine has one row, and an unlimited one a row for each lane. Rows are 1 apart.

    Attributes:
        count: How many rows there are.
        first: By machine, its first row.
        last: By machine, its last row.
        middle: By operation, the middle of its lane.
        height: By operation, the height of its lane.
    """

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        machine = schedule.machine
        lane = lanes(instance, schedule)
        lane_counts = np.ones(instance.machines, np.int64)
        np.maximum.at(lane_counts, machine, lane + 1)
        row_counts = np.minimum(lane_counts, _MAX_ROWS)
        self.count = int(row_counts.sum())
        self.last = row_counts.cumsum() - 1
        self.first = self.last + 1 - row_counts
        self.height = (row_counts / lane_counts)[machine]
        self.middle = self.first[machine] - 0.5 + (lane + 0.5) * self.height

    def extent(self, machine: int) -> tuple[float, float]:
        """The top and bottom of its rows. A single row leaves a gap to its neighbours."""
        first = self.first[machine]
        last = self.last[machine]
        reach = 0.46 if first == last else 0.5
        return first - reach, last + reach
