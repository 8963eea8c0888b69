"""The usual dispatching rules: what a shop does without a search."""

from dataclasses import dataclass
from enum import IntEnum
from itertools import product
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, kernel
from dipso_core.kernels.particles.full_decoding import FullDecoder, reset, run_next
from dipso_core.kernels.particles.solutions import MACHINES, ORDER
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms, changeover_time, cost_of
from dipso_core.kernels.timing import Ticks, clock_at, earliest, open_time_at
from dipso_core.model.instance import Instance
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .search import Search

UNROUTED, DONE = -1, -2


class Sequencing(IntEnum):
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


class Routing(IntEnum):
    """Which machine's queue a job joins once it is ready."""

    EARLIEST_END = 0
    SHORTEST_TIME = 1
    EARLIEST_START = 2
    LEAST_LOAD = 3
    LOWEST_COST = 4


@dataclass(frozen=True)
class Rules:
    """Each sequencing rule with each routing rule. An iteration and an evaluation are one pair; no seed matters."""

    version: ClassVar[int] = 1

    def run(self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None) -> Result:
        shop = Shop.of(instance)
        decoder, solution = (
            FullDecoder.of(shop, Terms.of(instance)),
            np.empty((2, len(shop.job)), np.int32),
        )
        queues = Queues(
            np.empty(len(instance.jobs), np.int64),
            np.empty(instance.machines, np.int64),
            shop.rest_of_job(shop.quickest),
        )
        pairs = list(product(*_that_apply(instance)))
        _dispatch(
            shop, decoder, queues, 0, 0, solution[:, :0].copy()
        )  # compiled before the clock starts
        search = Search(instance, seed, stop, watch)
        for sequencing, routing in pairs:
            _dispatch(shop, decoder, queues, int(sequencing), int(routing), solution)
            search.evaluate(solution)
            if (sequencing, routing) == pairs[-1] or not search.go_on():
                break
        return search.result()


def _that_apply(instance: Instance) -> tuple[list[Sequencing], list[Routing]]:
    by_due_date = Sequencing.EARLIEST_DUE_DATE, Sequencing.LEAST_SLACK, Sequencing.CRITICAL_RATIO
    needs = dict.fromkeys(by_due_date, "due") | {
        Sequencing.WEIGHTED_SHORTEST_TIME: "weight",
        Sequencing.SHORTEST_CHANGEOVER: "changeover",
    }
    sequencings = [
        rule for rule in Sequencing if rule not in needs or needs[rule] in instance.terms
    ]
    return sequencings, [
        rule for rule in Routing if rule != Routing.LOWEST_COST or "cost" in instance.objectives
    ]


class Queues(NamedTuple):
    machine: NDArray[np.int64]  # by job: the one that it waits for, or UNROUTED, or DONE
    work: Ticks  # by machine: that of its queue
    work_left: Ticks  # by operation


@entry
def _dispatch(
    shop: Shop,
    decoder: FullDecoder,
    queues: Queues,
    sequencing: int,
    routing: int,
    solution: NDArray[np.int32],
) -> None:
    """Event by event: a job joins a queue, or a machine starts one. No machine waits while its queue holds a job."""
    calendars, started = decoder.terms.calendars, 0
    reset(shop, decoder)
    for job in range(len(queues.machine)):
        queues.machine[job] = UNROUTED
    for machine in range(len(queues.work)):
        queues.work[machine] = 0
    while started < solution.shape[1]:
        next_job, now, least = -1, 2**62, np.inf
        for job, machine in enumerate(queues.machine):
            time = decoder.job_ready[job]
            if machine != DONE and time <= now:
                if machine != UNROUTED:
                    time = clock_at(
                        calendars,
                        machine,
                        max(open_time_at(calendars, machine, time), decoder.free[machine]),
                    )
                if time <= now:
                    key = (
                        -np.inf
                        if machine == UNROUTED
                        else _priority(shop, decoder, queues, sequencing, job, time)
                    )
                    if time < now or key < least:
                        next_job, now, least = job, time, key
        operation, machine = decoder.next_operation[next_job], queues.machine[next_job]
        if machine == UNROUTED:
            machine = queues.machine[next_job] = _route(shop, decoder, queues, routing, next_job)
            queues.work[machine] += shop.times[operation, machine]
        else:
            run_next(shop, decoder, next_job, machine)
            queues.work[machine] -= shop.times[operation, machine]
            queues.machine[next_job] = (
                DONE if operation + 1 == shop.first_operation[next_job + 1] else UNROUTED
            )
            solution[ORDER, started], solution[MACHINES, operation] = next_job, machine
            started += 1


@kernel
def _priority(
    shop: Shop, decoder: FullDecoder, queues: Queues, rule: int, job: int, now: int
) -> float:
    """The least goes first."""
    terms, operation, machine = decoder.terms, decoder.next_operation[job], queues.machine[job]
    time, work, due = (
        float(shop.times[operation, machine]),
        float(queues.work_left[operation]),
        float(terms.due[job]),
    )
    steps = float(shop.first_operation[job + 1] - operation)
    keys = (  # as in Sequencing
        -work,
        time,
        -time,
        work,
        -steps,
        steps,
        float(decoder.job_ready[job]),
        time / max(terms.weight[job], 1e-9),
        due,
        due - work,
        (due - now) / max(work, 1e-9),
        float(changeover_time(terms, machine, decoder.family[machine], terms.family[operation])),
    )
    return keys[rule]


@kernel
def _route(shop: Shop, decoder: FullDecoder, queues: Queues, rule: int, job: int) -> int:
    """Of equals, the one on which it would end first."""
    terms, operation, ready = decoder.terms, decoder.next_operation[job], decoder.job_ready[job]
    chosen, least = 0, (2**62, 2**62)
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine = int(shop.option_machine[option])
        time = shop.times[operation, machine]
        free = (
            max(decoder.free[machine], open_time_at(terms.calendars, machine, ready))
            + queues.work[machine]
        )
        start, end = earliest(terms.calendars, machine, ready, free, time)
        load = decoder.load[machine] + queues.work[machine]
        keys = (
            end,
            time,
            clock_at(terms.calendars, machine, start),
            load,
            cost_of(terms, operation, machine),
        )  # as in Routing
        if (keys[rule], end) < least:
            chosen, least = machine, (keys[rule], end)
    return chosen
