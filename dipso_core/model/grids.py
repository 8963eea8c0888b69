"""A machine's changeovers and closures: tuples that check themselves."""

from itertools import pairwise
from typing import Any, Self

from .given import as_list, as_time, one_for_each
from .limits import InstanceError, check_size
from .terms import NumberGrid, Scaling
from .times import Time, format_number


class Changeovers(NumberGrid):
    """A square matrix of times, from the family of a row to that of a column."""

    __slots__ = ()

    def __new__(cls, given: Any, place: str = "changeover") -> Self:
        if isinstance(given, cls):
            return given
        rows = as_list(given, place)
        check_size(changeovers=len(rows) ** 2)
        matrix = []
        for number, row in enumerate(rows):
            where = f"row {number} of {place}"
            times = one_for_each("row", len(rows), row, where)
            matrix.append(tuple(as_time(time, where) for time in times))
        return super().__new__(cls, matrix)


class Closures(NumberGrid):
    """Half-open periods, [from, to), which are sorted and do not overlap."""

    __slots__ = ()

    def __new__(cls, given: Any, place: str = "closed") -> Self:
        if isinstance(given, cls):
            return given
        listed = as_list(given, place)
        check_size(closures=len(listed))
        periods = [_period(period, f"period {at} of {place}") for at, period in enumerate(listed)]
        for earlier, later in pairwise(periods):
            if later[0] < earlier[1]:
                fault = "are not sorted" if later[1] <= earlier[0] else "overlap"
                raise InstanceError(
                    f"{place} has {_shown(*earlier)} and {_shown(*later)}, which {fault}"
                )
        return super().__new__(cls, periods)

    def rescaled(self, scaling: Scaling) -> Self:
        """Rounding may shrink a period to nothing, and it is then dropped."""
        periods = [(scaling(since), scaling(until)) for since, until in self]
        return type(self)((since, until) for since, until in periods if since < until)


def _period(given: Any, place: str) -> tuple[Time, Time]:
    ends = one_for_each("of from and to", 2, given, place)
    since, until = (as_time(end, place) for end in ends)
    if until <= since:
        raise InstanceError(
            f"{place} is {_shown(since, until)}, which does not end after it begins"
        )
    return since, until


def _shown(since: Time, until: Time) -> str:
    return f"[{format_number(since)}, {format_number(until)}]"
