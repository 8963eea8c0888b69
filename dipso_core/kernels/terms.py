"""A real shop's terms as the arrays that kernels read, and its objectives."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.model.objectives import OBJECTIVES

from .compiler.jit import kernel
from .compiler.struct import Struct
from .shop import Point
from .timing import NEVER, Calendars, Ticks


class Terms(NamedTuple):
    release: Ticks  # these three by job
    due: Ticks
    weight: NDArray[np.int64]
    wait: Ticks  # these two by operation
    family: NDArray[np.uint32]
    changeovers: Ticks  # [matrix, from, to]; the last row, of zeros, is from no family
    matrix: NDArray[np.uint32]  # these three by machine
    set_up_for: NDArray[np.uint32]
    load: Ticks
    cost: NDArray[np.int64]  # [operation, machine]; empty unless it is an objective
    calendars: Calendars
    objectives: tuple[int, int, int]  # places in OBJECTIVES, filled up with the one after the last

    @classmethod
    def of(cls, instance: Instance) -> "Terms":
        shop = instance.in_ticks
        distinct = {matrix: i for i, matrix in enumerate(dict.fromkeys(shop.changeover))}
        families = max(len(matrix or [0]) for matrix in distinct)
        changeovers = np.zeros((len(distinct), families + 1, families), np.int64)
        for matrix, i in distinct.items():
            changeovers[i, :families] = matrix or 0
        first = [
            families if f is None or not m else f
            for f, m in zip(shop.set_up_for, shop.changeover, strict=True)
        ]
        cost = np.zeros(
            (len(shop.costs) if "cost" in shop.objectives else 0, shop.machines), np.int64
        )
        for row, costs in zip(cost, shop.costs, strict=False):
            row[list(costs)] = list(costs.values())
        one, two, three = [
            *map(list(OBJECTIVES).index, shop.objectives),
            len(OBJECTIVES),
            len(OBJECTIVES),
        ][:3]
        return cls(
            release=np.array(shop.release, np.int64),
            due=np.array([NEVER if date is None else date for date in shop.due], np.int64),
            weight=np.array(shop.weight, np.int64),
            wait=np.array(shop.wait_after, np.int64),
            family=np.array(
                shop.family_of if any(shop.changeover) else [0] * len(shop.family_of), np.uint32
            ),
            changeovers=changeovers,
            matrix=np.array([distinct[matrix] for matrix in shop.changeover], np.uint32),
            set_up_for=np.array(first, np.uint32),
            load=np.array(shop.load, np.int64),
            cost=cost,
            calendars=Calendars.of(shop),
            objectives=(one, two, three),
        )


class Sums(Struct):
    """Over the operations of a schedule."""

    changeover: int = 0
    cost: int = 0


@kernel
def changeover_time(terms: Terms, machine: int, old_family: int, new_family: int) -> int:
    return terms.changeovers[terms.matrix[machine], old_family, new_family]


@kernel
def cost_of(terms: Terms, operation: int, machine: int) -> int:
    return terms.cost[operation, machine] if len(terms.cost) else 0


@kernel
def point_of(terms: Terms, completion: Ticks, load: Ticks, sums: Sums) -> Point:
    """The shop's objectives, filled up to three with zeros."""
    makespan = tardiness = flow_time = total_workload = max_workload = 0
    for job in range(len(completion)):
        makespan = max(makespan, completion[job])
        tardiness += terms.weight[job] * max(0, completion[job] - terms.due[job])
        flow_time += terms.weight[job] * (completion[job] - terms.release[job])
    for machine in range(len(load)):
        total_workload, max_workload = (
            total_workload + load[machine],
            max(max_workload, load[machine]),
        )
    values = (
        makespan,
        total_workload,
        max_workload,
        tardiness,
        flow_time,
        sums.changeover,
        sums.cost,
        0,
    )
    one, two, three = terms.objectives
    return values[one], values[two], values[three]
