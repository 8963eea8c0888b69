"""Finds when the weekly shifts of a machine and of a crew meet.

A week is an integer here, with a bit for each minute from Monday, 00:00.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from statistics import fmean
from typing import NamedTuple

from dipso_core.model.needs import Need, Needs, first_crew
from dipso_core.model.times import Time

from .name_index import Members
from .shifts import WEEK, WeeklyShifts

_ALWAYS = (1 << WEEK) - 1
# Crews are told apart by their shifts only while there are no more kinds of them than this.
_MAX_TEAMS = 50


class Meeting(NamedTuple):
    """Who can run an operation on a machine, and how often.

    Attributes:
        needs: The needs without those who are never there. If only some of the others can work
            together, there is an entry for each combination of shifts that meet.
        minutes: How many minutes of a week such a crew has for it, in the mean.
        stretches: Into how many stretches those fall.
    """

    needs: list[Needs]
    minutes: float
    stretches: float


class _Team(NamedTuple):
    """For each need, candidates with the same hours; and when all of them can start."""

    members: tuple[Members, ...]
    starts: int


class Meetings:
    """Compares the shifts of machines with those of workers and tools.

    Args:
        machines: The shifts of each machine. None is always, and an empty list never.
        resources: Those of each worker and tool.
        minute: A minute in the shop's unit.
        pausing: Whether work may pause. If not, it must fit into one stretch.
    """

    def __init__(
        self,
        machines: Sequence[WeeklyShifts | None],
        resources: Sequence[WeeklyShifts | None],
        minute: Time,
        pausing: bool,
    ) -> None:
        self._machines = list(map(_week_of, machines))
        self._resources = list(map(_week_of, resources))
        self._minute = minute
        self._pausing = pausing
        self._known: dict[tuple[int, Needs, tuple[int, ...]], Meeting] = {}

    def ever_meet(self, machine: int, resource: int) -> bool:
        return bool(self._machines[machine] & self._resources[resource])

    def of(self, machine: int, needs: Needs, time: Time) -> Meeting:
        unbroken = tuple(map(self._unbroken_minutes, [time, *needs.spans(time)]))
        key = (self._machines[machine], needs, unbroken)
        meeting = self._known.get(key)
        if meeting is None:
            meeting = self._known[key] = self._meeting(*key)
        return meeting

    def _unbroken_minutes(self, time: Time) -> int:
        return 1 if self._pausing else min(WEEK, max(1, math.ceil(time / self._minute)))

    def _meeting(self, week: int, needs: Needs, unbroken: tuple[int, ...]) -> Meeting:
        length, *spans = unbroken
        starts = _starts(week, length)
        kinds = [self._kinds(need, span, starts) for need, span in zip(needs, spans, strict=True)]
        teams, must_split = _teams(kinds, starts)
        if not teams:
            return Meeting([], 0, 0)
        choices = [team.members for team in teams]
        if not must_split:
            choices = [tuple(sum((kind.members[0] for kind in own), ()) for own in kinds)]
        times = [need.time for need in needs]
        narrowed = [Needs(zip(members, times, strict=True)) for members in choices]

        stretches = fmean(_stretches(team.starts) for team in teams)
        # The work that starts at the last moment of a stretch goes on for its span.
        minutes = fmean(team.starts.bit_count() for team in teams) + stretches * (min(spans) - 1)
        return Meeting(narrowed, minutes, stretches)

    def _kinds(self, need: Need, span: int, machine_starts: int) -> list[_Team]:
        """Group a need's candidates by when they can start on the machine, if they ever can."""
        by_starts: dict[int, list[int]] = {}
        for resource in need.any_of:
            if starts := _starts(self._resources[resource], span) & machine_starts:
                by_starts.setdefault(starts, []).append(resource)
        return [_Team((tuple(members),), starts) for starts, members in by_starts.items()]


def _teams(kinds: list[list[_Team]], starts: int) -> tuple[list[_Team], bool]:
    """Combine a kind for each need into teams that meet, and tell whether others do not."""
    teams = [_Team((), starts)]
    some_miss = False
    is_complete = True
    for at, own in enumerate(kinds):
        is_repeat = at > 0 and own == kinds[at - 1]
        grown: list[_Team] = []
        for team, kind in product(teams, own):
            members = team.members + kind.members
            is_mirrored = is_repeat and members[-1] < members[-2]
            if is_mirrored:
                continue
            if not team.starts & kind.starts:
                some_miss = True
            elif first_crew(members) is not None:
                grown.append(_Team(members, team.starts & kind.starts))
            if len(grown) > _MAX_TEAMS:
                is_complete = False
                break
        teams = grown
    return teams, some_miss and is_complete


def _week_of(shifts: WeeklyShifts | None) -> int:
    if shifts is None:
        return _ALWAYS
    return sum((1 << until) - (1 << since) for since, until in shifts)


@lru_cache(maxsize=4096)
def _starts(week: int, length: int) -> int:
    """Return the minutes at which a stretch of this length begins."""
    covered = 1
    while covered < length:
        step = min(covered, length - covered)
        week &= _earlier(week, step)
        covered += step
    return week


def _earlier(week: int, minutes: int) -> int:
    """Move a week back in time. What passes its beginning comes round at its end."""
    return ((week >> minutes) | (week << (WEEK - minutes))) & _ALWAYS


def _stretches(week: int) -> int:
    """Count the stretches that end, of which a week with no break has none."""
    return (week & ~_earlier(week, 1)).bit_count()
