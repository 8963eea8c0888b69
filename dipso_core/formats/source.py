"""A file to read, with the options that settle what it leaves ambiguous."""

import codecs
import re
import warnings
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from dipso_core.model.limits import InstanceError
from dipso_core.model.times import Time, exact_time

MAX_BYTES = 200_000_000
FORMATS = ("fjsplib", "jobshop", "json", "table")
_BOMS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class InstanceWarning(UserWarning):
    """A file was read, but may not mean what it says."""


@dataclass(frozen=True)
class ReadOptions:
    """None leaves each choice to the file."""

    format: str | None = None
    first_machine: int | None = None  # 0 or 1
    cannot_run: str | float | None = None  # a time that stands for "cannot run", or "none"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for name, allowed in (("format", FORMATS), ("first_machine", (0, 1)), ("decimal", ("point", "comma"))):
            if getattr(self, name) not in (None, *allowed):
                raise InstanceError(f"{name} must be {' or '.join(map(str, allowed))}, not {getattr(self, name)!r}")
        try:
            _ = self.placeholder
        except ValueError:
            raise InstanceError(f"cannot_run must be a time or none, not {self.cannot_run!r}") from None

    @cached_property
    def placeholder(self) -> Time | None:
        return None if str(self.cannot_run).lower() == "none" else exact_time(self.cannot_run)

    @classmethod
    def among(cls, settings: Any) -> dict[str, Any]:
        """The reading options that are attributes of a parsed command line or config."""
        return {field.name: getattr(settings, field.name) for field in fields(cls)}


def option(name: str, value: object) -> str:
    """How to set an option, in Python, in the pipeline (after "instance.") and for the dipso command."""
    return f"{name}={value} (--{name.replace('_', '-')} {value})"


@dataclass(frozen=True)
class Source:
    path: Path
    options: ReadOptions

    def error(self, line: int | None, cause: str) -> InstanceError:
        """The cause follows "line 3", or stands alone."""
        return InstanceError(self._locate(line, cause))

    def warn(self, line: int | None, cause: str) -> None:
        warnings.warn(self._locate(line, cause), InstanceWarning, stacklevel=2)

    def _locate(self, line: int | None, cause: str) -> str:
        return f"{self.path}: line {line} {cause}" if line else f"{self.path}: {cause}"

    @cached_property
    def data(self) -> bytes:
        try:
            with self.path.open("rb") as file:
                too_large = self.path.stat().st_size > MAX_BYTES or len(data := file.read(MAX_BYTES + 1)) > MAX_BYTES
        except OSError as error:
            raise self.error(None, f"cannot be read: {error.strerror}") from None
        if too_large:
            raise self.error(None, f"the file is past the size limit of {MAX_BYTES // 10**6} MB")
        return data

    @cached_property
    def text(self) -> str:
        """The contents, with "\\n" between lines."""
        encoding = self.options.encoding or _marked_encoding(self.data)
        try:
            text = self.data.decode(encoding or "utf-8")
        except LookupError:
            raise self.error(None, f"{encoding!r} is not an encoding") from None
        except UnicodeError:
            if encoding:
                raise self.error(None, f"the file is not valid {encoding} text") from None
            text = self.data.decode("cp1252", errors="replace")
        else:
            encoding = encoding or "utf-8"
        if "\0" in text:
            raise self.error(None, "this is not a text file or an xlsx workbook")
        if not encoding:
            self.warn(
                None, f"read as Windows-1252. If names look wrong, set another, as in {option('encoding', 'cp1250')}"
            )
        return re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[offset:200:2].count(0) > len(data[:200]) / 3 and not data[1 - offset : 200 : 2].count(0):
            return encoding
    return None
