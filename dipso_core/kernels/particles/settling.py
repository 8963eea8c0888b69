"""Taking back the moves that gain nothing, where `moved` is not an objective."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.compiler.intrinsics import copy_range
from dipso_core.kernels.compiler.jit import entry, int64, kernel
from dipso_core.kernels.previous import NO_MACHINE, draw_free, list_free, rank_in_old_place
from dipso_core.kernels.rng import Rng, below, chance
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.terms import point_of

from .building import RealDecoder, reset, run_next
from .mutation import random_machine
from .particle import JOB_SHIFT, MACHINE_MASK, Particle, particle_of

PUT_BACK = 0.6  # the share of trials that put an operation back. The others make room for that.


class Walk(NamedTuple):
    """A particle taken apart, so that a turn can pass the others of its job."""

    turns: Rows  # the job of each
    # By operation:
    column: Rows
    rank: Rows  # of its turn
    tried_rank: Rows

    @classmethod
    def of(cls, particle: Particle) -> "Walk":
        turns = particle >> np.uint32(JOB_SHIFT)
        rank = np.argsort(turns, kind="stable").astype(np.uint32)
        return cls(turns, particle[rank] & np.uint32(MACHINE_MASK), rank, rank.copy())

    def particle(self, shop: ShopArrays) -> Particle:
        return particle_of(shop.job, self.rank, self.column)


@entry
def settle(
    shop: ShopArrays, decoder: RealDecoder, walk: Walk, point: Point, trials: int, rng: Rng
) -> int:
    """Keep each random change that gives the point with no more moves, and return their number.

    The first trial changes nothing. If that misses the point, more moves than operations are
    returned.
    """
    previous = decoder.terms.previous
    moved = len(walk.turns) + 1
    operation = target = column = 0
    for trial in range(trials):
        if trial == 0:
            target = int64(walk.rank[operation])
            column = int64(walk.column[operation])
        source = int64(walk.rank[operation])
        old_column = walk.column[operation]
        _move_turn(walk.turns, source, target)
        walk.column[operation] = column
        if _decode(shop, decoder, walk) == point and decoder.sums.moved <= moved:
            moved = decoder.sums.moved
            copy_range(walk.tried_rank, 0, walk.rank, 0, len(walk.rank))
            list_free(previous)
        else:
            _move_turn(walk.turns, target, source)
            walk.column[operation] = old_column
        if not 0 < moved <= len(walk.turns):
            break
        operation = draw_free(previous, moved, rng)
        column = int64(previous.places[operation].machine)
        if column != NO_MACHINE and chance(rng, PUT_BACK):
            target = rank_in_old_place(previous, operation, walk.rank)
        else:
            column = int64(random_machine(shop, operation, rng))
            target = _near(int64(walk.rank[operation]), 2 * len(decoder.load), len(walk.turns), rng)
    return moved


@kernel
def _near(rank: int, reach: int, ranks: int, rng: Rng) -> int:
    first = max(0, rank - reach)
    return first + below(rng, min(ranks, rank + reach + 1) - first)


@kernel
def _move_turn(turns: Rows, source: int, target: int) -> None:
    step = 1 if target > source else -1
    job = turns[source]
    for rank in range(source, target, step):
        turns[rank] = turns[rank + step]
    turns[target] = job


@kernel
def _decode(shop: ShopArrays, decoder: RealDecoder, walk: Walk) -> Point:
    reset(shop, decoder)
    for rank, job in enumerate(walk.turns):
        operation = decoder.next_operation[job]
        walk.tried_rank[operation] = rank
        run_next(shop, decoder, job, walk.column[operation])
    return point_of(decoder.terms, decoder.job_ready, decoder.load, decoder.sums)
