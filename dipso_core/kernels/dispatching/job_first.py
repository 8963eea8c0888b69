"""Dispatching that picks a job and then its machine. It gives tabu search its starts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.compiler.simd_decoding import occupy
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.particles.plain_decoding import READY, PlainDecoder, reset
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import ShopArrays, Ticks

_TIE_BREAK = 1e-6


class JobPicker(NamedTuple):
    work_left: Ticks  # by operation, the least time that it and the rest of its job need
    tree: NDArray[np.float64]  # its leaves are the jobs' keys, and each node holds the least below
    noise: float  # in ticks

    @classmethod
    def of(cls, shop: ShopArrays, noise: float) -> "JobPicker":
        jobs = len(shop.first_operation) - 1
        return cls(shop.rest_of_job(shop.quickest), np.zeros(2 * jobs), noise)


@routine
def dispatch_job_first(
    shop: ShopArrays,
    picker: JobPicker,
    start_weight: float,
    particle: Particle,
    decoder: PlainDecoder,
    rng: Rng,
) -> None:
    """Take the job that is ready first, favouring those with much work left, and pick its machine.

    With a `start_weight` of 0 that is the machine that needs the least time, and with 1 the one
    that would end first.
    """
    reset(decoder)
    machines, job_ready, next_operation, _, _ = decoder
    work_left, tree, noise = picker
    jobs = len(job_ready)
    work_weight = uniform(rng)
    for job in range(jobs):
        next_operation[job] = shop.first_operation[job]
        key = noise * uniform(rng) - work_weight * work_left[next_operation[job]]
        _set_key(tree, jobs + job, key)
    for i in range(len(particle)):
        job = _least_leaf(tree) - jobs
        operation = next_operation[job]
        chosen = 0
        least = np.inf
        for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
            machine = shop.option_machine[option]
            start = max(job_ready[job], machines[machine, READY]) + noise * uniform(rng)
            cost = shop.times[operation, machine] + (start_weight + _TIE_BREAK) * start
            if cost < least:
                chosen = machine
                least = cost
        occupy(job_ready, job, machines, chosen, shop.times[operation, chosen])
        particle[i] = gene(job, chosen)
        next_operation[job] += 1
        if next_operation[job] == shop.first_operation[job + 1]:
            key = np.inf
        else:
            key = job_ready[job] + noise * uniform(rng) - work_weight * work_left[operation + 1]
        _set_key(tree, jobs + job, key)


@kernel
def _set_key(tree: NDArray[np.float64], node: int, key: float) -> None:
    tree[node] = key
    while node > 1:
        node //= 2
        tree[node] = min(tree[2 * node], tree[2 * node + 1])


@kernel
def _least_leaf(tree: NDArray[np.float64]) -> int:
    node = 1
    while 2 * node < len(tree):
        left = 2 * node
        right = left + 1
        node = right if tree[right] < tree[left] else left
    return node
