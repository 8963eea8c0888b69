"""When two spellings are one name, in any file."""

import re
import unicodedata

_PADDING = re.compile(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0+$")  # as in 01, O01 and 1.0


def name_key(name: str) -> str:
    """Without letter case, full-width forms, stray spaces or different encodings of an accent."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("\u200b", "").split())


def operation_key(name: str) -> str:
    """Also without the zeros that pad a number."""
    return _PADDING.sub("", name_key(name))
