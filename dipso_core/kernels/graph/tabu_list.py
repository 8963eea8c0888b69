"""The tabu list: the step until which no move may bring back an attribute of a schedule.

An attribute is the order of two operations, or an operation's machine. Each is hashed to a key.
"""

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import kernel, uint32

from .disjunctive import Graph

TabuList = NDArray[np.int64]
KEY_BITS = 14


def empty_tabu_list() -> TabuList:
    return np.zeros(2**KEY_BITS, np.int64)


@kernel
def order_key(earlier: int, later: int) -> int:
    """Hash by Knuth's multiplicative method, which keeps the top bits of a 32-bit product."""
    product = uint32((earlier * 40503 + later) * 2654435761)
    return uint32(product >> (32 - KEY_BITS))


@kernel
def assignment_key(graph: Graph, operation: int, machine: int) -> int:
    return order_key(operation, len(graph.order) + machine)
