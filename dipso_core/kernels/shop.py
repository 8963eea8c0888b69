"""A shop's jobs and processing times, as the arrays that kernels read."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.model.limits import InstanceError

MAX_COLUMNS = 40_000  # a gene holds a column, or a pinned mode beyond them, in 16 bits

Ticks = NDArray[np.int64]
Point = tuple[int, int, int]  # a schedule's objectives, in ticks


class ShopArrays(NamedTuple):
    """Operations are numbered job by job, and options operation by operation.

    Genes and solutions name an option by its column. That is its machine, unless the machine stands
    in several of the operation's options: each further one is higher by the number of machines.

    Attributes:
        times: The processing time, by operation and column. Where the operation has no such
            option it is `~operation`, which is negative and tells a decoder what to repair.
        first_operation: The first of each job, followed by the number of operations.
        first_option: The first of each operation, followed by the number of options.
        option_machine: The column of each option.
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
        ticks = np.array([time for _, time in chain.from_iterable(instance.ticks)], np.int64)
        operation, column, width = cells_of(instance)
        times = np.repeat(~operations[:, None], width, axis=1)
        times[operation, column] = ticks
        return cls(
            times=times,
            first_operation=np.cumsum([0, *job_sizes], dtype=np.uint32),
            first_option=first_option,
            option_machine=column.astype(np.uint16),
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


def cells_of(instance: Instance) -> tuple[NDArray[np.int64], NDArray[np.int64], int]:
    """Return the operation and the column of each option, and the number of columns."""
    counts = [len(options) for options in instance.operations]
    operation = np.repeat(np.arange(len(counts)), counts)
    machine = np.array([machine for machine, _ in chain.from_iterable(instance.operations)])
    keys = operation * instance.machines + machine
    earlier_on_machine = np.arange(len(keys)) - np.searchsorted(keys, keys)
    most = 1 + int(earlier_on_machine.max())
    if most * instance.machines > MAX_COLUMNS:
        raise InstanceError(
            f"an operation of {instance.name} has {most:,} options on one machine, but with "
            f"{instance.machines:,} machines the limit is {MAX_COLUMNS // instance.machines:,}"
        )
    return operation, machine + instance.machines * earlier_on_machine, most * instance.machines
