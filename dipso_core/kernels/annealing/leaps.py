"""The moves that annealing adds where `moved` has a weight.

A long move counts there no more than a short one, and a further move of the same operation is free.
"""

import numpy as np

from dipso_core.kernels.compiler.jit import int64, kernel, routine
from dipso_core.kernels.particles.mutation import random_machine
from dipso_core.kernels.previous import NO_MACHINE, PreviousArrays, draw_free, rank_in_old_place
from dipso_core.kernels.rng import Rng, below, chance, uniform
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays

from .proposals import NO_MOVE, Relocation, rank_at
from .sequences import Sequences, is_operation, relocate, start_of

OF_FREE = 0.5  # the share of leaps of an operation that is new, or has moved already
OTHER_MACHINE = 0.4  # the chance that an operation which leaps with its job may change machine


@kernel
def draw_return(previous: PreviousArrays, sequences: Sequences, rng: Rng) -> Relocation:
    """Draw a move that puts an operation back where the previous plan had it."""
    operation = draw_free(previous, sequences.sums.moved, rng)
    machine = int64(previous.places[operation].machine)
    if machine == NO_MACHINE:
        return NO_MOVE
    rank = rank_in_old_place(previous, operation, sequences.nodes["rank"])
    return Relocation(operation, machine, rank)


@kernel
def draw_leap(
    previous: PreviousArrays, sequences: Sequences, shortest: float, rng: Rng
) -> tuple[int, int]:
    """Draw an operation and a new start. The distance is as likely of one magnitude as another."""
    operation = int64(below(rng, len(sequences.order)))
    if chance(rng, OF_FREE):
        operation = draw_free(previous, sequences.sums.moved, rng)
    longest = max(shortest, sequences.nodes[sequences.order[-1]].end)
    ticks = int64(shortest * np.exp(uniform(rng) * np.log(longest / shortest)))
    return operation, start_of(sequences, operation) + ticks * (2 * below(rng, 2) - 1)


@routine
def leap_with_job(
    shop: ShopArrays, terms: TermArrays, sequences: Sequences, operation: int, start: int, rng: Rng
) -> None:
    """Move the operation to that start, and push the others of its job as far as they must go."""
    nodes = sequences.nodes
    is_later = start > start_of(sequences, operation)
    rank = rank_at(sequences, operation, start)
    while True:
        node = nodes[operation]
        machine = int64(node.machine)
        if chance(rng, OTHER_MACHINE):
            machine = int64(random_machine(shop, operation, rng))
        relocate(shop, terms, sequences, operation, machine, rank)
        operation = int64(node.job_after if is_later else node.job_before)
        if not is_operation(sequences, operation) or (nodes[operation].rank > rank) == is_later:
            return
        if is_later:
            start += node.time + nodes[operation].delay
            rank = max(rank, rank_at(sequences, operation, start))
        else:
            start -= nodes[operation].time + node.delay
            rank = min(rank, rank_at(sequences, operation, start))
