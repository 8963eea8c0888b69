"""What annealing minimises: a weighted sum of the objectives, and how an edit changes it.

The makespan and the maximum workload change with few moves. In their place stands the sum of what lies above a
threshold a little below them, over all jobs or machines.
"""

import numpy as np

from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms
from dipso_core.kernels.timing import earliest, open_time_at

from .sequences import Nodes, Sequences, is_operation, sort_by_start


class Weights(Struct):
    makespan: float = 0.0
    total_workload: float = 0.0
    max_workload: float = 0.0
    tardiness: float = 0.0
    flow_time: float = 0.0
    changeover: float = 0.0
    cost: float = 0.0
    makespan_threshold: int = 0
    workload_threshold: int = 0


@kernel
def machine_energy(sequences: Sequences, weights: Weights) -> float:
    """The part that needs no times."""
    total = excess = 0
    for machine in range(len(sequences.load)):
        total += sequences.load[machine]
        excess += max(0, sequences.load[machine] - weights.workload_threshold)
    sums = weights.changeover * sequences.sums.changeover + weights.cost * sequences.sums.cost
    return sums + weights.total_workload * total + weights.max_workload * excess


@kernel
def job_energy(shop: Shop, terms: Terms, sequences: Sequences, weights: Weights) -> float:
    tardiness = flow_time = excess = 0
    for job in range(len(terms.due)):
        end = sequences.nodes[uint64(shop.first_operation[job + 1] - 1)].end
        tardiness += terms.weight[job] * max(0, end - terms.due[job])
        flow_time += terms.weight[job] * (end - terms.release[job])
        excess += max(0, end - weights.makespan_threshold)
    return weights.tardiness * tardiness + weights.flow_time * flow_time + weights.makespan * excess


@kernel
def _job_price(terms: Terms, weights: Weights, job: int, end: int) -> float:
    """What the job energy gains if the job ends a tick later."""
    per_weight = weights.flow_time + (weights.tardiness if end >= terms.due[job] else 0.0)
    return terms.weight[job] * per_weight + (
        weights.makespan if end >= weights.makespan_threshold else 0.0
    )


@kernel
def update_times(terms: Terms, sequences: Sequences, allowance: float) -> tuple[int, bool]:
    """Work out the ends that the edit changes. Return the last rank reached, and whether that was all of them.

    It gives up once the job energy is bound to rise by more than the allowance. Each operation adds its price times
    the delay beyond that of its critical predecessor. Past the edit no such term is negative, unless closures absorb a
    delay, so the sum so far is a lower bound.
    """
    nodes, edit = sequences.nodes, sequences.edit
    for i in range(edit.places):
        place = sequences.journal[i]
        node = nodes[place.operation]
        if node.machine != place.machine:  # its delay is measured on its new machine's calendar
            node.kept_open_end = open_time_at(terms.calendars, node.machine, node.kept_end)
    reach, rise = edit.last, 0.0
    for rank in range(edit.first, edit.last + 1):
        reach = max(reach, _update_end(terms, nodes, sequences.order[uint64(rank)]))
    for rank in range(
        edit.first, edit.last + 1
    ):  # only now, as a critical predecessor may have moved to later
        rise += _rise(nodes, sequences.order[uint64(rank)])
    rank = edit.last
    while rank < reach and rise <= allowance:
        rank += 1
        reach = max(reach, _update_end(terms, nodes, sequences.order[uint64(rank)]))
        rise += _rise(nodes, sequences.order[uint64(rank)])
    return rank, rise <= allowance


@kernel
def _update_end(terms: Terms, nodes: Nodes, operation: int) -> int:
    """Return the rank up to which others must follow."""
    node = nodes[operation]
    job_ready, changed_over = (
        nodes[node.job_before].end + node.delay,
        nodes[node.before].open_end + node.changeover,
    )
    start, end = earliest(terms.calendars, node.machine, job_ready, changed_over, node.time)
    node.open_end, node.end = start + node.time, end
    successor = int64(max(nodes[node.after].rank, nodes[node.job_after].rank))
    return choose(
        (node.open_end != node.kept_open_end) | (end != node.kept_end), successor, int64(0)
    )


@kernel
def _rise(nodes: Nodes, operation: int) -> float:
    node = nodes[operation]
    critical = nodes[node.critical]
    return node.price * (
        node.open_end - node.kept_open_end - (critical.open_end - critical.kept_open_end)
    )


@kernel
def restore_times(terms: Terms, sequences: Sequences, last: int) -> None:
    """Once the edit is undone."""
    for i in range(sequences.edit.places):
        node = sequences.nodes[sequences.journal[i].operation]
        node.kept_open_end = open_time_at(terms.calendars, node.machine, node.kept_end)
    for rank in range(sequences.edit.first, last + 1):
        node = sequences.nodes[sequences.order[uint64(rank)]]
        node.end, node.open_end = node.kept_end, node.kept_open_end


@kernel
def keep_times(shop: Shop, terms: Terms, sequences: Sequences, weights: Weights, last: int) -> None:
    """Keep the edit, and renew the list's order, then backwards the critical predecessors and the prices."""
    nodes, first = sequences.nodes, sequences.edit.first
    for rank in range(first, last + 1):
        node = nodes[sequences.order[uint64(rank)]]
        node.kept_end, node.kept_open_end = node.end, node.open_end
    reach, rank = sort_by_start(sequences, first, last)
    while rank >= reach:
        operation = sequences.order[uint64(rank)]
        node = nodes[operation]
        in_job, on_machine = nodes[node.job_after], nodes[node.after]
        price = choose(on_machine.critical == operation, on_machine.price, 0.0)
        if node.job_after == len(nodes) - 1:
            price += _job_price(terms, weights, shop.job[operation], node.end)
        else:
            price += choose(
                (in_job.critical == operation) & (node.after != node.job_after), in_job.price, 0.0
            )
        waits_for_machine = (
            nodes[node.before].open_end + node.changeover + node.time >= node.open_end
        )
        critical = choose(waits_for_machine, node.before, node.job_before)
        if (price != node.price) | ((critical != node.critical) & (price > 0)):
            reach = min(reach, _rank_of(sequences, critical), _rank_of(sequences, node.critical))
        node.price, node.critical = price, critical
        rank -= 1


@kernel
def _rank_of(sequences: Sequences, node: int) -> int:
    return choose(
        is_operation(sequences, node), int64(sequences.nodes[node].rank), len(sequences.order)
    )


@routine
def renew_all(shop: Shop, terms: Terms, sequences: Sequences, weights: Weights) -> None:
    """After loading a particle, or a change of weights."""
    sequences.edit.places, sequences.edit.first, sequences.edit.last = (
        0,
        0,
        len(sequences.order) - 1,
    )
    keep_times(shop, terms, sequences, weights, update_times(terms, sequences, np.inf)[0])
