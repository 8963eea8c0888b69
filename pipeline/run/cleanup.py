"""Clears up after a private Ray, even if the driver is killed: some of Ray's processes would linger for a minute.

It runs as a process of its own, and acts when its input closes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

MARK = "DIPSO_RAY_FOLDER"  # the variable by which Ray's processes are known
MAX_PARENT_LENGTH = (
    24  # Ray's Unix sockets go below it, and their paths are limited to about 100 bytes
)


@contextmanager
def private_folder() -> Iterator[Path]:
    """A new folder. Afterwards it is removed, and every process that inherited it as MARK is ended."""
    folder = tempfile.mkdtemp(prefix="dipso-", dir=_short_parent())
    with subprocess.Popen(
        [sys.executable, "-P", __file__, folder], stdin=subprocess.PIPE, start_new_session=True
    ):
        yield Path(folder)


def _short_parent() -> str:
    usual = tempfile.gettempdir()
    if os.name != "posix":
        return usual
    for parent in (usual, os.environ.get("RAY_TMPDIR"), "/tmp", "/var/tmp"):
        if parent and len(os.fsencode(parent)) <= MAX_PARENT_LENGTH and os.access(parent, os.W_OK):
            return parent
    raise OSError(
        f"{usual} is too long for Ray's sockets. Set TMPDIR to a path of up to {MAX_PARENT_LENGTH} letters."
    )


def _marked(folder: str) -> Iterator[psutil.Process]:
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(MARK) == folder and process.status() != psutil.STATUS_ZOMBIE:
                yield process


def _clear(folder: str) -> None:
    while left := list(_marked(folder)):
        for process in left:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    sys.stdin.read()
    _clear(sys.argv[1])
