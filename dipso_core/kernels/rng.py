"""Wang Yi's wyrand generator. Its state is one word in an array that callers pass along."""

import numpy as np
from numpy.typing import NDArray

from .intrinsics import wide_product
from .jit import kernel

Rng = NDArray[np.uint64]
_STEP = np.uint64(0xA0761D6478BD642F)
_MIX = np.uint64(0xE7037ED1A0B428DB)


def seeded(seed: int) -> Rng:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)


@kernel
def word(rng: Rng) -> np.uint64:
    state = rng[0] + _STEP
    rng[0] = state
    high, low = wide_product(state, state ^ _MIX)
    return high ^ low


@kernel
def below(rng: Rng, bound: int) -> int:
    """A uniform integer from 0 to bound - 1, for a bound under 2**32."""
    return int(np.uint32(wide_product(word(rng), bound)[0]))


@kernel
def chance(rng: Rng, probability: float) -> bool:
    return bool(np.int64(word(rng) >> np.uint64(11)) < np.int64(probability * 2.0**53))


@kernel
def uniform(rng: Rng) -> float:
    """From 0 up to, but not including, 1."""
    return float(np.int64(word(rng) >> np.uint64(11)) * 2.0**-53)
