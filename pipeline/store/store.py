"""Runs, sweeps and reports in a folder or on any pyarrow filesystem. A file is there whole or not at all."""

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

MARKER = json.dumps({"format_version": FORMAT_VERSION}).encode()  # what store.json holds
_READERS = 3  # pyarrow reads without the GIL; more threads only queue for it


class Store:
    def __init__(self, location: str) -> None:
        self.location, self._uri = without_secrets(location), location
        if not location:
            raise UserError("store must name a folder or a URI")
        with self._faults("open"):
            if "://" in location:
                self._fs, self._root = fs.FileSystem.from_uri(location)
            else:
                self._fs, self._root = (
                    fs.LocalFileSystem(),
                    Path(location).expanduser().absolute().as_posix(),
                )
            if self._fs.get_file_info(self._root).is_file:
                raise UserError(f"the store {self.location} is a file; it must be a folder")
        # A power cut can leave it empty or full of zeros. Each run file gives its own format, so it is just rewritten.
        marker = self.read("store.json").strip(b"\0 \r\n") if self._exists("store.json") else b""
        self._format = 0
        if marker:
            try:
                version = int(json.loads(marker)["format_version"])
            except (ValueError, LookupError, TypeError):
                advice = "If this is a store of dipso's, delete that file."
                raise UserError(
                    f"{self.where('store.json')} does not give a format_version. {advice}"
                ) from None
            if version > FORMAT_VERSION:
                raise self._too_new("store.json", version)
            self._format = version

    def where(self, name: str) -> str:
        return f"{self.location.partition('?')[0] if '://' in self.location else self.location.rstrip('/')}/{name}"

    def read(self, name: str) -> bytes:
        with self._faults("read", name), self._fs.open_input_file(f"{self._root}/{name}") as file:
            return file.read()

    def write(self, name: str, data: bytes) -> None:
        if not self._format or (self._format < FORMAT_VERSION and name.startswith("runs/")):
            self._format = FORMAT_VERSION
            self.write("store.json", MARKER)
        target = f"{self._root}/{name}"
        # An object store's upload is already all or nothing, and its rename is a copy.
        draft = (
            target
            if self._fs.type_name in ("s3", "gcs", "abfs")
            else f"{self._root}/.{uuid.uuid4().hex}.part"
        )
        with self._faults("write", name):
            try:
                if draft != target:
                    self._fs.create_dir(target.rpartition("/")[0])
                with self._fs.open_output_stream(draft, compression=None) as file:
                    file.write(data)
                if draft != target:
                    self._sync(
                        draft
                    )  # or after a power cut the name may be there without the contents
                    self._fs.move(draft, target)
            except BaseException:
                if draft != target:
                    with suppress(OSError):
                        self._fs.delete_file(draft)
                raise

    def files(self, folder: str, suffix: str) -> list[str]:
        selector = fs.FileSelector(f"{self._root}/{folder}", allow_not_found=True, recursive=True)
        with self._faults("list", folder):
            found = [info.path for info in self._fs.get_file_info(selector) if info.is_file]
        return sorted(
            path.removeprefix(self._root).lstrip("/") for path in found if path.endswith(suffix)
        )

    def run_files(self) -> dict[str, str]:
        """File names, by run id."""
        return {Path(name).stem: name for name in self.files("runs", ".parquet")}

    def file_of(self, run_id: str) -> str:
        name = f"runs/{run_id}.parquet"
        return (
            name if self._exists(name) else self.run_files()[run_id]
        )  # users may sort runs into folders

    def add_run(self, run_id: str, data: bytes) -> None:
        self.write(f"runs/{run_id}.parquet", data)

    def table(self, name: str) -> pa.Table:
        try:
            return read_table(self.read(name))
        except NewerFormatError as error:
            raise self._too_new(name, error.args[0]) from None

    def runs(self, ids: Iterable[str] | None = None, set_aside: bool = False) -> dict[str, Run]:
        """The sound runs among these, or among all. A damaged file is named, and moved to damaged/ if asked."""
        files = self.run_files()

        def load(run_id: str) -> Run | None:
            try:
                if (run := decode(self.table(files[run_id]))).id != run_id:
                    raise DamagedError(f"it holds run {run.id}")
            except (
                DamagedError,
                FileNotFoundError,
            ) as error:  # the latter if another sweep has just moved it
                action = (
                    f"It is now {self._set_aside(files[run_id])}, and will run again"
                    if set_aside
                    else "It is left out"
                )
                log.warning(
                    "%s is damaged (%s). %s.",
                    self.where(files[run_id]),
                    str(error).rstrip("."),
                    action,
                )
                return None
            return run

        with ThreadPoolExecutor(_READERS) as pool:
            loaded = list(
                pool.map(
                    load, files if ids is None else [run_id for run_id in ids if run_id in files]
                )
            )
        return {run.id: run for run in loaded if run}

    def add_code(self, code: Code) -> None:
        for name, text in code.files.items():
            self.write(f"sources/{code.digest}/{name}", text)

    def logged_runs(self) -> set[str]:
        return {Path(name).stem for name in self.files("logs", ".txt")}

    def set_log(self, run_id: str, text: str) -> None:
        """What the run's last attempt printed, which may be nothing."""
        if text:
            self.write(f"logs/{run_id}.txt", without_secrets(text).encode(errors="replace"))
        else:
            self._remove(f"logs/{run_id}.txt")

    def add_sweep(self, sweep: Sweep) -> None:
        self.write(f"sweeps/{sweep.name}.json", sweep.to_json().encode())

    def sweeps(self) -> list[Sweep]:
        sweeps = []
        for name in self.files("sweeps", ".json"):
            try:
                sweeps.append(Sweep.from_json(self.read(name)))
            except (ValueError, LookupError, TypeError):
                log.warning(
                    "%s is damaged. Running its command again rewrites it.", self.where(name)
                )
        return sweeps

    def write_report(self, sweep: str, files: Mapping[str, bytes]) -> None:
        for name, data in files.items():
            self.write(f"reports/{sweep}/{name}", data)
        if "missing.csv" not in files:  # an earlier, partial report may have left these
            for suffix in ("csv", "md", "tex"):
                self._remove(f"reports/{sweep}/missing.{suffix}")

    def _remove(self, name: str) -> None:
        if self._exists(name):
            with self._faults("remove", name), suppress(FileNotFoundError):
                self._fs.delete_file(f"{self._root}/{name}")

    def _set_aside(self, name: str) -> str:
        target = f"damaged/{Path(name).name}.{uuid.uuid4().hex[:6]}"
        with self._faults("move", name), suppress(FileNotFoundError):
            self._fs.create_dir(f"{self._root}/damaged")
            self._fs.move(f"{self._root}/{name}", f"{self._root}/{target}")
        return self.where(target)

    def _sync(self, path: str) -> None:
        if self._fs.type_name == "local":
            with Path(path).open("r+b") as file:
                os.fsync(file.fileno())

    def _exists(self, name: str) -> bool:
        with self._faults("open"):
            return self._fs.get_file_info(f"{self._root}/{name}").is_file

    def _too_new(self, name: str, version: int) -> UserError:
        return UserError(
            f"{self.where(name)} has store format {version}, newer than the {FORMAT_VERSION} that this dipso reads. "
            "Upgrade dipso, or use another store."
        )

    @contextmanager
    def _faults(self, action: str, name: str = "") -> Iterator[None]:
        try:
            yield
        except (OSError, pa.ArrowException) as error:
            if action == "read" and isinstance(error, FileNotFoundError):
                raise
            cause = (
                os.strerror(code)
                if (code := getattr(error, "errno", None))
                else without_secrets_of(self._uri, str(error))
            )
            advice = (
                ". Stored runs are kept: put this right and run the command again."
                if action == "write"
                else ""
            )
            raise UserError(f"cannot {action} {self.where(name)}: {cause}{advice}") from None
