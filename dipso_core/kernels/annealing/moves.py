"""Random moves: to another machine, beside the operation's family, or along its own machine."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.rng import Rng, below, chance, uniform
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms

from .estimates import Priced, rise_between, rise_of_shift, rise_without
from .sequences import Sequences, is_operation, last_before, relocate, start_of

MAX_RUN = 4  # of operations of one family that move together
EXCHANGE = 0.4  # the share of reassignments in which an operation of the other machine makes way
FURTHER = 0.45  # the chance that a shift passes one more operation


class Mix(Struct):
    """The share of each kind of move. The rest are shifts along a machine."""

    reassign: float
    join_family: float
    with_run: float  # of all moves, those that take their family's run along
    critical: float  # of the shifts, those of a critical operation
    screened: float  # of all moves, those that must pass on their estimate
    spread: float  # in ticks, of the start after a reassignment


class Move(NamedTuple):
    operation: int
    machine: int
    rank: int


NO_MOVE = Move(-1, -1, -1)


@kernel
def make_move(priced: Priced, mix: Mix, allowance: float, rng: Rng) -> bool:
    """Draw a move, and make it unless its estimate exceeds the allowance."""
    shop, terms, sequences, _ = priced
    drawn, second = uniform(rng), NO_MOVE
    if drawn < mix.reassign:
        move = _reassignment(shop, sequences, mix.spread, rng)
        if chance(rng, EXCHANGE):
            move, second = _exchange(shop, sequences, move, rng)
    elif drawn < mix.reassign + mix.join_family:
        move = _beside_family(shop, sequences, rng)
    else:
        move = _shift(sequences, chance(rng, mix.critical), rng)
    if move.operation < 0:
        return False
    run = MAX_RUN if mix.with_run and second.operation < 0 and chance(rng, mix.with_run) else 1
    if run == 1 and chance(rng, mix.screened) and _estimate(priced, move, second) > allowance:
        return False
    while move.operation >= 0:
        node = sequences.nodes[move.operation]
        is_later = move.rank > node.rank
        next_in_run = int64(node.before if is_later else node.after)
        _move_with_job(shop, terms, sequences, move)
        run -= 1
        if second.operation >= 0:
            move, second = _within_job(sequences, second), NO_MOVE
        else:
            move = (
                _following(shop, sequences, next_in_run, move.operation, is_later)
                if run > 0
                else NO_MOVE
            )
    return True


@kernel
def _estimate(priced: Priced, move: Move, second: Move) -> float:
    sequences = priced.sequences
    nodes, node = sequences.nodes, sequences.nodes[move.operation]
    before = last_before(
        sequences, move.machine, move.rank + 1 if move.rank > node.rank else move.rank
    )
    if move.machine == node.machine:
        if before == move.operation or before == node.before:
            return np.inf
        is_later = move.rank > node.rank
        first, last = (
            (move.operation, before) if is_later else (int64(nodes[before].after), move.operation)
        )
        return rise_of_shift(priced, first, last, is_later)
    following = int64(nodes[before].after)
    if second.operation >= 0:
        before, following = (
            int64(nodes[second.operation].before),
            int64(nodes[second.operation].after),
        )
    rise = rise_between(priced, move.operation, before, following)
    if second.machine == node.machine:
        return rise + rise_between(priced, second.operation, int64(node.before), int64(node.after))
    return rise + rise_without(priced, move.operation)


@kernel
def _reassignment(shop: Shop, sequences: Sequences, spread: float, rng: Rng) -> Move:
    """To another machine, at about the same time."""
    operation = _flexible_operation(shop, rng)
    machine = _other_machine(shop, operation, int64(sequences.nodes[operation].machine), rng)
    start = start_of(sequences, operation) + int64((2 * uniform(rng) - 1) * spread)
    return _within_job(sequences, Move(operation, machine, _rank_at(sequences, operation, start)))


@kernel
def _exchange(shop: Shop, sequences: Sequences, move: Move, rng: Rng) -> tuple[Move, Move]:
    """The operation takes the place of its new neighbour, which takes its old one, or else another machine."""
    nodes, old = sequences.nodes, sequences.nodes[move.operation]
    other = last_before(sequences, move.machine, move.rank)
    if below(rng, 2):
        other = int64(nodes[other].after)
    if other == move.operation or not is_operation(sequences, other):
        return move, NO_MOVE
    first = _within_job(sequences, Move(move.operation, move.machine, int64(nodes[other].rank)))
    if shop.times[other, old.machine] >= 0:
        return first, Move(other, int64(old.machine), int64(old.rank))
    return first, Move(
        other, _other_machine(shop, other, move.machine, rng), int64(nodes[other].rank)
    )


@kernel
def _following(
    shop: Shop, sequences: Sequences, operation: int, leader: int, is_later: bool
) -> Move:
    """The move by which an operation keeps up with its old neighbour, if they are of one family."""
    node, moved = sequences.nodes[operation], sequences.nodes[leader]
    if (
        not is_operation(sequences, operation)
        or node.family != moved.family
        or shop.times[operation, moved.machine] < 0
    ):
        return NO_MOVE
    if (node.rank < moved.rank) != is_later:
        return NO_MOVE
    return Move(operation, int64(moved.machine), int64(moved.rank) + (-1 if is_later else 1))


@kernel
def _flexible_operation(shop: Shop, rng: Rng) -> int:
    operation = int64(below(rng, len(shop.job)))
    for _ in range(8):
        if shop.first_option[operation + 1] - shop.first_option[operation] > 1:
            break
        operation = int64(below(rng, len(shop.job)))
    return operation


@kernel
def _other_machine(shop: Shop, operation: int, machine: int, rng: Rng) -> int:
    """Another that can run the operation, if there is one."""
    first, last = int64(shop.first_option[operation]), int64(shop.first_option[operation + 1]) - 1
    drawn = int64(shop.option_machine[first + below(rng, last - first)])
    return drawn if drawn != machine else int64(shop.option_machine[last])


@kernel
def _shift(sequences: Sequences, is_critical: bool, rng: Rng) -> Move:
    """Past a neighbour on the machine, and perhaps further. A critical one holds up a job that counts."""
    nodes, operation = sequences.nodes, int64(below(rng, len(sequences.order)))
    for _ in range(8 if is_critical else 0):
        node = nodes[operation]
        if node.critical == node.before and node.price > 0 and is_operation(sequences, node.before):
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
    return Move(operation, int64(nodes[operation].machine), int64(nodes[passed].rank))


@kernel
def _beside_family(shop: Shop, sequences: Sequences, rng: Rng) -> Move:
    """To one of its machines, beside the next operation of its family there that is not in its own run."""
    operation = int64(below(rng, len(sequences.order)))
    nodes, node = sequences.nodes, sequences.nodes[operation]
    first = shop.first_option[operation]
    machine = int64(
        shop.option_machine[first + below(rng, shop.first_option[operation + 1] - first)]
    )
    is_later, other = below(rng, 2) == 0, last_before(sequences, machine, int64(node.rank))
    other = int64(nodes[other].after) if is_later else other
    has_left_run = machine != node.machine
    for _ in range(16):
        if not is_operation(sequences, other):
            break
        if nodes[other].family != node.family:
            has_left_run = True
        elif has_left_run:
            passes = below(rng, 2)
            return Move(
                operation,
                machine,
                int64(nodes[other].rank) + (passes - 1 if is_later else 1 - passes),
            )
        other = int64(nodes[other].after if is_later else nodes[other].before)
    return NO_MOVE


@kernel
def _rank_at(sequences: Sequences, operation: int, start: int) -> int:
    """Where the operation would stand in the list with that start."""
    order, rank = sequences.order, int64(sequences.nodes[operation].rank)
    while rank + 1 < len(order) and start_of(sequences, order[uint64(rank + 1)]) < start:
        rank += 1
    while (
        rank > 0
        and start_of(sequences, order[uint64(rank - 1)]) > start
        and rank <= sequences.nodes[operation].rank
    ):
        rank -= 1
    return rank


@kernel
def _within_job(sequences: Sequences, move: Move) -> Move:
    """With the nearest rank between those of its job's neighbours."""
    nodes, node, rank = sequences.nodes, sequences.nodes[move.operation], move.rank
    if is_operation(sequences, node.job_before):
        rank = max(rank, int64(nodes[node.job_before].rank) + 1)
    if is_operation(sequences, node.job_after):
        rank = min(rank, int64(nodes[node.job_after].rank) - 1)
    return Move(move.operation, move.machine, rank)


@kernel
def _move_with_job(shop: Shop, terms: Terms, sequences: Sequences, move: Move) -> None:
    """Relocate the operation, and take along those of its job that it passes."""
    nodes, (operation, machine, rank) = sequences.nodes, move
    is_later = rank > nodes[operation].rank
    while True:
        relocate(shop, terms, sequences, operation, machine, rank)
        operation = int64(nodes[operation].job_after if is_later else nodes[operation].job_before)
        if not is_operation(sequences, operation) or (nodes[operation].rank > rank) == is_later:
            return
        machine = int64(nodes[operation].machine)
