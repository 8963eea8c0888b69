"""The rules of real shops, one tick at a time, on a shop as its JSON.

It shares no code with the library.
"""

from itertools import count, islice, permutations, product

from tests.plain import non_dominated


def steps(shop):
    return [(j, i) for j, job in enumerate(shop["jobs"]) for i in range(len(job))]


def is_open(shop, machine, tick):
    return not any(since <= tick < until for since, until in shop["closed"][machine])


def open_ticks(shop, machine, since, wanted):
    return list(islice((tick for tick in count(since) if is_open(shop, machine, tick)), wanted))


def crews(option):
    listed = product(*(need["any_of"] for need in option.get("needs", [])))
    return [crew for crew in listed if len(set(crew)) == len(crew)]


def option(shop, job, step, machine, crew=()):
    fitting = (one for one in shop["jobs"][job][step] if one["machine"] == machine)
    return next((one for one in fitting if tuple(crew) in crews(one)), None)


def held(option, crew):
    """Return each resource with the number of ticks of work for which it is held."""
    time = option["processing"]
    needs = zip(crew, option.get("needs", []), strict=True)
    return [(resource, min(need.get("time", time), time)) for resource, need in needs]


def worked_ticks(shop, option, crew, start):
    def is_there(resource, tick):
        return not any(since <= tick < until for since, until in shop["resource_closed"][resource])

    worked = []
    for tick in count(start):
        needed = [resource for resource, span in held(option, crew) if span > len(worked)]
        if is_open(shop, option["machine"], tick) and all(is_there(one, tick) for one in needed):
            worked.append(tick)
        if len(worked) == option["processing"]:
            return worked


def fits(shop, option, crew, start, free, changeover):
    worked = worked_ticks(shop, option, crew, start)
    open_time = sum(is_open(shop, option["machine"], tick) for tick in range(free, start))
    is_unbroken = worked[-1] < start + option["processing"]
    may_start = start >= free and open_time >= changeover and worked[0] == start
    return may_start and (shop["pausing"] or is_unbroken)


def by_operation(shop, key, job, step, default):
    return (shop[key][job][step] if key in shop else None) or default


def predecessors(shop, job, step):
    others = list(map(tuple, by_operation(shop, "after", job, step, [])))
    return [*others, (job, step - 1)] if step else others


def changeover_time(shop, machine, old_family, new_family):
    matrix = shop["changeover"][machine]
    return 0 if matrix is None or old_family is None else matrix[old_family][new_family]


def moved(shop, placed):
    """Count all that had a place, less the most on each machine that keep their old order.

    `placed` gives the machine and the start by (job, step).
    """
    if "previous" not in shop:
        return 0
    old = {(j, i): shop["previous"][j][i] for j, i in steps(shop) if shop["previous"][j][i]}
    stayed = 0
    for machine in range(shop["machines"]):
        here = [step for step in old if old[step][0] == placed[step][0] == machine]
        if machine in shop.get("unlimited", []):
            stayed += len(here)
            continue
        longest = []  # for each so far, its old start and the most that stay with it as the last
        for _, old_start in sorted((placed[step][1], old[step][1]) for step in here):
            before = [length for earlier, length in longest if earlier <= old_start]
            longest.append((old_start, 1 + max(before, default=0)))
        stayed += max((length for _, length in longest), default=0)
    return len(old) - stayed


def run(shop, order, now=0):
    """Return all objectives of (job, step, machine, start, resource, ...) in that order.

    A start of None is the earliest one from `now` on. If a rule is broken, the result is None.
    """
    set_up_for = list(shop["set_up_for"])
    free = [0] * shop["machines"]
    load = [0] * shop["machines"]
    let_go = [0] * shop.get("resources", 0)
    ends = {}
    placed = {}
    changeovers = cost = 0
    for job, step, machine, start, *crew in order:
        chosen = option(shop, job, step, machine, crew)
        before = predecessors(shop, job, step)
        if chosen is None or not set(before) <= ends.keys():
            return None
        ready = max(
            shop["release"][job],
            by_operation(shop, "not_before", job, step, 0),
            *(ends[j, i] + shop["wait"][j][i] for j, i in before),
            *(let_go[resource] for resource in crew),
        )
        family = shop["family"][job][step]
        changeover = changeover_time(shop, machine, set_up_for[machine], family)
        if start is None:
            start = max(ready, now)
            while not fits(shop, chosen, crew, start, free[machine], changeover):
                start += 1
        elif start < ready or not fits(shop, chosen, crew, start, free[machine], changeover):
            return None
        worked = worked_ticks(shop, chosen, crew, start)
        placed[job, step] = machine, start
        ends[job, step] = worked[-1] + 1
        for resource, span in held(chosen, crew):
            let_go[resource] = worked[span - 1] + 1
        if machine not in shop.get("unlimited", []):
            free[machine] = ends[job, step]
            load[machine] += chosen["processing"]
        set_up_for[machine] = family
        changeovers += changeover
        cost += chosen["cost"]
    completions = [ends[j, len(job) - 1] for j, job in enumerate(shop["jobs"])]
    jobs = list(zip(completions, shop["release"], shop["due"], shop["weight"], strict=True))
    return {
        "makespan": max(completions),
        "total_workload": sum(load),
        "max_workload": max(load),
        "tardiness": sum(
            weight * (end - due) for end, _, due, weight in jobs if due is not None and end > due
        ),
        "flow_time": sum(weight * (end - release) for end, release, _, weight in jobs),
        "changeover": changeovers,
        "cost": cost,
        "late_jobs": sum(weight for end, _, due, weight in jobs if due is not None and end > due),
        "moved": moved(shop, placed),
    }


def scores(shop, schedule):
    columns = schedule.machine.tolist(), schedule.start.tolist(), schedule.resources.tolist()
    order = [
        (*step, machine, start, *(resource for resource in crew if resource >= 0))
        for step, machine, start, crew in zip(steps(shop), *columns, strict=True)
    ]
    return run(shop, sorted(order, key=lambda row: row[3]))


def ways_to_run(shop, job, step):
    options = shop["jobs"][job][step]
    return [(job, step, one["machine"], None, *crew) for one in options for crew in crews(one)]


def brute_force(shop, begun=(), now=0):
    """Return the Pareto front of all orders that begin with `begun`."""
    return non_dominated(fewest_moves(shop, begun, now).keys())


def fewest_moves(shop, begun=(), now=0):
    """Return each point that some order reaches, with the fewest moves that reach it."""
    points = {}
    done = [job for job, *_ in begun]
    for jobs in set(permutations(job for job, step in steps(shop) if step >= done.count(job))):
        order = [(job, done.count(job) + jobs[:at].count(job)) for at, job in enumerate(jobs)]
        for ways in product(*(ways_to_run(shop, *step) for step in order)):
            found = run(shop, [*begun, *ways], now)
            if found is None:  # the order breaks an `after`
                break
            point = tuple(found[name] for name in shop["objectives"])
            points[point] = min(found["moved"], points.get(point, found["moved"]))
    return points
