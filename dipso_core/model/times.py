"""Exact times: a whole number, or a fraction for a decimal."""

import re
from fractions import Fraction
from typing import Any

Time = int | Fraction

_NUMBER = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})([eE][+-]?\d{1,2})?", re.ASCII)


def exact_time(value: Any, what: str = "time", may_be_negative: bool = False) -> Time:
    """The time that a number or its text stands for.

    The message of its ValueError completes a sentence such as "line 3 has ...".
    """
    if type(value) is int or type(value) is Fraction:
        time = value
    else:
        text = str(value)
        if not _NUMBER.fullmatch(text):
            raise ValueError(f"{text[:40]!r} in place of a {what}")
        time = int(text) if text.isdigit() else without_float_noise(Fraction(text))
    if time < 0 and not may_be_negative:
        raise ValueError(f"a negative {what}, {format_number(time)}")
    return simplified(time)


def simplified(time: Time) -> Time:
    """A whole number becomes an int."""
    return time.numerator if time.denominator == 1 else time


def without_float_noise(time: Fraction) -> Fraction:
    """Read 0.30000000000000004 as 3/10 and 0.333333333333333 as 1/3, as programs print them so."""
    if time.denominator <= 10**6:
        return time
    simple = time.limit_denominator(10**4)
    return simple if abs(simple - time) <= abs(time) / (2 * 10**14) else time


def format_number(time: Time | float) -> str:
    """The shortest text that reads back as the same time."""
    return str(int(time)) if time == int(time) else repr(float(time))
