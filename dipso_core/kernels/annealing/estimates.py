"""What a move would add to the energy, from the prices of the few operations that it touches.

These are lower bounds, unless closures or other moved operations interfere. Most moves fail on them, before any edit.
"""

from typing import NamedTuple

from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import int64, kernel
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.terms import Terms, changeover_time, cost_of
from dipso_core.kernels.timing import earliest, open_time_at

from .energy import Weights
from .sequences import Sequences, is_operation


class Priced(NamedTuple):
    """A schedule whose prices are up to date."""

    shop: Shop
    terms: Terms
    sequences: Sequences
    weights: Weights


class Trial(NamedTuple):
    """A machine, after some operations have been put on it."""

    machine: int
    free: int  # in open time
    family: int
    rise: float


@kernel
def rise_between(priced: Priced, operation: int, before: int, following: int) -> float:
    """If the operation runs between these two nodes of another machine."""
    return _with_rest(
        priced, _with_operation(priced, _after(priced.sequences, before), operation), following
    )


@kernel
def rise_without(priced: Priced, operation: int) -> float:
    """On its old machine."""
    node = priced.sequences.nodes[operation]
    return _with_rest(priced, _after(priced.sequences, int64(node.before)), int64(node.after))


@kernel
def rise_of_shift(priced: Priced, first: int, last: int, is_later: bool) -> float:
    """If, of the operations from `first` to `last` on a machine, the first goes last, or else the last goes first."""
    nodes = priced.sequences.nodes
    trial = _after(priced.sequences, int64(nodes[first].before))
    operation, end = (
        (int64(nodes[first].after), first) if is_later else (last, int64(nodes[last].before))
    )
    while True:
        trial = _with_operation(priced, trial, operation)
        if operation == end:
            return _with_rest(priced, trial, int64(nodes[last].after))
        operation = first if operation == last else int64(nodes[operation].after)


@kernel
def _after(sequences: Sequences, node: int) -> Trial:
    last = sequences.nodes[node]
    return Trial(int64(last.machine), last.open_end, int64(last.family), 0.0)


@kernel
def _with_operation(priced: Priced, trial: Trial, operation: int) -> Trial:
    """Run the operation next, and add what that does to its job."""
    shop, terms, sequences, weights = priced
    nodes, node, time = (
        sequences.nodes,
        sequences.nodes[operation],
        shop.times[operation, trial.machine],
    )
    changeover = changeover_time(terms, trial.machine, trial.family, node.family)
    job_ready = nodes[node.job_before].end + node.delay
    start, end = earliest(terms.calendars, trial.machine, job_ready, trial.free + changeover, time)
    in_job, on_machine = nodes[node.job_after], nodes[node.after]
    delay = start + time - open_time_at(terms.calendars, trial.machine, node.end)
    rise = (node.price - choose(on_machine.critical == operation, on_machine.price, 0.0)) * delay
    past_slack = max(0, min(delay, end + in_job.delay - (in_job.end - in_job.time)))
    rise += choose(in_job.critical == operation, 0.0, in_job.price) * past_slack
    rise += weights.changeover * (changeover - node.changeover) + weights.total_workload * (
        time - node.time
    )
    rise += weights.cost * (
        cost_of(terms, operation, trial.machine) - cost_of(terms, operation, int64(node.machine))
    )
    return Trial(trial.machine, start + time, int64(node.family), trial.rise + rise)


@kernel
def _with_rest(priced: Priced, trial: Trial, following: int) -> float:
    """If the machine goes on with that operation, and all after it."""
    _, terms, sequences, weights = priced
    if not is_operation(sequences, following):
        return trial.rise
    node = sequences.nodes[following]
    changeover = changeover_time(terms, trial.machine, trial.family, node.family)
    job_ready = open_time_at(
        terms.calendars, trial.machine, sequences.nodes[node.job_before].end + node.delay
    )
    delay = max(job_ready, trial.free + changeover) + node.time - node.open_end
    return trial.rise + node.price * delay + weights.changeover * (changeover - node.changeover)
