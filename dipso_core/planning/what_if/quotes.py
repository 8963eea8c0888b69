"""The date that a new order can be promised for, if nobody else may be moved or delayed."""

from collections.abc import Collection, Iterable, Iterator

from dipso_core.model.instance import Instance
from dipso_core.model.repair import GONE, Entries, repaired
from dipso_core.model.rest import Rest
from dipso_core.model.rules import broken_rules
from dipso_core.model.schedule import ScheduledOperation
from dipso_core.model.times import Time
from dipso_core.model.timetable import in_order_of_precedence
from dipso_core.planning.parts import Parts
from dipso_core.planning.replanning import Replanning

from .gaps import Gaps


def quotes(replanning: Replanning, orders: Collection[str]) -> dict[str, Time | None]:
    """The completion of each of these orders that is new to the old plan, if there is one.

    It is None for all if they cannot be fitted in, as when an old order follows a new one.
    """
    shop = replanning.whole
    order_of = Parts(shop).order_of
    known = {*replanning.planned, *(shop.past.facts if shop.past else ())}
    new = set(order_of) - {order_of[shop.job_of[operation]] for operation in known}
    asked = {job for job in new if shop.job_names[job] in orders}
    if not replanning.planned or not asked:
        return {}

    # Orders that were taken before these, but are not yet in the plan, have the first choice.
    turns = {job: int(order in asked) for job, order in enumerate(order_of) if order in new}
    fitted = (fitted_in(shop, old, turns) for old in _old_plans(shop, replanning.planned))
    plan = next(filter(None, fitted), None)
    last = {job: operation for operation, job in enumerate(shop.job_of)}
    return {shop.job_names[job]: plan[last[job]].end if plan else None for job in sorted(asked)}


def _old_plans(shop: Instance, planned: Entries) -> Iterator[list[ScheduledOperation]]:
    """As it was planned, and then as it slips under what has happened since."""
    rest = Rest.of(shop)
    assert rest.shop
    slipped = rest.in_whole(repaired(rest.shop, rest.part_of(planned)))
    begun = shop.past.facts if shop.past else {}
    kept = {operation: entry for operation, entry in planned.items() if operation not in begun}
    if all(entry.machine != GONE for entry in kept.values()):
        yield [kept.get(entry.operation, entry) for entry in slipped]
    yield slipped


def fitted_in(
    shop: Instance, plan: Iterable[ScheduledOperation], turns: dict[int, int]
) -> Entries | None:
    """Take the jobs that have turns out of a plan, and fit them into its gaps in that order."""
    gaps = Gaps(shop, [entry for entry in plan if shop.job_of[entry.operation] not in turns])
    turn_of: dict[int, int] = {}  # by operation, and never before one that it follows
    for operation in in_order_of_precedence(shop):
        if shop.job_of[operation] in turns:
            before = shop.values.precedence.predecessors[operation]
            own = turns[shop.job_of[operation]]
            turn_of[operation] = max([own, *(turn_of.get(one, own) for one in before)])
    for operation in sorted(turn_of, key=turn_of.__getitem__):
        gaps.fit_in(operation)
    return None if broken_rules(shop, list(gaps.entries.values())) else gaps.entries
