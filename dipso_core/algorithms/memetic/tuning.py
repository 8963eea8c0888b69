"""The settings of annealing: for real shops, and for those that are staffed."""

from typing import NamedTuple

from dipso_core.kernels.annealing.staffed.settings import ListSettings


class AnnealingTuning(NamedTuple):
    # Temperatures:
    hot: float = 1.2
    warm: float = 0.5
    cool: float = 0.11
    cold: float = 0.08

    busy_weight: float = 0.7  # machine time that is saved now lets later moves gain
    flow_weight: float = 0.02  # so do jobs that end well before they are due
    # For the makespan and the maximum workload, in mean processing times:
    peak_unit: float = 0.35
    peak_margin: float = 0.2  # how far below a stage's aim the threshold of their energy lies

    # Of a stage at a price for a moved operation:
    priced_hot: float = 0.6
    heat_per_price: float = 0.5
    priced_length: float = 5.0  # in brief stages

    dispatches: int = 40  # the most for one weighting
    dispatch_share: float = 0.4  # the share of the run after which dispatching ends

    # In multiples of the square of the number of options:
    pool_moves: float = 200  # with more moves than this, a pool beats one long annealing
    child_moves: float = 0.08
    pool_factor: int = 6  # the pool's size, in multiples of `population`

    # Under a time limit, a usual processor is taken to make this many moves a second, divided by
    # the number of operations:
    speed: float = 5e8


REAL = AnnealingTuning()
STAFFED = AnnealingTuning(
    hot=1.4,
    cool=0.09,
    cold=0.06,
    busy_weight=0.15,
    flow_weight=0.001,
    peak_unit=0.1,
    peak_margin=0.08,
    priced_hot=0.02,
    heat_per_price=0.25,
    priced_length=1.2,
    dispatches=1000,
    dispatch_share=0.2,
    pool_moves=2000,
    child_moves=1.0,
    pool_factor=2,
    speed=6e7,
)

# `Weighting` scales some of these to the shop. The spreads, for instance, are for each machine.
LIST = ListSettings(
    put_back=0.05,
    leap=0.15,
    reassign=0.85,
    join_family=0.1,
    move_job=0.15,
    swap_jobs=0.04,
    nudge=0.6,
    critical=0.6,
    pin=0.05,
    exchange=0.4,
    further=0.5,
    spread=1.2,
    nudge_spread=3.0,
    job_spread=2.2,
    loosen=0.8,
    thrift=1.0,
    finish=0.1,
    foresight=0.05,
    moves_per_sort=300,
    moves_per_pricing=50,
)
