"""Starting particles for the paper's problem, from a dispatching rule."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.compiler.simd_decoding import occupy
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import Shop

from .particle import Particle, gene
from .plain_decoding import READY, PlainDecoder, reset

_TIE_BREAK = 1e-6


class Dispatcher(NamedTuple):
    work_left: NDArray[
        np.int64
    ]  # for each operation, the least time that it and the rest of its job need
    tree: NDArray[
        np.float64
    ]  # the jobs' keys are its leaves, and each node holds the least key below it
    noise: float  # in ticks

    @classmethod
    def of(cls, shop: Shop, noise: float) -> "Dispatcher":
        return cls(
            shop.rest_of_job(shop.quickest), np.zeros(2 * (len(shop.first_operation) - 1)), noise
        )


@routine
def dispatch(
    shop: Shop,
    dispatcher: Dispatcher,
    start_weight: float,
    particle: Particle,
    decoder: PlainDecoder,
    rng: Rng,
) -> None:
    """Take the job that is ready first, favouring those with much work left, and choose its machine.

    With `start_weight` 0 that is the machine that needs the least time, and with 1 the one that would end first.
    """
    reset(decoder)
    machines, job_ready, next_operation = decoder.machines, decoder.job_ready, decoder.next_row
    work_left, tree, noise = dispatcher
    jobs, work_weight = len(job_ready), uniform(rng)
    for job in range(jobs):
        next_operation[job] = shop.first_operation[job]
        _set_key(
            tree, jobs + job, noise * uniform(rng) - work_weight * work_left[next_operation[job]]
        )
    for i in range(len(particle)):
        job = _least(tree) - jobs
        operation = next_operation[job]
        chosen, least = 0, np.inf
        for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
            machine = shop.option_machine[option]
            start = max(job_ready[job], machines[machine, READY]) + noise * uniform(rng)
            cost = shop.times[operation, machine] + (start_weight + _TIE_BREAK) * start
            if cost < least:
                chosen, least = machine, cost
        occupy(job_ready, job, machines, chosen, shop.times[operation, chosen])
        particle[i] = gene(job, chosen)
        next_operation[job] += 1
        if operation + 1 == shop.first_operation[job + 1]:
            _set_key(tree, jobs + job, np.inf)
        else:
            _set_key(
                tree,
                jobs + job,
                job_ready[job] + noise * uniform(rng) - work_weight * work_left[operation + 1],
            )


@kernel
def _set_key(tree: NDArray[np.float64], node: int, key: float) -> None:
    tree[node] = key
    while node > 1:
        node >>= 1
        tree[node] = min(tree[2 * node], tree[2 * node + 1])


@kernel
def _least(tree: NDArray[np.float64]) -> int:
    node = 1
    while 2 * node < len(tree):
        left, right = 2 * node, 2 * node + 1
        node = right if tree[right] < tree[left] else left
    return node
