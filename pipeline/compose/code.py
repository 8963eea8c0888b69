"""The source of a user's algorithm, which counts in its runs' ids, is kept in the store and goes to workers."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.util import resolve_name
from pathlib import Path

OURS = ("dipso_core", "pipeline")


@dataclass(frozen=True)
class Code:
    digest: str
    files: dict[str, bytes] = field(compare=False)  # by their paths under the root
    root: Path = field(compare=False)  # the folder from which they are imported

    @property
    def is_installed(self) -> bool:
        return _is_installed(self.root)

    def is_found_here(self) -> bool:
        """Whether this process imports the same text. Ray gives each module that it sends a folder of its own."""
        for relative, text in self.files.items():
            places = (Path(folder, relative) for folder in [*sys.path, str(self.root)])
            if (path := next(filter(Path.is_file, places), None)) is None or _text(path) != text:
                return False
        return True


def is_ours(kind: type) -> bool:
    return kind.__module__.partition(".")[0] in OURS


def code_of(kind: type) -> Code | None:
    """The module of the class, and those beside it that it imports, anywhere in its text. None for our own."""
    file = getattr(sys.modules.get(kind.__module__), "__file__", None) or ""
    if is_ours(kind) or not file.endswith(".py"):
        return None
    root = Path(file).absolute().parents[kind.__module__.count(".") + file.endswith("__init__.py")]
    package, waiting = kind.__module__.partition(".")[0], [kind.__module__]
    files: dict[str, bytes] = {}
    while waiting:
        top = (name := waiting.pop()).partition(".")[0]
        if top == package or (top not in OURS and not _is_installed(root)):
            for path in _files_of(name, root):
                if (relative := path.relative_to(root).as_posix()) not in files:
                    files[relative] = _text(path)
                    waiting += _imports(
                        files[relative], ".".join(path.relative_to(root).parts[:-1])
                    )
    files = dict(sorted(files.items()))
    return Code(hashlib.sha256(repr(files).encode()).hexdigest()[:12], files, root)


def _text(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


def _is_installed(root: Path) -> bool:
    return root.name in ("site-packages", "dist-packages")


def _files_of(module: str, root: Path) -> Iterator[Path]:
    """Its own, and those of the packages around it."""
    for part in module.split("."):
        root /= part
        yield from (
            path for path in (root / "__init__.py", root.with_name(f"{part}.py")) if path.is_file()
        )


def _imports(source: bytes, package: str) -> Iterator[str]:
    try:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)
    except (SyntaxError, ImportError, ValueError):  # which shows if that module is ever imported
        return
