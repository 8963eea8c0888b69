"""A sweep's runs, grouped by instance and method, and scored."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance
from dipso_core.support import PAPER_OBJECTIVES
from pipeline.compose.catalog import Implementation
from pipeline.compose.sweep import Entry, Sweep
from pipeline.store.run_file import Run

from .best_known import Bounds, bounds_of
from .given import checked_front
from .reference import Front, Reference, choose_reference, covered, pooled
from .scores import Scores, best_values, score


@dataclass(frozen=True, eq=False)
class Cell:
    """The runs of one method on one instance."""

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
        """For each point of the pooled front, the runs that ended with it."""
        return np.sum([covered(self.front, run.front) for run in self.runs], axis=0).tolist()

    @property
    def successes(self) -> int:
        """Runs that found the whole reference front."""
        return int((self.values("share_found") == 1).sum())

    @property
    def proofs(self) -> int:
        """Runs whose proof no other run refutes."""
        stands = self.reference.kind == "proven"
        return sum(
            stands and run.proven and np.array_equal(run.front, self.reference.front)
            for run in self.runs
        )

    def values(self, name: str) -> NDArray[np.float64]:
        """Of a score, or of the best value of an objective, as in best_tardiness."""
        if name in Scores._fields:
            values = [getattr(scores, name) for scores in self.scores]
        else:
            values = [best_values(run.front, self.objectives).get(name) for run in self.runs]
        return np.array([value for value in values if value is not None], float)

    def coverage(self, other: "Cell") -> float:
        """The share of the points of the other's runs that a run of this one equals or beats, on average."""
        points, counts = np.unique(
            np.concatenate([run.front for run in other.runs]), axis=0, return_counts=True
        )
        return float(
            np.mean([counts[covered(points, run.front)].sum() for run in self.runs]) / counts.sum()
        )


@dataclass(frozen=True, eq=False)
class Case:
    """An instance, with each method's runs on it."""

    label: str
    instance: Instance
    reference: Reference
    cells: dict[str, Cell]  # by method
    published: dict[
        str, list[dict[str, float]]
    ]  # by method: its points, or its best values, by objective
    doubts: list[str]  # about the front that the user gave

    @cached_property
    def front(self) -> Front:
        return pooled([cell.front for cell in self.cells.values()])

    @cached_property
    def bounds(self) -> Bounds | None:
        return bounds_of(self.instance)

    @property
    def without_hypervolume(self) -> list[str]:
        """The methods that have none in any run."""
        return [
            method
            for method, cell in self.cells.items()
            if not cell.values("hypervolume_ratio").any()
        ]

    def best_first(self) -> list[Cell]:
        return sorted(
            self.cells.values(),
            key=lambda cell: -round(cell.values("hypervolume_ratio").mean(), 12),
        )


@dataclass(frozen=True, eq=False)
class Study:
    sweep: Sweep
    cases: list[Case]
    methods: dict[str, Run]  # a run of each, which shows its algorithm and settings
    missing: list[Entry]

    @classmethod
    def of(cls, sweep: Sweep, runs: Mapping[str, Run]) -> "Study":
        grouped: dict[str, dict[str, list[Run]]] = {}
        methods: dict[str, Run] = {}
        for entry in sweep.entries:
            if run := runs.get(entry.run_id):
                grouped.setdefault(entry.instance, {}).setdefault(entry.method, []).append(run)
                methods.setdefault(entry.method, run)
        cases = [_case(label, by_method, sweep) for label, by_method in grouped.items()]
        return cls(
            sweep, cases, methods, [entry for entry in sweep.entries if entry.run_id not in runs]
        )

    @property
    def cells(self) -> list[Cell]:
        return [cell for case in self.cases for cell in case.cells.values()]

    @property
    def control(self) -> str:
        """The method that the others are tested against."""
        return self.sweep.control or next(iter(self.methods))

    @property
    def leading_objectives(self) -> list[str]:
        """Those whose best values a report shows: of the paper's three, the makespan, and of any others, all."""
        chosen = dict.fromkeys(case.instance.objectives for case in self.cases)
        return list(
            dict.fromkeys(
                name
                for names in chosen
                for name in (names[:1] if names == PAPER_OBJECTIVES else names)
            )
        )

    def settings_of(self, algorithm: str) -> list[str]:
        return [method for method, run in self.methods.items() if run.algorithm == algorithm]

    def runs_of(self, method: str) -> list[Run]:
        return [
            run for case in self.cases if method in case.cells for run in case.cells[method].runs
        ]

    def implementation(self, method: str) -> Implementation:
        """An earlier release's record has none, but a bundled algorithm is known by its name."""
        run = self.methods[method]
        by_name = (
            Implementation("") if "source" in run.versions else Implementation.named(run.algorithm)
        )
        return self.sweep.implementations.get(method, by_name)

    def methods_by_evaluation(self) -> dict[str, list[str]]:
        """By what they count as one."""
        methods: dict[str, list[str]] = {}
        for method in self.methods:
            methods.setdefault(self.implementation(method).evaluation, []).append(method)
        return methods


def _case(label: str, by_method: Mapping[str, Sequence[Run]], sweep: Sweep) -> Case:
    runs = [run for group in by_method.values() for run in group]
    instance = runs[0].problem.instance
    given, doubts = (
        checked_front(label, instance, sweep.reference[label])
        if label in sweep.reference
        else ([], [])
    )
    reference = choose_reference(instance, runs, given)
    if sweep.reference_point == "all_runs":
        reference = reference.taking_in(np.concatenate([run.front for run in runs]))
    cells = {
        method: Cell(label, method, list(group), reference) for method, group in by_method.items()
    }
    published = {
        method: results[label] for method, results in sweep.published.items() if label in results
    }
    return Case(label, instance, reference, cells, published, doubts)
