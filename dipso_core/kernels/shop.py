"""An instance as the arrays that kernels read."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance

Point = tuple[int, int, int]  # a schedule's objectives, in ticks


class Shop(NamedTuple):
    times: NDArray[
        np.int64
    ]  # [operation, machine]: ticks, or ~operation (negative) where it cannot run
    first_operation: NDArray[np.uint32]  # of each job, then the number of operations
    first_option: NDArray[np.uint32]  # of each operation, then the number of options
    option_machine: NDArray[np.uint16]
    quickest: NDArray[np.int64]  # each operation's least time
    job: NDArray[np.uint32]  # of each operation

    @classmethod
    def of(cls, instance: Instance) -> "Shop":
        job_sizes = [len(job) for job in instance.jobs]
        option_counts = [len(options) for options in instance.operations]
        machine, ticks = np.array(list(chain.from_iterable(instance.ticks)), np.int64).T
        times = np.repeat(
            ~np.arange(len(option_counts), dtype=np.int64)[:, None], instance.machines, axis=1
        )
        times[np.repeat(np.arange(len(times)), option_counts), machine] = ticks
        first_option = np.cumsum([0, *option_counts], dtype=np.uint32)
        return cls(
            times,
            np.cumsum([0, *job_sizes], dtype=np.uint32),
            first_option,
            machine.astype(np.uint16),
            np.minimum.reduceat(ticks, first_option[:-1].astype(np.intp)),
            np.array(instance.job_of, np.uint32),
        )

    def rest_of_job(self, times: NDArray[np.int64]) -> NDArray[np.int64]:
        """For each operation, the sum of these times over it and the later ones of its job."""
        to_the_end = np.append(np.cumsum(times[::-1])[::-1], 0)
        return to_the_end[:-1] - to_the_end[self.first_operation[1:]][self.job]
