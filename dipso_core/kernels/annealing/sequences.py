"""A schedule as one list of operations by start and a linked list for each machine, with edits that can be undone.

Nodes are the operations, then the machines, then one for "no operation". A machine's node closes its list into a ring.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import halves, move
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.shop import Shop
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.terms import Sums, Terms, changeover_time, cost_of

NODE = np.dtype(
    [
        ("machine", np.uint32),
        ("before", np.uint32),  # on the machine
        ("after", np.uint32),
        ("job_before", np.uint32),
        ("job_after", np.uint32),
        ("critical", np.uint32),  # the predecessor that it waits for
        ("rank", np.uint32),  # in the list
        ("family", np.uint32),
        ("delay", np.int64),  # after the job's predecessor ends: its wait, or the job's release
        ("changeover", np.int64),  # before it
        ("time", np.int64),
        ("end", np.int64),
        ("open_end", np.int64),
        ("kept_end", np.int64),  # these two as they were before the edit
        ("kept_open_end", np.int64),
        (
            "price",
            np.float64,
        ),  # of a tick's delay, over all jobs whose critical paths lead through it
    ],
    align=True,
)
PLACE = np.dtype(
    [(name, np.uint32) for name in ("operation", "machine", "before", "rank")], align=True
)
Nodes = NDArray[Any]


class Edit(Struct):
    """The edit under way."""

    places: int = 0  # in the journal
    first: int = (
        0  # the ranks between which lie all operations whose predecessors or times it changed
    )
    last: int = 0


class Sequences(NamedTuple):
    nodes: Nodes
    order: Rows  # topological
    load: NDArray[np.int64]
    sums: Sums
    journal: Nodes  # of PLACE: where each moved operation was
    edit: Edit

    @classmethod
    def of(cls, shop: Shop, terms: Terms, moves_an_edit: int) -> "Sequences":
        operations, machines = shop.times.shape
        none, first, last = (
            operations + machines,
            shop.first_operation[:-1],
            shop.first_operation[1:] - 1,
        )
        nodes = np.zeros(none + 1, NODE)
        nodes["job_before"][1:], nodes["job_after"] = np.arange(none), np.arange(none + 1) + 1
        nodes["job_before"][first] = nodes["job_after"][last] = none
        nodes["delay"][1:operations] = terms.wait[:-1]
        nodes["delay"][first] = terms.release
        nodes["family"][:none] = np.concatenate([terms.family, terms.set_up_for])
        nodes["machine"][operations:none] = np.arange(machines)
        journal = np.zeros(moves_an_edit * int((last - first).max() + 1), PLACE)
        return cls(
            nodes,
            np.zeros(operations, np.uint32),
            np.zeros(machines, np.int64),
            Sums(),
            journal,
            Edit(),
        )


@kernel
def is_operation(sequences: Sequences, node: int) -> bool:
    return node < len(sequences.order)


@kernel
def start_of(sequences: Sequences, operation: int) -> int:
    """The list's key. For an operation that pauses it is later than the true start, which does no harm."""
    node = sequences.nodes[operation]
    return node.kept_end - node.time


@routine
def load_particle(
    shop: Shop, terms: Terms, particle: Particle, sequences: Sequences, next_operation: Rows
) -> None:
    """Link the operations of a particle whose machines can all run them. Their times are not yet known."""
    nodes, operations = sequences.nodes, len(particle)
    move(shop.first_operation, 0, next_operation, 0, len(next_operation))
    sequences.sums.changeover = sequences.sums.cost = 0
    for machine in range(len(sequences.load)):
        nodes[operations + machine].before = nodes[operations + machine].after = (
            operations + machine
        )
        sequences.load[machine] = terms.load[machine]
    for i in range(operations):
        job, machine = halves(particle, i)
        operation = next_operation[job]
        next_operation[job] += 1
        sequences.order[i], nodes[operation].rank = operation, i
        _link(shop, terms, sequences, operation, machine, nodes[operations + machine].before)


@kernel
def save_particle(shop: Shop, sequences: Sequences, particle: Particle) -> None:
    for i, operation in enumerate(sequences.order):
        particle[i] = gene(shop.job[operation], sequences.nodes[operation].machine)


@kernel
def begin_edit(sequences: Sequences) -> None:
    sequences.edit.places, sequences.edit.first, sequences.edit.last = 0, len(sequences.order), 0


@kernel
def relocate(
    shop: Shop, terms: Terms, sequences: Sequences, operation: int, machine: int, rank: int
) -> None:
    """Give the operation that machine and that rank in the list. The caller keeps its job's operations in order."""
    nodes, edit, node = sequences.nodes, sequences.edit, sequences.nodes[operation]
    place, old_rank, old_after = sequences.journal[edit.places], int64(node.rank), node.after
    place.operation, place.machine, place.before, place.rank = (
        operation,
        node.machine,
        node.before,
        node.rank,
    )
    edit.places += 1
    _unlink(terms, sequences, operation)
    _shift(sequences, operation, rank)
    _link(shop, terms, sequences, operation, machine, last_before(sequences, machine, rank))
    edit.first = min(edit.first, old_rank, rank)
    edit.last = max(
        edit.last, old_rank, rank, int64(nodes[old_after].rank), int64(nodes[node.after].rank)
    )


@kernel
def has_changed(sequences: Sequences) -> bool:
    """Whether the edit did more than reorder the list."""
    for i in range(sequences.edit.places):
        place = sequences.journal[i]
        if sequences.nodes[place.operation].before != place.before:
            return True
    return False


@kernel
def undo(shop: Shop, terms: Terms, sequences: Sequences) -> None:
    for i in range(sequences.edit.places - 1, -1, -1):
        place = sequences.journal[i]
        _unlink(terms, sequences, place.operation)
        _shift(sequences, place.operation, int64(place.rank))
        _link(shop, terms, sequences, place.operation, place.machine, place.before)


@kernel
def last_before(sequences: Sequences, machine: int, rank: int) -> int:
    """The machine's last operation before that rank, or else its own node."""
    for i in range(rank - 1, -1, -1):
        operation = sequences.order[uint64(i)]
        if sequences.nodes[operation].machine == machine:
            return int64(operation)
    return len(sequences.order) + int64(machine)


@kernel
def sort_by_start(sequences: Sequences, first: int, last: int) -> tuple[int, int]:
    """After the starts between these ranks have changed. Return two ranks between which they all end up."""
    nodes, order, lowest = sequences.nodes, sequences.order, first
    for i in range(first, len(order)):
        operation, at = order[uint64(i)], i
        start = start_of(sequences, operation)
        while at > 0 and start_of(sequences, order[uint64(at - 1)]) > start:
            order[uint64(at)] = order[uint64(at - 1)]
            nodes[order[uint64(at)]].rank = at
            at -= 1
        if at == i and i > last:
            return lowest, i - 1
        order[uint64(at)], nodes[operation].rank = operation, at
        lowest = min(lowest, at)
    return lowest, len(order) - 1


@kernel
def _shift(sequences: Sequences, operation: int, rank: int) -> None:
    nodes, order, at = sequences.nodes, sequences.order, int64(sequences.nodes[operation].rank)
    step = 1 if rank > at else -1
    while at != rank:
        order[uint64(at)] = order[uint64(at + step)]
        nodes[order[uint64(at)]].rank = at
        at += step
    order[uint64(rank)], nodes[operation].rank = operation, rank


@kernel
def _unlink(terms: Terms, sequences: Sequences, operation: int) -> None:
    node = sequences.nodes[operation]
    sequences.load[node.machine] -= node.time
    sequences.sums.cost -= cost_of(terms, operation, node.machine)
    sequences.sums.changeover -= node.changeover + sequences.nodes[node.after].changeover
    _join(terms, sequences, node.before, node.after)


@kernel
def _link(
    shop: Shop, terms: Terms, sequences: Sequences, operation: int, machine: int, before: int
) -> None:
    node, after = sequences.nodes[operation], sequences.nodes[before].after
    node.machine, node.time = machine, shop.times[operation, machine]
    sequences.load[machine] += node.time
    sequences.sums.cost += cost_of(terms, operation, machine)
    sequences.sums.changeover -= sequences.nodes[after].changeover
    _join(terms, sequences, before, operation)
    _join(terms, sequences, operation, after)


@kernel
def _join(terms: Terms, sequences: Sequences, first: int, second: int) -> None:
    earlier, later = sequences.nodes[first], sequences.nodes[second]
    earlier.after, later.before = second, first
    if is_operation(sequences, second):
        later.changeover = changeover_time(terms, later.machine, earlier.family, later.family)
        sequences.sums.changeover += later.changeover
