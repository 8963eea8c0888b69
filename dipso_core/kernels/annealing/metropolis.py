"""A stage of annealing: moves from one particle, with one energy."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, kernel
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.archive import find_cover
from dipso_core.kernels.pareto.dominance import covers, point_at
from dipso_core.kernels.pareto.run_record import Limits, RunRecord, end_step, keep_going, record
from dipso_core.kernels.particles.full_decoding import FullDecoder
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.rng import Rng, uniform
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms, point_of

from .energy import (
    Weights,
    job_energy,
    keep_times,
    machine_energy,
    renew_all,
    restore_times,
    update_times,
)
from .estimates import Priced
from .moves import MAX_RUN, Mix, make_move
from .sequences import (
    Sequences,
    begin_edit,
    has_changed,
    load_particle,
    save_particle,
    start_of,
    undo,
)


class Chain(NamedTuple):
    """What all stages work in."""

    sequences: Sequences
    particle: Particle

    @classmethod
    def of(cls, shop: Shop, terms: Terms) -> "Chain":
        return cls(Sequences.of(shop, terms, MAX_RUN), np.empty(len(shop.job), np.uint32))


class Course(Struct):
    """How far a stage has come."""

    moves: int  # that are left
    temperature: float
    cooling: float  # for each move
    moves_an_iteration: int
    has_begun: int = 0
    of_machines: float = 0.0  # the two parts of the energy
    of_jobs: float = 0.0
    least_of_machines: float = 0.0
    best_value: float = np.inf
    cover: int = 0  # the archive's row that was last as good as the schedule


class Stage(NamedTuple):
    particle: Particle  # where it starts, and then where it ends
    direction: NDArray[np.float64]  # a point's value is its product with this
    weights: Weights
    mix: Mix
    course: Course
    best_start: NDArray[np.int64]  # these two by operation, of the schedule with the best value
    best_machine: NDArray[np.uint32]

    @classmethod
    def of(
        cls,
        particle: Particle,
        direction: NDArray[np.float64],
        weights: Weights,
        mix: Mix,
        moves: int,
        hot: float,
        cold: float,
        moves_an_iteration: int,
    ) -> "Stage":
        course = Course(
            moves=moves,
            temperature=hot,
            cooling=(cold / hot) ** (1 / max(1, moves)),
            moves_an_iteration=moves_an_iteration,
        )
        return cls(
            particle,
            direction,
            weights,
            mix,
            course,
            np.empty(len(particle), np.int64),
            np.empty_like(particle),
        )


@entry
def metropolis(
    shop: Shop,
    decoder: FullDecoder,
    chain: Chain,
    stage: Stage,
    run: RunRecord,
    until: Limits,
    rng: Rng,
) -> None:
    terms, sequences, weights, course = decoder.terms, chain.sequences, stage.weights, stage.course
    is_timed = weights.makespan + weights.tardiness + weights.flow_time > 0
    while course.moves and keep_going(run, until):
        run.counts.evaluations += 1
        course.moves -= 1
        course.temperature *= course.cooling
        if not course.has_begun:
            load_particle(shop, terms, stage.particle, sequences, decoder.next_operation)
            course.has_begun, course.of_machines = 1, machine_energy(sequences, weights)
            is_kept = needs_times = True
        else:
            is_kept = _try_move(shop, terms, sequences, stage, is_timed, rng)
            # An energy that needs no times leaves them to be worked out for its best schedules alone.
            needs_times = is_kept and not is_timed and course.of_machines < course.least_of_machines
            is_kept = needs_times or (is_kept and is_timed)
        if needs_times:
            renew_all(shop, terms, sequences, weights)
            course.of_jobs, course.least_of_machines = (
                job_energy(shop, terms, sequences, weights),
                course.of_machines,
            )
        if is_kept:
            _offer(shop, decoder, chain, stage, run)
        end_step(run, course.moves_an_iteration)
    if course.has_begun and not course.moves:
        save_particle(shop, sequences, stage.particle)


@kernel
def _try_move(
    shop: Shop, terms: Terms, sequences: Sequences, stage: Stage, is_timed: bool, rng: Rng
) -> bool:
    """Metropolis' rule, with the rise that it allows drawn first, so that a move can be given up early."""
    course, weights = stage.course, stage.weights
    begin_edit(sequences)
    allowance = -course.temperature * np.log(1 - uniform(rng))
    if not make_move(Priced(shop, terms, sequences, weights), stage.mix, allowance, rng):
        return False
    of_machines, of_jobs, last = machine_energy(sequences, weights), 0.0, -1
    allowance -= of_machines - course.of_machines
    is_possible = has_changed(sequences)
    if is_possible and is_timed:
        last, is_possible = update_times(terms, sequences, allowance)
        of_jobs = job_energy(shop, terms, sequences, weights) if is_possible else 0.0
    if not is_possible or of_jobs - course.of_jobs > allowance:
        undo(shop, terms, sequences)
        restore_times(terms, sequences, last)
        return False
    if is_timed:
        keep_times(shop, terms, sequences, weights, last)
    course.of_machines, course.of_jobs = of_machines, of_jobs
    return True


@kernel
def _offer(shop: Shop, decoder: FullDecoder, chain: Chain, stage: Stage, run: RunRecord) -> None:
    """Keep the schedule if it is the stage's best, and record it if its point is new."""
    sequences, completion, archive, course = (
        chain.sequences,
        decoder.job_ready,
        run.archive,
        stage.course,
    )
    for job in range(len(completion)):
        completion[job] = sequences.nodes[shop.first_operation[job + 1] - 1].end
    point = point_of(decoder.terms, completion, sequences.load, sequences.sums)
    value = (
        stage.direction[0] * point[0]
        + stage.direction[1] * point[1]
        + stage.direction[2] * point[2]
    )
    if value < course.best_value:
        course.best_value = value
        for operation in range(len(sequences.order)):
            stage.best_start[operation] = start_of(sequences, operation)
            stage.best_machine[operation] = sequences.nodes[operation].machine
    if course.cover >= archive.used.rows or not covers(
        point_at(archive.points, course.cover), point
    ):
        cover = find_cover(archive, point)
        course.cover = max(cover, 0)
        if cover < 0:
            save_particle(shop, sequences, chain.particle)
            record(run, chain.particle, point)
