"""Instances for tests."""

import random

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
SMALL = Instance([[{0: 4, 1: 6}, {1: 2, 2: 5}], [{0: 3}, {0: 1, 1: 2, 2: 4}], [{1: 7, 2: 3}, {0: 2, 2: 6}]])


def points(front):
    return list(map(tuple, front.tolist()))


def random_shop(jobs, machines, steps, seed=0, times=(1, 20)):
    draw = random.Random(seed)

    def operation():
        return {k: draw.randint(*times) for k in draw.sample(range(machines), draw.randint(1, min(4, machines)))}

    return Instance([[operation() for _ in range(steps)] for _ in range(jobs)], machines)


@st.composite
def shops(draw, jobs=6, machines=4, steps=4, times=None):
    count = draw(st.integers(1, machines))
    operation = st.dictionaries(st.integers(0, count - 1), st.integers(0, 9) if times is None else times, min_size=1)
    return Instance(draw(st.lists(st.lists(operation, min_size=1, max_size=steps), min_size=1, max_size=jobs)), count)


def packed(genes):
    return np.array([job << 16 | machine for job, machine in genes], np.uint32)


def unpacked(particle):
    return [divmod(int(gene), 1 << 16) for gene in particle]
