"""The variants of a shop, and their plans."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from dipso_core.model.clock import SECONDS
from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError
from dipso_core.model.schedule import Schedule
from dipso_core.model.times import Time
from dipso_core.planning.replanning import Replanning
from dipso_core.result import Result
from dipso_core.solve import Algorithm, solve
from dipso_core.stop import Stop

from .noise import SEARCHES


@dataclass(frozen=True)
class Variant:
    name: str
    shop: Instance
    replanning: Replanning | None = None  # if it has an old plan or a past

    def search(self, algorithm: Algorithm, seed: int, stop: Stop) -> Result:
        if self.replanning:
            return self.replanning.solve(algorithm, seed, stop, None)
        return solve(self.shop, algorithm, seed, stop)

    def length_in(self, other: "Variant", length: Time) -> Time:
        """One of its lengths of time, in the other's unit."""
        own, others = (variant.shop.values.unit for variant in (self, other))
        return length * Fraction(SECONDS[own], SECONDS[others]) if own and others else length

    def moment_in(self, other: "Variant", time: Time) -> Time:
        """One of its times, counted from the other's start and in the other's unit."""
        clock = other.shop.clock
        offset = clock.time(self.shop.start) if clock and self.shop.start else 0
        return offset + self.length_in(other, time)


def check_comparable(variants: Sequence[Variant]) -> None:
    """Starts and units may differ, but a date cannot be set against a bare number."""
    shops = {variant.name: variant.shop.values for variant in variants}
    for field, example in (("start", "'2027-01-04 06:00'"), ("unit", "minutes")):
        having = [name for name, shop in shops.items() if getattr(shop, field)]
        lacking = [name for name in shops if name not in having]
        if having and lacking:
            raise InstanceError(
                f"{having[0]} has a {field}, but {lacking[0]} has none, so their times cannot be "
                f"compared. Give it one in its settings, or give all one with --{field} {example}"
            )
    first = variants[0]
    nows = {
        variant.moment_in(first, variant.replanning.now)
        for variant in variants
        if variant.replanning and variant.replanning.now is not None
    }
    clocks = {(shop.start, shop.unit) for shop in shops.values()}
    if len(nows) > 1 and len(clocks) > 1:
        raise InstanceError("the variants differ in their start or unit, so give --now as a date")


def search_all(
    variants: Sequence[Variant],
    algorithm: Algorithm,
    seed: int,
    stop: Stop,
    on_round: Callable[[int], None] = lambda _: None,
) -> list[list[Result]]:
    """Search each variant `SEARCHES` times, each time until `stop`.

    Of each front, only the schedule that is lowest in the first objective is kept, and the best of
    a variant's results comes first.

    All searches start from one plan, so that what differs is due to the variant more than to luck.
    That is the old plan or, in a shop with neither that nor a past, one that is first found for the
    first variant. The variants take turns, so that a computer that slows down is slow for all.
    """
    first = variants[0]
    has_previous = "moved" in first.shop.objectives or first.shop.previous is not None
    if first.replanning is None and not has_previous:
        plan = first.search(algorithm, seed * (SEARCHES + 1), stop).schedules[0]
        variants = [_starting_from(variant, first.shop, plan) for variant in variants]
    results: list[list[Result]] = [[] for _ in variants]
    for number in range(1, SEARCHES + 1):
        on_round(number)
        for variant, found in zip(variants, results, strict=True):
            result = variant.search(algorithm, seed * (SEARCHES + 1) + number, stop)
            found.append(replace(result, front=result.front[:1], schedules=result.schedules[:1]))
    return [sorted(found, key=lambda result: result.front[0].tolist()) for found in results]


def _starting_from(variant: Variant, shop: Instance, plan: Schedule) -> Variant:
    try:
        with warnings.catch_warnings(action="ignore"):  # about a plan that the user never gave
            return replace(variant, replanning=Replanning(variant.shop, (shop, plan), None))
    except InstanceError:  # they have no operation in common
        return variant
