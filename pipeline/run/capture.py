"""What a run prints or logs, in a file on its node, which outlasts a worker that dies."""

import faulthandler
import logging
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from .cleanup import MARK

KEPT_BYTES = 500_000  # of each end of a longer log
_TIMEOUT = re.compile(r"Timeout \([\d:.]+\)!\n(?=Thread |Stack )")


def _path(attempt: str) -> Path:
    return Path(os.environ.get(MARK) or tempfile.gettempdir(), f"dipso-{attempt}.log")


@contextmanager
def captured(attempt: str, cancel_after: float | None) -> Iterator[int]:
    """Give the log's file descriptor. After so many seconds the process writes its stack there, and ends.

    That needs neither the driver nor the GIL, which a jitted loop may hold for ever.
    """
    with ExitStack() as stack:
        file = os.open(_path(attempt), os.O_WRONLY | os.O_CREAT | os.O_EXCL | os.O_APPEND, 0o600)
        stack.callback(os.close, file)
        stack.enter_context(_redirected(1, file))
        stack.enter_context(_redirected(2, file))
        stack.enter_context(_logging_to_stderr())
        stack.enter_context(
            warnings.catch_warnings()
        )  # or only a worker's first run would show each
        if cancel_after is not None:
            faulthandler.dump_traceback_later(cancel_after, file=file, exit=True)
            stack.callback(faulthandler.cancel_dump_traceback_later)
        yield file


def take_log(attempt: str) -> str:
    """Read it, and remove its file."""
    if not (path := _path(attempt)).exists():
        return ""
    with path.open("rb") as file:
        data = file.read(KEPT_BYTES)
        if (skipped := path.stat().st_size - 2 * KEPT_BYTES) > 0:
            file.seek(skipped, os.SEEK_CUR)
            data += f"\n[{skipped:,} bytes are left out]\n".encode()
        data += file.read(KEPT_BYTES)
    path.unlink()
    return data.decode(errors="replace")


def stack_at_timeout(log: str) -> str | None:
    """Where the run was when its time ran out, the innermost call first. None if that is not how it ended."""
    _, *dumps = _TIMEOUT.split(log)
    if not dumps:
        return None
    main_thread = dumps[-1].strip().rpartition("\n\n")[2].splitlines()[1:]
    end = next((at for at, line in enumerate(main_thread) if line.endswith(" in solve")), None)
    return "\n".join(main_thread[:end])


@contextmanager
def _redirected(stream: int, file: int) -> Iterator[None]:
    """By descriptor, which takes in compiled code and child processes too."""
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
    """From INFO up, unless the user's module has set logging up itself."""
    root = logging.getLogger()
    handlers, level = list(root.handlers), root.level
    logging.basicConfig(level=logging.INFO)
    try:
        yield
    finally:
        root.handlers = handlers
        root.setLevel(level)
