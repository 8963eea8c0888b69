"""What a schedule is judged by."""

from collections.abc import Sequence

from .instance import Instance
from .schedule import ScheduledOperation
from .times import Time

OBJECTIVES = ("makespan", "total_workload", "max_workload")


def objectives(instance: Instance, scheduled: Sequence[ScheduledOperation]) -> tuple[Time, Time, Time]:
    loads: list[Time] = [0] * instance.machines
    for step in scheduled:
        loads[step.machine] += step.end - step.start
    return max(step.end for step in scheduled), sum(loads), max(loads)
