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
OK, INCOMPLETE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_GLYPH = re.compile(r"Glyph \d+ .* missing from")
_NO_GLYPH = "some letters show as boxes in the pictures, as no font has them. For CJK names, install Noto Sans CJK."


class _StoreLast(argparse.Action):
    """As argparse's own, but it says so when a second value replaces the first."""

    _given: Any = None

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        if flag and self._given not in (None, values):
            print(
                without_secrets(f"warning: {flag} is given twice, and only {values} holds"),
                file=sys.stderr,
            )
        self._given = values
        setattr(namespace, self.dest, values)


class Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.register("action", None, _StoreLast)

    def error(self, message: str) -> NoReturn:
        super().error(without_secrets(message))


class _ToStderr(logging.Handler):
    """Looks stderr up each time, as a progress bar replaces it."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "error: " if record.levelno >= logging.ERROR else ""
        print(prefix + without_secrets(record.getMessage()), file=sys.stderr, flush=True)


@cache
def _warn(message: str) -> None:
    log.warning("warning: %s", message)


@contextmanager
def warnings_last() -> Iterator[None]:
    """Hold them back until what is said in the block has been said."""
    held: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as held:
            yield
    finally:
        for warning in held:
            _warn(str(warning.message))


def guarded(command: Callable[[], int], if_interrupted: str = "Interrupted.") -> int:
    """Run a command, and turn what the user can put right into a line of text."""
    log.handlers, log.propagate = [_ToStderr()], False
    log.setLevel(logging.INFO)
    _warn.cache_clear()
    warnings.showwarning = lambda message, *_, **__: _warn(
        _NO_GLYPH if _GLYPH.match(str(message)) else str(message)
    )
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        from dipso_core import InstanceError, InvalidResult
        from dipso_core.support import JitDisabledError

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
    except KeyboardInterrupt:
        log.warning("\n%s", if_interrupted)
        return INTERRUPTED
