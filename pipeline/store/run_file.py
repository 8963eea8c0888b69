"""One run as one Parquet file. docs/store.md describes the columns."""

import json
import socket
import time
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from dipso_core import DIPSO, Exact, Result, Schedule
from dipso_core.support import OBJECTIVES, PAPER_OBJECTIVES, SAMPLE, History, discovery_type
from pipeline.compose.spec import Problem, RunSpec
from pipeline.redaction import redacted
from pipeline.versions import versions

FORMAT_VERSION = 2


def _records(dtype: np.dtype[np.void]) -> pa.DataType:
    return pa.list_(
        pa.struct([(name, pa.from_numpy_dtype(dtype[name])) for name in dtype.names or ()])
    )


SCHEMA = pa.schema(
    {
        **dict.fromkeys(("run_id", "algorithm", "instance"), pa.string()),
        "seed": pa.int64(),
        **dict.fromkeys(OBJECTIVES, pa.float64()),
        "objectives": pa.list_(pa.string()),
        "machine": pa.list_(pa.int32()),
        **dict.fromkeys(("start", "end"), pa.list_(pa.float64())),
        **dict.fromkeys(("found_iteration", "found_evaluations"), pa.int64()),
        "found_seconds": pa.float64(),
        **dict.fromkeys(("iterations", "evaluations"), pa.int64()),
        "seconds": pa.float64(),
        "proven": pa.bool_(),
        **dict.fromkeys(("parameters", "stop", "instance_id"), pa.string()),
        **dict.fromkeys(("job_names", "machine_names"), pa.list_(pa.string())),
        **dict.fromkeys(("host", "node", "versions"), pa.string()),
        "finished": pa.timestamp("ms", "UTC"),
        "format_version": pa.int32(),
        "instance_json": pa.string(),
        "discoveries": _records(discovery_type(OBJECTIVES)),
        "samples": _records(SAMPLE),
    }
)
_NEW_IN_FORMAT_2 = {"objectives", *OBJECTIVES} - set(PAPER_OBJECTIVES)
_COLUMNS = {1: [name for name in SCHEMA.names if name not in _NEW_IN_FORMAT_2], 2: SCHEMA.names}


class DamagedError(Exception):
    pass


class NewerFormatError(Exception):
    """Its argument is the format version that was found."""


class Moment(NamedTuple):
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
    instance, rows, code = spec.problem.instance, len(result.front), spec.method.code
    found = result.history.first_reached(result.front)
    of_run = {
        "run_id": spec.id,
        "algorithm": spec.method.name,
        "instance": instance.name,
        "seed": spec.seed,
        "objectives": instance.objectives,
        **{
            name: getattr(result, name)
            for name in ("iterations", "evaluations", "seconds", "proven")
        },
        "parameters": json.dumps(redacted(spec.method.parameters)),
        "stop": json.dumps(spec.method.limits),
        "instance_id": instance.digest,
        "job_names": instance.job_names,
        "machine_names": instance.machine_names,
        "host": socket.gethostname(),
        "node": node,
        "versions": json.dumps(
            versions()
            | {"algorithm": str(spec.version)}
            | ({"source": code.digest} if code else {})
        ),
        "finished": int(time.time() * 1000),
        "format_version": FORMAT_VERSION,
    }
    columns = {
        **{name: [value] * rows for name, value in of_run.items()},
        **{name: values.astype(float) for name, values in result.scores.items()},
        **dict(zip(instance.objectives, result.front.T.astype(float), strict=True)),
        "machine": [schedule.machine.astype(np.int32) for schedule in result.schedules],
        "start": [schedule.start.astype(float) for schedule in result.schedules],
        "end": [schedule.end.astype(float) for schedule in result.schedules],
        **{f"found_{name}": found[name] for name in ("iteration", "evaluations", "seconds")},
        "instance_json": [spec.problem.text] + [None] * (rows - 1),
        "discoveries": _in_first_row(result.history.discoveries, "discoveries", rows),
        "samples": _in_first_row(result.history.samples, "samples", rows),
    }
    sink = pa.BufferOutputStream()
    pq.write_table(
        pa.table(columns, SCHEMA), sink, compression="zstd", write_page_checksum=True, **_LEAN
    )
    return sink.getvalue().to_pybytes()


_LEAN = {
    "use_dictionary": False,
    "write_statistics": False,
    "store_schema": False,
}  # these outweigh a small run


def _in_first_row(records: NDArray[np.void], column: str, rows: int) -> pa.Array:
    fields, present = list(SCHEMA.field(column).type.value_type), records.dtype.names or ()
    arrays = [
        pa.array(records[f.name], f.type) if f.name in present else pa.nulls(len(records), f.type)
        for f in fields
    ]
    values = pa.StructArray.from_arrays(arrays, fields=fields)
    return pa.ListArray.from_arrays(
        [0] + [len(records)] * rows, values, mask=pa.array(np.arange(rows) > 0)
    )


def read_table(data: bytes) -> pa.Table:
    try:
        file = pq.ParquetFile(
            pa.BufferReader(data), pre_buffer=False, page_checksum_verification=True
        )
        table = file.read(use_threads=False)
        version = int(table["format_version"][0].as_py())
    except (pa.ArrowException, OSError, LookupError, TypeError, ValueError) as error:
        raise DamagedError(str(error).partition("\n")[0]) from None
    if version > FORMAT_VERSION:
        raise NewerFormatError(version)
    if table.schema.names != _COLUMNS.get(version) or table["instance_json"][0].as_py() is None:
        raise DamagedError("its columns are not those of a run")
    return table


def decode(table: pa.Table) -> Run:
    def first(name: str) -> Any:
        return table[name][0].as_py()

    def records(name: str, dtype: np.dtype[np.void]) -> NDArray[np.void]:
        array = np.empty(len(stored := table[name][0].values), dtype)
        for field in dtype.names or ():
            array[field] = stored.field(field).to_numpy()
        return array

    problem = _shared_problem(first("instance_json"))
    parameters, made_with = _parameters(first("parameters")), _shared_json(first("versions"))
    return Run(
        first("run_id"),
        first("algorithm"),
        parameters,
        _shared_json(first("stop")),
        problem,
        first("seed"),
        np.array([table[name].to_pylist() for name in problem.objectives], float).T.copy(),
        Moment(*(max(table[f"found_{name}"].to_pylist()) for name in Moment._fields)),
        first("iterations"),
        first("evaluations"),
        first("seconds"),
        first("proven") and not _may_be_false_proof(problem, parameters, made_with),
        History(
            records("discoveries", discovery_type(problem.objectives)), records("samples", SAMPLE)
        ),
        made_with,
    )


@cache
def _parameters(text: str) -> dict[str, Any]:
    """DIPSO's runs from before it had two readings follow the first."""
    parameters = json.loads(text)
    is_dipso = parameters.keys() == {"population", "mutation_rate", "p_dx", "gbest"}
    return parameters | {"reading": DIPSO.reading} if is_dipso else parameters


def _may_be_false_proof(
    problem: Problem, parameters: dict[str, Any], made_with: dict[str, str]
) -> bool:
    """Whether the run is one of `Exact`, known by its parameter, from before that was sound on its shop."""
    return (
        parameters.keys() == {"workers"}
        and made_with["algorithm"] == "1"
        and "source" not in made_with
        and problem.version_of(Exact) > 1
    )


# Thousands of runs hold the same few values.
_shared_json, _shared_problem = cache(json.loads), cache(Problem)


def schedules(table: pa.Table) -> list[Schedule]:
    columns = (table[name].to_pylist() for name in ("machine", "start", "end"))
    return [Schedule(*map(np.array, row)) for row in zip(*columns, strict=True)]


def stated_scores(table: pa.Table) -> list[dict[str, float]]:
    """Of each schedule, those that its format has."""
    return table.select([name for name in OBJECTIVES if name in table.schema.names]).to_pylist()
