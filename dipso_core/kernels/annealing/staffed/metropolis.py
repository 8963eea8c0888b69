"""A stage of annealing on an activity list."""

from typing import NamedTuple

import numpy as np

from dipso_core.kernels.annealing.energy import machine_energy
from dipso_core.kernels.annealing.metropolis import Stage, may_be_new, takes_as_best
from dipso_core.kernels.compiler.jit import entry, kernel, routine
from dipso_core.kernels.pareto.run_record import Limits, RunRecord, end_step, keep_going, record
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.particles.staffed_decoding import StaffedDecoder
from dipso_core.kernels.previous import counts_moves, list_free, note
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import point_by_sums, point_of

from .activity_list import (
    ActivityList,
    begin_edit,
    commit,
    load_particle,
    save_particle,
    sort_by_start,
    undo,
)
from .moves import make_move
from .prices import update_prices
from .redecoding import redecode


class ListChain(NamedTuple):
    """The schedule that is being annealed. All stages of a run use the same arrays."""

    listing: ActivityList
    particle: Particle  # room for saving it

    @classmethod
    def of(cls, decoder: StaffedDecoder) -> "ListChain":
        return cls(ActivityList.of(decoder), np.empty_like(decoder.order))


@entry
def metropolis_on_list(
    shop: ShopArrays,
    decoder: StaffedDecoder,
    chain: ListChain,
    stage: Stage,
    run: RunRecord,
    until: Limits,
    rng: Rng,
) -> None:
    """Go on with a stage, until it ends or the run must pause. Loading it counts as a move.

    So does sorting the list by start, which keeps neighbours in the list neighbours in time. It may
    make the decoder pick other crews, and is therefore judged like any move.
    """
    listing = chain.listing
    weights = stage.weights
    state = stage.state
    while state.moves_left and keep_going(run, until):
        run.counts.evaluations += 1
        state.moves_left -= 1
        state.temperature *= state.cooling
        ceiling = machine_energy(listing, weights) - state.temperature * np.log(1 - uniform(rng))
        is_sorting = state.moves_left % stage.mix.moves_per_sort == 0
        moved = listing.sums.moved
        begin_edit(listing)
        if not state.has_begun:
            load_particle(shop, decoder, stage.particle, listing)
            ceiling = np.inf
        elif is_sorting:
            sort_by_start(listing)
        else:
            make_move(shop, decoder, listing, stage.mix, rng)
        if listing.edit.last >= 0:
            end, is_accepted = redecode(shop, decoder, listing, weights, stage.mix, ceiling)
            if is_accepted:
                commit(listing, end)
                _offer(shop, decoder, chain, stage, run)
            else:
                undo(decoder.staff, listing, end)
                listing.sums.moved = moved
        if state.moves_left % stage.mix.moves_per_pricing == 0 or not state.has_begun:
            update_prices(shop, decoder, listing, weights, stage.mix)
        state.has_begun = 1
        end_step(run, state.moves_per_iteration)
    if state.has_begun and not state.moves_left:
        save_particle(shop, decoder.staff, listing, stage.particle)


@routine
def _offer(
    shop: ShopArrays, decoder: StaffedDecoder, chain: ListChain, stage: Stage, run: RunRecord
) -> None:
    """Keep the schedule if it is the stage's best, and record it if its point is new."""
    terms = decoder.terms
    listing = chain.listing
    completion = decoder.job_ready
    for job in range(len(completion)):
        completion[job] = listing.activities[shop.first_operation[job + 1] - 1].end
    point = point_by_sums(terms, completion, listing.load, listing.sums)
    is_best = takes_as_best(stage, point)
    if is_best:
        _keep_as_best(decoder, listing, stage)
    if stage.weights.moved:
        list_free(terms.previous)

    if may_be_new(terms, stage, run, point, is_best):
        if counts_moves(terms.previous):
            for operation in range(len(listing.order)):
                activity = listing.activities[operation]
                machine = decoder.staff.modes[activity.mode].machine
                note(terms.previous, operation, machine, activity.start)
            point = point_of(terms, completion, listing.load, listing.sums)
        save_particle(shop, decoder.staff, listing, chain.particle)
        record(run, chain.particle, point)


@kernel
def _keep_as_best(decoder: StaffedDecoder, listing: ActivityList, stage: Stage) -> None:
    for operation in range(len(listing.order)):
        activity = listing.activities[operation]
        stage.best_start[operation] = activity.start
        stage.best_machine[operation] = decoder.staff.modes[activity.mode].column
