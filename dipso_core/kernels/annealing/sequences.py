"""A schedule as a list of operations by start and a linked list for each machine.

Its edits can be undone. The nodes are the operations, then the machines, and then one that stands
for "no operation". A machine's node closes its linked list into a ring.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.kernels.compiler.intrinsics import copy_range, halves
from dipso_core.kernels.compiler.jit import int64, kernel, routine, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.particles.particle import Particle, gene
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.sorting import Rows
from dipso_core.kernels.terms import Sums, TermArrays, changeover_time, cost_of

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
        ("delay", np.int64),  # the wait after its job's previous operation, or the job's release
        ("changeover", np.int64),  # before it
        ("time", np.int64),
        ("end", np.int64),  # by the clock
        ("open_end", np.int64),  # in the machine's open time
        ("kept_end", np.int64),  # `end` before the edit
        ("kept_open_end", np.int64),  # `open_end` before the edit
        ("price", np.float64),  # what a tick's delay adds to the energy
    ],
    align=True,
)
_PLACE_FIELDS = ("operation", "machine", "before", "rank")
PLACE = np.dtype([(name, np.uint32) for name in _PLACE_FIELDS], align=True)
Nodes = NDArray[Any]


class Edit(Struct):
    """The edit under way."""

    places: int = 0  # in the journal
    # All operations whose predecessors or processing times it changed lie between these ranks:
    first: int = 0
    last: int = 0


class Sequences(NamedTuple):
    nodes: Nodes
    order: Rows  # topological
    load: NDArray[np.int64]
    sums: Sums
    journal: Nodes  # of PLACE: where each moved operation was
    edit: Edit

    @classmethod
    def of(cls, shop: ShopArrays, terms: TermArrays, moves_per_edit: int) -> "Sequences":
        operations, machines = shop.times.shape
        none = operations + machines
        first = shop.first_operation[:-1]
        last = shop.first_operation[1:] - 1
        nodes = np.zeros(none + 1, NODE)
        nodes["job_before"][1:] = np.arange(none)
        nodes["job_after"] = np.arange(none + 1) + 1
        nodes["job_before"][first] = nodes["job_after"][last] = none
        nodes["delay"][1:operations] = terms.wait[:-1]
        nodes["delay"][first] = terms.release
        nodes["family"][:none] = np.concatenate([terms.family, terms.set_up_for])
        nodes["machine"][operations:none] = np.arange(machines)
        longest_job = int(np.diff(shop.first_operation).max())  # a move may take a whole job along
        return cls(
            nodes=nodes,
            order=np.zeros(operations, np.uint32),
            load=np.zeros(machines, np.int64),
            sums=Sums(),
            journal=np.zeros(moves_per_edit * longest_job, PLACE),
            edit=Edit(),
        )


@kernel
def is_operation(sequences: Sequences, node: int) -> bool:
    return node < len(sequences.order)


@kernel
def start_of(sequences: Sequences, operation: int) -> int:
    """Return the key by which the list is sorted.

    For an operation that pauses it is later than the true start, which does no harm.
    """
    node = sequences.nodes[operation]
    return node.kept_end - node.time


@routine
def load_particle(
    shop: ShopArrays,
    terms: TermArrays,
    particle: Particle,
    sequences: Sequences,
    next_operation: Rows,
) -> None:
    """Link the operations of a particle that needs no repair. This does not work out their ends."""
    nodes = sequences.nodes
    operations = len(particle)
    copy_range(shop.first_operation, 0, next_operation, 0, len(next_operation))
    sequences.sums.changeover = sequences.sums.cost = 0
    for machine in range(len(sequences.load)):
        ring = operations + machine
        nodes[ring].before = nodes[ring].after = ring
        sequences.load[machine] = terms.load[machine]
    for i in range(operations):
        job, machine = halves(particle, i)
        operation = next_operation[job]
        next_operation[job] += 1
        sequences.order[i] = operation
        nodes[operation].rank = i
        _link(shop, terms, sequences, operation, machine, nodes[operations + machine].before)


@kernel
def save_particle(shop: ShopArrays, sequences: Sequences, particle: Particle) -> None:
    for i, operation in enumerate(sequences.order):
        particle[i] = gene(shop.job[operation], sequences.nodes[operation].machine)


@kernel
def begin_edit(sequences: Sequences) -> None:
    sequences.edit.places = 0
    sequences.edit.first = len(sequences.order)
    sequences.edit.last = 0


@kernel
def relocate(
    shop: ShopArrays,
    terms: TermArrays,
    sequences: Sequences,
    operation: int,
    machine: int,
    rank: int,
) -> None:
    """Give the operation that machine and that rank. The caller must keep its job in order."""
    nodes = sequences.nodes
    edit = sequences.edit
    node = nodes[operation]
    old_rank = int64(node.rank)
    old_after = node.after
    place = sequences.journal[edit.places]
    place.operation = operation
    place.machine = node.machine
    place.before = node.before
    place.rank = node.rank
    edit.places += 1
    _unlink(terms, sequences, operation)
    _set_rank(sequences, operation, rank)
    _link(shop, terms, sequences, operation, machine, last_before(sequences, machine, rank))
    edit.first = min(edit.first, old_rank, rank)
    successor = int64(max(nodes[old_after].rank, nodes[node.after].rank))
    edit.last = max(edit.last, old_rank, rank, successor)


@kernel
def has_changed(sequences: Sequences) -> bool:
    """Return whether the edit did more than reorder the list."""
    for i in range(sequences.edit.places):
        place = sequences.journal[i]
        if sequences.nodes[place.operation].before != place.before:
            return True
    return False


@kernel
def undo(shop: ShopArrays, terms: TermArrays, sequences: Sequences) -> None:
    for i in range(sequences.edit.places - 1, -1, -1):
        place = sequences.journal[i]
        _unlink(terms, sequences, place.operation)
        _set_rank(sequences, place.operation, int64(place.rank))
        _link(shop, terms, sequences, place.operation, place.machine, place.before)


@kernel
def last_before(sequences: Sequences, machine: int, rank: int) -> int:
    """Return the machine's last operation before that rank, or else its own node."""
    for i in range(rank - 1, -1, -1):
        operation = sequences.order[uint64(i)]
        if sequences.nodes[operation].machine == machine:
            return int64(operation)
    return len(sequences.order) + int64(machine)


@kernel
def sort_by_start(sequences: Sequences, first: int, last: int) -> tuple[int, int]:
    """Sort the list again, after the starts between these ranks have been committed.

    Afterwards `order` is sorted by `start_of`, is still topological, and agrees with every `rank`.
    Return two ranks between which lie all the operations that changed or moved.
    """
    nodes = sequences.nodes
    order = sequences.order
    lowest = first
    for i in range(first, len(order)):
        operation = order[uint64(i)]
        at = i
        start = start_of(sequences, operation)
        while at > 0 and start_of(sequences, order[uint64(at - 1)]) > start:
            order[uint64(at)] = order[uint64(at - 1)]
            nodes[order[uint64(at)]].rank = at
            at -= 1
        if at == i and i > last:
            return lowest, i - 1
        order[uint64(at)] = operation
        nodes[operation].rank = at
        lowest = min(lowest, at)
    return lowest, len(order) - 1


@kernel
def _set_rank(sequences: Sequences, operation: int, rank: int) -> None:
    nodes = sequences.nodes
    order = sequences.order
    at = int64(nodes[operation].rank)
    step = 1 if rank > at else -1
    while at != rank:
        order[uint64(at)] = order[uint64(at + step)]
        nodes[order[uint64(at)]].rank = at
        at += step
    order[uint64(rank)] = operation
    nodes[operation].rank = rank


@kernel
def _unlink(terms: TermArrays, sequences: Sequences, operation: int) -> None:
    node = sequences.nodes[operation]
    sequences.load[node.machine] -= node.time
    sequences.sums.cost -= cost_of(terms, operation, node.machine)
    sequences.sums.changeover -= node.changeover + sequences.nodes[node.after].changeover
    _join(terms, sequences, node.before, node.after)


@kernel
def _link(
    shop: ShopArrays,
    terms: TermArrays,
    sequences: Sequences,
    operation: int,
    machine: int,
    before: int,
) -> None:
    node = sequences.nodes[operation]
    after = sequences.nodes[before].after
    node.machine = machine
    node.time = shop.times[operation, machine]
    sequences.load[machine] += node.time
    sequences.sums.cost += cost_of(terms, operation, machine)
    sequences.sums.changeover -= sequences.nodes[after].changeover
    _join(terms, sequences, before, operation)
    _join(terms, sequences, operation, after)


@kernel
def _join(terms: TermArrays, sequences: Sequences, first: int, second: int) -> None:
    earlier = sequences.nodes[first]
    later = sequences.nodes[second]
    earlier.after = second
    later.before = first
    if is_operation(sequences, second):
        later.changeover = changeover_time(terms, later.machine, earlier.family, later.family)
        sequences.sums.changeover += later.changeover
