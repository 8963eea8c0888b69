"""Clears up after a private Ray, even if the driver is killed.

Some of Ray's processes would otherwise linger for a minute. This file runs as a process of its own,
and acts when its input closes.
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

MARK = "DIPSO_RAY_FOLDER"  # the environment variable by which Ray's processes are recognised
# Ray's Unix sockets go below the private folder, and their paths are limited to about 100 bytes.
MAX_PARENT_LENGTH = 24


@contextmanager
def private_folder() -> Iterator[Path]:
    """Give a new folder. Afterwards, end each process that has it as MARK, and remove it."""
    folder = tempfile.mkdtemp(prefix="dipso-", dir=_short_parent())
    command = [sys.executable, "-P", __file__, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True):
        yield Path(folder)


def _short_parent() -> str:
    usual = tempfile.gettempdir()
    if os.name != "posix":
        return usual
    for parent in (usual, os.environ.get("RAY_TMPDIR"), "/tmp", "/var/tmp"):
        if parent and len(os.fsencode(parent)) <= MAX_PARENT_LENGTH and os.access(parent, os.W_OK):
            return parent
    raise OSError(
        f"{usual} is too long for Ray's sockets. "
        f"Set TMPDIR to a path of up to {MAX_PARENT_LENGTH} letters."
    )


def _marked_processes(folder: str) -> Iterator[psutil.Process]:
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get(MARK) == folder and process.status() != psutil.STATUS_ZOMBIE:
                yield process


def _clear(folder: str) -> None:
    # A process may start another before it is killed, so look again until none is left.
    while left := list(_marked_processes(folder)):
        for process in left:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    sys.stdin.read()
    _clear(sys.argv[1])
