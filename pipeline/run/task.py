"""What a worker does for one run."""

import os
import pickle
import sys
from functools import cache
from time import monotonic
from traceback import TracebackException
from typing import NamedTuple

from dipso_core import Exact, InvalidResult, solve
from pipeline.compose.code import Code, is_ours
from pipeline.compose.results import checked
from pipeline.compose.spec import RunSpec
from pipeline.errors import UserError
from pipeline.store.run_file import encode

from .capture import captured, take_log
from .roster import on_roster
from .warming import compile_kernels, warm_up

_is_imported = cache(Code.is_found_here)  # as things were when this worker first ran it


class Failure(NamedTuple):
    """An exception travels as text, as the driver may be unable to unpickle it."""

    cause: str
    traceback: str = ""  # from the algorithm's `run` on
    origin: str = (
        ""  # its type and the lines that it came through, which tell one fault from another
    )
    may_pass: bool = True  # on another attempt


class Answer(NamedTuple):
    result: bytes | Failure  # the run's file
    log: str = ""
    seconds: float = 0  # of the run alone, without imports and compiling


def attempt(node: str, name: str, pickled_spec: bytes, cancel_after: float | None) -> Answer:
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


def _failure(error: BaseException) -> Failure:
    trace, kind = TracebackException.from_exception(error), type(error).__name__
    del trace.stack[: next((at for at, frame in enumerate(trace.stack) if frame.name == "run"), 0)]
    first_line = str(error).strip().partition("\n")[0]
    origin = repr([kind, *((frame.name, frame.lineno) for frame in trace.stack)])
    return Failure(f"{kind}: {first_line}", "".join(trace.format()).rstrip(), origin)


@cache
def _prefer_sent_modules() -> None:
    """Ray puts them on PYTHONPATH, and the driver's folder before that, where this node may have an older copy."""
    sys.path[:0] = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))


def _run_file(
    name: str, spec: RunSpec, cancel_after: float | None, node: str
) -> tuple[bytes, float]:
    algorithm, instance = spec.method.algorithm, spec.problem.instance
    if spec.method.code and not _is_imported(spec.method.code):
        raise UserError("its source was edited after the sweep began, or differs on this node")
    compile_kernels(spec)
    with captured(name, cancel_after) as log:
        warm_up(spec)
        os.ftruncate(log, 0)
        began = monotonic()
        result = solve(instance, algorithm, spec.seed, spec.method.stop)
        seconds = monotonic() - began
    if not is_ours(type(algorithm)):
        result = checked(result, instance, isinstance(algorithm, Exact))
    return encode(spec, result, node), seconds
