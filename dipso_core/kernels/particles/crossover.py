"""The paper's two crossovers. Each takes its random choices as arguments; `cross` draws them.

Which genes stay is as good as random, so loops over genes add 0 or 1 to a count in place of a
branch. With branches, DIPSO takes 9% longer on 10×10, and 40% on a shop of 50 jobs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import choose, copy_range, same
from dipso_core.kernels.compiler.jit import kernel, uint64
from dipso_core.kernels.compiler.simd_ipox import (
    AVAILABLE,
    LANES,
    MAX_JOBS,
    collect_block,
    fill_block,
)
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import ShopArrays

from .particle import Particle, copy, gene, job_of, machine_of


class CrossoverBuffers(NamedTuple):
    kept_jobs: NDArray[np.uint8]  # 1 for a job that keeps its positions
    job_sizes: NDArray[np.int32]
    staying: NDArray[np.int32]  # how many genes of each job DX leaves in place
    others: Particle  # the genes that fill the remaining positions

    @classmethod
    def of(cls, shop: ShopArrays) -> "CrossoverBuffers":
        sizes = np.diff(shop.first_operation).astype(np.int32)
        return cls(
            kept_jobs=np.zeros(len(sizes), np.uint8),
            job_sizes=sizes,
            staying=sizes.copy(),
            others=np.zeros(sizes.sum() + LANES, np.uint32),  # a whole block may follow the last
        )


@kernel
def ipox(
    first: Particle,
    second: Particle,
    kept_jobs: NDArray[np.uint8],
    child: Particle,
    others: Particle,
) -> None:
    """Leave the kept jobs where they are in `first`, and fill the gaps in the order of `second`."""
    count = uint64(0)
    for i in range(len(second)):
        others[count] = second[i]
        count += uint64(kept_jobs[job_of(second[i])] ^ 1)
    count = uint64(0)
    for i in range(len(first)):
        kept = kept_jobs[job_of(first[i])]
        child[i] = choose(kept != 0, first[i], others[count])
        count += uint64(kept ^ 1)


@kernel
def ipox_in_blocks(
    first: Particle, second: Particle, kept_jobs: int, child: Particle, others: Particle
) -> None:
    """Do what `ipox` does with vector instructions. The kept jobs are the bits of a word."""
    count = 0
    for i in range(0, len(second), LANES):
        count += collect_block(second, i, kept_jobs, others, count)
    count = 0
    for i in range(0, len(first), LANES):
        count += fill_block(first, i, kept_jobs, others, count, child)


@kernel
def dx_operations(
    first: Particle,
    second: Particle,
    low: int,
    high: int,
    inside: bool,
    child: Particle,
    buffers: CrossoverBuffers,
) -> None:
    """Do DX's first stage, which orders the operations.

    `first` stays inside the interval (C1) or outside it (C2), and `second` orders the rest. A job
    that has k genes in the part that stays loses its first k genes in `second`.
    """
    staying = buffers.staying
    others = buffers.others
    size = len(first)
    for job in range(len(staying)):
        staying[job] = 0 if inside else buffers.job_sizes[job]
    for i in range(low, high + 1):
        staying[job_of(first[i])] += 1 if inside else -1
    count = uint64(0)
    for i in range(size):
        job = job_of(second[i])
        others[count] = second[i]
        count += uint64(staying[job] <= 0)
        staying[job] -= 1
    copy_range(first, 0, child, 0, size)
    if inside:
        copy_range(others, 0, child, 0, low)
        copy_range(others, low, child, high + 1, size - high - 1)
    else:
        copy_range(others, 0, child, low, high + 1 - low)


@kernel
def dx_machines(before: Particle, after: Particle, cut: int, child: Particle) -> None:
    """Do DX's second stage: take the machines from one parent before the cut, and one after it."""
    for i in range(len(child)):
        machine = machine_of(choose(i < cut, before[i], after[i]))
        child[i] = gene(job_of(child[i]), machine)


@kernel
def _random_ipox(
    first: Particle,
    second: Particle,
    kept: int,
    child: Particle,
    buffers: CrossoverBuffers,
    rng: Rng,
) -> None:
    """Draw `kept` jobs by Floyd's sampling, and cross. Both paths draw the same jobs."""
    kept_jobs = buffers.kept_jobs
    jobs = len(kept_jobs)
    if AVAILABLE and jobs <= MAX_JOBS:
        bits = 0
        for last in range(jobs - kept, jobs):
            drawn = 1 << below(rng, last + 1)
            bits |= choose((bits & drawn) != 0, 1 << last, drawn)
        ipox_in_blocks(first, second, bits, child, buffers.others)
    else:
        for job in range(jobs):
            kept_jobs[job] = 0
        for last in range(jobs - kept, jobs):
            drawn = below(rng, last + 1)
            kept_jobs[uint64(choose(kept_jobs[drawn] != 0, last, drawn))] = 1
        ipox(first, second, kept_jobs, child, buffers.others)


@kernel
def cross(
    a: Particle, b: Particle, p_dx: float, child: Particle, buffers: CrossoverBuffers, rng: Rng
) -> bool:
    """Write one of the two children of DX, with probability p_dx, or else of IPOX.

    Return True if the child is known to equal its parents, as IPOX of a particle with itself does.
    """
    use_dx = chance(rng, p_dx)
    if not use_dx and same(a, b):
        copy(a, child)
        return True
    is_c1 = below(rng, 2) == 0
    own = choose(is_c1, a, b)
    other = choose(is_c1, b, a)
    if use_dx:
        one = below(rng, len(a))
        another = below(rng, len(a))
        dx_operations(a, b, min(one, another), max(one, another), is_c1, child, buffers)
        dx_machines(own, other, below(rng, len(a)), child)
    else:
        jobs = len(buffers.kept_jobs)
        kept = choose(is_c1, jobs // 2, jobs - jobs // 2)
        _random_ipox(own, other, kept, child, buffers, rng)
    return False
