"""A real shop's terms as the arrays that kernels read, and its objectives."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance

from .compiler.jit import kernel
from .compiler.struct import Struct
from .previous import PreviousArrays, count_moved, counts_moves
from .shop import Point, Ticks, cells_of
from .timing import NEVER, ClosureArrays


class ObjectiveValues(NamedTuple):
    """All that `point_of` works out. A shop's objectives are found among these by name."""

    makespan: int
    total_workload: int
    max_workload: int
    tardiness: int
    flow_time: int
    changeover: int
    cost: int
    late_jobs: int
    moved: int
    padding: int  # is 0, and fills a point up to three values


def objective_fields(names: Sequence[str]) -> tuple[int, int, int]:
    """Return the places in `ObjectiveValues` of a point's three values."""
    fields = ObjectiveValues._fields
    for name in names:
        if name not in fields:
            raise NotImplementedError(f"the search kernels cannot work out the objective {name!r}")
    padded = [*names, "padding", "padding"]
    return fields.index(padded[0]), fields.index(padded[1]), fields.index(padded[2])


class TermArrays(NamedTuple):
    # By job:
    release: Ticks
    due: Ticks
    weight: NDArray[np.int64]
    # By operation:
    wait: Ticks
    family: NDArray[np.uint32]
    # By machine:
    matrix: NDArray[np.uint32]  # which one of `changeovers` it has
    set_up_for: NDArray[np.uint32]
    load: Ticks

    changeovers: Ticks  # [matrix, from, to]; the last row, of zeros, is from no family
    cost: NDArray[np.int64]  # [operation, column]; empty unless cost is an objective
    closures: ClosureArrays
    previous: PreviousArrays
    objectives: tuple[int, int, int]  # places in ObjectiveValues

    @classmethod
    def of(cls, instance: Instance) -> "TermArrays":
        shop = instance.in_ticks
        matrix, changeovers = _changeover_matrices(shop)
        no_family = changeovers.shape[1] - 1
        set_up_for = [
            family if times and family is not None else no_family
            for family, times in zip(shop.set_up_for, shop.changeover, strict=True)
        ]
        family = shop.family_of if any(shop.changeover) else [0] * len(shop.family_of)
        return cls(
            release=np.array(shop.release, np.int64),
            due=np.array([NEVER if date is None else date for date in shop.due], np.int64),
            weight=np.array(shop.weight, np.int64),
            wait=np.array(shop.wait_after, np.int64),
            family=np.array(family, np.uint32),
            matrix=matrix,
            set_up_for=np.array(set_up_for, np.uint32),
            load=np.array(shop.load, np.int64),
            changeovers=changeovers,
            cost=_costs(shop),
            closures=ClosureArrays.of(shop),
            previous=PreviousArrays.of(shop)
            if "moved" in shop.objectives
            else PreviousArrays.empty(),
            objectives=objective_fields(shop.objectives),
        )


def _changeover_matrices(shop: Instance) -> tuple[NDArray[np.uint32], Ticks]:
    """Return the number of each machine's matrix, and the distinct matrices."""
    number = {matrix: i for i, matrix in enumerate(dict.fromkeys(shop.changeover))}
    families = max(len(matrix) if matrix else 1 for matrix in number)
    matrices = np.zeros((len(number), families + 1, families), np.int64)
    for matrix, i in number.items():
        if matrix:
            matrices[i, :families] = matrix
    return np.array([number[matrix] for matrix in shop.changeover], np.uint32), matrices


def _costs(shop: Instance) -> NDArray[np.int64]:
    if "cost" not in shop.objectives:
        return np.zeros((0, shop.machines), np.int64)
    operation, column, width = cells_of(shop)
    table = np.zeros((len(shop.operations), width), np.int64)
    options = (option for step in shop.values.operations for option in step.options)
    table[operation, column] = [option.cost or 0 for option in options]
    return table


class Sums(Struct):
    """The objectives that are sums over a schedule's operations."""

    changeover: int = 0
    cost: int = 0
    moved: int = 0


@kernel
def changeover_time(terms: TermArrays, machine: int, old_family: int, new_family: int) -> int:
    return terms.changeovers[terms.matrix[machine], old_family, new_family]


@kernel
def cost_of(terms: TermArrays, operation: int, machine: int) -> int:
    return terms.cost[operation, machine] if len(terms.cost) else 0


@kernel
def point_of(terms: TermArrays, completion: Ticks, load: Ticks, sums: Sums) -> Point:
    """Return the shop's objectives, filled up to three with zeros.

    Where moves count, each operation's start must have been noted.
    """
    if counts_moves(terms.previous):
        sums.moved = count_moved(terms.previous)
    return point_by_sums(terms, completion, load, sums)


@kernel
def point_by_sums(terms: TermArrays, completion: Ticks, load: Ticks, sums: Sums) -> Point:
    """As `point_of`, but take the moves as they were last counted."""
    makespan = tardiness = flow_time = late_jobs = total_workload = max_workload = 0
    for job in range(len(completion)):
        makespan = max(makespan, completion[job])
        tardiness += terms.weight[job] * max(0, completion[job] - terms.due[job])
        flow_time += terms.weight[job] * (completion[job] - terms.release[job])
        late_jobs += terms.weight[job] * (completion[job] > terms.due[job])
    for machine in range(len(load)):
        total_workload += load[machine]
        max_workload = max(max_workload, load[machine])
    values = ObjectiveValues(
        makespan=makespan,
        total_workload=total_workload,
        max_workload=max_workload,
        tardiness=tardiness,
        flow_time=flow_time,
        changeover=sums.changeover,
        cost=sums.cost,
        late_jobs=late_jobs,
        moved=sums.moved,
        padding=0,
    )
    first, second, third = terms.objectives
    return values[first], values[second], values[third]
