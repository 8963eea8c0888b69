"""A shop's jobs and processing times, as the arrays that kernels read."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance

Ticks = NDArray[np.int64]
Point = tuple[int, int, int]  # a schedule's objectives, in ticks


class ShopArrays(NamedTuple):
    """Operations are numbered job by job, and options operation by operation.

    Attributes:
        times: The processing time, by operation and machine. Where the machine cannot run the
            operation it is `~operation`, which is negative and tells a decoder what to repair.
        first_operation: The first of each job, followed by the number of operations.
        first_option: The first of each operation, followed by the number of options.
        option_machine: The machine of each option.
        quickest: The least time of each operation.
        job: The job of each operation.
    """

    times: Ticks
    first_operation: NDArray[np.uint32]
    first_option: NDArray[np.uint32]
    option_machine: NDArray[np.uint16]
    quickest: Ticks
    job: NDArray[np.uint32]

    @classmethod
    def of(cls, instance: Instance) -> "ShopArrays":
        job_sizes = [len(job) for job in instance.jobs]
        option_counts = [len(options) for options in instance.operations]
        first_option = np.cumsum([0, *option_counts], dtype=np.uint32)
        operations = np.arange(len(option_counts), dtype=np.int64)
        machine, ticks = np.array(list(chain.from_iterable(instance.ticks)), np.int64).T
        times = np.repeat(~operations[:, None], instance.machines, axis=1)
        times[np.repeat(operations, option_counts), machine] = ticks
        return cls(
            times=times,
            first_operation=np.cumsum([0, *job_sizes], dtype=np.uint32),
            first_option=first_option,
            option_machine=machine.astype(np.uint16),
            quickest=np.minimum.reduceat(ticks, first_option[:-1].astype(np.intp)),
            job=np.array(instance.job_of, np.uint32),
        )

    def rest_of_job(self, times: Ticks) -> Ticks:
        """Sum these times, for each operation, over it and the later ones of its job."""
        to_the_end = np.append(np.cumsum(times[::-1])[::-1], 0)
        after_job = to_the_end[self.first_operation[1:]]
        return to_the_end[:-1] - after_job[self.job]

    def mean_time(self) -> float:
        """Return the mean of the operations' least times, but at least one tick."""
        return max(1.0, float(self.quickest.mean()))
