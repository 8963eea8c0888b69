"""Keeps a shop's numbers within what CP-SAT solves reliably."""

import math

from dipso_core.model.instance import Instance

MAX_HORIZON = 10**9  # in ticks. From about ten times this, presolve has called feasible models infeasible
ROUNDED_HORIZON = 10**5


def within_solvers_range(instance: Instance) -> tuple[Instance, bool]:
    """The shop in ticks that are coarse enough, and whether its times had to be rounded for that."""
    if instance.horizon <= MAX_HORIZON:
        return instance, False
    unit = math.gcd(*(time for options in instance.ticks for _, time in options))
    if is_rounded := instance.horizon > unit * MAX_HORIZON:
        unit = instance.horizon // ROUNDED_HORIZON
    operations = iter([{k: -(-time // unit) for k, time in options} for options in instance.ticks])
    return Instance([[next(operations) for _ in job] for job in instance.jobs], instance.machines), is_rounded
