"""An operation's price is what the energy gains if it ends a tick later.

That is the sum of `job_price` over the jobs whose critical paths lead through it.
"""

from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import TermArrays

from .energy import EnergyWeights, job_price
from .sequences import Sequences, is_operation


@kernel
def update_prices(
    shop: ShopArrays,
    terms: TermArrays,
    sequences: Sequences,
    weights: EnergyWeights,
    first: int,
    last: int,
) -> None:
    """Renew the prices backwards from rank `last` to `first`, and further while they change.

    The ends must be committed and the list sorted. Afterwards each operation's `critical` is a
    predecessor that it waits for, and its price is the sum of those of the successors that wait
    for it, plus its job's if it is the job's last.
    """
    nodes = sequences.nodes
    none = len(nodes) - 1
    rank = last
    while rank >= first:
        operation = sequences.order[uint64(rank)]
        node = nodes[operation]
        on_machine = nodes[node.after]
        price = choose(on_machine.critical == operation, on_machine.price, 0.0)
        if node.job_after == none:
            price += job_price(terms, weights, shop.job[operation], node.end)
        else:
            in_job = nodes[node.job_after]
            # One that follows both on the machine and in the job is counted only once.
            holds_up_job = (in_job.critical == operation) & (node.after != node.job_after)
            price += choose(holds_up_job, in_job.price, 0.0)
        machine_ready = nodes[node.before].open_end + node.changeover
        waits_for_machine = machine_ready + node.time >= node.open_end
        critical = choose(waits_for_machine, node.before, node.job_before)
        is_rerouted = (critical != node.critical) & (price > 0)
        if (price != node.price) | is_rerouted:
            first = min(first, _rank_of(sequences, critical), _rank_of(sequences, node.critical))
        node.price = price
        node.critical = critical
        rank -= 1


@kernel
def _rank_of(sequences: Sequences, node: int) -> int:
    """Return the node's rank, or one past the last if it is no operation."""
    rank = int64(sequences.nodes[node].rank)
    return choose(is_operation(sequences, node), rank, len(sequences.order))
