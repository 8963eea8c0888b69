"""Which option begun work runs by, and for how much of it each worker and tool is held."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from dipso_core.model.instance import Instance
from dipso_core.model.needs import Crew
from dipso_core.model.times import Time
from dipso_core.model.values import Option

Slots = tuple[int | None, ...]  # the resource that meets each need, where that is known


class Crewing(NamedTuple):
    option: Option
    spans: dict[int, Time]  # by resource, in the order of the needs


def crewing(
    shop: Instance,
    options: Sequence[Option],
    known: Crew,
    planned: Crew = (),
    preference: Callable[[int], Any] | None = None,
) -> Crewing:
    """Put the `known` resources to the needs, and then as many of the `planned` as fit.

    With a `preference`, the needs that are still open get whoever has the lowest. A known resource
    that meets no need stands in for one of its kind, or else is held to the end.
    """
    for option in options:
        if option.needs.are_met_by(known):
            return Crewing(option, dict(zip(known, option.needs.spans(option.time), strict=True)))

    def merit(way: tuple[Option, Slots]) -> tuple[Any, ...]:
        option, slots = way
        spans = zip(slots, option.needs.spans(option.time), strict=True)
        of_known = [span for one, span in spans if one in known]
        held = sum(of_known) / option.time if option.time else 0
        firsts = [min(map(preference, need.any_of)) for need in option.needs] if preference else []
        return -len(of_known), -held, -sum(one in planned for one in slots), firsts

    option, found = min(_ways(options, (*known, *planned)), key=merit)
    slots = list(found)
    spans = option.needs.spans(option.time)
    longest_first = sorted(range(len(slots)), key=lambda at: -spans[at])
    is_tool = [resource.is_tool for resource in shop.values.resources]
    extra = {}
    for one in known:
        if one in slots:
            continue
        free = [at for at in longest_first if slots[at] not in known]
        alike = [at for at in free if is_tool[option.needs[at].any_of[0]] == is_tool[one]]
        if alike:
            slots[alike[0]] = one
        else:
            extra[one] = option.time
    if preference:
        for at in sorted(range(len(slots)), key=lambda at: len(option.needs[at].any_of)):
            others = [one for one in option.needs[at].any_of if one not in slots]
            if slots[at] is None and others:
                slots[at] = min(others, key=preference)
    met = {one: span for one, span in zip(slots, spans, strict=True) if one is not None}
    return Crewing(option, met | extra)


def _ways(options: Sequence[Option], resources: Crew) -> Iterator[tuple[Option, Slots]]:
    for option in options:
        fitting = [[*sorted(set(need.any_of) & set(resources)), None] for need in option.needs]
        for slots in product(*fitting):
            filled = [one for one in slots if one is not None]
            if len(set(filled)) == len(filled):
                yield option, slots
