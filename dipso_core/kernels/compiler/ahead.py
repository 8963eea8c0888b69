"""Compiles entries into the cache on another core, while this process compiles others."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import Any

from numba import typeof

from .jit import SourceCache

# An entry, and arguments of the types that it will get.
Call = tuple[Callable[..., Any], tuple[Any, ...]]


@contextmanager
def compiling_ahead(*calls: Call) -> Iterator[None]:
    """Have another process compile these entries while the block runs.

    This only saves time: whatever is not ready when the block needs it, the block compiles itself.
    """
    wanted = [
        (entry.__module__, entry.__name__, tuple(map(typeof, arguments)))
        for entry, arguments in calls
        if _has_empty_cache(entry)
    ]
    with ExitStack() as stack:
        if wanted and _has_other_cores():
            with suppress(OSError):
                _start_helper(pickle.dumps(wanted), stack)
        yield


def _has_empty_cache(entry: Callable[..., Any]) -> bool:
    cache = getattr(entry, "_cache", None)
    return isinstance(cache, SourceCache) and cache.is_empty()


def _has_other_cores() -> bool:
    from joblib import cpu_count

    return cpu_count() > 1


def _start_helper(wanted: bytes, stack: ExitStack) -> None:
    command = [sys.executable, "-P", "-c", f"from {__name__} import compile_all; compile_all()"]
    helper = subprocess.Popen(
        command,
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    stack.enter_context(helper)
    stack.callback(helper.kill)
    assert helper.stdin
    helper.stdin.write(wanted)


def compile_all() -> None:
    for module, name, types in pickle.load(sys.stdin.buffer):
        getattr(import_module(module), name).compile(types)
