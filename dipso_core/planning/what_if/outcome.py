"""The figures of each variant, in the first one's unit and from its start."""

from collections.abc import Sequence
from dataclasses import dataclass

from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.times import Time
from dipso_core.model.values import TIME
from dipso_core.planning.handout import Handout
from dipso_core.planning.reasons_in_words import bottleneck_in_words, why_late
from dipso_core.result import Result

from .noise import Figure
from .variants import Variant


@dataclass(frozen=True)
class Order:
    """An order in one variant. Its lateness and the reason are those in the best plan."""

    due: Time | None
    completion: Figure
    late_by: Time
    why_late: str


class Outcome:
    """What the searches of one variant found.

    Attributes:
        handout: That of the best plan.
        orders: By name. Parts are not among them.
        late: The number of late orders.
        lateness: Their lateness in all, without weights.
        done: When the last order is complete.
        scores: By objective.
        bottleneck: A sentence, if there is a bottleneck.
    """

    def __init__(self, variant: Variant, results: Sequence[Result], first: Variant) -> None:
        self.variant = variant
        self._first = first
        assert results[0].instance
        self.handout = handout = Handout(results[0].instance, results[0].front, [""], 0)
        self._best = handout.overview(results[0].schedules[0])
        self._plans = plans = [ExactSchedule.of(handout.shop, one.schedules[0]) for one in results]

        names = handout.shop.job_names
        self.orders = {names[job]: self._order(job) for job in handout.parts.orders}
        self.late = Figure([int((plan.late_by > 0).sum()) for plan in plans])
        self.lateness = Figure([self._length(plan.time(plan.late_by.sum())) for plan in plans])
        self.done = Figure([self._moment(plan.time(plan.completion.max())) for plan in plans])
        scores = [plan.scores() for plan in plans]
        self.scores = {
            name: Figure([self._score(name, one[name]) for one in scores])
            for name in handout.shop.objectives
        }
        self.bottleneck = None
        if self._best.bottleneck is not None:
            self.bottleneck = bottleneck_in_words(self._best, handout.noun, handout.length)

    def _order(self, job: int) -> Order:
        best = self._plans[0]
        due = best.instance.due[job]
        return Order(
            due=None if due is None else self._moment(due),
            completion=Figure([self._moment(one.time(one.completion[job])) for one in self._plans]),
            late_by=self._length(best.time(best.late_by[job])),
            why_late=why_late(self._best, job, self.handout.length),
        )

    def _score(self, objective: str, value: Time) -> Time:
        return self._length(value) if TIME in OBJECTIVES[objective].quantities else value

    def _length(self, length: Time) -> Time:
        return self.variant.length_in(self._first, length)

    def _moment(self, time: Time) -> Time:
        return self.variant.moment_in(self._first, time)
