"""Each run's labels and scores, as one flat record."""

from collections.abc import Iterator
from typing import Any

from pipeline.store.run_file import Run

from .budget import ended_by, overran
from .scores import best_values
from .study import Study


def run_records(study: Study) -> Iterator[tuple[Run, dict[str, Any]]]:
    leading = [f"best_{name}" for name in study.leading_objectives]
    for cell in study.cells:
        for run, scores in zip(cell.runs, cell.scores, strict=True):
            best = best_values(run.front, cell.objectives)
            record = {
                "run_id": run.id,
                "instance": cell.instance,
                "method": cell.method,
                "seed": run.seed,
                **scores._asdict(),
                **{name: best.get(name) for name in leading},
                "evaluations": run.evaluations,
                "seconds": run.seconds,
                "reference": cell.reference.kind,
                "iterations": run.iterations,
                "ended_by": ended_by(run),
                "overran": overran(run),
            }
            yield run, record
