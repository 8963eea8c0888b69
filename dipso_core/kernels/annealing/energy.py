"""What annealing minimises: a weighted sum of the objectives.

Few moves change the makespan or the maximum workload, so these would give no guidance. Each is
replaced by the sum, over all jobs or machines, of what lies above a threshold a little below it.
"""

from typing import Protocol

from dipso_core.kernels.compiler.jit import kernel, uint64
from dipso_core.kernels.compiler.struct import Struct
from dipso_core.kernels.shop import ShopArrays, Ticks
from dipso_core.kernels.terms import Sums, TermArrays

from .sequences import Sequences


class Workloads(Protocol):
    @property
    def load(self) -> Ticks: ...

    @property
    def sums(self) -> Sums: ...


class EnergyWeights(Struct):
    makespan: float = 0.0
    total_workload: float = 0.0
    max_workload: float = 0.0
    tardiness: float = 0.0
    flow_time: float = 0.0
    changeover: float = 0.0
    cost: float = 0.0
    late_jobs: float = 0.0
    moved: float = 0.0
    near_miss: float = 1.0  # a job that is late by so many ticks counts as three quarters of one
    makespan_threshold: int = 0
    workload_threshold: int = 0


@kernel
def machine_energy(sequences: Workloads, weights: EnergyWeights) -> float:
    """Return the part of the energy that does not depend on when operations run."""
    total = excess = 0
    for machine in range(len(sequences.load)):
        total += sequences.load[machine]
        excess += max(0, sequences.load[machine] - weights.workload_threshold)
    sums = weights.changeover * sequences.sums.changeover + weights.cost * sequences.sums.cost
    sums += weights.moved * sequences.sums.moved
    return sums + weights.total_workload * total + weights.max_workload * excess


@kernel
def job_energy(
    shop: ShopArrays, terms: TermArrays, sequences: Sequences, weights: EnergyWeights
) -> float:
    """Return the part of the energy that depends on when jobs end."""
    tardiness = flow_time = excess = 0
    for job in range(len(terms.due)):
        end = sequences.nodes[uint64(shop.first_operation[job + 1] - 1)].end
        tardiness += terms.weight[job] * max(0, end - terms.due[job])
        flow_time += terms.weight[job] * (end - terms.release[job])
        excess += max(0, end - weights.makespan_threshold)
    return weights.tardiness * tardiness + weights.flow_time * flow_time + weights.makespan * excess


@kernel
def job_price(terms: TermArrays, weights: EnergyWeights, job: int, end: int) -> float:
    """Return how much `job_energy` rises if the job ends a tick later."""
    tardiness = weights.tardiness if end >= terms.due[job] else 0.0
    makespan = weights.makespan if end >= weights.makespan_threshold else 0.0
    return terms.weight[job] * (weights.flow_time + tardiness) + makespan
