"""pymoo's algorithms, with DIPSO's operators.

Like an algorithm of your own, they use nothing but the public interface.
"""

import warnings
from copy import deepcopy
from dataclasses import dataclass
from math import comb
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance, Result, Schedule, Search, Stop

try:
    from pymoo.algorithms.moo import moead, nsga3, spea2
    from pymoo.core.crossover import Crossover
    from pymoo.core.duplicate import DuplicateElimination
    from pymoo.core.mutation import Mutation
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
    from pymoo.decomposition.tchebicheff import Tchebicheff
    from pymoo.util.ref_dirs import get_reference_directions
except ImportError as error:
    raise ImportError(
        'this needs pymoo, the extra dipso[pymoo]. In a checkout, run: pip install ".[pymoo]"'
    ) from error

__all__ = ["MOEAD", "NSGA3", "SPEA2", "Pymoo"]


@dataclass(frozen=True)
class Pymoo:
    """The base of any genetic algorithm of pymoo. A subclass says which, by defining `build`.

    An iteration is a generation.

    Attributes:
        population: The number of solutions, from 4 to 100,000.
        mutation_rate: The chance that a child is mutated.
        p_dx: The share of crossovers that are DX. The rest are IPOX.
        crossover_rate: The chance that a child comes from a crossover.

    Raises:
        ValueError: If a parameter is out of range.
    """

    population: int = 100
    mutation_rate: float = 0.23
    p_dx: float = 0.2
    crossover_rate: float = 0.9
    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        if type(self.population) is not int or not 4 <= self.population <= 100_000:
            raise ValueError(
                f"population must be a whole number from 4 to 100,000, not {self.population!r}"
            )
        for name in ("mutation_rate", "p_dx", "crossover_rate"):
            rate = getattr(self, name)
            if not isinstance(rate, int | float) or not 0 <= rate <= 1:
                raise ValueError(f"{name} must be a fraction from 0 to 1, not {rate!r}")

    def build(self, objectives: int, **operators: Any) -> Any:
        """Make pymoo's algorithm.

        Args:
            objectives: How many objectives the shop has.
            **operators: pymoo's keywords `sampling`, `crossover`, `mutation` and
                `eliminate_duplicates`, to be passed on.

        Returns:
            The algorithm, not yet set up.

        Raises:
            NotImplementedError: If the subclass does not define this.
        """
        raise NotImplementedError("a subclass of Pymoo must define build")

    def run(
        self, instance: Instance, seed: int, stop: Stop, watch: Any, start: Schedule | None = None
    ) -> Result:
        """Run the generations. Call `solve`, which checks its arguments and passes them on.

        Args:
            instance: The shop.
            seed: Fixes all random choices.
            stop: When to end.
            watch: Is told of the progress, and ends the run by returning True.
            start: A valid schedule, which joins the first population.

        Returns:
            The front, with a schedule for each of its points.
        """
        search = Search(instance, seed, stop, watch)
        population = search.random(self.population)
        if start:
            population[0] = search.solution_of(start)
        built = self.build(
            len(instance.objectives),
            sampling=population.reshape(self.population, -1),
            crossover=_Cross(self.p_dx, self.crossover_rate),
            mutation=_Mutate(self.mutation_rate),
            eliminate_duplicates=_NoClones(),
        )
        # pymoo's default arguments keep state between runs, so copy, as its `minimize` does.
        algorithm = deepcopy(built)
        algorithm.setup(_ShopProblem(search), seed=seed, termination=NoTermination())
        try:
            with warnings.catch_warnings():  # NSGA-III turns them all off, and leaves them so
                _evolve(algorithm, search)
        except _Spent:
            search.go_on(_solutions_in(algorithm.pop) if algorithm.is_initialized else None)
        return search.result()


@dataclass(frozen=True)
class NSGA3(Pymoo):
    """Deb and Jain's NSGA-III. It has the parameters of `Pymoo`."""

    def build(self, objectives: int, **operators: Any) -> Any:
        return nsga3.NSGA3(_directions(objectives, self.population), self.population, **operators)


@dataclass(frozen=True)
class MOEAD(Pymoo):
    """Zhang and Li's MOEA/D, with Tchebycheff's decomposition and one solution for each direction.

    It has the parameters of `Pymoo`.

    Attributes:
        mutation_rate: By default every child is mutated, as MOEA/D removes no duplicates.
    """

    mutation_rate: float = 1.0

    def build(self, objectives: int, **operators: Any) -> Any:
        if objectives == 1:
            directions = np.ones((self.population, 1))
        else:
            directions = _directions(objectives, self.population)
        del operators["eliminate_duplicates"]
        operators["sampling"] = operators["sampling"][: len(directions)]
        return moead.MOEAD(directions, decomposition=Tchebicheff(), **operators)


@dataclass(frozen=True)
class SPEA2(Pymoo):
    """Zitzler, Laumanns and Thiele's SPEA2. It has the parameters of `Pymoo`."""

    def build(self, objectives: int, **operators: Any) -> Any:
        # Its own scaling divides by 0 where an objective is constant.
        survival = spea2.SPEA2Survival(normalize=False)
        return spea2.SPEA2(self.population, survival=survival, **operators)


def _evolve(algorithm: Any, search: Search) -> None:
    while algorithm.has_next():
        generation = algorithm.n_gen
        algorithm.next()
        if algorithm.n_gen != generation and not search.go_on(_solutions_in(algorithm.pop)):
            break


def _directions(objectives: int, most: int) -> NDArray[np.float64]:
    """Return Das and Dennis' reference directions, as finely spaced as the population allows."""
    if objectives == 1:
        return np.ones((1, 1))
    fitting = [count for count in range(1, most) if comb(count + objectives - 1, count) <= most]
    return get_reference_directions("das-dennis", objectives, n_partitions=max(fitting))


def _solutions(rows: NDArray[Any]) -> NDArray[np.int32]:
    """Make a batch of the flat rows in which pymoo holds solutions."""
    return rows.reshape(len(rows), 2, -1).astype(np.int32)


def _solutions_in(population: Any) -> NDArray[np.int32]:
    return _solutions(population.get("X"))


class _Spent(Exception):
    """The run has met a limit within a generation."""


class _ShopProblem(Problem):
    def __init__(self, search: Search) -> None:
        super().__init__(
            n_var=2 * len(search.instance.operations),
            n_obj=len(search.instance.objectives),
            vtype=int,
        )
        self.search = search
        self.spread = np.empty(0)

    def _evaluate(self, x: NDArray[Any], out: dict[str, Any], *_: Any, **__: Any) -> None:
        points = self.search.evaluate(_solutions(x))
        if np.isinf(points).any():
            raise _Spent
        if not self.spread.size:  # MOEA/D does not scale objectives itself
            span = np.ptp(points, axis=0)
            self.spread = np.where(span > 0, span, 1)
        out["F"] = points / self.spread


class _Cross(Crossover):
    def __init__(self, p_dx: float, rate: float) -> None:
        super().__init__(n_parents=2, n_offsprings=1, prob=rate)
        self.p_dx = p_dx

    def _do(self, problem: _ShopProblem, x: NDArray[Any], *_: Any, **__: Any) -> NDArray[np.int32]:
        children = problem.search.cross(_solutions(x[0]), _solutions(x[1]), self.p_dx)
        return children.reshape(1, *x.shape[1:])


class _Mutate(Mutation):
    def __init__(self, rate: float) -> None:
        super().__init__()
        self.rate = rate

    def _do(self, problem: _ShopProblem, x: NDArray[Any], *_: Any, **__: Any) -> NDArray[np.int32]:
        return problem.search.mutate(_solutions(x), self.rate).reshape(x.shape)


class _NoClones(DuplicateElimination):
    """Finds duplicates by hashing, as pymoo's default compares all pairs."""

    def _do(
        self, population: Any, others: Any, is_duplicate: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        seen = set() if others is None else {row.tobytes() for row in _solutions_in(others)}
        for i, solution in enumerate(_solutions_in(population)):
            key = solution.tobytes()
            is_duplicate[i] = key in seen
            seen.add(key)
        return is_duplicate
