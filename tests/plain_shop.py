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


def option(shop, job, step, machine):
    return next(option for option in shop["jobs"][job][step] if option["machine"] == machine)


def fits(shop, machine, start, time, free, changeover):
    worked = open_ticks(shop, machine, start, time)
    changed_over = sum(is_open(shop, machine, tick) for tick in range(free, start)) >= changeover
    is_unbroken = worked[-1] < start + time
    may_start = start >= free and changed_over and worked[0] == start
    return may_start and (shop["pausing"] or is_unbroken)


def changeover_time(shop, machine, old_family, new_family):
    matrix = shop["changeover"][machine]
    return 0 if matrix is None or old_family is None else matrix[old_family][new_family]


def run(shop, order, now=0):
    """Return all objectives of (job, step, machine, start) in that order.

    A start of None is the earliest one from `now` on. If a rule is broken, the result is None.
    """
    ready = list(shop["release"])
    set_up_for = list(shop["set_up_for"])
    free = [0] * shop["machines"]
    load = [0] * shop["machines"]
    ends = {}
    changeovers = cost = 0
    for job, step, machine, start in order:
        if step > 0 and (job, step - 1) not in ends:
            return None
        chosen = option(shop, job, step, machine)
        time = chosen["processing"]
        family = shop["family"][job][step]
        changeover = changeover_time(shop, machine, set_up_for[machine], family)
        if start is None:
            start = max(ready[job], now)
            while not fits(shop, machine, start, time, free[machine], changeover):
                start += 1
        elif start < ready[job] or not fits(shop, machine, start, time, free[machine], changeover):
            return None
        end = open_ticks(shop, machine, start, time)[-1] + 1
        free[machine] = ends[job, step] = end
        ready[job] = end + shop["wait"][job][step]
        set_up_for[machine] = family
        load[machine] += time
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
    }


def scores(shop, schedule):
    rows = zip(steps(shop), schedule.machine.tolist(), schedule.start.tolist(), strict=True)
    order = [(*step, machine, start) for step, machine, start in rows]
    return run(shop, sorted(order, key=lambda row: row[3]))


def brute_force(shop, begun=(), now=0):
    """Return the Pareto front of all orders that begin with `begun`."""
    points = set()
    done = [job for job, *_ in begun]
    for jobs in set(permutations(job for job, step in steps(shop) if step >= done.count(job))):
        order = [(job, done.count(job) + jobs[:at].count(job)) for at, job in enumerate(jobs)]
        for options in product(*(shop["jobs"][job][step] for job, step in order)):
            rest = [
                (*step, option["machine"], None)
                for step, option in zip(order, options, strict=True)
            ]
            found = run(shop, [*begun, *rest], now)
            points.add(tuple(found[name] for name in shop["objectives"]))
    return non_dominated(points)
