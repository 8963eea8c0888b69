"""By which a later run can tell whether the shop is still the one that a plan was made for."""

import hashlib
from dataclasses import replace
from functools import lru_cache

from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.rest import without_past
from dipso_core.model.times import Time
from dipso_core.model.values import ALWAYS_OPEN, Machine, Resource


def fingerprint(shop: Instance, until: Time) -> str:
    """Closures count only up to the plan's end, as shifts are laid out further every day."""
    units: list[Machine | Resource] = [*shop.values.machines, *shop.values.resources]
    closed = [_closed_before(until, one.closed) for one in units]
    text = f"{_digest_without_closures(shop)} {closed}"
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _closed_before(until: Time, closed: Closures) -> list[str]:
    return [f"{since} {min(end, until)}" for since, end in closed if since < until]


@lru_cache(1)
def _digest_without_closures(shop: Instance) -> str:
    whole = without_past(shop)
    values = whole.values
    return whole.with_values(
        machines=tuple(replace(one, closed=ALWAYS_OPEN) for one in values.machines),
        resources=tuple(replace(one, closed=ALWAYS_OPEN) for one in values.resources),
        operations=tuple(replace(step, previous=None) for step in values.operations),
    ).digest
