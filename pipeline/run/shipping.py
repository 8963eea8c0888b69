"""Puts the source of a user's algorithms into the form that Ray sends to workers."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pipeline.compose.code import Code

_UNSENT = shutil.ignore_patterns(".*", "__pycache__")


@contextmanager
def as_modules(codes: Iterable[Code]) -> Iterator[list[str]]:
    """Give the paths for Ray's `py_modules`, to temporary copies of the text that was hashed.

    A package keeps its other files, which it may read. Installed packages are not sent.
    """
    sent = [code for code in codes if not code.is_installed]
    packages = {package for code in sent for package in _packages_of(code)}
    with tempfile.TemporaryDirectory(prefix="dipso-code-") as name:
        folder = Path(name)
        for package in packages:
            shutil.copytree(package, folder / package.name, ignore=_UNSENT, dirs_exist_ok=True)
        for code in sent:
            for file, text in code.files.items():
                (folder / file).write_bytes(text)
        yield sorted(map(str, folder.iterdir()))


def _packages_of(code: Code) -> list[Path]:
    return [code.root / Path(file).parts[0] for file in code.files if "/" in file]
