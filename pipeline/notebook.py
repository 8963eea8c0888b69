"""A sweep's runs as an Arrow table, for analysis in a notebook."""

import csv
import io
import json
import math
import os
import warnings
from typing import Any

import pyarrow as pa

from .analysis.run_records import run_records
from .analysis.selection import only, sweeps_of
from .analysis.study import Study
from .errors import UserError
from .store.run_file import Run
from .store.store import Store


def load_runs(store: str | os.PathLike[str] = "outputs", sweep: str | None = None) -> pa.Table:
    """Load a sweep's stored runs as a table, with the labels and scores of its report.

    Nothing is run, and the store is not changed. If the store lacks some of the sweep's runs, the
    others are returned with a warning. There is also a warning if the report was last built with
    options that gave it other scores than the sweep's own, which are the ones returned.

    Args:
        store: The store's folder, or a URI that pyarrow can open, such as `s3://bucket/study`.
        sweep: The sweep's name, with or without its hash, or the start of its name. It may be left
            out if the store has only one sweep.

    Returns:
        An Arrow table with a row for each run, which `.to_pandas()` turns into a data frame. Its
        first columns are those of the report's `runs.csv`: the labels `run_id`, `instance`,
        `method` and `seed`, scores such as `hypervolume_ratio` and `igd_plus`, what the run spent,
        and what ended it. These follow:

        - `algorithm`: the algorithm's name in the config.
        - `parameters` and `stop`: its parameters and the run's limits, each as JSON text.
        - `objectives`: the names of the run's objectives.
        - `front`: the run's points, each a list with a value for each of those objectives.

    Raises:
        pipeline.errors.UserError: If the store cannot be read, if `sweep` matches no sweep or
            several, or if the store holds none of the sweep's runs.

    Example:
        ```python
        runs = load_runs("outputs", "exp4")
        print(runs.group_by("method").aggregate([("igd_plus", "mean")]))
        ```
    """
    opened = Store(os.fspath(store))
    chosen = only(sweeps_of(opened), sweep)
    study = Study.of(chosen, opened.runs(entry.run_id for entry in chosen.entries))
    if not study.cases:
        raise UserError(f"{opened.location} holds none of the runs of {chosen.name}")
    if study.missing:
        lacking = f"{len(study.missing):,} of its {len(chosen.entries):,} runs"
        warnings.warn(f"{chosen.name} lacks {lacking}", stacklevel=2)
    rows = [record | _further_columns(run) for run, record in run_records(study)]
    if _report_has_other_scores(opened, chosen.name, rows):
        warnings.warn(
            f"these are the scores of {chosen.name} itself, and its runs.csv has others. To load "
            "those, add --name NEW to your dipso report command, and load the sweep NEW",
            stacklevel=2,
        )
    return pa.Table.from_pylist(rows)


def _report_has_other_scores(store: Store, sweep: str, rows: list[dict[str, Any]]) -> bool:
    try:
        text = store.read(f"reports/{sweep}/runs.csv").decode("utf-8-sig", errors="replace")
    except FileNotFoundError:
        return False
    reported = {record.get("run_id"): record for record in csv.DictReader(io.StringIO(text))}
    return any(
        not math.isclose(row[score], float(reported[row["run_id"]][score]), abs_tol=1e-6)
        for row in rows
        if row["run_id"] in reported
        for score in ("hypervolume_ratio", "igd_plus")
    )


def _further_columns(run: Run) -> dict[str, Any]:
    return {
        "algorithm": run.algorithm,
        "parameters": json.dumps(run.parameters),
        "stop": json.dumps(run.limits),
        "objectives": run.problem.objectives,
        "front": run.front.tolist(),
    }
