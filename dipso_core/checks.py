"""Range checks for parameters. Each message starts with the parameter's name."""

import math
from numbers import Integral, Real
from typing import Any

NO_LIMIT = 2**62


def check_whole(name: str, value: Any, low: int, high: int = NO_LIMIT) -> None:
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if is_whole and low <= value <= high:
        return
    shows_limit = high < NO_LIMIT or (is_whole and value > high)
    bounds = f"from {low} to {high:,}" if shows_limit else f"of at least {low}"
    raise ValueError(f"{name} must be a whole number {bounds}, not {value!r}")


def check_rate(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be a fraction from 0 to 1, not {value!r}")


def check_positive(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a positive number, not {value!r}")
