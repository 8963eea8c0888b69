"""Clears up after a private Ray, even if the driver is killed: some of Ray's processes would linger for a minute.

It runs as a process of its own, and acts when its input closes.
"""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def private_home() -> Iterator[Path]:
    """A new folder. Afterwards it is removed, and every process that inherited it as HOME is ended."""
    parent = None if len(tempfile.gettempdir()) < 20 else "/tmp"  # Ray's sockets go here, and their paths are limited
    home = tempfile.mkdtemp(prefix="dipso-", dir=parent)
    with subprocess.Popen([sys.executable, "-P", __file__, home], stdin=subprocess.PIPE, start_new_session=True):
        yield Path(home)


def _living_in(home: str) -> Iterator[psutil.Process]:
    for process in psutil.process_iter():
        with suppress(psutil.Error, OSError):
            if process.environ().get("HOME") == home and process.status() != psutil.STATUS_ZOMBIE:
                yield process


def _clear(home: str) -> None:
    while left := list(_living_in(home)):
        for process in left:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    shutil.rmtree(home, ignore_errors=True)


if __name__ == "__main__":
    sys.stdin.read()
    _clear(sys.argv[1])
