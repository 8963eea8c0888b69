"""Where an order's time goes, one tick at a time, on a shop as its JSON.

It shares no code with the library. A plan has a `Run` for each (job, step).
"""

import random
from collections import Counter
from itertools import count
from typing import NamedTuple

from tests import plain_shop
from tests.plain_shop import by_operation, is_open, predecessors


class Run(NamedTuple):
    option: dict
    crew: tuple
    worked: list  # the ticks

    @property
    def machine(self):
        return self.option["machine"]

    @property
    def start(self):
        return self.worked[0]

    @property
    def end(self):
        return self.worked[-1] + 1


def in_order(shop, draw):
    done = []
    while left := [step for step in plain_shop.steps(shop) if step not in done]:
        done.append(draw.choice([one for one in left if {*predecessors(shop, *one)} <= {*done}]))
    return done


def date_of(shop, job, step):
    return max(shop["release"][job], by_operation(shop, "not_before", job, step, 0))


def arrivals(shop, plan, job, step):
    return [(plan[j, i].end + shop["wait"][j][i], (j, i)) for j, i in predecessors(shop, job, step)]


def ready_at(shop, plan, job, step):
    return max([date_of(shop, job, step), *(time for time, _ in arrivals(shop, plan, job, step))])


def first_run(shop, option, crew, ready, free=0, changeover=0):
    starts = (
        at for at in count(ready) if plain_shop.fits(shop, option, crew, at, free, changeover)
    )
    return Run(option, crew, plain_shop.worked_ticks(shop, option, crew, next(starts)))


def ways(shop, job, step):
    return [(one, crew) for one in shop["jobs"][job][step] for crew in plain_shop.crews(one)]


def holds(shop, plan, place):
    """(since, until, operation) of a machine or, numbered after those, a resource."""
    listed = []
    for operation, run in plan.items():
        if run.machine == place and place not in shop["unlimited"]:
            listed.append((run.start, run.end, operation))
        for resource, span in plain_shop.held(run.option, run.crew):
            if resource + shop["machines"] == place:
                listed.append((run.start, run.worked[span - 1] + 1, operation))
    return sorted(listed)


def changeover_before(shop, machine, earlier, job, step):
    """When the machine is free of its earlier holds, and the changeover that it needs then."""
    free = 0
    family = shop["set_up_for"][machine]
    if earlier:
        _, free, (j, i) = earlier[-1]
        family = shop["family"][j][i]
    return free, plain_shop.changeover_time(shop, machine, family, shop["family"][job][step])


def random_plan(shop, seed):
    """A valid plan with needless idle time, as one that is edited by hand has."""
    draw = random.Random(seed)
    plan = {}
    for operation in in_order(shop, draw):
        option, crew = draw.choice(ways(shop, *operation))
        machine = option["machine"]
        held = [hold for one in crew for hold in holds(shop, plan, shop["machines"] + one)]
        ready = max([ready_at(shop, plan, *operation), *(until for _, until, _ in held)])
        change = changeover_before(shop, machine, holds(shop, plan, machine), *operation)
        plan[operation] = first_run(shop, option, crew, ready + draw.choice([0, 0, 9]), *change)
    return plan


def completions_alone(shop, old, now=0):
    plan = {operation: run for operation, run in old.items() if run.start < now}
    for operation in in_order(shop, random.Random(0)):
        if operation in plan:
            continue
        ready = max(now, ready_at(shop, plan, *operation))
        runs = [first_run(shop, *way, ready) for way in ways(shop, *operation)]
        plan[operation] = min(runs, key=lambda run: run.end)
    return [plan[job, len(route) - 1].end for job, route in enumerate(shop["jobs"])]


def split(shop, plan, job, now=0):
    """Count ticks by their part, or for queueing by the place and the job that is in the way."""
    last = job, len(shop["jobs"][job]) - 1
    ticks = range(shop["release"][job], plan[last].end)
    return Counter("past" if tick < now else _cause(shop, plan, last, tick, now) for tick in ticks)


def _cause(shop, plan, operation, tick, now):
    run = plan[operation]
    ready = ready_at(shop, plan, *operation)
    if tick >= run.start:
        return "work" if tick in run.worked else "closed"
    if tick >= ready:
        return _hindrance(shop, plan, operation, tick, now)
    deciding = [before for time, before in arrivals(shop, plan, *operation) if time == ready]
    if not deciding:
        return "material"
    job, step = operation
    before = (job, step - 1) if (job, step - 1) in deciding else max(deciding)
    return "wait" if tick >= plan[before].end else _cause(shop, plan, before, tick, now)


def _hindrance(shop, plan, operation, tick, now):
    run = plan[operation]
    absences = [period for one in run.crew for period in shop["resource_closed"][one]]
    if not is_open(shop, run.machine, tick) or any(a <= tick < b for a, b in absences):
        return "closed"
    places = [run.machine, *(shop["machines"] + one for one in run.crew)]
    ahead = [
        (place, since, until, other)
        for place in places
        for since, until, other in holds(shop, plan, place)
        if since < run.start and tick < until
    ]
    for place, since, _, (job, _) in ahead:
        if since <= tick:
            return place, job
    on_machine = holds(shop, plan, run.machine)
    earlier = [hold for hold in on_machine if hold[1] <= tick]
    if on_machine:
        free, time = changeover_before(shop, run.machine, earlier, *on_machine[len(earlier)][2])
        if tick in plain_shop.open_ticks(shop, run.machine, free, time):
            return "changeover"
    if ahead:
        place, _, _, (job, _) = ahead[0]
        return place, job
    # It is idle from the first tick at which it could have started.
    held = [
        until for one in places for since, until, _ in holds(shop, plan, one) if since < run.start
    ]
    ready = max([now, ready_at(shop, plan, *operation), *held])
    change = changeover_before(shop, run.machine, earlier, *operation)
    return (
        "idle" if first_run(shop, run.option, run.crew, ready, *change).start <= tick else "closed"
    )
