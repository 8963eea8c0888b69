"""pymoo's NSGA-II as a careful user would set it up: dipso's own operators and decoder, jitted over whole batches."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

from dipso_core import DIPSO, Instance
from dipso_core.kernels.pareto.dominance import set_point
from dipso_core.kernels.particles.crossover import CrossoverBuffers, cross
from dipso_core.kernels.particles.mutation import mutate, randomise
from dipso_core.kernels.particles.plain_decoding import PlainDecoder, evaluate
from dipso_core.kernels.rng import Rng, chance, seeded
from dipso_core.kernels.shop import Shop

Batch = NDArray[np.uint32]
P_DX, MUTATION_RATE = DIPSO.p_dx, DIPSO.mutation_rate


@njit
def _cross_all(parents: Batch, buffers: CrossoverBuffers, rng: Rng) -> Batch:
    children = np.empty_like(parents[:1])
    for i in range(parents.shape[1]):
        cross(parents[0, i], parents[1, i], P_DX, children[0, i], buffers, rng)
    return children


@njit
def _mutate_all(shop: Shop, particles: Batch, decoder: PlainDecoder, rng: Rng) -> Batch:
    for particle in particles:
        if chance(rng, MUTATION_RATE):
            mutate(particle, shop.times.shape[1], True, rng)
        evaluate(shop, particle, decoder, rng)  # repairs it
    return particles


@njit
def _evaluate_all(shop: Shop, particles: Batch, decoder: PlainDecoder, rng: Rng) -> NDArray[np.int64]:
    points = np.empty((len(particles), 3), np.int64)
    for i in range(len(particles)):
        set_point(points, i, evaluate(shop, particles[i], decoder, rng))
    return points


def _genes(x: NDArray[Any]) -> Batch:
    return np.ascontiguousarray(x, np.uint32)


class _Shop(Problem):
    def __init__(self, instance: Instance, seed: int) -> None:
        super().__init__(n_var=len(instance.operations), n_obj=3)
        self.shop, self.rng = Shop.of(instance), seeded(seed)
        self.decoder, self.buffers = PlainDecoder.of(self.shop), CrossoverBuffers.of(self.shop)

    def _evaluate(self, x: NDArray[Any], out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.last_batch = _evaluate_all(self.shop, _genes(x), self.decoder, self.rng)


class _Cross(Crossover):
    def _do(self, problem: _Shop, x: NDArray[Any], *_: Any, **__: Any) -> Batch:
        return _cross_all(_genes(x), problem.buffers, problem.rng)


class _Mutate(Mutation):
    def _do(self, problem: _Shop, x: NDArray[Any], *_: Any, **__: Any) -> Batch:
        return _mutate_all(problem.shop, _genes(x), problem.decoder, problem.rng)


class _NoClones(DuplicateElimination):
    """By hashing, as pymoo's default compares all pairs."""

    def _do(self, population: Any, others: Any, is_duplicate: NDArray[np.bool_]) -> NDArray[np.bool_]:
        seen = set() if others is None else {particle.tobytes() for particle in _genes(others.get("X"))}
        for i, key in enumerate(particle.tobytes() for particle in _genes(population.get("X"))):
            is_duplicate[i] = key in seen
            seen.add(key)
        return is_duplicate


def generations(instance: Instance, population: int, seed: int, drop_clones: bool) -> Iterator[NDArray[np.int64]]:
    """The points that each generation evaluates, without end."""
    problem = _Shop(instance, seed)
    start = np.empty((population, problem.n_var), np.uint32)
    for particle in start:
        randomise(problem.shop, particle, problem.rng)
        evaluate(problem.shop, particle, problem.decoder, problem.rng)
    operators = {"crossover": _Cross(2, 1), "mutation": _Mutate(), "eliminate_duplicates": drop_clones and _NoClones()}
    algorithm = NSGA2(population, start, **operators).setup(problem, seed=seed, termination=NoTermination())
    while True:
        algorithm.next()
        yield problem.last_batch
