"""Starting schedules from a family of dispatching rules, which includes apparent tardiness cost with set-ups (ATCS)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.run_record import RunRecord, end_step, record
from dipso_core.kernels.particles.full_decoding import FullDecoder, reset, run_next
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.terms import changeover_time, cost_of, point_of
from dipso_core.kernels.timing import Ticks, earliest


class Strengths(Struct):
    """What each feature of an operation on a machine adds to its start. The one with the least sum goes next."""

    changeover: float
    extra_time: float  # beyond that on its quickest machine
    cost: float
    slack: float  # before its job's due date
    slack_cap: float
    lead_time: float  # how many times its work left a job is expected to take
    jobs_in_view: int


class Rule(NamedTuple):
    strengths: Strengths
    bias: NDArray[np.float64]  # these two by operation
    work_left: Ticks
    jobs: Rows  # the first are in view, and the next comes in as each one ends


@entry
def dispatch(
    shop: Shop, decoder: FullDecoder, rule: Rule, particle: Particle, run: RunRecord, steps: int
) -> Point:
    """Build a particle, and record it as a step of an iteration that has so many."""
    terms, (strengths, bias, work_left, jobs) = decoder.terms, rule
    in_view = waiting = strengths.jobs_in_view
    slack_cap = strengths.slack_cap
    reset(shop, decoder)
    for i in range(len(particle)):
        least, best_place, best_machine = np.inf, 0, 0
        for place in range(in_view):
            job = jobs[place]
            operation, ready = decoder.next_operation[job], decoder.job_ready[job]
            if ready + bias[operation] >= least:
                continue
            latest_start = terms.due[job] - strengths.lead_time * work_left[operation]
            for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
                machine = shop.option_machine[option]
                time = shop.times[operation, machine]
                changeover = changeover_time(
                    terms, machine, decoder.family[machine], terms.family[operation]
                )
                start = (
                    earliest(
                        terms.calendars, machine, ready, decoder.free[machine] + changeover, time
                    )[1]
                    - time
                )
                score = (
                    start
                    + bias[operation]
                    + min(strengths.slack * max(0.0, latest_start - start), slack_cap)
                )
                score += strengths.changeover * changeover + strengths.extra_time * (
                    time - shop.quickest[operation]
                )
                score += strengths.cost * cost_of(terms, operation, machine)
                if score < least:
                    least, best_place, best_machine = score, place, machine
        job = jobs[best_place]
        particle[i] = gene(job, best_machine)
        run_next(shop, decoder, job, best_machine)
        if decoder.next_operation[job] == shop.first_operation[job + 1]:
            if waiting < len(jobs):
                jobs[best_place], waiting = jobs[waiting], waiting + 1
            else:
                in_view -= 1
                jobs[best_place] = jobs[in_view]
    point = point_of(terms, decoder.job_ready, decoder.load, decoder.sums)
    if len(particle):
        run.counts.evaluations += 1
        record(run, particle, point)
        end_step(run, steps)
    return point
