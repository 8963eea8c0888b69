"""What a delay is really due to, which need not be the place at which it is spent.

A plan that must put an order off leaves it lying at its first machine, even if that has little to
do. So each place on a chain is judged by its load while the order waits for it: from when the order
could have been there in an empty shop, until it starts there. A delay is passed on to the busiest
place that the order still needs, if that is clearly busier, as it would only have queued there
instead.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.calendar import Times
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.tick_columns import NONE, Indices

from .critical_chains import Links
from .queueing import Delays, places_of
from .survey import Survey
from .work_done import held_from_now

CLEARLY_BUSIER = 0.1  # by this share of the open time

Floats = NDArray[np.float64]


class HoldUps(NamedTuple):
    """Open time that jobs lose, each with the place that it is due to and the load of that."""

    job: Indices
    place: Indices
    time: Times
    load: Floats


def hold_ups(survey: Survey, exact: ExactSchedule, links: Links, delays: Delays) -> HoldUps:
    places = places_of(exact)[links.row]
    loads = _loads(survey, exact, links, places)
    busiest_link = _busiest_from_here_on(links.job, loads.max(axis=1))[delays.link]
    busiest = busiest_link, loads[busiest_link].argmax(axis=1)
    own = delays.link, (places[delays.link] == delays.place[:, None]).argmax(axis=1)
    is_passed_on = loads[busiest] > loads[own] + CLEARLY_BUSIER
    return HoldUps(
        links.job[delays.link],
        np.where(is_passed_on, places[busiest], delays.place),
        delays.time,
        np.where(is_passed_on, loads[busiest], loads[own]),
    )


def _busiest_from_here_on(job: Indices, load: Floats) -> Indices:
    """By link, the one with the highest load among itself and those that follow it in its chain."""
    # Chains are listed from their ends, and this key rises from one chain to the next.
    key = 2 * job + load
    is_highest = key == np.maximum.accumulate(key)
    return np.maximum.accumulate(np.where(is_highest, np.arange(len(key)), 0))


def _loads(survey: Survey, exact: ExactSchedule, links: Links, places: Indices) -> Floats:
    """For each place of each link, the share of its open time that is worked while that waits."""
    soonest = np.array(survey.empty_shop.ready)[exact.operation[links.row]]
    since = np.minimum(np.maximum(soonest, exact.now), links.start)
    held = held_from_now(exact)
    loads = np.zeros(places.shape)
    for place in np.unique(places[places != NONE]).tolist():
        open_time = survey.place_calendars[place].open_time
        times, work = _work_done(exact, place, held)
        axis = exact.floats(open_time(times))
        link, member = np.nonzero(places == place)
        first = exact.floats(open_time(since[link]))
        last = exact.floats(open_time(links.start[link]))
        worked = np.interp(last, axis, work) - np.interp(first, axis, work)
        shares = np.divide(worked, last - first, out=np.zeros(len(link)), where=first < last)
        loads[link, member] = np.minimum(1, shares)
    return loads


def _work_done(exact: ExactSchedule, place: int, held: Times) -> tuple[Times, Floats]:
    """Times from now on, and how much the place has worked and changed over by each."""
    if place < exact.instance.machines:
        rows = exact.sequence[exact.machine[exact.sequence] == place]
        edges = exact.start[rows], exact.end[rows]
        steps = exact.changeover_left[rows], exact.work_left[rows]
    else:
        holds = np.flatnonzero(exact.holds.resource == place - exact.instance.machines)
        holds = holds[np.lexsort((exact.holds.end[holds], exact.holds.start[holds]))]
        edges = exact.holds.start[holds], exact.holds.end[holds]
        steps = np.zeros_like(held[holds]), held[holds]
    # Work under way may overlap.
    times = np.maximum.accumulate(np.append(exact.now, np.column_stack(edges)))
    return times, exact.floats(np.append(0, np.column_stack(steps))).cumsum()
