"""A stage of annealing: moves from one particle, under one energy."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, int64, kernel, routine
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.archive import find_cover
from dipso_core.kernels.pareto.run_record import Limits, RunRecord, end_step, keep_going, record
from dipso_core.kernels.particles.full_decoding import FullDecoder
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.previous import count_moved, counts_moves, list_free, note
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import Point, ShopArrays, Ticks
from dipso_core.kernels.terms import TermArrays, point_by_sums, point_of

from .energy import EnergyWeights, job_energy, machine_energy
from .estimates import PricedSchedule
from .moves import MAX_BATCH, make_move
from .prices import update_prices
from .sequences import (
    Sequences,
    begin_edit,
    has_changed,
    load_particle,
    save_particle,
    sort_by_start,
    start_of,
    undo,
)
from .times import commit_times, restore_times, update_times


class Chain(NamedTuple):
    """The schedule that is being annealed. All stages of a run use the same arrays."""

    sequences: Sequences
    particle: Particle  # room for saving it

    @classmethod
    def of(cls, shop: ShopArrays, terms: TermArrays) -> "Chain":
        return cls(Sequences.of(shop, terms, MAX_BATCH), np.empty(len(shop.job), np.uint32))


class StageState(Struct):
    moves_left: int
    temperature: float
    cooling: float  # the factor on the temperature for each move
    moves_per_iteration: int
    has_begun: int = 0
    machine_energy: float = 0.0
    job_energy: float = 0.0
    least_machine_energy: float = 0.0
    best_value: float = np.inf


class Stage(NamedTuple):
    particle: Particle  # where it starts, and afterwards where it ended
    point_weights: NDArray[np.float64]  # a point's value is its product with these
    weights: EnergyWeights
    mix: Any  # a MoveMix, or ListSettings in a staffed shop
    state: StageState
    # The schedule with the best value, by operation:
    best_start: Ticks
    best_machine: NDArray[np.uint32]


@entry
def metropolis(
    shop: ShopArrays,
    decoder: FullDecoder,
    chain: Chain,
    stage: Stage,
    run: RunRecord,
    until: Limits,
    rng: Rng,
) -> None:
    """Go on with a stage, until it ends or the run must pause. Loading it counts as a move."""
    terms = decoder.terms
    sequences = chain.sequences
    weights = stage.weights
    state = stage.state
    is_timed = weights.makespan + weights.tardiness + weights.flow_time + weights.moved > 0
    while state.moves_left and keep_going(run, until):
        run.counts.evaluations += 1
        state.moves_left -= 1
        state.temperature *= state.cooling
        if state.has_begun:
            is_accepted = _try_move(shop, terms, sequences, stage, is_timed, rng)
            # Where the energy needs no times, they are worked out only for its best schedules.
            is_lowest = state.machine_energy < state.least_machine_energy
            needs_times = is_accepted and not is_timed and is_lowest
            is_offered = needs_times or (is_accepted and is_timed)
        else:
            load_particle(shop, terms, stage.particle, sequences, decoder.next_operation)
            state.has_begun = 1
            _recount_moved(terms, sequences, weights)
            state.machine_energy = machine_energy(sequences, weights)
            needs_times = is_offered = True
        if needs_times:
            _renew_all(shop, terms, sequences, weights)
            state.job_energy = job_energy(shop, terms, sequences, weights)
            state.least_machine_energy = state.machine_energy
        if is_offered:
            _offer(shop, decoder, chain, stage, run)
        end_step(run, state.moves_per_iteration)
    if state.has_begun and not state.moves_left:
        save_particle(shop, sequences, stage.particle)


@kernel
def _try_move(
    shop: ShopArrays,
    terms: TermArrays,
    sequences: Sequences,
    stage: Stage,
    is_timed: bool,
    rng: Rng,
) -> bool:
    """Make a random move if Metropolis' rule accepts it, and return whether it did.

    The rise that the rule allows is drawn first, so that a move can be given up early.
    """
    state = stage.state
    weights = stage.weights
    begin_edit(sequences)
    allowance = -state.temperature * np.log(1 - uniform(rng))
    if not make_move(PricedSchedule(shop, terms, sequences, weights), stage.mix, allowance, rng):
        return False
    moved = sequences.sums.moved
    _recount_moved(terms, sequences, weights)
    new_machine_energy = machine_energy(sequences, weights)
    allowance -= new_machine_energy - state.machine_energy
    new_job_energy = 0.0
    last = -1
    may_pass = has_changed(sequences)
    if may_pass and is_timed:
        last, may_pass = update_times(terms, sequences, allowance)
        if may_pass:
            new_job_energy = job_energy(shop, terms, sequences, weights)
    if not may_pass or new_job_energy - state.job_energy > allowance:
        undo(shop, terms, sequences)
        restore_times(terms, sequences, last)
        sequences.sums.moved = moved
        return False
    if is_timed:
        commit_times(sequences, last)
        first, last = sort_by_start(sequences, sequences.edit.first, last)
        update_prices(shop, terms, sequences, weights, first, last)
    state.machine_energy = new_machine_energy
    state.job_energy = new_job_energy
    return True


@kernel
def _recount_moved(terms: TermArrays, sequences: Sequences, weights: EnergyWeights) -> None:
    """Go by the ranks, so that a move can be judged before its times are worked out."""
    if counts_moves(terms.previous) and weights.moved:
        for operation in range(len(sequences.order)):
            node = sequences.nodes[operation]
            note(terms.previous, operation, node.machine, int64(node.rank))
        sequences.sums.moved = count_moved(terms.previous)


@routine
def _renew_all(
    shop: ShopArrays, terms: TermArrays, sequences: Sequences, weights: EnergyWeights
) -> None:
    """Work out all ends, the list's order and all prices, as if an edit had touched everything."""
    edit = sequences.edit
    edit.places = 0
    edit.first = 0
    edit.last = len(sequences.order) - 1
    last, _ = update_times(terms, sequences, np.inf)
    commit_times(sequences, last)
    first, last = sort_by_start(sequences, edit.first, last)
    update_prices(shop, terms, sequences, weights, first, last)


@kernel
def takes_as_best(stage: Stage, point: Point) -> bool:
    """Return whether the point is the stage's best so far, and if so keep its value."""
    weights = stage.point_weights
    value = weights[0] * point[0] + weights[1] * point[1] + weights[2] * point[2]
    is_best = value < stage.state.best_value
    stage.state.best_value = min(stage.state.best_value, value)
    return is_best


@kernel
def may_be_new(
    terms: TermArrays, stage: Stage, run: RunRecord, point: Point, is_best: bool
) -> bool:
    """Where moves have no weight they are counted only for a stage's best, which is quicker."""
    if counts_moves(terms.previous) and not stage.weights.moved:
        return is_best
    return find_cover(run.archive, point) < 0


@kernel
def _offer(
    shop: ShopArrays, decoder: FullDecoder, chain: Chain, stage: Stage, run: RunRecord
) -> None:
    """Keep the schedule if it is the stage's best, and record it if its point is new."""
    terms = decoder.terms
    sequences = chain.sequences
    completion = decoder.job_ready
    for job in range(len(completion)):
        completion[job] = sequences.nodes[shop.first_operation[job + 1] - 1].end
    point = point_by_sums(terms, completion, sequences.load, sequences.sums)
    is_best = takes_as_best(stage, point)
    if is_best:
        for operation in range(len(sequences.order)):
            stage.best_start[operation] = start_of(sequences, operation)
            stage.best_machine[operation] = sequences.nodes[operation].machine

    if counts_moves(terms.previous) and stage.weights.moved:
        list_free(terms.previous)

    if may_be_new(terms, stage, run, point, is_best):
        if counts_moves(terms.previous):
            for operation in range(len(sequences.order)):
                node = sequences.nodes[operation]
                note(terms.previous, operation, node.machine, node.open_end - node.time)
            point = point_of(terms, completion, sequences.load, sequences.sums)
        save_particle(shop, sequences, chain.particle)
        record(run, chain.particle, point)
