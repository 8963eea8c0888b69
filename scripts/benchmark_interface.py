"""What `Search.evaluate` costs for a batch of 1,000, against the decoder alone.

The arguments are instances.
"""

import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from numba import njit

from dipso_core import Search, Stop, read
from dipso_core.algorithms.state import RunState
from dipso_core.kernels.particles.decoding import evaluate
from dipso_core.kernels.particles.mutation import randomise

BATCH = 1000


@njit
def decode_all(shop: Any, particles: Any, decoder: Any, rng: Any, times: int) -> int:
    total = 0
    for _ in range(times):
        for particle in particles:
            total += evaluate(shop, particle, decoder, rng)[0]
    return total


def seconds(work: Callable[[], Any]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def compare(name: str) -> str:
    """Give the medians of 200 turns.

    The decoder runs ten batches in a call, so that calling it hardly counts.
    """
    shop = read(name)
    state = RunState(shop, 0)
    search = Search(shop, 0, Stop())
    batch = search.random(BATCH)
    particles = np.empty((BATCH, state.operations), np.uint32)
    for particle in particles:
        randomise(state.shop, particle, state.rng)
    turns = [
        (
            seconds(lambda: decode_all(state.shop, particles, state.decoder, state.rng, 10)) / 10,
            seconds(lambda: [search.evaluate(batch) for _ in range(10)]) / 10,
        )
        for _ in range(200)
    ]
    alone, through = np.median(turns, axis=0) * 1e6
    times = f"decoder {alone:,.0f} µs, Search.evaluate {through:,.0f} µs"
    return f"{shop.name}: {times}, ratio {through / alone:.2f}"


if __name__ == "__main__":
    for file in sys.argv[1:]:
        print(compare(file))
