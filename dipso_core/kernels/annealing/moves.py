"""Choosing a kind of move, screening it on its estimate, and making it.

A batch is a row of operations of one family on a machine.
"""

import numpy as np

from dipso_core.kernels.compiler.jit import int64, kernel
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.particles.mutation import random_machine
from dipso_core.kernels.previous import counts_moves
from dipso_core.kernels.rng import Rng, chance, uniform
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays

from .estimates import PricedSchedule, rise_between, rise_of_shift, rise_without
from .leaps import draw_leap, draw_return, leap_with_job
from .proposals import (
    NO_MOVE,
    Relocation,
    draw_exchange,
    draw_family_join,
    draw_reassignment,
    draw_shift,
    rank_at,
    within_job,
)
from .sequences import Sequences, is_operation, last_before, relocate

MAX_BATCH = 4  # the most operations of a batch that move together
EXCHANGE = 0.4  # the share of reassignments in which an operation of the other machine makes way
LEAP_WITH_JOB = 0.15  # the share of leaps that push their job along, and so have no estimate


class MoveMix(Struct):
    """The share of each kind of move. The rest are shifts along a machine."""

    reassign: float
    join_family: float
    with_batch: float  # of all moves, those that take the operation's batch along
    critical: float  # of the shifts, those of a critical operation
    screened: float  # of all moves, those that must pass on their estimate
    spread: float  # how many ticks a reassignment may move a start
    # Where `moved` has a weight, these two come before all the others:
    put_back: float  # to its place in the previous plan
    leap: float


@kernel
def make_move(priced: PricedSchedule, mix: MoveMix, allowance: float, rng: Rng) -> bool:
    """Draw a move, and make it unless its estimate exceeds the allowance. Return whether it did."""
    shop, terms, sequences, weights = priced
    second = NO_MOVE  # the other half of an exchange
    kind = uniform(rng)
    minds_moves = counts_moves(terms.previous) and weights.moved > 0
    if minds_moves and chance(rng, mix.put_back):
        move = draw_return(terms.previous, sequences, rng)
        allowance += weights.moved
    elif minds_moves and chance(rng, mix.leap):
        operation, start = draw_leap(terms.previous, sequences, mix.spread, rng)
        if chance(rng, LEAP_WITH_JOB):
            leap_with_job(shop, terms, sequences, operation, start, rng)
            return True
        machine = int64(random_machine(shop, operation, rng))
        rank = rank_at(sequences, operation, start)
        move = within_job(sequences, Relocation(operation, machine, rank))
    elif kind < mix.reassign:
        move = draw_reassignment(shop, sequences, mix.spread, rng)
        if chance(rng, EXCHANGE):
            move, second = draw_exchange(shop, sequences, move, rng)
    elif kind < mix.reassign + mix.join_family:
        move = draw_family_join(shop, sequences, rng)
    else:
        move = draw_shift(sequences, chance(rng, mix.critical), rng)
    if move.operation < 0:
        return False
    if minds_moves:
        allowance -= weights.moved * (_stays(terms, move) + _stays(terms, second))

    followers = 0
    if mix.with_batch and second.operation < 0 and chance(rng, mix.with_batch):
        followers = MAX_BATCH - 1
    elif chance(rng, mix.screened) and _estimate(priced, move, second) > allowance:
        return False

    while move.operation >= 0:
        node = sequences.nodes[move.operation]
        is_later = move.rank > node.rank
        follower = int64(node.before if is_later else node.after)
        _move_with_job(shop, terms, sequences, move)
        if second.operation >= 0:
            move = within_job(sequences, second)
            second = NO_MOVE
        elif followers > 0:
            move = _following(shop, sequences, follower, move.operation, is_later)
            followers -= 1
        else:
            break
    return True


@kernel
def _stays(terms: TermArrays, move: Relocation) -> int:
    """Return 1 if the operation has not moved since the previous plan, and otherwise 0."""
    return int64(terms.previous.places[move.operation].stays) if move.operation >= 0 else 0


@kernel
def _estimate(priced: PricedSchedule, move: Relocation, second: Relocation) -> float:
    """Estimate the rise in energy. It is infinite for a shift that passes nothing."""
    nodes = priced.sequences.nodes
    node = nodes[move.operation]
    is_later = move.rank > node.rank
    before = last_before(priced.sequences, move.machine, move.rank + 1 if is_later else move.rank)
    following = int64(nodes[before].after)
    if move.machine == node.machine:
        if before == move.operation or before == node.before:
            return np.inf
        first = move.operation if is_later else following
        last = before if is_later else move.operation
        return rise_of_shift(priced, first, last, is_later)
    if second.operation >= 0:
        before = int64(nodes[second.operation].before)
        following = int64(nodes[second.operation].after)
    rise = rise_between(priced, move.operation, before, following)
    if second.machine == node.machine:
        return rise + rise_between(priced, second.operation, int64(node.before), int64(node.after))
    return rise + rise_without(priced, move.operation)


@kernel
def _following(
    shop: ShopArrays, sequences: Sequences, operation: int, leader: int, is_later: bool
) -> Relocation:
    """Return the move by which an operation keeps up with its old neighbour in a batch."""
    node = sequences.nodes[operation]
    moved = sequences.nodes[leader]
    if not is_operation(sequences, operation) or node.family != moved.family:
        return NO_MOVE
    is_left_behind = (node.rank < moved.rank) == is_later
    if not is_left_behind or shop.times[operation, moved.machine] < 0:
        return NO_MOVE
    rank = int64(moved.rank) + (-1 if is_later else 1)
    return Relocation(operation, int64(moved.machine), rank)


@kernel
def _move_with_job(
    shop: ShopArrays, terms: TermArrays, sequences: Sequences, move: Relocation
) -> None:
    """Relocate the operation, and take along those of its job that it passes."""
    nodes = sequences.nodes
    operation, machine, rank = move
    is_later = rank > nodes[operation].rank
    while True:
        relocate(shop, terms, sequences, operation, machine, rank)
        operation = int64(nodes[operation].job_after if is_later else nodes[operation].job_before)
        is_in_order = (nodes[operation].rank > rank) == is_later
        if not is_operation(sequences, operation) or is_in_order:
            return
        machine = int64(nodes[operation].machine)
