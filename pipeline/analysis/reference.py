"""The front that runs are scored against."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Literal

import moocore
import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance
from dipso_core.support import OBJECTIVES
from pipeline.store.run_file import Run

Front = NDArray[np.float64]
DATA = Path(__file__).parent / "data"
CORNER = (1.1, 1.1, 1.1)


def pooled(fronts: Sequence[Front]) -> Front:
    """The non-dominated union, sorted."""
    points = np.unique(np.concatenate(fronts), axis=0)
    return points[moocore.is_nondominated(points)]


def covered(points: Front, by: Front) -> NDArray[np.bool_]:
    """For each point, whether one of the others is at least as good."""
    return np.asarray(np.any(np.all(by[None] <= points[:, None], axis=2), axis=1))


@dataclass(frozen=True, eq=False)
class Reference:
    front: Front
    kind: Literal["proven", "given", "pooled"]

    @cached_property
    def _box(self) -> tuple[Front, Front]:
        return self.front.min(axis=0), np.maximum(np.ptp(self.front, axis=0), 1)

    def scaled(self, points: Front) -> Front:
        """So that the reference front spans 0 to 1 in each objective, a span being at least one unit of time."""
        low, span = self._box
        return (points - low) / span

    @cached_property
    def _own_volume(self) -> float:
        return moocore.hypervolume(self.scaled(self.front), ref=CORNER)

    def hypervolume_ratio(self, points: Front) -> float:
        # Rounded, so that the order of summation cannot break a tie between equal fronts.
        return (
            round(moocore.hypervolume(self.scaled(points), ref=CORNER) / self._own_volume, 12) if len(points) else 0.0
        )

    def igd_plus(self, points: Front) -> float:
        return moocore.igd_plus(self.scaled(points), ref=self.scaled(self.front))

    def epsilon(self, points: Front) -> float:
        return moocore.epsilon_additive(self.scaled(points), ref=self.scaled(self.front))

    def share_found(self, points: Front) -> float:
        return float(covered(self.front, points).mean())


def choose_reference(instance: Instance, runs: Sequence[Run], given: list[list[float]] | None) -> Reference:
    found = pooled([run.front for run in runs])
    for front in (proven_fronts().get(instance.digest), *(run.front for run in runs if run.proven)):
        if front is not None and covered(found, front).all():  # a run that beats a proof refutes it
            return Reference(front, "proven")
    if given:
        return Reference(pooled([np.array(given)]), "given")
    return Reference(found, "pooled")


@cache
def proven_fronts() -> dict[str, Front]:
    """By the digest of the instance's contents."""
    fronts: dict[str, list[list[float]]] = {}
    for row in csv.DictReader((DATA / "proven_fronts.csv").read_text().splitlines()):
        fronts.setdefault(row["digest"], []).append([float(row[name]) for name in OBJECTIVES])
    return {digest: np.array(sorted(points)) for digest, points in fronts.items()}
