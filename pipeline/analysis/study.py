"""A sweep's runs, grouped by instance and method, and scored."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance
from dipso_core.internal import PAPER_OBJECTIVES
from pipeline.compose.catalog import Implementation
from pipeline.compose.sweep import Entry, Sweep
from pipeline.store.run_file import Run

from .best_known import Bounds, bounds_of
from .given import CheckedFront, checked_front
from .reference import Front, Reference, choose_reference, covered, pooled
from .scores import Scores, best_values, score


@dataclass(frozen=True, eq=False)
class Cell:
    """The runs of one method on one instance: a cell of the experiment's design."""

    instance: str
    method: str
    runs: list[Run]
    reference: Reference

    @property
    def objectives(self) -> tuple[str, ...]:
        return self.runs[0].problem.objectives

    @cached_property
    def scores(self) -> list[Scores]:
        return [score(run, self.reference) for run in self.runs]

    @cached_property
    def front(self) -> Front:
        return pooled([run.front for run in self.runs])

    @cached_property
    def times_found(self) -> list[int]:
        """For each point of the pooled front, the number of runs that ended with it."""
        return np.sum([covered(self.front, run.front) for run in self.runs], axis=0).tolist()

    @property
    def successes(self) -> int:
        """The number of runs that found the whole reference front."""
        return int(np.count_nonzero(self.values("share_found") == 1))

    @property
    def proofs(self) -> int:
        """The number of runs with a proof that no other run refutes."""
        if self.reference.kind != "proven":
            return 0
        proven = [run.front for run in self.runs if run.proven]
        return sum(1 for front in proven if np.array_equal(front, self.reference.front))

    @property
    def has_hypervolume(self) -> bool:
        return bool(self.values("hypervolume_ratio").any())

    def values(self, name: str) -> NDArray[np.float64]:
        """Return a score of each run that has it.

        The name is that of a field of `Scores`, or of an objective's best value, such as
        "best_tardiness".
        """
        if name in Scores._fields:
            values = [getattr(scores, name) for scores in self.scores]
        else:
            values = [best_values(run.front, self.objectives).get(name) for run in self.runs]
        return np.array([value for value in values if value is not None], float)

    def coverage(self, other: "Cell") -> float:
        """Return the mean share of the other's runs' points that a run here equals or beats."""
        all_points = np.concatenate([run.front for run in other.runs])
        points, counts = np.unique(all_points, axis=0, return_counts=True)
        covered_counts = [counts[covered(points, run.front)].sum() for run in self.runs]
        return float(np.mean(covered_counts) / len(all_points))


@dataclass(frozen=True, eq=False)
class Case:
    """An instance, with each method's runs on it.

    Attributes:
        label: The instance's name in the sweep.
        instance: The instance itself.
        reference: What the runs are scored against.
        cells: Each method's runs.
        published: Each published method's points, or its best values, keyed by objective.
        doubts: Warnings about the front that the user gave.
    """

    label: str
    instance: Instance
    reference: Reference
    cells: dict[str, Cell]
    published: dict[str, list[dict[str, float]]]
    doubts: list[str]

    @cached_property
    def front(self) -> Front:
        return pooled([cell.front for cell in self.cells.values()])

    @cached_property
    def bounds(self) -> Bounds | None:
        return bounds_of(self.instance)

    @property
    def without_hypervolume(self) -> list[str]:
        """The methods whose hypervolume is 0 in every run."""
        return [method for method, cell in self.cells.items() if not cell.has_hypervolume]

    def best_first(self) -> list[Cell]:
        def mean_ratio(cell: Cell) -> float:
            return round(cell.values("hypervolume_ratio").mean(), 12)

        return sorted(self.cells.values(), key=mean_ratio, reverse=True)


@dataclass(frozen=True, eq=False)
class Study:
    """A sweep, with its stored runs.

    Attributes:
        sweep: The sweep's record.
        cases: The instances that have a stored run.
        methods: One run of each method, which shows its algorithm and settings.
        missing: The sweep's runs that the store lacks.
    """

    sweep: Sweep
    cases: list[Case]
    methods: dict[str, Run]
    missing: list[Entry]

    @classmethod
    def of(cls, sweep: Sweep, runs: Mapping[str, Run]) -> "Study":
        grouped: dict[str, dict[str, list[Run]]] = {}
        methods: dict[str, Run] = {}
        missing = []
        for entry in sweep.entries:
            if run := runs.get(entry.run_id):
                grouped.setdefault(entry.instance, {}).setdefault(entry.method, []).append(run)
                methods.setdefault(entry.method, run)
            else:
                missing.append(entry)
        cases = [_case(label, by_method, sweep) for label, by_method in grouped.items()]
        return cls(sweep, cases, methods, missing)

    @property
    def cells(self) -> list[Cell]:
        return [cell for case in self.cases for cell in case.cells.values()]

    @property
    def control(self) -> str:
        """The method that the others are tested against."""
        return self.sweep.control or next(iter(self.methods))

    @property
    def leading_objectives(self) -> list[str]:
        """The objectives whose best values a report shows.

        That is the makespan alone for an instance with the paper's three, and else all of them.
        """
        leading: list[str] = []
        for case in self.cases:
            objectives = case.instance.objectives
            leading += ["makespan"] if objectives == PAPER_OBJECTIVES else objectives
        return list(dict.fromkeys(leading))

    def methods_of(self, algorithm: str) -> list[str]:
        return [method for method, run in self.methods.items() if run.algorithm == algorithm]

    def cells_of(self, method: str) -> list[Cell]:
        return [case.cells[method] for case in self.cases if method in case.cells]

    def runs_of(self, method: str) -> list[Run]:
        return [run for cell in self.cells_of(method) for run in cell.runs]

    def implementation(self, method: str) -> Implementation:
        if method in self.sweep.implementations:
            return self.sweep.implementations[method]
        # An earlier release recorded none, but a bundled algorithm is known by its name.
        run = self.methods[method]
        is_users_own = "source" in run.versions
        return Implementation("") if is_users_own else Implementation.named(run.algorithm)

    def methods_by_evaluation(self) -> dict[str, list[str]]:
        """Group the methods by what they count as one evaluation."""
        methods: dict[str, list[str]] = {}
        for method in self.methods:
            methods.setdefault(self.implementation(method).evaluation, []).append(method)
        return methods


def _case(label: str, by_method: Mapping[str, list[Run]], sweep: Sweep) -> Case:
    runs = [run for group in by_method.values() for run in group]
    instance = runs[0].problem.instance
    given = CheckedFront([], [])
    if label in sweep.reference:
        given = checked_front(label, instance, sweep.reference[label])
    reference = choose_reference(instance, runs, given.points)
    if sweep.reference_point == "all_runs":
        reference = reference.taking_in(np.concatenate([run.front for run in runs]))
    cells = {method: Cell(label, method, group, reference) for method, group in by_method.items()}
    published = {
        method: results[label] for method, results in sweep.published.items() if label in results
    }
    doubts = given.doubts
    if given.points:
        is_used = reference.kind == "given"
        outcome = "It is used all the same." if is_used else "The proven front takes its place."
        doubts = [f"{doubt} {outcome}" for doubt in doubts]
    return Case(label, instance, reference, cells, published, doubts)
