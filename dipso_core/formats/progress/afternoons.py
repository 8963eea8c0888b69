"""Tells whether a time of day such as 2:40 means the afternoon."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from enum import IntEnum

from dipso_core.formats.names import half_width

HALF_A_DAY = timedelta(hours=12)
# People come a little early and stay a little late, whatever the shifts say.
_LEEWAY = timedelta(hours=2)
_INSTANT = timedelta(minutes=1)
# A leading zero or "am" leaves no doubt. A workbook's cell of time keeps neither.
_BARE_MORNING = re.compile(r"([1-9]|1[01])[:h]\d\d(:\d\d)?")

# Tells whether a machine is open at any time between two moments.
IsOpen = Callable[[datetime, datetime], bool]


class Fit(IntEnum):
    """How well a moment suits a machine's hours. More is better."""

    IMPOSSIBLE = 0
    CLOSED = 1
    NEARLY_OPEN = 2
    OPEN = 3


def may_be_afternoon(cell: str) -> bool:
    return bool(_BARE_MORNING.fullmatch(half_width(cell)))


def fit_of(moment: datetime, is_open: IsOpen) -> Fit:
    if is_open(moment - _INSTANT, moment + _INSTANT):
        return Fit.OPEN
    return Fit.NEARLY_OPEN if is_open(moment - _LEEWAY, moment + _LEEWAY) else Fit.CLOSED


def means_afternoon(morning: Fit, afternoon: Fit, is_nearer_to_plan: bool) -> bool:
    """The machine's hours decide. Where they nearly allow the morning, the plan must agree."""
    if afternoon <= max(morning, Fit.CLOSED):
        return False
    return is_nearer_to_plan or morning == Fit.CLOSED
