"""Where and when each operation runs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Schedule:
    """One entry an operation, in job order. Machines count from 0, and times are in the instance's unit."""

    machine: NDArray[np.int64]
    start: NDArray[Any]
    end: NDArray[Any]


def in_units(ticks: NDArray[np.int64], scale: int) -> NDArray[Any]:
    """Whole times stay integers. Others become the nearest float, rounded once."""
    return ticks if scale == 1 else ticks / scale
