"""The paper's two vectors, X_op and X_mach, held as one. A gene is a job and a machine."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import HALF_BITS, copy_range
from dipso_core.kernels.compiler.jit import kernel, uint32
from dipso_core.model.schedule import NOBODY

Particle = NDArray[np.uint32]
JOB_SHIFT = HALF_BITS
MACHINE_MASK = (1 << JOB_SHIFT) - 1


class ScheduleArrays(NamedTuple):
    """A schedule in ticks, by operation."""

    machine: NDArray[np.int64]
    start: NDArray[np.int64]
    end: NDArray[np.int64]
    resources: NDArray[np.int64]

    @classmethod
    def empty(cls, operations: int, needs: int = 0) -> "ScheduleArrays":
        machine, start, end = np.empty((3, operations), np.int64)
        return cls(machine, start, end, np.full((operations, needs), NOBODY, np.int64))


def particle_of(job: NDArray[np.uint32], start: NDArray[Any], machine: NDArray[Any]) -> Particle:
    """Encode a schedule that is given by operation."""
    genes = ((job << JOB_SHIFT) | machine).astype(np.uint32)
    return genes[np.argsort(start, kind="stable")]


@kernel
def gene(job: int, machine: int) -> int:
    return uint32((job << JOB_SHIFT) | machine)


@kernel
def job_of(gene: int) -> int:
    return gene >> JOB_SHIFT


@kernel
def machine_of(gene: int) -> int:
    return gene & MACHINE_MASK


@kernel
def copy(source: Particle, target: Particle) -> None:
    copy_range(source, 0, target, 0, len(source))
