"""Objectives in the terminal. Times are in hours there, as in the sentences that follow them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dipso_core import Instance
from dipso_core.internal import OBJECTIVES, SECONDS, TIME, WEIGHT
from dipso_core.words import in_words, rounded

_MOST_DECIMALS = 4  # of an hour, which tell seconds apart


class Printed(NamedTuple):
    """An objective's name and values, and their unit if they have one."""

    name: str
    cells: list[str]
    unit: str | None = None

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


def printed(shop: Instance, objective: str, values: Sequence[Any]) -> Printed:
    name = in_words(objective)
    unit = shop.values.unit
    quantities = OBJECTIVES[objective].quantities
    if unit is None or TIME not in quantities:
        return Printed(name, list(map(rounded, values)))
    counted = [job for job in shop.values.jobs if job.due is not None or objective != "tardiness"]
    if WEIGHT in quantities and any(job.weight != 1 for job in counted):
        name = f"weighted {name}"
    hours = [float(value) * SECONDS[unit] / SECONDS["hours"] for value in values]
    decimals = _decimals_that_tell_apart({0, *hours})
    return Printed(name, [f"{one:,.{decimals}f}" for one in hours], "h")


def _decimals_that_tell_apart(numbers: set[float]) -> int:
    for decimals in range(1, _MOST_DECIMALS):
        if len({round(number, decimals) for number in numbers}) == len(numbers):
            return decimals
    return _MOST_DECIMALS
