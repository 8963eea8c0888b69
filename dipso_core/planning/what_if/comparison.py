"""The variants side by side, in words. Each is compared with the first."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from dipso_core.model.objectives import OBJECTIVES
from dipso_core.model.times import Time
from dipso_core.model.values import TIME
from dipso_core.result import Result
from dipso_core.words import date_in_words, due_date, in_words, listed, plural, rounded

from .noise import SEARCHES, Figure
from .outcome import Outcome
from .quotes import quotes
from .variants import Variant

NOISE = "~"  # marks a difference that may be luck
NAMED_ORDERS = 5
WEIGHTED = {"tardiness": "weighted lateness", "late_jobs": "weighted late jobs"}


class Total(NamedTuple):
    """A figure of the whole plan."""

    label: str
    figures: list[Figure]  # by variant
    shown: Callable[[Time], str]


class Comparison:
    def __init__(self, variants: Sequence[Variant], results: Sequence[Sequence[Result]]) -> None:
        pairs = zip(variants, results, strict=True)
        self.outcomes = [Outcome(variant, found, variants[0]) for variant, found in pairs]
        self.names = [variant.name for variant in variants]
        self.first = self.outcomes[0]
        self.handout = self.first.handout
        self.noun = self.handout.noun

    @cached_property
    def orders(self) -> list[str]:
        """Those of any variant. New and missing ones come first, then the latest."""
        names = dict.fromkeys(name for outcome in self.outcomes for name in outcome.orders)

        def rank(name: str) -> tuple[bool, Time]:
            orders = [outcome.orders[name] for outcome in self.outcomes if name in outcome.orders]
            return len(orders) == len(self.outcomes), -max(order.late_by for order in orders)

        return sorted(names, key=rank)

    def is_notable(self, name: str) -> bool:
        """Whether an order is missing, late or truly at another date in any variant."""
        return any(
            name not in one.orders or one.orders[name].late_by or self.shift(one, name)
            for one in self.outcomes
        )

    def shift(self, outcome: Outcome, name: str) -> Time:
        """How much later an order is complete than in the first variant, if that is no luck."""
        if name not in outcome.orders or name not in self.first.orders:
            return 0
        own, first = (one.orders[name].completion for one in (outcome, self.first))
        return own.value - first.value if own.is_apart_from(first) else 0

    @cached_property
    def totals(self) -> list[Total]:
        outcomes = self.outcomes
        totals = []
        if any(one.handout.has_due_dates for one in outcomes):
            totals.append(Total(f"late {self.noun}s", [one.late for one in outcomes], rounded))
            totals.append(Total("lateness in all", [one.lateness for one in outcomes], self.length))
        totals.append(Total("all is done", [one.done for one in outcomes], self.handout.moment))
        for name in self.handout.shop.objectives:
            figures = [one.scores[name] for one in outcomes]
            is_said = name in WEIGHTED and _best(figures) in [_best(one.figures) for one in totals]
            if name == "makespan" or is_said:
                continue
            label = WEIGHTED.get(name, in_words(name))
            is_time = TIME in OBJECTIVES[name].quantities
            totals.append(Total(label, figures, self.length if is_time else rounded))
        return totals

    def total_cells(self, total: Total) -> list[str]:
        cells = []
        for at, figure in enumerate(total.figures):
            is_noise = figure.value != total.figures[0].value and not self._differs(total, at)
            cells.append(total.shown(figure.value) + (f" {NOISE}" if is_noise else ""))
        return cells

    def order_cells(self, name: str) -> list[str]:
        """Its completion in each variant, with its lateness."""
        cells = []
        for outcome in self.outcomes:
            order = outcome.orders.get(name)
            if order is None:
                cells.append("-")
                continue
            mark = _mark(order.completion, self.first.orders.get(name, order).completion)
            late = f", {self.length(order.late_by)} late" if order.late_by else ""
            cells.append(f"{self.handout.moment(order.completion.value)}{late}{mark}")
        return cells

    def due(self, name: str) -> str:
        """An order's due date, or all of them if the variants differ."""
        clock = self.handout.shop.clock
        dues = dict.fromkeys(one.orders[name].due for one in self.outcomes if name in one.orders)
        return " / ".join(
            date_in_words(due_date(clock, due)) if clock else rounded(due)
            for due in dues
            if due is not None
        )

    def length(self, time: Time) -> str:
        return self.handout.length(float(time)) if time else "none"

    @cached_property
    def findings(self) -> dict[str, list[str]]:
        """Sentences on each variant after the first, by its name."""
        return {one.variant.name: list(self._findings(one)) for one in self.outcomes[1:]}

    @property
    def legend(self) -> str:
        return (
            f"Each variant was searched {SEARCHES} times, and its best plan is shown. "
            f"{NOISE} marks a difference from {self.names[0]} that is within the noise, as the "
            "results of their searches overlap or nearly so. A longer search may settle it."
        )

    def _differs(self, total: Total, at: int) -> bool:
        """Whether a variant's total differs from the first one's by more than luck."""
        own = total.figures[at]
        first = total.figures[0]
        objective = self.handout.shop.objectives[0]
        lead = self.outcomes[at].scores[objective], self.first.scores[objective]
        return own.is_apart_from(first) or own.differs_along_with(first, lead)

    def _findings(self, outcome: Outcome) -> Iterator[str]:
        first = self.first
        start = outcome.variant.shop.start
        if start and start != first.variant.shop.start:
            yield f"It has another start, {date_in_words(start)}."
        if added := [name for name in outcome.orders if name not in first.orders]:
            yield f"It adds {listed(added, NAMED_ORDERS)}, which the totals include."
        if dropped := [name for name in first.orders if name not in outcome.orders]:
            yield f"It lacks {listed(dropped, NAMED_ORDERS)}."
        yield from self._verdict(outcome)
        yield from self._shifts(outcome)
        yield from self._quotes(outcome, added)

    def _verdict(self, outcome: Outcome) -> Iterator[str]:
        at = self.outcomes.index(outcome)
        changes: dict[str, list[str]] = {"Better": [], "Worse": []}
        said = set()
        for total in self.totals:
            label, figures, shown = total
            own = figures[at].value
            first = figures[0].value
            is_said = label in WEIGHTED.values() and (own, first) in said
            if self._differs(total, at) and not is_said:
                said.add((own, first))
                verdict = "Better" if own < first else "Worse"
                changes[verdict].append(f"{label} ({shown(own)} against {shown(first)})")
        for verdict, listing in changes.items():
            if listing:
                yield f"{verdict}: {listed(listing)}."
        if not any(changes.values()):
            yield "No total differs by more than the search's noise."

    def _shifts(self, outcome: Outcome) -> Iterator[str]:
        shifts = {name: shift for name in self.orders if (shift := self.shift(outcome, name))}
        for verdict, sign in (("Sooner", -1), ("Later", 1)):
            sizes = {name: shift * sign for name, shift in shifts.items() if shift * sign > 0}
            names = sorted(sizes, key=sizes.__getitem__, reverse=True)
            if named := [f"{name} by {self.length(sizes[name])}" for name in names]:
                yield f"{verdict}: {listed(named, NAMED_ORDERS)}."
        common = outcome.orders.keys() & self.first.orders.keys()
        unsure = sum(
            outcome.orders[name].completion.value != self.first.orders[name].completion.value
            for name in common - shifts.keys()
        )
        if unsure:
            yield f"For {plural(unsure, self.noun)}, the change of date is within the noise."
        elif common and not shifts:
            yield f"No {self.noun} changes its date."

    def _quotes(self, outcome: Outcome, added: Sequence[str]) -> Iterator[str]:
        replanning = outcome.variant.replanning
        if replanning is None:
            return
        untouched = f"moving or delaying any other {self.noun}"
        for name, time in quotes(replanning, added).items():
            if time is None:
                yield f"No way was found to fit {name} into the old plan without {untouched}."
            else:
                yield f"Without {untouched}, {name} is complete by {outcome.handout.moment(time)}."


def _best(figures: Sequence[Figure]) -> list[Time]:
    return [figure.value for figure in figures]


def _mark(figure: Figure, first: Figure) -> str:
    is_noise = figure.value != first.value and not figure.is_apart_from(first)
    return f" {NOISE}" if is_noise else ""
