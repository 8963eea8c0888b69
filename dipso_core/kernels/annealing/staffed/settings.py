"""How an activity list is annealed."""

from typing import NamedTuple


class ListSettings(NamedTuple):
    # The chance of each kind of move, if those before it are not drawn. The rest are shifts.
    put_back: float  # to its place in the previous plan
    leap: float  # by any distance, as that counts as one move too
    reassign: float
    join_family: float
    move_job: float
    swap_jobs: float
    nudge: float  # a few ranks, whatever it passes, so that it may get another worker

    critical: float  # of all moves, those of a critical operation
    pin: float  # of the reassignments, those that pin a crew
    exchange: float  # of the reassignments, those in which a neighbour looks for another option

    further: float  # the chance that a shift passes one more operation
    spread: float  # how many ranks a reassignment may move an operation
    nudge_spread: float  # and how many a nudge may
    job_spread: float  # how many ranks a whole job moves, on average
    loosen: float  # the share of job moves after which its operations take their best options
    thrift: float  # what a tick of work counts for in that choice, beside a tick of waiting

    finish: float  # what the units' mean last end counts for, beside the makespan
    foresight: float  # the share of the units' delay that all later jobs are taken to inherit
    moves_per_sort: int
    moves_per_pricing: int
