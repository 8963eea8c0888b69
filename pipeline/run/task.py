"""What a worker does for one run."""

import os
import pickle
import sys
from functools import cache
from time import monotonic
from traceback import TracebackException
from typing import NamedTuple

from dipso_core import InvalidResult, solve
from pipeline.compose.code import Code, is_ours
from pipeline.compose.spec import RunSpec
from pipeline.errors import UserError
from pipeline.store.run_file import encode

from .capture import captured, take_log
from .roster import on_roster
from .timing import solve_timed
from .warming import compile_kernels, warm_up

# A worker imports a module only once, so what counts is the text that it found at its first run.
_is_imported = cache(Code.is_found_here)


class Failure(NamedTuple):
    """Why an attempt failed. It is text, as the driver may be unable to unpickle an exception.

    Attributes:
        cause: One line for the report.
        traceback: The traceback, from the algorithm's `run` on.
        origin: What tells this fault from others, such as its type and the lines it came through.
        is_retryable: Whether another attempt may succeed.
    """

    cause: str
    traceback: str = ""
    origin: str = ""
    is_retryable: bool = True


class Answer(NamedTuple):
    """What one attempt gives the driver.

    Attributes:
        result: The run's Parquet file, or why there is none.
        log: What the run printed.
        seconds: How long the run took, without imports and compiling.
    """

    result: bytes | Failure
    log: str = ""
    seconds: float = 0


def attempt(node: str, name: str, pickled_spec: bytes, cancel_after: float | None) -> Answer:
    """Try a run once. The spec is unpickled here, so that a failed import is that run's failure."""
    _prefer_sent_modules()
    result: bytes | Failure
    seconds = 0.0
    with on_roster(name, node):
        try:
            result, seconds = _run_file(name, pickle.loads(pickled_spec), cancel_after, node)
        except (UserError, InvalidResult) as error:
            result = Failure(str(error))
        except (Exception, SystemExit) as error:
            result = _failure(error)
        finally:
            log = take_log(name)
    return Answer(result, log, seconds)


def summary_of(error: BaseException) -> str:
    """Return an error's type and the first line of its message."""
    first_line = str(error).strip().partition("\n")[0]
    return f"{type(error).__name__}: {first_line}"


def _failure(error: BaseException) -> Failure:
    trace = TracebackException.from_exception(error)
    functions = [frame.name for frame in trace.stack]
    if "run" in functions:
        del trace.stack[: functions.index("run")]
    places = [(frame.name, frame.lineno) for frame in trace.stack]
    origin = repr([type(error).__name__, *places])
    return Failure(summary_of(error), "".join(trace.format()).rstrip(), origin)


@cache
def _prefer_sent_modules() -> None:
    """Import the modules that the driver sent, before any others of their names.

    Ray puts them on PYTHONPATH. Before that it puts the driver's folder, where this node may have
    an older copy.
    """
    folders = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    sys.path[:0] = [folder for folder in folders if folder]


def _run_file(
    name: str, spec: RunSpec, cancel_after: float | None, node: str
) -> tuple[bytes, float]:
    """Solve, and return the run's Parquet file and the seconds that solving took."""
    algorithm = spec.method.algorithm
    if spec.method.code and not _is_imported(spec.method.code):
        raise UserError("its source was edited after the sweep began, or differs on this node")
    compile_kernels(spec)
    with captured(name, cancel_after) as log:
        warm_up(spec)
        os.ftruncate(log, 0)  # to drop what the warm-up printed
        began = monotonic()
        if is_ours(type(algorithm)):
            result = solve(spec.problem.instance, algorithm, spec.seed, spec.method.stop)
        else:
            result = solve_timed(spec)
        seconds = monotonic() - began
    return encode(spec, result, node), seconds
