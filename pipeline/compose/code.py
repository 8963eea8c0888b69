"""The source code of a user's algorithm.

It counts in the ids of that algorithm's runs, is kept in the store, and is sent to workers.
"""

import ast
import hashlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.util import resolve_name
from pathlib import Path

_OUR_PACKAGES = ("dipso_core", "pipeline")


@dataclass(frozen=True)
class Code:
    """An algorithm's module, and the modules beside it that it imports.

    Attributes:
        digest: A hash of the files' paths and contents.
        files: The contents of each file, by its path under the root.
        root: The folder from which the modules are imported.
    """

    digest: str
    files: dict[str, bytes] = field(compare=False)
    root: Path = field(compare=False)

    @property
    def is_installed(self) -> bool:
        return _is_installed(self.root)

    def is_found_here(self) -> bool:
        """Whether this process imports the same text as was hashed."""
        return all(self._text_here(path) == text for path, text in self.files.items())

    def _text_here(self, relative_path: str) -> bytes | None:
        # Each file is looked up by itself, as Ray gives each module that it sends its own folder.
        for folder in [*sys.path, str(self.root)]:
            path = Path(folder, relative_path)
            if path.is_file():
                return _read_source(path)
        return None


def is_ours(algorithm_type: type) -> bool:
    """Whether the class comes with dipso, and so is not a user's."""
    return _top_package(algorithm_type.__module__) in _OUR_PACKAGES


def code_of(algorithm_type: type) -> Code | None:
    """Collect the source of a user's class. It is None for dipso's own, or without a .py file."""
    module = algorithm_type.__module__
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    if is_ours(algorithm_type) or not file.endswith(".py"):
        return None
    root = _import_root(module, file)
    files = dict(sorted(_imported_files(module, root).items()))
    digest = hashlib.sha256(repr(files).encode()).hexdigest()[:12]
    return Code(digest, files, root)


def _import_root(module: str, file: str) -> Path:
    depth = module.count(".")
    if file.endswith("__init__.py"):
        depth += 1
    return Path(file).absolute().parents[depth]


def _imported_files(first_module: str, root: Path) -> dict[str, bytes]:
    """Follow a module's imports, and return the contents of the files by their paths under root."""
    files: dict[str, bytes] = {}
    waiting = [first_module]
    while waiting:
        module = waiting.pop()
        if not _is_users(module, first_module, root):
            continue
        for path in _files_of(module, root):
            relative = path.relative_to(root)
            if relative.as_posix() not in files:
                source = _read_source(path)
                files[relative.as_posix()] = source
                waiting += _imports(source, package=".".join(relative.parent.parts))
    return files


def _is_users(module: str, first_module: str, root: Path) -> bool:
    """Whether a module under root is the user's. Those beside an installed package are not."""
    package = _top_package(module)
    if package == _top_package(first_module):
        return True
    return package not in _OUR_PACKAGES and not _is_installed(root)


def _top_package(module: str) -> str:
    return module.partition(".")[0]


def _read_source(path: Path) -> bytes:
    """Read a file with Unix line ends, so that its hash is the same on every system."""
    return path.read_bytes().replace(b"\r\n", b"\n")


def _is_installed(root: Path) -> bool:
    return root.name in ("site-packages", "dist-packages")


def _files_of(module: str, root: Path) -> Iterator[Path]:
    """Yield the module's file, and those of the packages around it."""
    folder = root
    for part in module.split("."):
        for path in (folder / part / "__init__.py", folder / f"{part}.py"):
            if path.is_file():
                yield path
        folder /= part


def _imports(source: bytes, package: str) -> Iterator[str]:
    """Yield the dotted names that a file imports anywhere in its text, even inside functions."""
    try:
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                dots = "." * node.level
                module = resolve_name(dots + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)
    except (SyntaxError, ImportError, ValueError):
        # The fault will be reported if the module is ever imported.
        return
