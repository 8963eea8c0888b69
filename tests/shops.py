"""Instances for tests."""

import csv
import random
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from dipso_core import Instance

# Table IV of the paper, and the proven front of the fifth Kacem instance.
KACEM_FRONTS = {
    "kacem_4x5": [(11, 32, 10), (11, 34, 9), (12, 32, 8), (13, 33, 7)],
    "kacem_8x8": [(14, 77, 12), (15, 75, 12), (16, 73, 13), (16, 77, 11)],
    "kacem_10x7": [(11, 61, 11), (11, 62, 10), (12, 60, 12)],
    "kacem_10x10": [(7, 42, 6), (7, 43, 5), (8, 41, 7), (8, 42, 5)],
    "kacem_15x10": [(11, 91, 11), (11, 93, 10)],
}
OBJECTIVES = [
    "makespan",
    "total_workload",
    "max_workload",
    "tardiness",
    "flow_time",
    "changeover",
    "cost",
    "late_jobs",
    "moved",
]
RAISE_VERSION = (
    "A seed gives other schedules than before. Stored runs are reused while the algorithm's "
    "`version` stays, so raise `version` (or `version_on`), and add the new checksum under it."
)
SMALL_SHOPS = Path(__file__).parent / "small_shops"
STAFFED_SHOPS = Path(__file__).parent / "staffed_shops"


def _fronts(folder):
    """Yield each file, its objectives, and its front from an exhaustive search."""
    lines = (folder / "fronts.tsv").read_text().splitlines()
    for row in csv.DictReader(lines, delimiter="\t"):
        front = [tuple(map(int, point.split("/"))) for point in row["front"].split()]
        yield row["shop"], row["objectives"], front


SMALL_FRONTS = list(_fronts(SMALL_SHOPS))
STAFFED_FRONTS = list(_fronts(STAFFED_SHOPS))
SMALL = Instance(
    [[{0: 4, 1: 6}, {1: 2, 2: 5}], [{0: 3}, {0: 1, 1: 2, 2: 4}], [{1: 7, 2: 3}, {0: 2, 2: 6}]]
)


def points(front):
    return list(map(tuple, front.tolist()))


def starts(result):
    return [schedule.start.tolist() for schedule in result.schedules]


def checksum(result):
    return int(result.front.sum()), sum(map(sum, starts(result)))


def random_shop(jobs, machines, steps, seed=0, times=(1, 20)):
    draw = random.Random(seed)

    def operation():
        eligible = draw.sample(range(machines), draw.randint(1, min(4, machines)))
        return {machine: draw.randint(*times) for machine in eligible}

    return Instance([[operation() for _ in range(steps)] for _ in range(jobs)], machines)


@st.composite
def shops(draw, jobs=6, machines=4, steps=4, times=None):
    count = draw(st.integers(1, machines))
    if times is None:
        times = st.integers(0, 9)
    operation = st.dictionaries(st.integers(0, count - 1), times, min_size=1)
    job = st.lists(operation, min_size=1, max_size=steps)
    return Instance(draw(st.lists(job, min_size=1, max_size=jobs)), count)


def real_shop(seed, jobs=3, steps=2, machines=3):
    """Draw a shop as its JSON, with every key. Each feature is on in most such shops."""
    draw = random.Random(seed)
    sizes = [draw.randint(1, steps) for _ in range(draw.randint(1, jobs))]
    machines = draw.randint(1, machines)
    families = draw.randint(1, 3)
    release, wait, changeover, closures = (
        high if draw.random() < 0.7 else 0 for high in (9, 5, 7, 2 + jobs // 2)
    )

    def operation():
        eligible = draw.sample(range(machines), draw.randint(1, min(2, machines)))
        return [
            {"machine": k, "processing": draw.randint(1, 7), "cost": draw.randint(0, 9)}
            for k in eligible
        ]

    def matrix():
        return [[draw.randint(0, changeover) for _ in range(families)] for _ in range(families)]

    def periods():
        # Some of the periods touch.
        edges = sorted(draw.choices(range(12 * jobs), k=2 * draw.randint(0, closures)))
        pairs = zip(edges[::2], edges[1::2], strict=True)
        return [[since, until] for since, until in pairs if since < until]

    return {
        "machines": machines,
        "jobs": [[operation() for _ in range(size)] for size in sizes],
        "release": [draw.randint(0, release) for _ in sizes],
        "due": [
            draw.randint(-3, 20) if j == 0 or draw.random() < 0.8 else None
            for j in range(len(sizes))
        ],
        "weight": [draw.randint(0, 4) for _ in sizes],
        "wait": [[draw.randint(0, wait) for _ in range(size)] for size in sizes],
        "family": [[draw.randrange(families) for _ in range(size)] for size in sizes],
        "changeover": [
            matrix() if changeover and draw.random() < 0.8 else None for _ in range(machines)
        ],
        "set_up_for": [draw.choice([None, *range(families)]) for _ in range(machines)],
        "closed": [periods() for _ in range(machines)],
        "pausing": draw.random() < 0.5,
        "objectives": draw.sample(OBJECTIVES[:7], draw.randint(1, 3)),
    }


def staffed_shop(seed, jobs=3, steps=2, machines=3):
    """Add workers and tools, assemblies, earliest starts and unlimited machines to a real shop."""
    shop = real_shop(seed, jobs, steps, machines)
    draw = random.Random(f"staff {seed}")
    resources = draw.randint(1, 4)
    staffed, linked, delayed, absent = (0.6 * (draw.random() < 0.75) for _ in range(4))

    def needs(first):
        others = draw.sample(sorted(set(range(resources)) - {first}), k=resources - 1)
        drawn = []
        for sure in [first, *others][: draw.choice([1, 1, 1, 2, 3])]:
            need = {"any_of": sorted({sure, draw.randrange(resources)})}
            drawn.append(need | {"time": draw.randint(1, 4)} if draw.random() < 0.4 else need)
        return drawn

    for options in (options for job in shop["jobs"] for options in job):
        for option in list(options):
            if draw.random() < staffed:
                option["needs"] = needs(draw.randrange(resources))
                spare = set(range(resources)).difference(option["needs"][0]["any_of"])
                if spare and draw.random() < 0.3:  # another worker takes another time
                    own = {"processing": draw.randint(1, 7), "needs": [{"any_of": [min(spare)]}]}
                    options.append(option | own)

    # Arcs that follow one order of all operations close no circle.
    turns = [job for job, route in enumerate(shop["jobs"]) for _ in route]
    draw.shuffle(turns)
    order = [[job, turns[:at].count(job)] for at, job in enumerate(turns)]
    after = [[[] for _ in route] for route in shop["jobs"]]
    for at, (job, step) in enumerate(order):
        if draw.random() < linked / 2:
            after[job][step] = draw.sample(order[:at], min(at, draw.randint(1, 2)))

    def absences():
        edges = sorted(draw.sample(range(12 * jobs), 4)) if draw.random() < absent else []
        return [list(period) for period in zip(edges[::2], edges[1::2], strict=True)]

    def earliest():
        return draw.randint(1, 15) if draw.random() < delayed / 3 else None

    without_changeovers = [k for k, matrix in enumerate(shop["changeover"]) if matrix is None]
    return shop | {
        "resources": resources,
        "resource_closed": [absences() for _ in range(resources)],
        "after": after,
        "not_before": [[earliest() for _ in route] for route in shop["jobs"]],
        "unlimited": [machine for machine in without_changeovers if draw.random() < 0.3],
        "objectives": draw.sample(OBJECTIVES[:8], draw.randint(1, 3)),
    }


def with_previous(shop, seed):
    """Add an old plan, and mostly the objective `moved`.

    Old starts are often equal, and need not follow the jobs. Some operations are new, and some
    had a machine that cannot run them now, or that is gone.
    """
    draw = random.Random(f"previous {seed}")
    last_start = draw.choice([2, 30])

    def place(options, may_be_new):
        machines = [option["machine"] for option in options]
        if draw.random() < 0.15:
            machines = [None, *range(shop["machines"])]
        if may_be_new and draw.random() < 0.15:
            return None
        return [draw.choice(machines), draw.randint(-1, last_start)]

    previous = [
        [place(options, may_be_new=j + i > 0) for i, options in enumerate(job)]
        for j, job in enumerate(shop["jobs"])
    ]
    objectives = list(shop["objectives"])
    if draw.random() < 0.7:
        objectives = objectives[:2]
        objectives.insert(draw.randint(0, len(objectives)), "moved")
    return shop | {"previous": previous, "objectives": objectives}


def replanned_real_shop(seed, **size):
    return with_previous(real_shop(seed, **size), seed)


def replanned_staffed_shop(seed, **size):
    return with_previous(staffed_shop(seed, **size), seed)


def packed(genes):
    return np.array([(job << 16) | machine for job, machine in genes], np.uint32)


def unpacked(particle):
    return [divmod(int(gene), 1 << 16) for gene in particle]
