"""Which code is running."""

import hashlib
import platform
from functools import cache
from importlib import metadata
from pathlib import Path


def version_of(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


@cache
def build() -> str:
    """The version, and a hash of the code that makes run files: two checkouts of one version can differ."""
    import dipso_core

    here = Path(__file__).parent
    sources = [
        *sorted(Path(dipso_core.__file__).parent.rglob("*.py")),
        here / "store/run_file.py",
        here / "compose/spec.py",
        here / "compose/code.py",
        *(here / f"run/{name}.py" for name in ("task", "capture", "roster", "warming")),
    ]
    contents = b"".join(path.read_bytes().replace(b"\r", b"") for path in sources)
    return f"{version_of('dipso') or 'uninstalled'}+{hashlib.sha256(contents).hexdigest()[:10]}"


@cache
def versions() -> dict[str, str]:
    libraries = {
        name: found
        for name in ("numba", "numpy", "pyarrow", "ray", "ortools")
        if (found := version_of(name))
    }
    return {"dipso": build(), "python": platform.python_version(), **libraries}
