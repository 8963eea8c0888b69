"""Finds what a heading means, by the phrases of headings.csv.

A meaning is a column's role, such as "machine", or another kind of word: a unit, a month, "total",
or "filler" for words such as "number" that add nothing. Each meaning of a phrase has a rank, which
is the phrase's place in the file. Of two columns with one meaning, the lower rank is taken.
"""

import csv
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from dipso_core.model.clock import SECONDS

# A phrase's meanings, with their ranks.
Meanings = dict[str, int]

# What a column that is left out may be about: the meanings that show it, and what to tell the user.
_SUBJECTS = {
    "workers": (
        ("workers", "worker", "crew", "attended"),
        "which are read from a routing's columns worker, crew and attended",
    ),
    "predecessors": (
        ("predecessors", "after"),
        "which are read from the orders' column after, and from a sheet of components",
    ),
    "transport": (("transport",), "and that is outside the model"),
    "lot splitting": (("lot splitting",), "and that is outside the model"),
    "tools": (("tools",), "which are read from a routing's column tool"),
}
SUBJECT_MEANINGS = {meaning for meanings, _ in _SUBJECTS.values() for meaning in meanings}
# A heading with one of these meanings may end in a unit of time.
_TIMED = {"time", "time_per_unit", "setup", "wait", "release", "due", "transport", "attended"}
_BRACKETS = re.compile(r"[(\[【].*[)\]】]")
_USUAL_ENDING = re.compile(r"(?<=..)(id|name|no|nr|number|index|s)$")
# This is added to the rank of a meaning that shows only when words are dropped.
_LOOSE_PENALTY = 10**6


class Heading(NamedTuple):
    """A heading's text, what it may mean, and the unit of time that it states."""

    text: str
    meanings: Meanings
    unit: str | None

    @staticmethod
    @lru_cache(maxsize=10_000, typed=True)
    def of(text: str) -> "Heading":
        plain = unicodedata.normalize("NFKC", text[:200]).replace("/", " per ").replace("°", "o")
        remark = "".join(_BRACKETS.findall(plain))[1:-1]
        all_words = words_of(_BRACKETS.sub(" ", plain))
        words, says_per_unit = _without_per_unit(all_words)
        remark_words, remark_says_per_unit = _without_per_unit(words_of(remark))

        meanings = _meanings("".join(all_words), words)
        if says_per_unit or remark_says_per_unit:
            meanings = _per_unit(meanings)
        if "weight" in meanings and any("mass" in meanings_of(word) for word in remark_words):
            meanings = {"other": 0}

        if meanings.keys() & _TIMED:
            unit = _first_unit([*remark_words, *words[-1:]])
        elif len(remark) > 1 or remark.islower():
            unit = _first_unit(remark_words)
        else:
            unit = None  # Mill (H) is a horizontal mill.
        return Heading(text, meanings, unit)

    def means(self, *meanings: str) -> bool:
        """Tell whether the heading may mean any of these."""
        return any(meaning in self.meanings for meaning in meanings)


def words_of(text: str) -> list[str]:
    """Split text into words, in lower case and without accents. "DueDate" is two words."""
    text = unicodedata.normalize("NFKC", text[:200])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    letters = unicodedata.normalize("NFD", text)
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+", unaccented)


def meanings_of(phrase: str) -> Meanings:
    """Return the meanings of this very phrase. `Heading.of` also tries it with words dropped."""
    return _look_up("".join(words_of(phrase)))


@cache
def phrases_for(meaning: str) -> tuple[str, ...]:
    """Return the phrases with this meaning, without their spaces and the longest first."""
    phrases = [phrase for phrase, meanings in _vocabulary().items() if meaning in meanings]
    return tuple(sorted(phrases, key=len, reverse=True))


def what_it_looks_like(heading: str) -> str | None:
    """Say what the heading or a word of it is about, as in "it looks like transport, and ..."."""
    texts = [heading, *words_of(re.sub(r"\d", " ", heading))]
    for subject, (meanings, remark) in _SUBJECTS.items():
        if any(Heading.of(text).means(*meanings) for text in texts):
            return f"it looks like {subject}, {remark}"
    return None


def unit_named(text: str) -> str | None:
    """Return the unit of time that the text names, as "minutes" for "min"."""
    meanings = meanings_of(text)
    return next((unit for unit in SECONDS if unit in meanings), None)


@cache
def _vocabulary() -> dict[str, Meanings]:
    """Load the meanings of each phrase, which is written without its spaces."""
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    phrases = [(row["meaning"], phrase) for row in rows for phrase in row["phrases"].split("|")]
    vocabulary: dict[str, Meanings] = {}
    for rank, (meaning, phrase) in enumerate(phrases):
        vocabulary.setdefault("".join(words_of(phrase)), {}).setdefault(meaning, rank)
    return vocabulary


def _look_up(key: str) -> Meanings:
    return _vocabulary().get(key, {})


def _first_unit(words: list[str]) -> str | None:
    for word in words:
        if unit := unit_named(word):
            return unit
    return None


def _without_per_unit(words: list[str]) -> tuple[list[str], bool]:
    """Remove a phrase such as "per piece" from the words, and tell whether there was one."""
    for size in (2, 1):
        for start in range(len(words) - size + 1):
            end = start + size
            if "per_unit" in meanings_of("".join(words[start:end])):
                return words[:start] + words[end:], True
    return words, False


def _per_unit(meanings: Meanings) -> Meanings:
    """Return what a heading means once "per unit" is added to it."""
    if not meanings or "time_per_unit" in meanings:
        return meanings
    if "quantity" in meanings:
        return dict.fromkeys(("other", "usage"), meanings["quantity"])
    is_time = meanings.keys() & {"time", *SECONDS}
    meaning = "time_per_unit" if is_time else "other"
    return {meaning: min(meanings.values())}


def _meanings(whole: str, words: list[str]) -> Meanings:
    """Look up the whole heading, and then less and less of it, until something is known."""
    ends_in_s = len(words) > 1 and words[-1] == "s"
    if ends_in_s and _TIMED.isdisjoint(_look_up("".join(words[:-1]))):
        return {}  # Machine S is no plural.
    if exact := _look_up(whole) or _look_up(_USUAL_ENDING.sub("", whole)):
        return exact
    loose = _core_meanings(words)
    if not loose and words and unit_named(words[-1]):
        loose = _core_meanings(words[:-1])
        if _TIMED.isdisjoint(loose):
            return {}  # Machine D is a name, and not in days.
    return {meaning: rank + _LOOSE_PENALTY for meaning, rank in loose.items()}


def _core_meanings(words: list[str]) -> Meanings:
    for core in _cores(words):
        if meanings := _look_up(core):
            return meanings
    return {}


def _cores(words: list[str]) -> Iterator[str]:
    """Yield the words as one, and then without fillers, which some languages join on."""
    yield "".join(words)
    core = "".join(word for word in words if "filler" not in meanings_of(word))
    yield core
    for filler in phrases_for("filler"):
        # Many words end in a short filler by chance.
        is_distinctive = len(filler) > 3 or not filler.isascii() or filler == "nr"
        if is_distinctive and core[1:].endswith(filler):
            stem = core.removesuffix(filler)
            yield stem
            yield stem.removesuffix("s")
    yield core.removesuffix("s")
