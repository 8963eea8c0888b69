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
]
RAISE_VERSION = (
    "A seed gives other schedules than before. Stored runs are reused while the algorithm's "
    "`version` stays, so raise `version` (or `version_on`), and add the new checksum under it."
)
SMALL_SHOPS = Path(__file__).parent / "small_shops"


def _small_fronts():
    """Yield each file, its objectives, and its front from an exhaustive search."""
    lines = (SMALL_SHOPS / "fronts.tsv").read_text().splitlines()
    for row in csv.DictReader(lines, delimiter="\t"):
        front = [tuple(map(int, point.split("/"))) for point in row["front"].split()]
        yield row["shop"], row["objectives"], front


SMALL_FRONTS = list(_small_fronts())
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
        "objectives": draw.sample(OBJECTIVES, draw.randint(1, 3)),
    }


def packed(genes):
    return np.array([(job << 16) | machine for job, machine in genes], np.uint32)


def unpacked(particle):
    return [divmod(int(gene), 1 << 16) for gene in particle]
