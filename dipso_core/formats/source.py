"""A file that is being read: its contents, and the errors, warnings and notes about it."""

import codecs
import re
import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from dipso_core.model.limits import InstanceError, InstanceWarning

from .names import quoted_list
from .options import ReadOptions, option_hint

MAX_BYTES = 200_000_000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Maps what "surrogateescape" makes of a byte that is not UTF-8 to its letter in Windows-1252.
_AS_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_DOS_END_OF_FILE = "\x1a"


@dataclass(frozen=True)
class Source:
    """A file, or one sheet of a workbook, with the options by which it is read.

    Attributes:
        path: The file, or a folder of CSV files.
        options: What the user has said about it.
        sheet: The sheet's name, in a workbook.
        notes: Sentences on how the file was read. Its sheets share the list.
        subject: The words that open a message which has no line.
    """

    path: Path
    options: ReadOptions
    sheet: str | None = None
    notes: list[str] = field(default_factory=list)
    subject: str = ""

    def error(self, line: int | None, cause: str) -> InstanceError:
        """Make an error whose cause completes "line 3 ...", or stands alone if there is no line."""
        return InstanceError(self._locate(line, cause))

    def error_in(self, line: int | None, sentence: str) -> InstanceError:
        """Make an error from a whole sentence, which follows "line 3: "."""
        return self.error(None, f"{self.place(line)}: {sentence}" if line else sentence)

    def warn(self, line: int | None, cause: str) -> None:
        """Issue an InstanceWarning that is worded like an `error`."""
        warnings.warn(self._locate(line, cause), InstanceWarning, stacklevel=2)

    def about(self, subject: str) -> "Source":
        """Return a source whose messages are about something with no line, such as an option."""
        return replace(self, subject=f"{subject} ")

    def place(self, *lines: int) -> str:
        """Name lines as the user sees them, as in "line 3" or "rows 3 and 7"."""
        noun = "line" if self.sheet is None else "row"
        if len(lines) > 1:
            noun += "s"
        return f"{noun} {quoted_list(lines, 8)}"

    def _locate(self, line: int | None, cause: str) -> str:
        file = self.path if self.sheet is None else f"{self.path}, sheet {self.sheet!r}"
        return f"{file}: {self.place(line)} {cause}" if line else f"{file}: {self.subject}{cause}"

    @cached_property
    def data(self) -> bytes:
        """The file's bytes."""
        try:
            with self.path.open("rb") as file:
                if self.path.stat().st_size <= MAX_BYTES:
                    # A pipe shows its size only as it is read.
                    data = file.read(MAX_BYTES + 1)
                    if len(data) <= MAX_BYTES:
                        return data
        except OSError as error:
            raise self.error(None, f"cannot be read: {error.strerror}") from None
        raise self.error(None, f"the file is past the size limit of {MAX_BYTES // 10**6} MB")

    @cached_property
    def encoding(self) -> str | None:
        """The file's encoding, or None where nothing shows it."""
        if known := self.options.encoding or _evident_encoding(self.data):
            return known
        try:
            self.data.decode("utf-8")
        except UnicodeError:
            return None
        return "utf-8"

    @cached_property
    def text(self) -> str:
        """The file's text, with "\\n" between lines."""
        text = self._decoded()
        if "\0" in text:
            cause = "this is not a text file or an xlsx workbook: it holds a NUL character"
            raise self.error(None, cause)
        if not self.encoding:
            hint = option_hint("encoding", "cp1250")
            self.warn(None, f"read as Windows-1252. If names look wrong, set another, as in {hint}")
        text = re.sub(r"\r+\n?", "\n", text)
        return text.replace("\N{BYTE ORDER MARK}", "").rstrip(_DOS_END_OF_FILE)

    def _decoded(self) -> str:
        if not self.encoding:
            # Only the bytes that are not UTF-8 are replaced, as a file may mix the two.
            return self.data.decode("utf-8", errors="surrogateescape").translate(_AS_WINDOWS_1252)
        try:
            return self.data.decode(self.encoding)
        except LookupError:
            raise self.error(None, f"{self.encoding!r} is not an encoding") from None
        except UnicodeError:
            raise self.error(None, f"the file is not valid {self.encoding} text") from None


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or a zero in every other byte."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:200]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    if odd_zeros > len(sample) / 3 and even_zeros == 0:
        return "utf-16-le"
    if even_zeros > len(sample) / 3 and odd_zeros == 0:
        return "utf-16-be"
    return None
