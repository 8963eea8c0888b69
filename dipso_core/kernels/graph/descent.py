"""A tabu search for the makespan alone, from one particle until it has long brought nothing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry, int64, kernel
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.archive import find_cover
from dipso_core.kernels.pareto.run_record import Limits, RunRecord, end_step, keep_going, record
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Shop

from .disjunctive import Graph, load_particle, point_of, save_particle
from .goal import MAKESPAN, MAX_WORKLOAD, TOTAL_WORKLOAD
from .tabu import Tabu, step


class Course(Struct):
    """How far a descent has come."""

    patience: int  # moves without a better value, after which it ends
    moves: int  # that are left of those
    moves_an_iteration: int
    work_value: float  # a schedule's value is its makespan, this for each tick of work,
    critical_value: float  # and this for each critical operation
    lead: int  # how far below the best makespan it aims
    has_begun: int = 0
    best_value: float = np.inf


class Descent(NamedTuple):
    particle: Particle  # where it starts
    course: Course
    best_start: NDArray[np.int64]  # these two by operation, of the schedule with the best value
    best_machine: NDArray[np.uint32]

    @classmethod
    def of(cls, particle: Particle, course: Course) -> "Descent":
        return cls(
            particle.copy(), course, np.empty(len(particle), np.int64), np.empty_like(particle)
        )


@entry
def descend(
    shop: Shop, graph: Graph, tabu: Tabu, descent: Descent, run: RunRecord, until: Limits, rng: Rng
) -> None:
    course, counts, goal, zero = descent.course, run.counts, tabu.goal, int64(0)
    makespan = point_of(graph)[MAKESPAN]
    while course.moves and keep_going(run, until):
        course.moves -= 1
        if not course.has_begun:
            load_particle(shop, descent.particle, graph)
            course.has_begun = 1
        elif not step(shop, graph, (makespan, zero, zero), tabu, counts.evaluations, rng):
            course.moves = 0
        counts.evaluations += 1
        point = point_of(graph)
        makespan, value = (
            point[MAKESPAN],
            point[MAKESPAN] + course.work_value * point[TOTAL_WORKLOAD],
        )
        if value < course.best_value:  # only then is the count worth its time
            value += course.critical_value * _critical_operations(graph, makespan)
        if value < course.best_value:
            course.best_value, course.moves = value, course.patience
            goal.limits[MAKESPAN], goal.limits[MAX_WORKLOAD] = makespan - course.lead, makespan - 1
            _keep_as_best(graph, descent)
        if find_cover(run.archive, (makespan, zero, zero)) < 0:
            save_particle(graph, descent.particle)
            record(run, descent.particle, (makespan, zero, zero))
        end_step(run, course.moves_an_iteration if counts.iteration else 1)
        if makespan <= goal.lower_bounds[MAKESPAN]:
            course.moves = 0


@kernel
def _keep_as_best(graph: Graph, descent: Descent) -> None:
    for operation in range(len(graph.order)):
        descent.best_start[operation] = graph.head[operation] - graph.time[operation]
        descent.best_machine[operation] = graph.machine[operation]


@kernel
def _critical_operations(graph: Graph, makespan: int) -> int:
    count = 0
    for operation in range(len(graph.order)):
        count += graph.head[operation] + graph.tail[operation] - graph.time[operation] == makespan
    return count
