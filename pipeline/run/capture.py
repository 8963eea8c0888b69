"""Captures what a run prints or logs in a file on its node, which outlasts a worker that dies."""

import faulthandler
import logging
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import takewhile
from pathlib import Path

from .cleanup import MARK

KEPT_BYTES = 500_000  # at each end of a log that is too long
_TIMEOUT = re.compile(r"Timeout \([\d:.]+\)!\n(?=Thread |Stack )")
_CALLERS_OF_RUN = (" in solve", " in run_timed")


def _path(attempt: str) -> Path:
    return Path(os.environ.get(MARK) or tempfile.gettempdir(), f"dipso-{attempt}.log")


@contextmanager
def captured(attempt: str, cancel_after: float | None) -> Iterator[int]:
    """Send all output to the attempt's log, and give that file's descriptor.

    After `cancel_after` seconds the process writes its stack to the log, and ends. That needs
    neither the driver nor the GIL, which a jitted loop may hold for ever.
    """
    with ExitStack() as stack:
        file = os.open(_path(attempt), os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o600)
        stack.callback(os.close, file)
        stack.enter_context(_redirected(1, file))
        stack.enter_context(_redirected(2, file))
        stack.enter_context(_logging_to_stderr())
        # Without this, each warning would show only in the first run of a worker.
        stack.enter_context(warnings.catch_warnings())
        if cancel_after is not None:
            faulthandler.dump_traceback_later(cancel_after, file=file, exit=True)
            stack.callback(faulthandler.cancel_dump_traceback_later)
        yield file


def take_log(attempt: str) -> str:
    """Return an attempt's log, and remove its file."""
    path = _path(attempt)
    if not path.exists():
        return ""
    with path.open("rb") as file:
        data = file.read(KEPT_BYTES)
        skipped = path.stat().st_size - 2 * KEPT_BYTES
        if skipped > 0:
            file.seek(skipped, os.SEEK_CUR)
            data += f"\n[{skipped:,} bytes are left out]\n".encode()
        data += file.read(KEPT_BYTES)
    path.unlink()
    return data.decode(errors="replace")


def stack_at_timeout(log: str) -> str | None:
    """Return where a run was when its time ran out, or None if that is not how it ended.

    The innermost call comes first, and the calls that led to the algorithm's `run` are left out.
    """
    _, *dumps = _TIMEOUT.split(log)
    if not dumps:
        return None
    # A dump has a paragraph for each thread, under a heading. The main thread's is the last.
    main_thread = dumps[-1].strip().rpartition("\n\n")[2]
    calls = main_thread.splitlines()[1:]
    return "\n".join(takewhile(lambda call: not call.endswith(_CALLERS_OF_RUN), calls))


@contextmanager
def _redirected(stream: int, file: int) -> Iterator[None]:
    """Redirect a file descriptor, which also catches compiled code and child processes."""
    _flush()
    before = os.dup(stream)
    os.dup2(file, stream)
    try:
        yield
    finally:
        _flush()
        os.dup2(before, stream)
        os.close(before)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()


@contextmanager
def _logging_to_stderr() -> Iterator[None]:
    """Show log records from INFO up, unless the user's module has set up logging itself."""
    root = logging.getLogger()
    handlers = list(root.handlers)
    level = root.level
    logging.basicConfig(level=logging.INFO)
    try:
        yield
    finally:
        root.handlers = handlers
        root.setLevel(level)
