"""Published bounds on the makespans of public instances. They serve for scoring alone."""

import hashlib
import json
from functools import cache
from typing import Any, NamedTuple

from dipso_core import Instance, Need
from dipso_core.internal import PAPER_OBJECTIVES, PLAIN_SHOPS

from .bundled import bundled_rows
from .reference import proven_fronts

PROVEN_HERE = "proven by dipso"
BY_NAME = " (matched by name)"
# Most of this file's values are no records. Some of its rows have no fingerprint.
_OF_REAL_SHOPS = "best_known_shops.csv"
# The one term that the shops of each kind have beyond the paper's.
_KINDS = {"workers": "needs", "assembly": "after"}


class Bounds(NamedTuple):
    family: str
    lower_bound: float
    best_known: float
    source: str

    def gap(self, makespan: float) -> float:
        """Return how far the makespan lies above the best known one, in percent."""
        return 100 * (makespan / self.best_known - 1)

    @property
    def may_be_no_record(self) -> bool:
        """Whether the value is only the result of some limited runs."""
        is_of_real_shop = self.family.partition("_")[0] in _KINDS
        return is_of_real_shop and self.lower_bound < self.best_known


def fingerprint(instance: Instance) -> str:
    """Hash the jobs with their needs and `after`, and with the lowest machine counted as 0."""
    lowest = min(options[0][0] for options in instance.operations)
    contents: list[Any] = [
        [[[machine - lowest, time] for machine, time in options] for options in job]
        for job in instance.jobs
    ]
    if instance.needs:
        contents.append([[needs for _, needs in step] for job in instance.needs for step in job])
    if "after" in instance.terms:
        contents.append(instance.after)
    text = json.dumps(contents, separators=(",", ":"), default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def bounds_of(instance: Instance) -> Bounds | None:
    """Look up an instance's bounds by its contents.

    There are none if the makespan is not an objective, or if the shop has terms that the
    published one lacks.
    """
    if "makespan" not in instance.objectives:
        return None
    if not instance.has_plain_timing:
        return _bounds_of_real_shop(instance)
    if published := _published().get(fingerprint(instance)):
        return published
    front = proven_fronts().get(instance.digest)
    if front is None:
        return None
    optimum = float(front[0, 0])
    return Bounds("kacem", optimum, optimum, PROVEN_HERE)


def is_unlike_namesake(instance: Instance) -> bool:
    """Tell whether the instance has the name of a public one, but other contents."""
    if _namesake(instance):
        return _bounds_of_real_shop(instance) is None
    namesakes = _contents_by_name().get(instance.name.casefold(), set())
    has_papers_objectives = set(instance.objectives) <= set(PAPER_OBJECTIVES)
    if not namesakes or not has_papers_objectives or instance.digest in namesakes:
        return False
    has_public_jobs = instance.has_plain_timing and fingerprint(instance) in namesakes
    return not has_public_jobs


def _bounds_of_real_shop(instance: Instance) -> Bounds | None:
    """Go by the contents where those are known, and otherwise by name and number of operations."""
    if _kind_of(instance) is None:
        return None
    own = fingerprint(instance)
    for row in _real_shops().values():
        if row["fingerprint"] == own:
            return _bounds(row, row["source"])
    namesake = _namesake(instance)
    if not namesake or namesake["fingerprint"]:
        return None
    has_its_size = int(namesake["operations"]) == len(instance.operations)
    return _bounds(namesake, namesake["source"] + BY_NAME) if has_its_size else None


def _namesake(instance: Instance) -> dict[str, str] | None:
    """Find the public shop with workers or assemblies that has the instance's name and kind."""
    row = _real_shops().get(instance.name.casefold())
    return row if row and row["family"].partition("_")[0] == _kind_of(instance) else None


def _kind_of(instance: Instance) -> str | None:
    terms = instance.terms.keys() - PLAIN_SHOPS.terms
    kind = next((kind for kind, term in _KINDS.items() if terms == {term}), None)
    return None if kind == "workers" and not _has_one_worker_each(instance) else kind


def _has_one_worker_each(instance: Instance) -> bool:
    """Tell whether each option holds one particular worker to its end, as in FJSSP-W."""
    all_needs = {option.needs for step in instance.values.operations for option in step.options}
    return all_needs <= {(Need((worker,)),) for worker in range(instance.resources)}


@cache
def _real_shops() -> dict[str, dict[str, str]]:
    return {row["instance"].casefold(): row for row in bundled_rows(_OF_REAL_SHOPS)}


@cache
def _contents_by_name() -> dict[str, set[str]]:
    """Map each public name to the hashes of its instances. Two families may share a name."""
    contents: dict[str, set[str]] = {}
    for file, column in (("best_known.csv", "fingerprint"), ("proven_fronts.csv", "digest")):
        for row in bundled_rows(file):
            contents.setdefault(row["instance"].casefold(), set()).add(row[column])
    return contents


@cache
def _published() -> dict[str, Bounds]:
    return {
        row["fingerprint"]: _bounds(row, f"{row['source']}, {row['date']}")
        for row in bundled_rows("best_known.csv")
    }


def _bounds(row: dict[str, str], source: str) -> Bounds:
    return Bounds(row["family"], float(row["lower_bound"]), float(row["best_known"]), source)
