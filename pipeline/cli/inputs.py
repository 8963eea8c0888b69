"""inputs.zip: the files and options that a front was planned from.

With them, `dipso pick` sees the shop, the past and the old plan just as the search did, whatever
has happened to the originals since.
"""

import io
import json
import zipfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from dipso_core.internal import BUNDLED, INPUTS, ReadOptions
from pipeline.errors import UserError

_OPTIONS = "options.json"
_SHOP = "shop"
_OLD_PLAN = "old"


def packed_inputs(arguments: Namespace, objectives: Sequence[str]) -> bytes:
    shop = _contents(arguments.file)
    old_plan = _contents(arguments.plan) if arguments.plan else {}
    options = ReadOptions.among(arguments) | {
        "objectives": ",".join(objectives),
        "now": arguments.now,
        "freeze": arguments.freeze,
    }
    members = {_OPTIONS: json.dumps(options, indent=1).encode()}
    members |= {f"{_SHOP}/{name}": data for name, data in shop.items()}
    members |= {f"{_OLD_PLAN}/{name}": data for name, data in old_plan.items()}
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return file.getvalue()


@contextmanager
def unpacked_inputs(folder: Path) -> Iterator[Namespace]:
    """The arguments of the search, with copies for its files. `file` is None if there is none."""
    with TemporaryDirectory() as temporary:
        copy = Path(temporary)
        with _opened(folder) as archive:
            archive.extractall(copy)
            options = _options(archive)
        shop, old_plan = (next(copy.glob(f"{part}/*"), None) for part in (_SHOP, _OLD_PLAN))
        yield Namespace(**options, file=shop and str(shop), plan=old_plan)


def has_changed(file: str, folder: Path) -> bool:
    """Whether the shop's file differs from the one that the folder's front was planned from."""
    with _opened(folder) as archive:
        return sorted(_members(archive, _SHOP)) != sorted(_contents(file).values())


def planned_at(folder: Path) -> str | None:
    """The --now of the folder's front, if it is known."""
    if not (folder / INPUTS).exists():
        return None
    with _opened(folder) as archive:
        return _options(archive)["now"]


def followed_plan(folder: Path) -> bytes | None:
    """The old plan whose progress the folder's front has taken in, if there is one."""
    if planned_at(folder) is None:
        return None
    with _opened(folder) as archive:
        return next(iter(_members(archive, _OLD_PLAN)), None)


def _members(archive: zipfile.ZipFile, part: str) -> list[bytes]:
    return [archive.read(name) for name in archive.namelist() if name.startswith(f"{part}/")]


def _contents(name: str | Path) -> dict[str, bytes]:
    """A file, or the sheets in a folder. A bundled instance or a pipe gives nothing."""
    path = Path(name).expanduser()
    if path.is_dir() and str(name) not in BUNDLED:
        folder = path.resolve().name
        sheets = [file for file in path.glob("*.[cCtT][sS][vV]") if file.is_file()]
        return {f"{folder}/{file.name}": file.read_bytes() for file in sheets}
    return {path.name: path.read_bytes()} if path.is_file() else {}


def _options(archive: zipfile.ZipFile) -> dict[str, Any]:
    return dict(json.loads(archive.read(_OPTIONS)))


@contextmanager
def _opened(folder: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(folder / INPUTS) as archive:
            yield archive
    except (zipfile.BadZipFile, KeyError, ValueError):
        raise UserError(f"{folder / INPUTS} is not as dipso solve wrote it") from None
