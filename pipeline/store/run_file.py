"""One run as one Parquet file, with a row for each schedule of its front.

docs/store.md describes the columns.
"""

import json
import socket
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike, NDArray

from dipso_core import DIPSO, Exact, Result, Schedule
from dipso_core.internal import OBJECTIVES, SAMPLE, History, discovery_type, resources_of
from pipeline.compose.spec import Problem, RunSpec
from pipeline.redaction import redacted
from pipeline.versions import versions

FORMAT_VERSION = 4


def _list_of_records(dtype: np.dtype[np.void]) -> pa.DataType:
    fields = [(name, pa.from_numpy_dtype(dtype[name])) for name in dtype.names or ()]
    return pa.list_(pa.struct(fields))


SCHEMA = pa.schema(
    {
        "run_id": pa.string(),
        "algorithm": pa.string(),
        "instance": pa.string(),
        "seed": pa.int64(),
        **dict.fromkeys(OBJECTIVES, pa.float64()),
        "objectives": pa.list_(pa.string()),
        "machine": pa.list_(pa.int32()),
        "start": pa.list_(pa.float64()),
        "end": pa.list_(pa.float64()),
        "resources": pa.list_(pa.list_(pa.int32())),
        "found_iteration": pa.int64(),
        "found_evaluations": pa.int64(),
        "found_seconds": pa.float64(),
        "iterations": pa.int64(),
        "evaluations": pa.int64(),
        "seconds": pa.float64(),
        "proven": pa.bool_(),
        "parameters": pa.string(),
        "stop": pa.string(),
        "instance_id": pa.string(),
        "job_names": pa.list_(pa.string()),
        "machine_names": pa.list_(pa.string()),
        "resource_names": pa.list_(pa.string()),
        "host": pa.string(),
        "node": pa.string(),
        "versions": pa.string(),
        "finished": pa.timestamp("ms", "UTC"),
        "format_version": pa.int32(),
        "instance_json": pa.string(),
        "discoveries": _list_of_records(discovery_type(OBJECTIVES)),
        "samples": _list_of_records(SAMPLE),
    }
)
# The format that added each column, if that was not the first.
_ADDED_IN = {
    **dict.fromkeys(("objectives", "tardiness", "flow_time", "changeover", "cost"), 2),
    **dict.fromkeys(("late_jobs", "resources", "resource_names"), 3),
    "moved": 4,
}
_COLUMNS_BY_FORMAT = {
    version: [name for name in SCHEMA.names if _ADDED_IN.get(name, 1) <= version]
    for version in range(1, FORMAT_VERSION + 1)
}

# Thousands of runs hold the same few values, so they share one copy of each.
_shared_json = cache(json.loads)
_shared_problem = cache(Problem)


class DamagedError(Exception):
    """A file does not hold a sound run."""


class NewerFormatError(Exception):
    """A file is from a later release. The argument is the file's format version."""


class Moment(NamedTuple):
    """How far a run had got at some point."""

    iteration: int
    evaluations: int
    seconds: float


@dataclass(frozen=True, eq=False, slots=True)
class Run:
    """A stored run without its schedules, which `schedules` reads when they are needed."""

    id: str
    algorithm: str
    parameters: dict[str, Any]
    limits: dict[str, Any]
    problem: Problem
    seed: int
    front: NDArray[np.float64]
    converged: Moment  # when the last point of the front was found
    iterations: int
    evaluations: int
    seconds: float
    proven: bool
    history: History
    versions: dict[str, str]


def encode(spec: RunSpec, result: Result, node: str = "") -> bytes:
    """Return the Parquet file of a run. `node` is the id of the Ray node that made it."""
    rows = len(result.front)
    columns = {name: [value] * rows for name, value in _run_values(spec, result, node).items()}
    columns |= _schedule_columns(spec, result)
    # These are large, so only the first row holds them.
    columns["instance_json"] = [spec.problem.text] + [None] * (rows - 1)
    columns["discoveries"] = _in_first_row(result.history.discoveries, "discoveries", rows)
    columns["samples"] = _in_first_row(result.history.samples, "samples", rows)

    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.table(columns, SCHEMA),
        sink,
        compression="zstd",
        write_page_checksum=True,
        # Dictionaries, statistics and Arrow's schema would outweigh the data of a small run.
        use_dictionary=False,
        write_statistics=False,
        store_schema=False,
    )
    return sink.getvalue().to_pybytes()


def _run_values(spec: RunSpec, result: Result, node: str) -> dict[str, Any]:
    """Return the values that are the same in every row."""
    instance = spec.problem.instance
    made_with = versions() | {"algorithm": str(spec.version)}
    if spec.method.code:
        made_with["source"] = spec.method.code.digest
    return {
        "run_id": spec.id,
        "algorithm": spec.method.name,
        "instance": instance.name,
        "seed": spec.seed,
        "objectives": instance.objectives,
        "iterations": result.iterations,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "proven": result.proven,
        "parameters": json.dumps(redacted(spec.method.parameters)),
        "stop": json.dumps(spec.method.limits),
        "instance_id": instance.digest,
        "job_names": instance.job_names,
        "machine_names": instance.machine_names,
        "resource_names": instance.resource_names,
        "host": socket.gethostname(),
        "node": node,
        "versions": json.dumps(made_with),
        "finished": int(time.time() * 1000),
        "format_version": FORMAT_VERSION,
    }


def _schedule_columns(spec: RunSpec, result: Result) -> dict[str, Any]:
    """Return the columns that differ from schedule to schedule."""
    scores = {name: values.astype(float) for name, values in result.scores.items()}
    front = dict(zip(spec.problem.objectives, result.front.T.astype(float), strict=True))
    found = result.history.first_reached(result.front)
    return {
        **scores,
        **front,
        "machine": [schedule.machine.astype(np.int32) for schedule in result.schedules],
        "start": [schedule.start.astype(float) for schedule in result.schedules],
        "end": [schedule.end.astype(float) for schedule in result.schedules],
        "resources": _resources_column(result.schedules),
        "found_iteration": found["iteration"],
        "found_evaluations": found["evaluations"],
        "found_seconds": found["seconds"],
    }


def _resources_column(front: Sequence[Schedule]) -> pa.Array:
    """Build the lists from whole arrays, as a front may hold a million operations."""
    tables = [np.asarray(schedule.resources, np.int32) for schedule in front]
    lengths = [len(table) for table in tables]
    widths = np.repeat([table.shape[1] for table in tables], lengths)
    return _lists(_lists(np.concatenate(tables, axis=None), widths), lengths)


def _lists(values: Any, lengths: ArrayLike) -> pa.Array:
    return pa.ListArray.from_arrays(np.append(0, np.cumsum(lengths)), values)


def _in_first_row(records: NDArray[np.void], column: str, rows: int) -> pa.Array:
    """Return a column of lists that has all the records in its first row, and null below."""
    fields = list(SCHEMA.field(column).type.value_type)
    present = records.dtype.names or ()
    arrays = []
    for field in fields:
        if field.name in present:
            arrays.append(pa.array(records[field.name], field.type))
        else:
            arrays.append(pa.nulls(len(records), field.type))
    values = pa.StructArray.from_arrays(arrays, fields=fields)
    offsets = [0] + [len(records)] * rows
    is_null = pa.array(np.arange(rows) > 0)
    return pa.ListArray.from_arrays(offsets, values, mask=is_null)


def read_table(data: bytes) -> pa.Table:
    """Read a run's file, or raise `DamagedError` or `NewerFormatError`."""
    try:
        source = pa.BufferReader(data)
        file = pq.ParquetFile(source, pre_buffer=False, page_checksum_verification=True)
        table = file.read(use_threads=False)
        version = int(_first(table, "format_version"))
    except (pa.ArrowException, OSError, LookupError, TypeError, ValueError) as error:
        raise DamagedError(str(error).partition("\n")[0]) from None
    if version > FORMAT_VERSION:
        raise NewerFormatError(version)
    has_right_columns = table.schema.names == _COLUMNS_BY_FORMAT.get(version)
    if not has_right_columns or _first(table, "instance_json") is None:
        raise DamagedError("its columns are not those of a run")
    return table


def decode(table: pa.Table) -> Run:
    problem = _shared_problem(_first(table, "instance_json"))
    parameters = _shared_parameters(_first(table, "parameters"))
    made_with = _shared_json(_first(table, "versions"))
    objective_columns = [table[name].to_pylist() for name in problem.objectives]
    converged = Moment(
        iteration=max(table["found_iteration"].to_pylist()),
        evaluations=max(table["found_evaluations"].to_pylist()),
        seconds=max(table["found_seconds"].to_pylist()),
    )
    discoveries = _from_first_row(table, "discoveries", discovery_type(problem.objectives))
    samples = _from_first_row(table, "samples", SAMPLE)
    return Run(
        id=_first(table, "run_id"),
        algorithm=_first(table, "algorithm"),
        parameters=parameters,
        limits=_shared_json(_first(table, "stop")),
        problem=problem,
        seed=_first(table, "seed"),
        front=np.array(objective_columns, float).T.copy(),
        converged=converged,
        iterations=_first(table, "iterations"),
        evaluations=_first(table, "evaluations"),
        seconds=_first(table, "seconds"),
        proven=_first(table, "proven") and not _may_be_false_proof(problem, parameters, made_with),
        history=History(discoveries, samples),
        versions=made_with,
    )


def _first(table: pa.Table, column: str) -> Any:
    return table[column][0].as_py()


def _from_first_row(table: pa.Table, column: str, dtype: np.dtype[np.void]) -> NDArray[np.void]:
    stored = table[column][0].values
    records = np.empty(len(stored), dtype)
    for name in dtype.names or ():
        records[name] = stored.field(name).to_numpy()
    return records


@cache
def _shared_parameters(text: str) -> dict[str, Any]:
    parameters = json.loads(text)
    # DIPSO's runs from before it had the parameter `reading` follow the default one.
    is_early_dipso = parameters.keys() == {"population", "mutation_rate", "p_dx", "gbest"}
    if is_early_dipso:
        parameters["reading"] = DIPSO.reading
    return parameters


def _may_be_false_proof(
    problem: Problem, parameters: dict[str, Any], made_with: dict[str, str]
) -> bool:
    """Whether version 1 of `Exact` made the run, on a shop where that version was not sound."""
    # A config file may give `Exact` any name, so it is recognised by its only parameter.
    is_exact = parameters.keys() == {"workers"} and "source" not in made_with
    return is_exact and made_with["algorithm"] == "1" and problem.version_of(Exact) > 1


def schedules(table: pa.Table) -> list[Schedule]:
    columns = [table[name].to_pylist() for name in ("machine", "start", "end")]
    has_resources = "resources" in table.schema.names and _first(table, "resource_names")
    resources = table["resources"].to_pylist() if has_resources else [[]] * len(table)
    return [
        Schedule(np.array(machine), np.array(start), np.array(end), resources_of(crews))
        for machine, start, end, crews in zip(*columns, resources, strict=True)
    ]


def stated_scores(table: pa.Table) -> list[dict[str, float]]:
    """Return each schedule's stored scores. A file of an older format lacks some."""
    return table.select([name for name in OBJECTIVES if name in table.schema.names]).to_pylist()
