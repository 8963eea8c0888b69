"""The versions of the code that is running."""

import hashlib
import platform
from functools import cache
from importlib import metadata
from pathlib import Path

_LIBRARIES = ("numba", "numpy", "pyarrow", "ray", "ortools")
# Beside the library, these are the files that a worker uses to make a run's file.
_WORKER_FILES = (
    "store/run_file.py",
    "compose/spec.py",
    "compose/code.py",
    "compose/results.py",
    "run/task.py",
    "run/capture.py",
    "run/roster.py",
    "run/timing.py",
    "run/warming.py",
)


def version_of(distribution: str) -> str | None:
    """Return the version of a distribution, or None if it is not installed."""
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


@cache
def build() -> str:
    """Return dipso's version with a hash of the code that makes run files.

    The hash is there because two checkouts of one version can differ.
    """
    import dipso_core

    library_files = sorted(Path(dipso_core.__file__).parent.rglob("*.py"))
    worker_files = [Path(__file__).parent / name for name in _WORKER_FILES]
    contents = b"".join(path.read_bytes() for path in library_files + worker_files)
    digest = hashlib.sha256(contents.replace(b"\r", b"")).hexdigest()[:10]
    return f"{version_of('dipso') or 'uninstalled'}+{digest}"


@cache
def versions() -> dict[str, str]:
    """Return the versions that a run's file records, by name."""
    found = {"dipso": build(), "python": platform.python_version()}
    for name in _LIBRARIES:
        if version := version_of(name):
            found[name] = version
    return found
