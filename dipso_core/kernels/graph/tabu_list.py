"""The tabu list: for each attribute of a schedule, hashed, the step until which no move may bring it back."""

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
    return uint32(uint32((earlier * 40503 + later) * 2654435761) >> 32 - KEY_BITS)


@kernel
def assignment_key(graph: Graph, operation: int, machine: int) -> int:
    return order_key(operation, len(graph.order) + machine)
