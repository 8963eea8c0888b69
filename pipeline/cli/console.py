"""Messages, progress and exit codes, the same for every command."""

import argparse
import logging
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NoReturn

from pipeline.errors import UserError
from pipeline.redaction import without_secrets

log = logging.getLogger("dipso")

# The exit codes.
OK = 0
INCOMPLETE = 1
BAD_INPUT = 2
INTERRUPTED = 130

_MISSING_GLYPH = re.compile(r"Glyph \d+ .* missing from")
_FONT_ADVICE = (
    "some letters show as boxes in the pictures, as no font has them. "
    "For CJK names, install Noto Sans CJK."
)


class _StoreLast(argparse.Action):
    """Stores a value as argparse's default action does, but warns if it replaces another."""

    _given: Any = None

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        if flag and self._given not in (None, values):
            warning = f"warning: {flag} is given twice, and only {values} holds"
            print(without_secrets(warning), file=sys.stderr)
        self._given = values
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    """Warns of a flag that is given twice, and keeps secrets out of its errors."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.register("action", None, _StoreLast)

    def error(self, message: str) -> NoReturn:
        super().error(without_secrets(message))


class _ToStderr(logging.Handler):
    """Prints to whatever stderr is at the time, as a progress bar replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "error: " if record.levelno >= logging.ERROR else ""
        print(prefix + without_secrets(record.getMessage()), file=sys.stderr, flush=True)


@cache
def _warn_once(message: str) -> None:
    log.warning("warning: %s", message)


@contextmanager
def warnings_last() -> Iterator[None]:
    """Hold warnings back until the end of the block, so that they follow what it prints."""
    held: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as held:
            yield
    finally:
        for warning in held:
            _warn_once(str(warning.message))


def guarded(command: Callable[[], int], if_interrupted: str = "Interrupted.") -> int:
    """Run a command and return its exit code. A fault that the user can put right is one line."""
    _set_up_output()
    try:
        return _reporting_errors(command)
    except KeyboardInterrupt:
        log.warning("\n%s", if_interrupted)
        return INTERRUPTED


def _set_up_output() -> None:
    log.handlers = [_ToStderr()]
    log.propagate = False
    log.setLevel(logging.INFO)
    _warn_once.cache_clear()
    warnings.showwarning = _show_warning
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    # Matplotlib warns of each missing letter, and one piece of advice stands for them all.
    text = str(message)
    _warn_once(_FONT_ADVICE if _MISSING_GLYPH.match(text) else text)


def _reporting_errors(command: Callable[[], int]) -> int:
    # The library is slow to import, so --help does without it.
    from dipso_core import InstanceError, InvalidResult
    from dipso_core.internal import JitDisabledError

    try:
        return command()
    except (UserError, InstanceError, InvalidResult, JitDisabledError) as error:
        log.error("%s", error)
    except BrokenPipeError:
        return INCOMPLETE
    except OSError as error:
        log.error("%s", f"{error.filename}: {error.strerror}" if error.filename else error)
    except MemoryError as error:
        log.error("out of memory: %s", error)
    return BAD_INPUT
