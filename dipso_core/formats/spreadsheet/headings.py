"""What a heading means, by the words of headings.csv."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from dipso_core.model.clock import SECONDS

OUTSIDE_THE_MODEL = ("workers", "predecessors", "transport", "lot splitting", "tools")
_BRACKETS = re.compile(r"[(\[【].*[)\]】]")
_LENGTHS = {
    "time",
    "time_per_unit",
    "setup",
    "wait",
    "release",
    "due",
    "transport",
}  # headings that may end in a unit
_LOOSE = 10**6  # added to the rank of a meaning that shows only when words are dropped


def words_of(text: str) -> list[str]:
    """In lower case and without accents; "DueDate" is two."""
    text = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200])
    ).casefold()
    return re.findall(
        r"[^\W_]+",
        "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c)),
    )


@cache
def _vocabulary() -> dict[str, dict[str, int]]:
    """For each phrase without its spaces, its meanings and their places in the file."""
    vocabulary: dict[str, dict[str, int]] = {}
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        phrases = [
            (row["meaning"], phrase)
            for row in csv.DictReader(file)
            for phrase in row["phrases"].split("|")
        ]
    for rank, (meaning, phrase) in enumerate(phrases):
        vocabulary.setdefault("".join(words_of(phrase)), {}).setdefault(meaning, rank)
    return vocabulary


def meanings_of(phrase: str) -> dict[str, int]:
    return _vocabulary().get("".join(words_of(phrase)), {})


@cache
def phrases_for(meaning: str) -> tuple[str, ...]:
    """The longest first."""
    return tuple(
        sorted(
            (key for key, found in _vocabulary().items() if meaning in found), key=len, reverse=True
        )
    )


def outside_the_model(heading: str) -> str | None:
    """What the heading or any word of it is about, such as workers."""
    found = {
        meaning
        for text in (heading, *words_of(re.sub(r"\d", " ", heading)))
        for meaning in Heading.of(text).meanings
    }
    return next((kind for kind in OUTSIDE_THE_MODEL if kind in found), None)


def unit_named(text: str) -> str | None:
    return next((unit for unit in SECONDS if unit in meanings_of(text)), None)


class Heading(NamedTuple):
    text: str
    meanings: dict[
        str, int
    ]  # with their ranks: of two columns with one meaning, the lower is taken
    unit: str | None

    @staticmethod
    @lru_cache(maxsize=10_000, typed=True)
    def of(text: str) -> "Heading":
        plain = unicodedata.normalize("NFKC", text[:200]).replace("/", " per ").replace("°", "o")
        remark = "".join(_BRACKETS.findall(plain))[1:-1]
        words = words_of(_BRACKETS.sub(" ", plain))
        bare, is_per_unit = _without_per_unit(words)
        in_remark, is_remark_per_unit = _without_per_unit(words_of(remark))
        meanings = _meanings("".join(words), bare)
        if (is_per_unit or is_remark_per_unit) and meanings and "time_per_unit" not in meanings:
            meanings = {
                "time_per_unit" if meanings.keys() & {"time", *SECONDS} else "other": min(
                    meanings.values()
                )
            }
        if "weight" in meanings and any("mass" in meanings_of(word) for word in in_remark):
            meanings = {"other": 0}
        # Mill (H) is a horizontal mill.
        units = (
            [*in_remark, *bare[-1:]]
            if meanings.keys() & _LENGTHS
            else in_remark * (len(remark) > 1 or remark.islower())
        )
        return Heading(text, meanings, next(filter(None, map(unit_named, units)), None))


def _without_per_unit(words: list[str]) -> tuple[list[str], bool]:
    for size in (2, 1):
        for at in range(len(words) - size + 1):
            if "per_unit" in meanings_of("".join(words[at : at + size])):
                return words[:at] + words[at + size :], True
    return words, False


def _meanings(whole: str, words: list[str]) -> dict[str, int]:
    """Those of the first phrase that has any, from the whole heading to its core."""
    if (
        words[1:]
        and words[-1] == "s"
        and _vocabulary().get("".join(words[:-1]), {}).keys().isdisjoint(_LENGTHS)
    ):
        return {}  # Machine S is no plural
    for key in (whole, re.sub(r"(?<=..)(id|name|no|nr|number|index|s)$", "", whole)):
        if found := _vocabulary().get(key):
            return found
    found = next(filter(None, map(_vocabulary().get, _cores(words))), {})
    if not found and words and unit_named(words[-1]):
        found = next(filter(None, map(_vocabulary().get, _cores(words[:-1]))), {})
        found = found if found.keys() & _LENGTHS else {}  # Machine D is a name
    return {meaning: rank + _LOOSE for meaning, rank in found.items()}


def _cores(words: list[str]) -> Iterator[str]:
    """Without words such as "number" and "planned", which some languages join on."""
    yield "".join(words)
    yield (core := "".join(word for word in words if "filler" not in meanings_of(word)))
    for ending in phrases_for("filler"):
        if (len(ending) > 3 or not ending.isascii() or ending == "nr") and core[1:].endswith(
            ending
        ):
            yield from (stem := core.removesuffix(ending), stem.removesuffix("s"))
    yield core.removesuffix("s")
