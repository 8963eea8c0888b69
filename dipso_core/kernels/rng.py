"""Wang Yi's wyrand generator. Its state is one word in an array that callers pass along."""

import numpy as np
from numpy.typing import NDArray

from .compiler.intrinsics import wide_product
from .compiler.jit import int64, kernel, uint32, uint64
from .compiler.struct import apart

Rng = NDArray[np.uint64]
_STEP = uint64(0xA0761D6478BD642F)
_MIX = uint64(0xE7037ED1A0B428DB)
_SPARE_BITS = uint64(11)  # of a word, beyond the 53 that a float holds


def seeded(seed: int) -> Rng:
    state = apart(np.dtype(np.uint64))
    state[:] = np.random.SeedSequence(seed).generate_state(1, np.uint64)
    return state


@kernel
def word(rng: Rng) -> int:
    state = rng[0] + _STEP
    rng[0] = state
    high, low = wide_product(state, state ^ _MIX)
    return high ^ low


@kernel
def below(rng: Rng, bound: int) -> int:
    """Draw an integer from 0 to bound - 1, for a bound under 2**32."""
    high, _ = wide_product(word(rng), bound)
    return int(uint32(high))


@kernel
def chance(rng: Rng, probability: float) -> bool:
    return bool(int64(word(rng) >> _SPARE_BITS) < int64(probability * 2.0**53))


@kernel
def uniform(rng: Rng) -> float:
    """Draw a number from 0 up to, but not including, 1."""
    return float(int64(word(rng) >> _SPARE_BITS) * 2.0**-53)
