"""Range checks for parameters. Each message starts with the parameter's name."""

import math
from numbers import Integral, Real
from typing import Any


def check_whole(name: str, value: Any, low: int, high: int = 2**62) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        too_large = isinstance(value, Integral) and int(value) > high
        bounds = f"from {low} to {high:,}" if high < 2**62 or too_large else f"of at least {low}"
        raise ValueError(f"{name} must be a whole number {bounds}, not {value!r}")


def check_rate(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be a fraction from 0 to 1, not {value!r}")


def check_positive(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a positive number, not {value!r}")
