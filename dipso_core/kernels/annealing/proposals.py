"""The random moves that annealing proposes. Drawing one leaves the schedule as it is."""

from typing import NamedTuple

from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.particles.mutation import random_machine
from dipso_core.kernels.rng import Rng, below, chance, uniform
from dipso_core.kernels.shop import ShopArrays

from .sequences import Sequences, is_operation, last_before, start_of

FURTHER = 0.45  # the chance that a shift passes one more operation
REDRAWS = 8  # the most, in search of an operation that suits a kind of move
FAMILY_REACH = 16  # how many places along a machine an operation looks for its family


class Relocation(NamedTuple):
    """An operation, with the machine and the rank in the list that it is to get."""

    operation: int
    machine: int
    rank: int


NO_MOVE = Relocation(-1, -1, -1)


@kernel
def draw_reassignment(
    shop: ShopArrays, sequences: Sequences, spread: float, rng: Rng
) -> Relocation:
    """Draw a move to another machine, with a start within `spread` ticks of the old one."""
    operation = _flexible_operation(shop, rng)
    machine = _other_machine(shop, operation, int64(sequences.nodes[operation].machine), rng)
    start = start_of(sequences, operation) + int64((2 * uniform(rng) - 1) * spread)
    rank = rank_at(sequences, operation, start)
    return within_job(sequences, Relocation(operation, machine, rank))


@kernel
def draw_exchange(
    shop: ShopArrays, sequences: Sequences, move: Relocation, rng: Rng
) -> tuple[Relocation, Relocation]:
    """Turn a reassignment into two moves, in which a new neighbour makes way for the operation.

    The neighbour takes the operation's old place if it can run there, or else another machine.
    """
    nodes = sequences.nodes
    other = last_before(sequences, move.machine, move.rank)
    if below(rng, 2):
        other = int64(nodes[other].after)
    if other == move.operation or not is_operation(sequences, other):
        return move, NO_MOVE
    rank = int64(nodes[other].rank)
    first = within_job(sequences, Relocation(move.operation, move.machine, rank))
    old = nodes[move.operation]
    if shop.times[other, old.machine] >= 0:
        return first, Relocation(other, int64(old.machine), int64(old.rank))
    return first, Relocation(other, _other_machine(shop, other, move.machine, rng), rank)


@kernel
def draw_shift(sequences: Sequences, is_critical: bool, rng: Rng) -> Relocation:
    """Draw a move past a neighbour on the machine, and perhaps past further ones.

    If `is_critical`, it prefers two neighbours of which the first holds up a job that has a price.
    """
    nodes = sequences.nodes
    operation = int64(below(rng, len(sequences.order)))
    if is_critical:
        for _ in range(REDRAWS):
            node = nodes[operation]
            waits_for_machine = node.critical == node.before
            if waits_for_machine and node.price > 0 and is_operation(sequences, node.before):
                break
            operation = int64(below(rng, len(sequences.order)))
    passed = int64(nodes[operation].before)
    if not is_operation(sequences, passed):
        return NO_MOVE
    is_later = below(rng, 2) == 0
    if is_later:
        operation, passed = passed, operation
    while chance(rng, FURTHER):
        following = int64(nodes[passed].after if is_later else nodes[passed].before)
        if not is_operation(sequences, following):
            break
        passed = following
    return Relocation(operation, int64(nodes[operation].machine), int64(nodes[passed].rank))


@kernel
def draw_family_join(shop: ShopArrays, sequences: Sequences, rng: Rng) -> Relocation:
    """Draw a move that puts an operation next to another one of its family, to save a changeover.

    It looks along one of the operation's machines, beyond the batch that it is in already.
    """
    nodes = sequences.nodes
    operation = int64(below(rng, len(sequences.order)))
    node = nodes[operation]
    machine = int64(random_machine(shop, operation, rng))
    is_later = below(rng, 2) == 0
    other = last_before(sequences, machine, int64(node.rank))
    if is_later:
        other = int64(nodes[other].after)
    has_left_batch = machine != node.machine
    for _ in range(FAMILY_REACH):
        if not is_operation(sequences, other):
            break
        if nodes[other].family != node.family:
            has_left_batch = True
        elif has_left_batch:
            # It takes the other's rank, and so passes it, or else stops one rank short.
            rank = int64(nodes[other].rank)
            if below(rng, 2) == 0:
                rank += -1 if is_later else 1
            return Relocation(operation, machine, rank)
        other = int64(nodes[other].after if is_later else nodes[other].before)
    return NO_MOVE


@kernel
def within_job(sequences: Sequences, move: Relocation) -> Relocation:
    """Return the move with the nearest rank that keeps the operation's job in order."""
    nodes = sequences.nodes
    node = nodes[move.operation]
    rank = move.rank
    if is_operation(sequences, node.job_before):
        rank = max(rank, int64(nodes[node.job_before].rank) + 1)
    if is_operation(sequences, node.job_after):
        rank = min(rank, int64(nodes[node.job_after].rank) - 1)
    return Relocation(move.operation, move.machine, rank)


@kernel
def _flexible_operation(shop: ShopArrays, rng: Rng) -> int:
    """Draw an operation, preferring one that has a choice of machines."""
    operation = int64(below(rng, len(shop.job)))
    for _ in range(REDRAWS):
        if shop.first_option[operation + 1] - shop.first_option[operation] > 1:
            break
        operation = int64(below(rng, len(shop.job)))
    return operation


@kernel
def _other_machine(shop: ShopArrays, operation: int, machine: int, rng: Rng) -> int:
    """Draw another machine that can run the operation, if there is one."""
    first = int64(shop.first_option[operation])
    last = int64(shop.first_option[operation + 1]) - 1
    drawn = int64(shop.option_machine[first + below(rng, last - first)])
    return drawn if drawn != machine else int64(shop.option_machine[last])


@kernel
def rank_at(sequences: Sequences, operation: int, start: int) -> int:
    """Return where the operation would stand in the list if it had that start."""
    order = sequences.order
    rank = old_rank = int64(sequences.nodes[operation].rank)
    while rank + 1 < len(order) and start_of(sequences, order[uint64(rank + 1)]) < start:
        rank += 1
    if rank == old_rank:
        while rank > 0 and start_of(sequences, order[uint64(rank - 1)]) > start:
            rank -= 1
    return rank
