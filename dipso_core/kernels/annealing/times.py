"""The ends of operations after an edit: working them out, and then committing or restoring them.

Between edits, each node's `end` and `open_end` equal its `kept_end` and `kept_open_end`.
"""

from dipso_core.kernels.compiler.intrinsics import choose
from dipso_core.kernels.compiler.jit import int64, kernel, uint64
from dipso_core.kernels.terms import TermArrays
from dipso_core.kernels.timing import earliest, open_time_at

from .sequences import Nodes, Sequences


@kernel
def update_times(terms: TermArrays, sequences: Sequences, allowance: float) -> tuple[int, bool]:
    """Work out the ends that the edit changes, unless the job energy must rise by too much.

    Each operation adds its price times its delay beyond that of its critical predecessor. Past the
    edit no such term is negative, unless closures absorb a delay, so the sum so far is a lower
    bound. Giving up once it passes the allowance gave 4% less tardiness in equal time on generated
    shops (docs/notes.md).

    Return the last rank that was worked out, and whether the ends are complete.
    """
    nodes = sequences.nodes
    order = sequences.order
    edit = sequences.edit
    for i in range(edit.places):
        place = sequences.journal[i]
        node = nodes[place.operation]
        if node.machine != place.machine:  # its delay is measured in its new machine's open time
            node.kept_open_end = open_time_at(terms.closures, node.machine, node.kept_end)
    reach = edit.last
    for rank in range(edit.first, edit.last + 1):
        reach = max(reach, _update_end(terms, nodes, order[uint64(rank)]))
    # This needs a second pass, as a critical predecessor may have moved to a later rank.
    rise = 0.0
    for rank in range(edit.first, edit.last + 1):
        rise += _rise(nodes, order[uint64(rank)])
    rank = edit.last
    while rank < reach and rise <= allowance:
        rank += 1
        reach = max(reach, _update_end(terms, nodes, order[uint64(rank)]))
        rise += _rise(nodes, order[uint64(rank)])
    return rank, rise <= allowance


@kernel
def _update_end(terms: TermArrays, nodes: Nodes, operation: int) -> int:
    """Return the rank of the operation's later successor if its end has changed, or else 0."""
    node = nodes[operation]
    job_ready = nodes[node.job_before].end + node.delay
    machine_ready = nodes[node.before].open_end + node.changeover
    start, end = earliest(terms.closures, node.machine, job_ready, machine_ready, node.time)
    node.open_end = start + node.time
    node.end = end
    has_changed = (node.open_end != node.kept_open_end) | (end != node.kept_end)
    successor = int64(max(nodes[node.after].rank, nodes[node.job_after].rank))
    return choose(has_changed, successor, int64(0))


@kernel
def _rise(nodes: Nodes, operation: int) -> float:
    node = nodes[operation]
    critical = nodes[node.critical]
    own_delay = node.open_end - node.kept_open_end
    inherited_delay = critical.open_end - critical.kept_open_end
    return node.price * (own_delay - inherited_delay)


@kernel
def commit_times(sequences: Sequences, last: int) -> None:
    """Accept the ends that `update_times` completed, up to that rank.

    Afterwards every kept end is that of the edited schedule, so the edit cannot be undone.
    """
    for rank in range(sequences.edit.first, last + 1):
        node = sequences.nodes[sequences.order[uint64(rank)]]
        node.kept_end = node.end
        node.kept_open_end = node.open_end


@kernel
def restore_times(terms: TermArrays, sequences: Sequences, last: int) -> None:
    """Take back the ends that `update_times` changed, up to that rank. Undo the edit first."""
    for i in range(sequences.edit.places):
        node = sequences.nodes[sequences.journal[i].operation]
        node.kept_open_end = open_time_at(terms.closures, node.machine, node.kept_end)
    for rank in range(sequences.edit.first, last + 1):
        node = sequences.nodes[sequences.order[uint64(rank)]]
        node.end = node.kept_end
        node.open_end = node.kept_open_end
