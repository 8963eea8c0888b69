"""Dispatching by the textbook rules: jobs join machines' queues, and a free machine takes one."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, kernel
from dipso_core.kernels.particles.building import RealDecoder, free_from, reset, run_next, turn_of
from dipso_core.kernels.particles.solutions import MACHINES, ORDER
from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.kernels.terms import changeover_time, cost_of
from dipso_core.kernels.timing import both_ready, clock_at, earliest

UNROUTED = -1
DONE = -2
_LATEST = 2**62


class SequencingRule(IntEnum):
    """Which job of its queue a free machine takes."""

    MOST_WORK_REMAINING = 0
    SHORTEST_TIME = 1
    LONGEST_TIME = 2
    LEAST_WORK_REMAINING = 3
    MOST_OPERATIONS_REMAINING = 4
    FEWEST_OPERATIONS_REMAINING = 5
    FIRST_COME = 6
    WEIGHTED_SHORTEST_TIME = 7
    EARLIEST_DUE_DATE = 8
    LEAST_SLACK = 9
    CRITICAL_RATIO = 10
    SHORTEST_CHANGEOVER = 11


class RoutingRule(IntEnum):
    """Which machine's queue a job joins once it is ready."""

    EARLIEST_END = 0
    SHORTEST_TIME = 1
    EARLIEST_START = 2
    LEAST_LOAD = 3
    LOWEST_COST = 4


class Queues(NamedTuple):
    machine: NDArray[
        np.int64
    ]  # by job: the column of the option that it waits for, or UNROUTED, or DONE
    work: Ticks  # by machine: the processing time in its queue
    work_left: Ticks  # by operation: the least time that it and the rest of its job need

    @classmethod
    def of(cls, shop: ShopArrays) -> "Queues":
        return cls(
            machine=np.empty(len(shop.first_operation) - 1, np.int64),
            work=np.empty(shop.times.shape[1], np.int64),
            work_left=shop.rest_of_job(shop.quickest),
        )


@entry
def dispatch_by_queues(
    shop: ShopArrays,
    decoder: RealDecoder,
    queues: Queues,
    sequencing: int,
    routing: int,
    solution: NDArray[np.int32],
) -> None:
    """Write a solution event by event. No machine waits while its queue holds a job."""
    reset(shop, decoder)
    for job in range(len(queues.machine)):
        queues.machine[job] = UNROUTED
    for machine in range(len(queues.work)):
        queues.work[machine] = 0
    started = 0
    while started < solution.shape[1]:
        job = _next_event(shop, decoder, queues, sequencing)
        operation = decoder.next_operation[job]
        machine = queues.machine[job]
        if machine == UNROUTED:
            machine = _route(shop, decoder, queues, routing, job)
            queues.machine[job] = machine
            queues.work[_machine_in(decoder, machine)] += shop.times[operation, machine]
        else:
            run_next(shop, decoder, job, machine)
            is_complete = operation + 1 == shop.first_operation[job + 1]
            queues.machine[job] = DONE if is_complete else UNROUTED
            queues.work[_machine_in(decoder, machine)] -= shop.times[operation, machine]
            solution[ORDER, started] = job
            solution[MACHINES, operation] = machine
            started += 1


@kernel
def _next_event(shop: ShopArrays, decoder: RealDecoder, queues: Queues, sequencing: int) -> int:
    """Return the job that next joins a queue or starts. At the same instant, joining goes first."""
    next_job = -1
    soonest = _LATEST
    least = np.inf
    for job, machine in enumerate(queues.machine):
        when = decoder.job_ready[job]
        if machine == DONE or when > soonest:
            continue
        key = -np.inf
        if machine != UNROUTED:
            when = turn_of(decoder, decoder.next_operation[job], machine, when)
            if when > soonest:
                continue
            key = _priority(shop, decoder, queues, sequencing, job, when)
        if when < soonest or key < least:
            next_job = job
            soonest = when
            least = key
    return next_job


@kernel
def _priority(
    shop: ShopArrays, decoder: RealDecoder, queues: Queues, rule: int, job: int, now: int
) -> float:
    """Return the job's key under the rule. The least goes first."""
    terms = decoder.terms
    operation = decoder.next_operation[job]
    machine = _machine_in(decoder, queues.machine[job])
    time = float(shop.times[operation, queues.machine[job]])
    work = float(queues.work_left[operation])
    due = float(terms.due[job])
    steps = float(shop.first_operation[job + 1] - operation)
    changeover = changeover_time(terms, machine, decoder.family[machine], terms.family[operation])
    keys = (
        -work,  # MOST_WORK_REMAINING
        time,  # SHORTEST_TIME
        -time,  # LONGEST_TIME
        work,  # LEAST_WORK_REMAINING
        -steps,  # MOST_OPERATIONS_REMAINING
        steps,  # FEWEST_OPERATIONS_REMAINING
        float(decoder.job_ready[job]),  # FIRST_COME
        time / max(terms.weight[job], 1e-9),  # WEIGHTED_SHORTEST_TIME
        due,  # EARLIEST_DUE_DATE
        due - work,  # LEAST_SLACK
        (due - now) / max(work, 1e-9),  # CRITICAL_RATIO
        float(changeover),  # SHORTEST_CHANGEOVER
    )
    return keys[rule]


@kernel
def _route(shop: ShopArrays, decoder: RealDecoder, queues: Queues, rule: int, job: int) -> int:
    """Return the machine that the rule picks. Of equals, the one that would end first wins."""
    closures = decoder.terms.closures
    operation = decoder.next_operation[job]
    ready = decoder.job_ready[job]
    chosen = 0
    least = (_LATEST, _LATEST)
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        column = int(shop.option_machine[option])
        machine = _machine_in(decoder, column)
        time = shop.times[operation, column]
        queued = queues.work[machine]
        after_queue = both_ready(closures, machine, ready, free_from(decoder, machine)) + queued
        start, end = earliest(closures, machine, ready, after_queue, time)
        keys = (
            end,  # EARLIEST_END
            time,  # SHORTEST_TIME
            clock_at(closures, machine, start),  # EARLIEST_START
            decoder.load[machine] + queued,  # LEAST_LOAD
            cost_of(decoder.terms, operation, column),  # LOWEST_COST
        )
        if (keys[rule], end) < least:
            chosen = column
            least = (keys[rule], end)
    return chosen


@kernel
def _machine_in(decoder: RealDecoder, column: int) -> int:
    return column % len(decoder.load)
