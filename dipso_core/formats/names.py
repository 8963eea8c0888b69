"""Decides when two spellings are one name, and puts names into messages."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache

from dipso_core.words import listed

# The zeros in 01, O01 and 1.0.
_PADDING = re.compile(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0+$")
_FULL_WIDTH_TO_ASCII = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | {
    ord("\N{IDEOGRAPHIC SPACE}"): " ",
    ord("\N{MINUS SIGN}"): "-",
}


@lru_cache(maxsize=100_000)
def name_key(name: str) -> str:
    """Return a key that ignores case, full-width forms, stray spaces and accents' encodings."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return " ".join(folded.replace("\N{ZERO WIDTH SPACE}", "").split())


def operation_key(name: str) -> str:
    """Return a key like `name_key` that also ignores the zeros that pad a number."""
    return _PADDING.sub("", name_key(name))


def name_pattern(name: str) -> str:
    """Return what names that differ only in their numbers, such as M1 and m12, have in common."""
    return re.sub(r"\d+", "0", name_key(name))


def first_of_several(names: Sequence[str]) -> dict[str, int]:
    """Where a count has made Mill 1 and Mill 2, map the key of Mill to the index of Mill 1."""
    indices = {name_key(name): index for index, name in enumerate(names)}
    plain = [key.removesuffix(" 2") for key in indices if key.endswith(" 2")]
    return {
        key: indices[f"{key} 1"] for key in plain if f"{key} 1" in indices and key not in indices
    }


def look_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Find two names that differ only in punctuation.

    "Saw 1" and "Saw1." are such a pair. 1.11 and 11.1 are not, as their numbers differ.
    """
    seen: dict[tuple[str, ...], str] = {}
    for name in names:
        parts = tuple(re.findall(r"\d+|[^\d\s.,;:_-]", name_key(name)))
        earlier = seen.setdefault(parts, name)
        if earlier != name:
            return earlier, name
    return None


def nearest(name: str, known: Iterable[str], likeness: float = 0) -> str | None:
    """Return the known name that is most like this one, if it has that likeness, from 0 to 1."""
    by_key = {name_key(other): other for other in known}
    matches = get_close_matches(name_key(name)[:200], by_key, n=1, cutoff=likeness)
    return by_key[matches[0]] if matches else None


def half_width(text: str) -> str:
    """Turn full-width characters into ASCII. Unlike `name_key`, this does not make 52 of 5²."""
    return text if text.isascii() else text.translate(_FULL_WIDTH_TO_ASCII)


def in_numbered_order(labels: list[str]) -> list[str] | None:
    """Sort labels that differ only in their numbers, such as O1 and O2. Return None for others."""
    are_numbers = all(re.fullmatch(r"\d{1,18}(\.\d{1,9})?", label) for label in labels)
    if are_numbers and not _are_dotted_steps(labels):
        return sorted(labels, key=float)
    if len(set(map(name_pattern, labels))) > 1:
        return None
    return sorted(labels, key=_numbers_in)


def _numbers_in(label: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,18}", label)]


def _are_dotted_steps(labels: list[str]) -> bool:
    """Tell whether the labels run 3.1, 3.2, ... 3.10, where 3.10 is the last and not the first."""
    whole_parts = {label.partition(".")[0] for label in labels}
    return len(whole_parts) == 1 and all("." in label for label in labels)


def quoted_list(names: Iterable[object], limit: int = 20) -> str:
    """List a file's names in quotes, and numbers without, as in "'Saw', 'Mill' and 1,200 more"."""
    shown = [repr(name[:60]) if isinstance(name, str) else str(name) for name in names]
    return listed(shown, limit)
