"""A file to read, and what there is to say about it."""

import codecs
import re
import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from dipso_core.model.limits import InstanceError, InstanceWarning

from .names import listed
from .options import ReadOptions, option

MAX_BYTES = 200_000_000
_BOMS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}


@dataclass(frozen=True)
class Source:
    path: Path
    options: ReadOptions
    sheet: str | None = None  # of a workbook
    notes: list[str] = field(default_factory=list)  # how it was read; its sheets share the list
    subject: str = ""

    def error(self, line: int | None, cause: str) -> InstanceError:
        """The cause follows "line 3", or stands alone."""
        return InstanceError(self._locate(line, cause))

    def warn(self, line: int | None, cause: str) -> None:
        warnings.warn(self._locate(line, cause), InstanceWarning, stacklevel=2)

    def about(self, subject: str) -> "Source":
        """For messages about something that has no line."""
        return replace(self, subject=f"{subject} ")

    def place(self, *lines: int) -> str:
        """As in "line 3" or "rows 3 and 7"."""
        return f"{'line' if self.sheet is None else 'row'}{'s' if lines[1:] else ''} {listed(lines, 8)}"

    def error_in(self, line: int | None, sentence: str) -> InstanceError:
        return self.error(None, f"{self.place(line)}: {sentence}" if line else sentence)

    def _locate(self, line: int | None, cause: str) -> str:
        file = self.path if self.sheet is None else f"{self.path}, sheet {self.sheet!r}"
        return f"{file}: {self.place(line)} {cause}" if line else f"{file}: {self.subject}{cause}"

    @cached_property
    def data(self) -> bytes:
        try:
            with self.path.open("rb") as file:
                too_large = (
                    self.path.stat().st_size > MAX_BYTES
                    or len(data := file.read(MAX_BYTES + 1)) > MAX_BYTES
                )
        except OSError as error:
            raise self.error(None, f"cannot be read: {error.strerror}") from None
        if too_large:
            raise self.error(None, f"the file is past the size limit of {MAX_BYTES // 10**6} MB")
        return data

    @cached_property
    def encoding(self) -> str | None:
        """None where nothing shows it."""
        if known := self.options.encoding or _marked_encoding(self.data):
            return known
        try:
            self.data.decode("utf-8")
        except UnicodeError:
            return None
        return "utf-8"

    @cached_property
    def text(self) -> str:
        """The contents, with "\\n" between lines."""
        try:
            if self.encoding:
                text = self.data.decode(self.encoding)
            else:  # byte by byte, as a line of it may have been pasted into UTF-8
                text = self.data.decode("utf-8", errors="surrogateescape").translate(
                    _AS_WINDOWS_1252
                )
        except LookupError:
            raise self.error(None, f"{self.encoding!r} is not an encoding") from None
        except UnicodeError:
            raise self.error(None, f"the file is not valid {self.encoding} text") from None
        if "\0" in text:
            raise self.error(
                None, "this is not a text file or an xlsx workbook: it holds a NUL character"
            )
        if not self.encoding:
            self.warn(
                None,
                f"read as Windows-1252. If names look wrong, set another, as in {option('encoding', 'cp1250')}",
            )
        return re.sub(r"\r+\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return encoding
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if data[offset:200:2].count(0) > len(data[:200]) / 3 and not data[
            1 - offset : 200 : 2
        ].count(0):
            return encoding
    return None
