"""Reads and labels the instances that a config names: bundled ones, files, folders or globs."""

import glob
import os
import re
from collections import defaultdict
from pathlib import Path

from dipso_core import InstanceError, read
from dipso_core.internal import ReadOptions, is_planners_folder
from pipeline.errors import UserError

from .catalog import bundled_instances
from .schema import InstanceConfig
from .spec import Problem
from .sweep import told_apart

_TEXT_SUFFIXES = ("", ".fjs", ".fjsp", ".jsp", ".jss", ".txt", ".dat", ".json")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
_SUFFIXES = _TEXT_SUFFIXES + _TABLE_SUFFIXES
# How the names of hidden files, Excel's lock files and a data set's documents begin.
_NOT_DATA = re.compile(r"(?i)\.|~\$|readme|licen[cs]e|copying")


def load_instances(config: InstanceConfig) -> dict[Problem, Path]:
    """Return each instance with its path. One error lists all the files that are wrong."""
    problems = {}
    faults = []
    for path in _paths(config):
        try:
            instance = read(path, **ReadOptions.among(config), objectives=config.objectives)
            problems[Problem.of(instance)] = path
        except InstanceError as error:
            faults.append(str(error))
    if faults:
        raise UserError("\n".join(dict.fromkeys(faults)))
    if not problems:
        raise UserError("instance.names is empty")
    return problems


def instance_labels(problems: dict[Problem, Path]) -> dict[str, str]:
    """Return a unique label for each problem, by its id.

    A label is the file's stem. Where two files share one, it is as much of the path as tells them
    apart. Where a file is solved for several sets of objectives, the labels name those too.
    """
    paths = set(problems.values())
    paths_by_stem = defaultdict(list)
    for path in paths:
        paths_by_stem[path.stem].append(path)
    paths_with_objectives = {(path, problem.objectives) for problem, path in problems.items()}
    objectives_vary = len(paths_with_objectives) > len(paths)

    labels = {}
    for problem, path in problems.items():
        is_one_of_several_in_file = problem.name != _encodable(path.stem)
        if is_one_of_several_in_file:
            label = problem.name
        else:
            label = _distinguishing_part(path, paths_by_stem[path.stem])
        if objectives_vary:
            label += f" ({', '.join(problem.objectives)})"
        labels[problem.id] = _encodable(label)
    return told_apart(labels)


def _distinguishing_part(path: Path, with_same_stem: list[Path]) -> str:
    """Return the end of a path that tells it from the others with its stem."""
    if len(with_same_stem) == 1:
        return path.stem
    paths = [other.absolute() for other in with_same_stem]
    common_folder = os.path.commonpath([other.parent for other in paths])
    relative = path.absolute().relative_to(common_folder)
    suffixes_differ = len({other.suffix for other in paths}) > 1
    if not suffixes_differ:
        relative = relative.with_suffix("")
    return relative.as_posix()


def _encodable(name: str) -> str:
    """Replace the bytes of a file's name that are not UTF-8."""
    return name.encode(errors="replace").decode()


def _paths(config: InstanceConfig) -> list[Path]:
    if config.path is None:
        return [Path(name) for name in config.names]
    patterns = config.path if isinstance(config.path, list) else [config.path]
    if not patterns or not all(isinstance(pattern, str | int) for pattern in patterns):
        raise UserError(
            "instance.path must be a file, a folder or a glob, or a list of those, "
            f"not {config.path}"
        )
    return [file for pattern in patterns for file in _files_matching(str(pattern))]


def _files_matching(pattern: str) -> list[Path]:
    path = Path(pattern).expanduser()
    if path.is_file():
        return [path]
    if pattern and path.is_dir():
        matches = [path]
    else:
        # Path.glob takes no absolute patterns.
        matches = [Path(match) for match in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    found = set()
    for match in matches:
        found.update(_files_under(match) if match.is_dir() else [match])
    files = sorted(file for file in found if not _NOT_DATA.match(file.name))
    if files:
        return files
    if names := bundled_instances(pattern):
        return [Path(name) for name in names]
    raise UserError(f"instance.path: {pattern!r} names no instance files, nor a bundled instance")


def _files_under(folder: Path) -> list[Path]:
    """Return what may be an instance, at any depth. A planner's folder is a single instance."""
    if is_planners_folder(folder):
        return [folder]
    files = []
    for child in folder.iterdir():
        if child.is_file() and child.suffix.lower() in _SUFFIXES:
            files.append(child)
        elif child.is_dir() and not _is_hidden_or_store(child):
            files += _files_under(child)
    return files


def _is_hidden_or_store(folder: Path) -> bool:
    return folder.name.startswith(".") or (folder / "store.json").exists()
