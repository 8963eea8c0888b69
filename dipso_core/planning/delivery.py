"""Putting new results in the place of earlier ones: all of them, or none.

They are first written into a folder of their own, such as `newer_1`. If an earlier file cannot be
moved out of their way, as when it is open in Excel, they stay there and nothing else is touched.
So a folder of that name always holds a later plan than the folder around it.
"""

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from dipso_core.model.limits import InstanceWarning

_HANDED_OUT = re.compile(r"plan\.xlsx|schedule_\d+\.csv")
_NEWER = re.compile(r"newer_([0-9]+)")


class Delivery:
    """New results on their way into a folder.

    Attributes:
        place: The folder in which they are.
        aside: The folder to which earlier results have moved, if any have.
        set_aside_folders: The new names of those that had not been put in place before.
        obstacle: Why the new ones could not take their place, if they could not.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._undelivered = newer_folders(folder)
        last = max(map(_number, folder.iterdir()), default=0)
        self.place = folder / f"newer_{last + 1}"
        self.place.mkdir()
        self.aside: Path | None = None
        self.set_aside_folders: list[Path] = []
        self.obstacle: str | None = None

    def write(self, files: Mapping[str, bytes]) -> None:
        for name, contents in files.items():
            (self.place / name).write_bytes(contents)

    def put_in_place(self, outdated: Iterable[str] = ()) -> None:
        """Set aside the files that are replaced or outdated, and move the new ones in."""
        new = sorted(self.place.iterdir())
        names = sorted({*outdated, *(path.name for path in new)})
        earlier = [self._folder / name for name in names if os.path.lexists(self._folder / name)]
        for path in earlier:
            if lock := lock_file(path):
                self.obstacle = f"{path} is open in a spreadsheet (if it is not, delete {lock})"
                return

        free = _free_folders(self._folder)
        aside = next(free) if earlier else None
        folders = {path: next(free) for path in self._undelivered}
        moves = {path: aside / path.name for path in earlier if aside} | folders
        moves |= {path: self._folder / path.name for path in new}
        try:
            if aside:
                aside.mkdir()
            _move_all_or_none(moves.items())
        except OSError as error:
            file = error.filename or "an earlier file"
            self.obstacle = f"{file} cannot be moved ({error.strerror or error}), and may be open"
            _remove_if_empty(aside)
        else:
            _remove_if_empty(self.place)
            self.place = self._folder
            self.aside = aside
            self.set_aside_folders = list(folders.values())

    @property
    def warning(self) -> str | None:
        """What the user must be told if the results are not where they are expected."""
        if self.obstacle is None:
            return None
        return (
            f"{self.obstacle}. So {self._folder} still holds the old plan, "
            f"and the new one is in {self.place}."
        )


def newer_folders(folder: Path) -> list[Path]:
    """The folders of results that could not be put in place, with the latest last."""
    return sorted((path for path in folder.glob("newer_*/") if _number(path)), key=_number)


def lock_file(path: Path) -> Path | None:
    """The file by which Excel or LibreOffice shows that it has this one open.

    Windows refuses to move an open file. Other systems allow it, and the user's next save would
    then write the old plan over the new one.
    """
    locks = path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")
    return next((lock for lock in locks if os.path.lexists(lock)), None)


def later_plan(plan: Path) -> Path | None:
    """The folder of the latest results that could not take the place of this file, if any."""
    folder = plan.parent
    number = _number(folder)
    candidates = newer_folders(folder.parent if number else folder)
    is_stale = candidates and _number(candidates[-1]) > number and _HANDED_OUT.fullmatch(plan.name)
    return candidates[-1] if is_stale else None


def staleness(plan: Path, later: Path) -> str:
    return f"{plan} is not the latest plan, as the one in {later} could not take its place"


def warn_if_stale(plan: Path) -> None:
    if later := later_plan(plan):
        warnings.warn(staleness(plan, later), InstanceWarning, stacklevel=3)


def _number(path: Path) -> int:
    match = _NEWER.fullmatch(path.name)
    return int(match[1]) if match else 0


def _free_folders(folder: Path) -> Iterator[Path]:
    candidates = (folder / f"earlier_{number}" for number in count(1))
    return (path for path in candidates if not os.path.lexists(path))


def _move_all_or_none(moves: Iterable[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            source.rename(target)
            done.append((source, target))
    except BaseException:  # also after Ctrl-C
        for source, target in reversed(done):
            target.rename(source)
        raise


def _remove_if_empty(folder: Path | None) -> None:
    if folder:
        with suppress(OSError):
            folder.rmdir()
