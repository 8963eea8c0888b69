"""Users' sources in the form that Ray sends to workers."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pipeline.compose.code import Code

_UNSENT = shutil.ignore_patterns(".*", "__pycache__")


@contextmanager
def as_modules(codes: Iterable[Code]) -> Iterator[list[str]]:
    """Copies of the text that was hashed, for `py_modules`. A package keeps its other files, which it may read."""
    with tempfile.TemporaryDirectory(prefix="dipso-code-") as name:
        folder, codes = Path(name), [code for code in codes if not code.is_installed]
        for package in {
            code.root / Path(file).parts[0] for code in codes for file in code.files if "/" in file
        }:
            shutil.copytree(package, folder / package.name, ignore=_UNSENT, dirs_exist_ok=True)
        for code in codes:
            for file, text in code.files.items():
                (folder / file).write_bytes(text)
        yield sorted(map(str, folder.iterdir()))
