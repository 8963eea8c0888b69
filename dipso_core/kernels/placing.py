"""When an operation of a staffed shop can run, and with whom, after all that have been placed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.limits import MAX_NEEDS

from .compiler.intrinsics import choose, rarely
from .compiler.jit import int64, kernel, uint64
from .shop import Ticks
from .staff import Records, StaffArrays, unit_bit
from .terms import TermArrays, changeover_time
from .timing import NEVER, ClosureArrays, after_work, open_stretch

UNFIT = 2**63 - 1
HOLD = np.dtype([("unit", np.uint32), ("span", np.int64), ("until", np.int64)], align=True)


class Frontier(NamedTuple):
    """What the operations placed so far leave for the next one."""

    free: Ticks  # by unit, by the clock
    family: NDArray[np.uint32]  # by machine
    crew: Records  # of HOLD: what the operation that was tried last would hold

    @classmethod
    def of(cls, terms: TermArrays) -> "Frontier":
        units = len(terms.closures.by_clock)
        return cls(np.zeros(units, np.int64), terms.set_up_for.copy(), np.zeros(MAX_NEEDS, HOLD))


class Placement(NamedTuple):
    start: int
    end: int
    changeover: int


@kernel
def try_mode(
    terms: TermArrays, staff: StaffArrays, frontier: Frontier, operation: int, mode: int, ready: int
) -> Placement:
    """Work out an operation's earliest run in that mode, and leave its crew in the frontier."""
    closures = terms.closures
    way = staff.modes[uint64(mode)]
    machine = way.machine
    changeover = changeover_time(
        terms, machine, frontier.family[machine], terms.family[uint64(operation)]
    )
    start = max(ready, after_work(closures, machine, frontier.free[machine], changeover))
    if closures.has_closures:
        start, _ = open_stretch(closures, machine, start)
    start = _pick_crew(closures, staff, frontier, mode, start)
    if closures.has_closures:
        start, end = _run_through(closures, frontier.crew, way.needs, machine, start, way.time)
        return Placement(start, end, changeover)
    for i in range(MAX_NEEDS):
        frontier.crew[i].until = start + frontier.crew[i].span
    return Placement(start, start + way.time, changeover)


@kernel
def occupy(
    terms: TermArrays, staff: StaffArrays, frontier: Frontier, operation: int, mode: int, end: int
) -> None:
    """Place the operation as it was just tried."""
    way = staff.modes[uint64(mode)]
    if not staff.is_unlimited[way.machine]:
        frontier.free[way.machine] = end
        frontier.family[way.machine] = terms.family[uint64(operation)]
    for i in range(MAX_NEEDS):
        if i == way.needs:
            break
        frontier.free[frontier.crew[i].unit] = frontier.crew[i].until


@kernel
def _pick_crew(
    closures: ClosureArrays, staff: StaffArrays, frontier: Frontier, mode: int, ready: int
) -> int:
    """Meet each need in turn, and return when all of the crew are free."""
    way = staff.modes[uint64(mode)]
    crew = frontier.crew
    start = ready
    for i in range(MAX_NEEDS):
        if i == way.needs:
            break
        need = staff.needs[uint64(way.first_need + i)]
        crew[i].span = min(need.time, way.time)
        unit = _best_candidate(closures, staff, frontier, mode, i, start)
        if unit < 0:  # the earlier needs took all that it lists
            return _take_stand_ins(staff, frontier, mode, ready)
        crew[i].unit = unit
        start = max(start, frontier.free[uint64(unit)])
    return start


@kernel
def _best_candidate(
    closures: ClosureArrays, staff: StaffArrays, frontier: Frontier, mode: int, i: int, ready: int
) -> int:
    """Return the one that has waited least of those that cause no delay, or else delays least.

    Whoever had the operation in the previous plan keeps it, unless another causes less delay.
    """
    way = staff.modes[uint64(mode)]
    need = staff.needs[uint64(way.first_need + i)]
    crew = frontier.crew
    span = crew[i].span
    minds_closures = closures.has_closures and need.first + 1 < need.end
    best = int64(-1)
    least = int64(UNFIT)
    at = uint64(need.first)
    while at < need.end:
        unit = staff.candidates[at]
        free = frontier.free[unit]
        delay = free - ready
        if minds_closures:
            delay = after_work(closures, unit, max(ready, free), span) - span - ready
        misfit = choose(delay > 0, NEVER + 2 * delay, ready - free)
        if rarely((way.usual & unit_bit(unit)) != 0):
            misfit = choose(delay > 0, misfit - 1, int64(-1))
        if i > 0 and (unit == crew[0].unit or unit == crew[i - 1].unit):
            misfit = UNFIT
        best = choose(misfit < least, int64(unit), best)
        least = min(least, misfit)
        at += uint64(1)
    return best


@kernel
def _take_stand_ins(staff: StaffArrays, frontier: Frontier, mode: int, ready: int) -> int:
    way = staff.modes[uint64(mode)]
    for i in range(MAX_NEEDS):
        if i == way.needs:
            break
        need = staff.needs[uint64(way.first_need + i)]
        frontier.crew[i].unit = need.stand_in
        frontier.crew[i].span = min(need.time, way.time)
        ready = max(ready, frontier.free[need.stand_in])
    return ready


@kernel
def _run_through(
    closures: ClosureArrays, crew: Records, needs: int, machine: int, clock: int, time: int
) -> tuple[int, int]:
    """Work in each stretch in which all that are held are open. Return the start and the end."""
    start = clock
    done = 0
    while True:
        opens, closes = open_stretch(closures, machine, clock)
        goal = time
        for i in range(MAX_NEEDS):
            if i == needs:
                break
            if crew[i].span > done or done == 0:
                own_opens, own_closes = open_stretch(closures, crew[i].unit, clock)
                opens = max(opens, own_opens)
                closes = min(closes, own_closes)
                goal = min(goal, crew[i].span)
        must_begin_again = opens > clock and done > 0 and not closures.pausing
        clock = opens
        if must_begin_again:
            done = 0
        elif opens < closes:
            if done == 0:
                start = opens
            worked = min(closes - opens, goal - done)
            clock += worked
            done += worked
            for i in range(MAX_NEEDS):
                crew[i].until = choose(crew[i].span == done, clock, crew[i].until)
            if done == time:
                return start, clock
