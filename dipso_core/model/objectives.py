"""What a schedule is judged by. `OBJECTIVES` is the one table of them."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from .given import as_list
from .limits import InstanceError
from .shop import ShopValues
from .terms import Quantity
from .times import Time
from .values import COST, TIME, WEIGHT


class Totals(NamedTuple):
    """All that the objectives need to know of a schedule."""

    completion: Sequence[Time]  # by job
    load: Sequence[Time]  # by machine, with 0 for an unlimited one
    changeover: Time
    cost: Time
    moved: int


class Objective(NamedTuple):
    value: Callable[[ShopValues, Totals], Time]
    upper_bound: Callable[[ShopValues], Time]  # in any schedule without needless idle time
    quantities: tuple[Quantity, ...]  # it is measured in their product
    is_timed: bool = False  # whether it depends on when the jobs end
    needs: str | None = None  # the term without which it is always 0


def _makespan(_: ShopValues, totals: Totals) -> Time:
    return max(totals.completion)


def _total_workload(_: ShopValues, totals: Totals) -> Time:
    return sum(totals.load)


def _max_workload(_: ShopValues, totals: Totals) -> Time:
    return max(totals.load)


def _tardiness(shop: ShopValues, totals: Totals) -> Time:
    ends = zip(shop.jobs, totals.completion, strict=True)
    return sum(job.weight * max(0, end - job.due) for job, end in ends if job.due is not None)


def _flow_time(shop: ShopValues, totals: Totals) -> Time:
    ends = zip(shop.jobs, totals.completion, strict=True)
    # A job of the past may have ended before the shop's start, which stands for its release.
    return sum(job.weight * max(0, end - job.release) for job, end in ends)


def _late_jobs(shop: ShopValues, totals: Totals) -> Time:
    ends = zip(shop.jobs, totals.completion, strict=True)
    return sum(job.weight for job, end in ends if job.due is not None and end > job.due)


def _changeover(_: ShopValues, totals: Totals) -> Time:
    return totals.changeover


def _cost(_: ShopValues, totals: Totals) -> Time:
    return totals.cost


def _moved(_: ShopValues, totals: Totals) -> Time:
    return totals.moved


def _horizon(shop: ShopValues) -> Time:
    return shop.horizon


def _weighted_horizon(shop: ShopValues) -> Time:
    earliest_due = min(0, *(job.due or 0 for job in shop.jobs))
    return (shop.horizon - earliest_due) * _total_weight(shop)


def _total_weight(shop: ShopValues) -> Time:
    return sum(job.weight for job in shop.jobs)


def _highest_cost(shop: ShopValues) -> Time:
    return sum(max(option.cost or 0 for option in step.options) for step in shop.operations)


def _operations(shop: ShopValues) -> Time:
    return len(shop.operations)


OBJECTIVES = {
    "makespan": Objective(_makespan, _horizon, (TIME,), is_timed=True),
    "total_workload": Objective(_total_workload, _horizon, (TIME,)),
    "max_workload": Objective(_max_workload, _horizon, (TIME,)),
    "tardiness": Objective(
        _tardiness, _weighted_horizon, (TIME, WEIGHT), is_timed=True, needs="due"
    ),
    "flow_time": Objective(_flow_time, _weighted_horizon, (TIME, WEIGHT), is_timed=True),
    "changeover": Objective(_changeover, _horizon, (TIME,), needs="changeover"),
    "cost": Objective(_cost, _highest_cost, (COST,), needs="cost"),
    "late_jobs": Objective(_late_jobs, _total_weight, (WEIGHT,), is_timed=True, needs="due"),
    "moved": Objective(_moved, _operations, (), needs="previous"),
}
PAPER_OBJECTIVES = ("makespan", "total_workload", "max_workload")


def checked_objectives(given: Any, has_due_dates: bool = True) -> tuple[str, ...]:
    """Take a list of names, or a text with commas. None stands for the paper's three."""
    if given is None:
        return PAPER_OBJECTIVES
    if isinstance(given, str):
        given = [name.strip() for name in given.split(",")]
    names = as_list(given, "objectives")
    for name in names:
        if not isinstance(name, str) or name not in OBJECTIVES:
            close = get_close_matches(str(name), OBJECTIVES, 1)
            hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(OBJECTIVES)}"
            raise InstanceError(f"objectives has {name!r}; {hint}")
        if names.count(name) > 1:
            raise InstanceError(f"objectives has {name} twice")
    if not 1 <= len(names) <= 3:
        raise InstanceError(f"objectives must name one, two or three, not {len(names)}")
    for name in names:
        if OBJECTIVES[name].needs == "due" and not has_due_dates:
            raise InstanceError(f"objectives has {name}, but no job has a due date")
    return tuple(map(str, names))
