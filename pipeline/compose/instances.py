"""The instances that a config names: bundled ones, or a file, a folder or a glob."""

import glob
import os
import re
from collections import Counter
from pathlib import Path

from dipso_core import InstanceError, read
from dipso_core.support import ReadOptions, is_planners_folder
from pipeline.errors import UserError

from .schema import InstanceConfig
from .spec import Problem
from .sweep import told_apart

_SUFFIXES = (
    "",
    ".fjs",
    ".fjsp",
    ".jsp",
    ".jss",
    ".txt",
    ".dat",
    ".json",
    ".csv",
    ".tsv",
    ".xlsx",
    ".xlsm",
    ".xls",
)
_NOT_DATA = re.compile(r"(?i)\.|~\$|readme|licen[cs]e|copying")


def load_instances(config: InstanceConfig) -> dict[Problem, Path]:
    """Read them all, and report every wrong file at once."""
    problems, faults = {}, []
    for path in _paths(config):
        try:
            problems[
                Problem.of(read(path, **ReadOptions.among(config), objectives=config.objectives))
            ] = path
        except InstanceError as error:
            faults.append(str(error))
    if faults or not problems:
        raise UserError("\n".join(dict.fromkeys(faults)) or "instance.names is empty")
    return problems


def instance_labels(problems: dict[Problem, Path]) -> dict[str, str]:
    """Each file's stem, or where two share one, as much of its path as tells them apart.

    Where a file is solved for several sets of objectives, labels name those too.
    """
    stems = Counter(path.stem for path in set(problems.values()))
    objectives_vary = (
        len({(path, problem.objectives) for problem, path in problems.items()}) > stems.total()
    )
    named = {}
    for problem, path in problems.items():
        label = path.stem
        if (
            problem.name != path.stem.encode(errors="replace").decode()
        ):  # one of several in its file
            label = problem.name
        elif stems[label] > 1:
            twins = [other.absolute() for other in problems.values() if other.stem == path.stem]
            relative = path.absolute().relative_to(
                os.path.commonpath([twin.parent for twin in twins])
            )
            label = (
                relative if len({twin.suffix for twin in twins}) > 1 else relative.with_suffix("")
            ).as_posix()
        if objectives_vary:
            label += f" ({', '.join(problem.objectives)})"
        named[problem.id] = label.encode(errors="replace").decode()
    return told_apart(named)


def _paths(config: InstanceConfig) -> list[Path]:
    if config.path is None:
        return list(map(Path, config.names))
    patterns = config.path if isinstance(config.path, list) else [config.path]
    if not patterns or not all(isinstance(pattern, str | int) for pattern in patterns):
        raise UserError(
            f"instance.path must be a file, a folder or a glob, or a list of those, not {config.path}"
        )
    return [file for pattern in patterns for file in _files(str(pattern))]


def _files(pattern: str) -> list[Path]:
    path = Path(pattern).expanduser()
    if path.is_file():
        return [path]
    matches = (
        [path] if pattern and path.is_dir() else map(Path, glob.glob(str(path), recursive=True))
    )  # noqa: PTH207
    found = {file for match in matches for file in (_under(match) if match.is_dir() else [match])}
    if not (files := sorted(file for file in found if not _NOT_DATA.match(file.name))):
        raise UserError(f"instance.path: {pattern!r} names no instance files")
    return files


def _under(folder: Path) -> list[Path]:
    """The files that may be instances, at any depth, without hidden folders and result stores."""
    if is_planners_folder(folder):
        return [folder]
    files = []
    for child in folder.iterdir():
        if child.is_file() and child.suffix.lower() in _SUFFIXES:
            files.append(child)
        elif (
            child.is_dir()
            and not child.name.startswith(".")
            and not (child / "store.json").exists()
        ):
            files += _under(child)
    return files
