"""Runs, sweeps and reports, in a folder or on any pyarrow filesystem."""

import json
import logging
import os
import uuid
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import pyarrow as pa
from pyarrow import fs

from pipeline.compose.code import Code
from pipeline.compose.sweep import Sweep
from pipeline.errors import UserError
from pipeline.redaction import without_secrets, without_secrets_of

from .run_file import FORMAT_VERSION, DamagedError, NewerFormatError, Run, decode, read_table

log = logging.getLogger("dipso")

MARKER_FILE = "store.json"
MARKER = json.dumps({"format_version": FORMAT_VERSION}).encode()
_OBJECT_STORES = ("s3", "gcs", "abfs")
_READER_THREADS = 3  # pyarrow reads without the GIL, and more threads only queue for it


class Store:
    """The files under one folder or URI. Each of them is there whole or not at all.

    Methods take a file's name as its path under the store, such as "runs/ID.parquet".

    Attributes:
        location: The folder or URI without its secrets, for messages.
    """

    def __init__(self, location: str) -> None:
        if not location:
            raise UserError("store must name a folder or a URI")
        self.location = without_secrets(location)
        self._uri = location
        with self._as_user_errors("open"):
            if "://" in location:
                self._fs, self._root = fs.FileSystem.from_uri(location)
            else:
                self._fs = fs.LocalFileSystem()
                self._root = Path(location).expanduser().absolute().as_posix()
            if self._fs.get_file_info(self._root).is_file:
                raise UserError(f"the store {self.location} is a file; it must be a folder")
        self._format = self._read_format()

    def where(self, name: str) -> str:
        """Return a file's place as the user knows it, for messages."""
        is_uri = "://" in self.location
        root = self.location.partition("?")[0] if is_uri else self.location.rstrip("/")
        return f"{root}/{name}"

    def read(self, name: str) -> bytes:
        with self._as_user_errors("read", name), self._fs.open_input_file(self._path(name)) as file:
            return file.read()

    def write(self, name: str, data: bytes) -> None:
        # An older store keeps its format until it gets a run that an older dipso cannot read.
        is_unmarked = self._format == 0
        needs_upgrade = self._format < FORMAT_VERSION and name.startswith("runs/")
        if is_unmarked or needs_upgrade:
            self._format = FORMAT_VERSION
            self.write(MARKER_FILE, MARKER)
        with self._as_user_errors("write", name):
            if self._fs.type_name in _OBJECT_STORES:
                # An upload is already all or nothing, and a rename would be a copy.
                self._write_directly(self._path(name), data)
            else:
                self._write_and_rename(self._path(name), data)

    def files(self, folder: str, suffix: str) -> list[str]:
        """Return the names of the files with that suffix, at any depth under a folder."""
        selector = fs.FileSelector(self._path(folder), allow_not_found=True, recursive=True)
        with self._as_user_errors("list", folder):
            paths = [info.path for info in self._fs.get_file_info(selector) if info.is_file]
        names = [path.removeprefix(self._root).lstrip("/") for path in paths]
        return sorted(name for name in names if name.endswith(suffix))

    def run_files(self) -> dict[str, str]:
        """Return the name of each run's file, by run id."""
        return {Path(name).stem: name for name in self.files("runs", ".parquet")}

    def file_of(self, run_id: str) -> str:
        """Return the name of a run's file, which the user may have moved into a subfolder."""
        name = f"runs/{run_id}.parquet"
        return name if self._exists(name) else self.run_files()[run_id]

    def add_run(self, run_id: str, data: bytes) -> None:
        self.write(f"runs/{run_id}.parquet", data)

    def table(self, name: str) -> pa.Table:
        try:
            return read_table(self.read(name))
        except NewerFormatError as error:
            raise self._too_new(name, error.args[0]) from None

    def runs(self, ids: Iterable[str] | None = None, set_aside: bool = False) -> dict[str, Run]:
        """Return the sound runs with those ids, or all of them, by id.

        A damaged file gets a warning. With `set_aside` it is also moved to damaged/.
        """
        files = self.run_files()
        wanted = list(files) if ids is None else [run_id for run_id in ids if run_id in files]

        def load(run_id: str) -> Run | None:
            try:
                return self._read_run(run_id, files[run_id])
            except (DamagedError, FileNotFoundError) as error:
                # The file is not found if another sweep has just set it aside.
                self._handle_damage(files[run_id], error, set_aside)
                return None

        with ThreadPoolExecutor(_READER_THREADS) as pool:
            return {run.id: run for run in pool.map(load, wanted) if run}

    def add_code(self, code: Code) -> None:
        for name, text in code.files.items():
            self.write(f"sources/{code.digest}/{name}", text)

    def logged_runs(self) -> set[str]:
        """Return the ids of the runs that have a log."""
        return {Path(name).stem for name in self.files("logs", ".txt")}

    def set_log(self, run_id: str, text: str) -> None:
        """Keep what a run's last attempt printed. If that is nothing, remove any earlier log."""
        name = f"logs/{run_id}.txt"
        if text:
            self.write(name, without_secrets(text).encode(errors="replace"))
        else:
            self.remove(name)

    def add_sweep(self, sweep: Sweep) -> None:
        self.write(f"sweeps/{sweep.name}.json", sweep.to_json().encode())

    def sweeps(self) -> list[Sweep]:
        sweeps = []
        for name in self.files("sweeps", ".json"):
            try:
                sweeps.append(Sweep.from_json(self.read(name)))
            except (ValueError, LookupError, TypeError):
                place = self.where(name)
                log.warning("%s is damaged. Running its command again rewrites it.", place)
        return sweeps

    def write_report(self, sweep: str, files: Mapping[str, bytes]) -> None:
        for name, data in files.items():
            self.write(f"reports/{sweep}/{name}", data)

    def remove(self, name: str) -> None:
        if self._exists(name):
            with self._as_user_errors("remove", name), suppress(FileNotFoundError):
                self._fs.delete_file(self._path(name))

    def _read_format(self) -> int:
        """Return the format version in the marker file, or 0 if that is yet to be written."""
        if not self._exists(MARKER_FILE):
            return 0
        # A power cut can leave the file empty or full of zeros. It is then simply written again,
        # as each run's file states its own format.
        marker = self.read(MARKER_FILE).strip(b"\0 \r\n")
        if not marker:
            return 0
        try:
            version = int(json.loads(marker)["format_version"])
        except (ValueError, LookupError, TypeError):
            raise UserError(
                f"{self.where(MARKER_FILE)} does not give a format_version. "
                "If this is a store of dipso's, delete that file."
            ) from None
        if version > FORMAT_VERSION:
            raise self._too_new(MARKER_FILE, version)
        return version

    def _read_run(self, run_id: str, name: str) -> Run:
        run = decode(self.table(name))
        if run.id != run_id:
            raise DamagedError(f"it holds run {run.id}")
        return run

    def _handle_damage(self, name: str, error: Exception, set_aside: bool) -> None:
        if set_aside:
            target = f"damaged/{Path(name).name}.{uuid.uuid4().hex[:6]}"
            with self._as_user_errors("move", name), suppress(FileNotFoundError):
                self._fs.create_dir(self._path("damaged"))
                self._fs.move(self._path(name), self._path(target))
            outcome = f"It is now {self.where(target)}, and will run again"
        else:
            outcome = "It is left out"
        log.warning("%s is damaged (%s). %s.", self.where(name), str(error).rstrip("."), outcome)

    def _write_directly(self, path: str, data: bytes) -> None:
        with self._fs.open_output_stream(path, compression=None) as file:
            file.write(data)

    def _write_and_rename(self, path: str, data: bytes) -> None:
        draft = self._path(f".{uuid.uuid4().hex}.part")
        try:
            self._fs.create_dir(path.rpartition("/")[0])
            self._write_directly(draft, data)
            if self._fs.type_name == "local":
                # Without this, a power cut may leave the name without the contents.
                with Path(draft).open("r+b") as file:
                    os.fsync(file.fileno())
            self._fs.move(draft, path)
        except BaseException:
            with suppress(OSError):
                self._fs.delete_file(draft)
            raise

    def _exists(self, name: str) -> bool:
        with self._as_user_errors("open"):
            return self._fs.get_file_info(self._path(name)).is_file

    def _path(self, name: str) -> str:
        return f"{self._root}/{name}"

    def _too_new(self, name: str, version: int) -> UserError:
        return UserError(
            f"{self.where(name)} has store format {version}, newer than the {FORMAT_VERSION} "
            "that this dipso reads. Upgrade dipso, or use another store."
        )

    @contextmanager
    def _as_user_errors(self, action: str, name: str = "") -> Iterator[None]:
        """Turn a filesystem's error into a `UserError`, except that of reading a missing file."""
        try:
            yield
        except (OSError, pa.ArrowException) as error:
            if action == "read" and isinstance(error, FileNotFoundError):
                raise
            errno = getattr(error, "errno", None)
            cause = os.strerror(errno) if errno else without_secrets_of(self._uri, str(error))
            message = f"cannot {action} {self.where(name)}: {cause}"
            if action == "write":
                message += ". Stored runs are kept: put this right and run the command again."
            raise UserError(message) from None
