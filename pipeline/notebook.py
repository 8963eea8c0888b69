"""A sweep's runs for a notebook."""

import json
import os
import warnings

import pyarrow as pa

from .analysis.run_records import run_records
from .analysis.selection import only, sweeps_of
from .analysis.study import Study
from .errors import UserError
from .store.store import Store


def load_runs(store: str | os.PathLike[str] = "outputs", sweep: str | None = None) -> pa.Table:
    """One row for each stored run of a sweep, with the labels and scores of its report, and its front.

    Parameters
    ----------
    store
        A folder or a URI.
    sweep
        The sweep's name, or the start of it. It may be left out if the store has only one.
    """
    opened = Store(os.fspath(store))
    chosen = only(sweeps_of(opened), sweep)
    study = Study.of(chosen, opened.runs(entry.run_id for entry in chosen.entries))
    if not study.cases:
        raise UserError(f"{opened.location} holds none of the runs of {chosen.name}")
    if study.missing:
        warnings.warn(
            f"{chosen.name} lacks {len(study.missing):,} of its {len(chosen.entries):,} runs",
            stacklevel=2,
        )
    rows = [
        record
        | {
            "algorithm": run.algorithm,
            "parameters": json.dumps(run.parameters),
            "stop": json.dumps(run.limits),
        }
        | {"objectives": run.problem.objectives, "front": run.front.tolist()}
        for run, record in run_records(study)
    ]
    return pa.Table.from_pylist(rows)
