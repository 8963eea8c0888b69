"""Dispatching that scores each waiting operation on each of its machines, and takes the best pair.

Its family of rules includes apparent tardiness cost with set-ups (ATCS). It gives annealing and the
makespan search their starts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.jit import entry
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.pareto.run_record import RunRecord, end_step, record
from dipso_core.kernels.particles.building import RealDecoder, preview, reset, run_next
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.shop import Point, ShopArrays, Ticks
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.terms import cost_of, point_of


class Strengths(Struct):
    """What each feature of a pair adds to its start, to give its score. The lowest goes next."""

    extra_time: float  # beyond that on the operation's quickest machine
    changeover: float = 0.0
    cost: float = 0.0
    slack: float = 0.0  # before its job's due date
    slack_cap: float = 0.0  # the most that slack may add
    lead_time: float = 0.0  # a job is expected to take this many times its work left


class ScoringRule(NamedTuple):
    strengths: Strengths
    # By operation:
    bias: NDArray[np.float64]  # is added to its score
    work_left: Ticks
    due: Ticks  # of its job, or of one that its job is a part of

    jobs: Rows  # in the order in which they come into view; dispatching uses this up
    jobs_in_view: int  # only so many are scored at a time


@entry
def dispatch_best_pair(
    shop: ShopArrays,
    decoder: RealDecoder,
    rule: ScoringRule,
    particle: Particle,
    run: RunRecord,
    steps: int,
) -> Point:
    """Build a particle, and record it as a step of an iteration that has so many."""
    terms = decoder.terms
    strengths, bias, work_left, due, jobs, in_view = rule
    next_to_view = in_view
    reset(shop, decoder)
    for i in range(len(particle)):
        least = np.inf
        best_place = best_machine = 0
        for place in range(in_view):
            job = jobs[place]
            operation = decoder.next_operation[job]
            ready = decoder.job_ready[job]
            if ready + bias[operation] >= least:  # no machine can give it a lower score than that
                continue
            latest_start = due[operation] - strengths.lead_time * work_left[operation]
            for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
                machine = shop.option_machine[option]
                time = shop.times[operation, machine]
                extra_time = time - shop.quickest[operation]
                if ready + bias[operation] + strengths.extra_time * extra_time >= least:
                    continue
                end, changeover = preview(shop, decoder, operation, machine, ready)
                start = end - time  # so that a pause counts as a later start
                slack = max(0.0, latest_start - start)
                score = start + bias[operation] + min(strengths.slack * slack, strengths.slack_cap)
                score += strengths.changeover * changeover + strengths.extra_time * extra_time
                score += strengths.cost * cost_of(terms, operation, machine)
                if score < least:
                    least = score
                    best_place = place
                    best_machine = machine
        job = jobs[best_place]
        particle[i] = gene(job, best_machine)
        run_next(shop, decoder, job, best_machine)
        is_complete = decoder.next_operation[job] == shop.first_operation[job + 1]
        if is_complete and next_to_view < len(jobs):
            jobs[best_place] = jobs[next_to_view]
            next_to_view += 1
        elif is_complete:
            in_view -= 1
            jobs[best_place] = jobs[in_view]
    point = point_of(terms, decoder.job_ready, decoder.load, decoder.sums)
    if len(particle):  # an empty one serves to compile this
        run.counts.evaluations += 1
        record(run, particle, point)
        end_step(run, steps)
    return point
