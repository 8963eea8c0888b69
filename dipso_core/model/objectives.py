"""What a schedule is judged by."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .instance import Instance
from .schedule import ScheduledOperation, changeovers
from .times import Time


class Totals(NamedTuple):
    """All that the objectives depend on."""

    completion: Sequence[Time]  # by job
    load: Sequence[Time]  # by machine
    changeover: Time
    cost: Time


def _tardiness(instance: Instance, totals: Totals) -> Time:
    jobs = zip(instance.weight, totals.completion, instance.due, strict=True)
    return sum(weight * max(0, end - due) for weight, end, due in jobs if due is not None)


def _flow_time(instance: Instance, totals: Totals) -> Time:
    jobs = zip(instance.weight, totals.completion, instance.release, strict=True)
    return sum(weight * (end - release) for weight, end, release in jobs)


_FORMULAS: dict[str, Callable[[Instance, Totals], Time]] = {
    "makespan": lambda _, totals: max(totals.completion),
    "total_workload": lambda _, totals: sum(totals.load),
    "max_workload": lambda _, totals: max(totals.load),
    "tardiness": _tardiness,
    "flow_time": _flow_time,
    "changeover": lambda _, totals: totals.changeover,
    "cost": lambda _, totals: totals.cost,
}


def objective(name: str, instance: Instance, totals: Totals) -> Time:
    return _FORMULAS[name](instance, totals)


def scores(instance: Instance, entries: Sequence[ScheduledOperation]) -> dict[str, Time]:
    """All seven objectives of a schedule."""
    completion: list[Time] = [0] * len(instance.jobs)
    load = list(instance.load)
    for operation, machine, start, end, _ in entries:
        job = instance.job_of[operation]
        completion[job] = max(completion[job], end)
        load[machine] += dict(instance.operations[operation]).get(machine, end - start)
    changeover = sum(time for _, _, time in changeovers(instance, entries))
    cost = (
        sum(instance.costs[entry.operation].get(entry.machine, 0) for entry in entries)
        if instance.cost
        else 0
    )
    totals = Totals(completion, load, changeover, cost)
    return {name: formula(instance, totals) for name, formula in _FORMULAS.items()}
