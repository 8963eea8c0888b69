"""What a move would add to the energy, from the prices of the few operations that it touches.

These are lower bounds, unless closures or other moved operations interfere. Most moves fail on them
before any edit is made, which allows about 1.4 times as many moves (docs/notes.md).
"""

from typing import NamedTuple

from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import int64, kernel
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays, changeover_time, cost_of
from dipso_core.kernels.timing import both_ready, earliest, open_time_at

from .energy import EnergyWeights
from .sequences import Sequences, is_operation


class PricedSchedule(NamedTuple):
    """A schedule whose prices are up to date."""

    shop: ShopArrays
    terms: TermArrays
    sequences: Sequences
    weights: EnergyWeights


class Trial(NamedTuple):
    """A machine as it would be after some operations had been put on it."""

    machine: int
    free: int  # in open time
    family: int
    rise: float  # of the energy so far


@kernel
def rise_between(priced: PricedSchedule, operation: int, before: int, following: int) -> float:
    """Estimate the rise if the operation runs between these two nodes of another machine."""
    trial = _with_operation(priced, _after(priced.sequences, before), operation)
    return _with_rest(priced, trial, following)


@kernel
def rise_without(priced: PricedSchedule, operation: int) -> float:
    """Estimate the rise on the operation's machine if it leaves."""
    node = priced.sequences.nodes[operation]
    return _with_rest(priced, _after(priced.sequences, int64(node.before)), int64(node.after))


@kernel
def rise_of_shift(priced: PricedSchedule, first: int, last: int, is_later: bool) -> float:
    """Estimate the rise if a machine's operations from `first` to `last` are rotated by one.

    If `is_later`, the first of them goes last. Otherwise the last goes first.
    """
    nodes = priced.sequences.nodes
    if is_later:
        operation = int64(nodes[first].after)
        new_last = first
    else:
        operation = last
        new_last = int64(nodes[last].before)
    trial = _after(priced.sequences, int64(nodes[first].before))
    while True:
        trial = _with_operation(priced, trial, operation)
        if operation == new_last:
            return _with_rest(priced, trial, int64(nodes[last].after))
        operation = first if operation == last else int64(nodes[operation].after)


@kernel
def _after(sequences: Sequences, node: int) -> Trial:
    last = sequences.nodes[node]
    return Trial(int64(last.machine), last.open_end, int64(last.family), 0.0)


@kernel
def _with_operation(priced: PricedSchedule, trial: Trial, operation: int) -> Trial:
    """Run the operation next, and add what that does to its job."""
    shop, terms, sequences, weights = priced
    nodes = sequences.nodes
    node = nodes[operation]
    machine = trial.machine
    time = shop.times[operation, machine]
    changeover = changeover_time(terms, machine, trial.family, node.family)
    job_ready = nodes[node.job_before].end + node.delay
    start, end = earliest(terms.closures, machine, job_ready, trial.free + changeover, time)
    delay = start + time - open_time_at(terms.closures, machine, node.end)

    # Its old successor on the machine is left out, as that will follow another operation.
    on_machine = nodes[node.after]
    rise = (node.price - choose(on_machine.critical == operation, on_machine.price, 0.0)) * delay
    # A successor in the job that does not wait for it now is delayed once its slack is used up.
    in_job = nodes[node.job_after]
    past_slack = max(0, min(delay, end + in_job.delay - (in_job.end - in_job.time)))
    rise += choose(in_job.critical == operation, 0.0, in_job.price) * past_slack

    more_changeover = changeover - node.changeover
    more_cost = cost_of(terms, operation, machine) - cost_of(terms, operation, int64(node.machine))
    rise += weights.changeover * more_changeover + weights.total_workload * (time - node.time)
    rise += weights.cost * more_cost
    return Trial(machine, start + time, int64(node.family), trial.rise + rise)


@kernel
def _with_rest(priced: PricedSchedule, trial: Trial, following: int) -> float:
    """Return the whole rise if the machine goes on with that operation and all after it."""
    _, terms, sequences, weights = priced
    if not is_operation(sequences, following):
        return trial.rise
    node = sequences.nodes[following]
    changeover = changeover_time(terms, trial.machine, trial.family, node.family)
    job_ready = sequences.nodes[node.job_before].end + node.delay
    start = both_ready(terms.closures, trial.machine, job_ready, trial.free + changeover)
    delay = start + node.time - node.open_end
    return trial.rise + node.price * delay + weights.changeover * (changeover - node.changeover)
