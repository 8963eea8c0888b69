"""Published bounds on the makespans of public instances. They are for scoring: no search reads them."""

import csv
import hashlib
import json
from functools import cache
from typing import NamedTuple

from dipso_core import Instance
from dipso_core.support import PAPER_OBJECTIVES

from .reference import DATA, proven_fronts

PROVEN_HERE = "proven by dipso"


class Bounds(NamedTuple):
    family: str
    lower_bound: float
    best_known: float
    source: str

    def gap(self, makespan: float) -> float:
        """In percent."""
        return 100 * (makespan / self.best_known - 1)


def fingerprint(instance: Instance) -> str:
    """Of the jobs alone, with the lowest machine that is used counted as 0."""
    lowest = min(options[0][0] for options in instance.operations)
    jobs = [
        [[[machine - lowest, time] for machine, time in options] for options in job]
        for job in instance.jobs
    ]
    return hashlib.sha256(
        json.dumps(jobs, separators=(",", ":"), default=str).encode()
    ).hexdigest()[:16]


def bounds_of(instance: Instance) -> Bounds | None:
    """None where the makespan is no objective, or where the shop has terms that the published one lacks."""
    if "makespan" not in instance.objectives or not instance.has_plain_timing:
        return None
    if published := _published().get(fingerprint(instance)):
        return published
    if (front := proven_fronts().get(instance.digest)) is not None:
        return Bounds("kacem", float(front[0, 0]), float(front[0, 0]), PROVEN_HERE)
    return None


def is_unlike_namesake(instance: Instance) -> bool:
    """Whether it has the name of a public instance, and other contents."""
    namesakes = _contents_by_name().get(instance.name.casefold(), set())
    is_public = instance.digest in namesakes or (
        instance.has_plain_timing and fingerprint(instance) in namesakes
    )
    return bool(namesakes) and not is_public and set(instance.objectives) <= set(PAPER_OBJECTIVES)


@cache
def _contents_by_name() -> dict[str, set[str]]:
    """Several, where families share a name."""
    contents: dict[str, set[str]] = {}
    for file, column in (("best_known.csv", "fingerprint"), ("proven_fronts.csv", "digest")):
        for row in csv.DictReader((DATA / file).read_text().splitlines()):
            contents.setdefault(row["instance"].casefold(), set()).add(row[column])
    return contents


@cache
def _published() -> dict[str, Bounds]:
    return {
        row["fingerprint"]: Bounds(
            row["family"],
            float(row["lower_bound"]),
            float(row["best_known"]),
            f"{row['source']}, {row['date']}",
        )
        for row in csv.DictReader((DATA / "best_known.csv").read_text().splitlines())
    }
