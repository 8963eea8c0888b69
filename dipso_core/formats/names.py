"""When two spellings are one name, in any file, and how names are put into messages."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_PADDING = re.compile(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0+$")  # as in 01, O01 and 1.0
_FULL_WIDTH = {0x3000: " ", 0x2212: "-"} | {
    code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)
}


@lru_cache(maxsize=100_000)
def name_key(name: str) -> str:
    """Without letter case, full-width forms, stray spaces or different encodings of an accent."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("\u200b", "").split())


def operation_key(name: str) -> str:
    """Also without the zeros that pad a number."""
    return _PADDING.sub("", name_key(name))


def look_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Two that may be one with a slip, as "Saw 1" and "Saw1." are, and 1.11 and 11.1 are not."""
    seen: dict[tuple[str, ...], str] = {}
    for name in names:
        parts = tuple(re.findall(r"\d+|[^\d\s.,;:_-]", name_key(name)))
        if seen.setdefault(parts, name) != name:
            return seen[parts], name
    return None


def half_width(text: str) -> str:
    """For numbers, where `name_key` would make 52 of 5²."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def in_numbered_order(labels: list[str]) -> list[str] | None:
    """Sort labels that differ only in their numbers, such as 10, 20 or O1, O2. None for any others."""
    if all(
        re.fullmatch(r"\d{1,18}(\.\d{1,9})?", label) for label in labels
    ) and not _are_dotted_steps(labels):
        return sorted(labels, key=float)
    if len(set(map(numbering, labels))) > 1:
        return None
    return sorted(
        labels, key=lambda label: [int(digits) for digits in re.findall(r"\d{1,18}", label)]
    )


def numbering(label: str) -> str:
    """What M1 and m12 have in common."""
    return re.sub(r"\d+", "0", name_key(label))


def _are_dotted_steps(labels: list[str]) -> bool:
    """Whether they run 3.1, 3.2, ... 3.10, where 3.10 is the last and not the first."""
    return (
        all("." in label for label in labels)
        and len({label.partition(".")[0] for label in labels}) == 1
    )


def listed(names: Iterable[object], limit: int = 20) -> str:
    shown = [repr(name[:60]) if isinstance(name, str) else str(name) for name in names]
    if len(shown) > limit + 1:
        shown[limit:] = [f"{len(shown) - limit:,} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def nearest(name: str, known: Iterable[str], likeness: float = 0) -> str | None:
    by_key = {name_key(other): other for other in known}
    return next(
        (by_key[key] for key in get_close_matches(name_key(name)[:200], by_key, 1, likeness)), None
    )
