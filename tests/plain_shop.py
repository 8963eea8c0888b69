"""The rules of real shops, one tick at a time, on a shop as its JSON. It shares no code with the library."""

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
    return (
        start >= free
        and changed_over
        and worked[0] == start
        and (shop["pausing"] or worked[-1] < start + time)
    )


def run(shop, order, now=0):
    """The seven objectives of (job, step, machine, start) in that order, or None if a rule is broken.

    A start of None is the earliest one from `now` on.
    """
    ready, family = list(shop["release"]), list(shop["set_up_for"])
    free, load, ends, changeovers, cost = [0] * shop["machines"], [0] * shop["machines"], {}, 0, 0
    for job, step, machine, start in order:
        time, matrix = option(shop, job, step, machine)["processing"], shop["changeover"][machine]
        changeover = (
            0
            if None in (matrix, family[machine])
            else matrix[family[machine]][shop["family"][job][step]]
        )
        starts = count(max(ready[job], now)) if start is None else [start][: start >= ready[job]]
        start = next(
            (tick for tick in starts if fits(shop, machine, tick, time, free[machine], changeover)),
            None,
        )
        if start is None or (step and (job, step - 1) not in ends):
            return None
        free[machine] = ends[job, step] = open_ticks(shop, machine, start, time)[-1] + 1
        ready[job], family[machine] = (
            free[machine] + shop["wait"][job][step],
            shop["family"][job][step],
        )
        load[machine] += time
        changeovers, cost = (
            changeovers + changeover,
            cost + option(shop, job, step, machine)["cost"],
        )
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
    return run(
        shop,
        sorted(((*step, machine, start) for step, machine, start in rows), key=lambda row: row[3]),
    )


def brute_force(shop, begun=(), now=0):
    """`begun` is the start of each order that `run` is given."""
    points, done = set(), [job for job, *_ in begun]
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
