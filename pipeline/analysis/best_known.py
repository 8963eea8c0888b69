"""Published bounds on the makespans of public instances. They serve for scoring alone."""

import hashlib
import json
from functools import cache
from typing import NamedTuple

from dipso_core import Instance
from dipso_core.internal import PAPER_OBJECTIVES

from .bundled import bundled_rows
from .reference import proven_fronts

PROVEN_HERE = "proven by dipso"


class Bounds(NamedTuple):
    family: str
    lower_bound: float
    best_known: float
    source: str

    def gap(self, makespan: float) -> float:
        """Return how far the makespan lies above the best known one, in percent."""
        return 100 * (makespan / self.best_known - 1)


def fingerprint(instance: Instance) -> str:
    """Hash the jobs alone, with the lowest machine that they use counted as 0."""
    lowest = min(options[0][0] for options in instance.operations)
    jobs = [
        [[[machine - lowest, time] for machine, time in options] for options in job]
        for job in instance.jobs
    ]
    text = json.dumps(jobs, separators=(",", ":"), default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def bounds_of(instance: Instance) -> Bounds | None:
    """Look up an instance's bounds by its contents.

    There are none if the makespan is not an objective, or if the shop has terms that the
    published one lacks.
    """
    if "makespan" not in instance.objectives or not instance.has_plain_timing:
        return None
    if published := _published().get(fingerprint(instance)):
        return published
    front = proven_fronts().get(instance.digest)
    if front is None:
        return None
    optimum = float(front[0, 0])
    return Bounds("kacem", optimum, optimum, PROVEN_HERE)


def is_unlike_namesake(instance: Instance) -> bool:
    """Tell whether the instance has the name of a public one, but other contents."""
    namesakes = _contents_by_name().get(instance.name.casefold(), set())
    has_papers_objectives = set(instance.objectives) <= set(PAPER_OBJECTIVES)
    if not namesakes or not has_papers_objectives or instance.digest in namesakes:
        return False
    has_public_jobs = instance.has_plain_timing and fingerprint(instance) in namesakes
    return not has_public_jobs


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
        row["fingerprint"]: Bounds(
            family=row["family"],
            lower_bound=float(row["lower_bound"]),
            best_known=float(row["best_known"]),
            source=f"{row['source']}, {row['date']}",
        )
        for row in bundled_rows("best_known.csv")
    }
