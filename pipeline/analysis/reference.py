"""The front that runs are scored against."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Literal

import moocore
import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance
from dipso_core.support import PAPER_OBJECTIVES
from pipeline.store.run_file import Run

Front = NDArray[np.float64]
DATA = Path(__file__).parent / "data"
LEAST_SHARE = 0.1
CORNER = 1.1  # in each objective


def pooled(fronts: Sequence[Front]) -> Front:
    """The non-dominated union, sorted."""
    points = np.unique(np.concatenate(fronts), axis=0)
    return points[moocore.is_nondominated(points)] if points.shape[1] > 1 else points[:1]


def covered(points: Front, by: Front) -> NDArray[np.bool_]:
    """For each point, whether one of the others is at least as good."""
    return np.asarray(np.any(np.all(by[None] <= points[:, None], axis=2), axis=1))


@dataclass(frozen=True, eq=False)
class Reference:
    front: Front
    kind: Literal["proven", "given", "pooled"]
    least_span: Front | float = 1
    corner: Front | float = CORNER  # the reference point of hypervolumes, scaled

    def taking_in(self, points: Front) -> "Reference":
        """With a corner beyond these too, so that each has some hypervolume."""
        return replace(self, corner=CORNER * np.maximum(self.scaled(points).max(axis=0), 1))

    @cached_property
    def _box(self) -> tuple[Front, Front]:
        return self.front.min(axis=0), np.maximum(np.ptp(self.front, axis=0), self.least_span)

    def scaled(self, points: Front) -> Front:
        """So that the reference front spans 0 to 1 in each objective, a span being at least one unit of time."""
        low, span = self._box
        return (points - low) / span

    @cached_property
    def _own_volume(self) -> float:
        return self._volume(self.front)

    def _volume(self, points: Front) -> float:
        if self.front.shape[1] == 1:  # where a box of one unit would give 0 to all but the best
            return (1 + self.front.min()) / (1 + points.min())
        return moocore.hypervolume(
            self.scaled(points), ref=self.corner * np.ones(self.front.shape[1])
        )

    def hypervolume_ratio(self, points: Front) -> float:
        # Rounded, so that the order of summation cannot break a tie between equal fronts.
        return round(self._volume(points) / self._own_volume, 12) if len(points) else 0.0

    def igd_plus(self, points: Front) -> float:
        return moocore.igd_plus(self._in_a_plane(points), ref=self._in_a_plane(self.front))

    def epsilon(self, points: Front) -> float:
        return moocore.epsilon_additive(self._in_a_plane(points), ref=self._in_a_plane(self.front))

    def _in_a_plane(self, points: Front) -> Front:
        """Scaled. moocore takes no single objective, and a second one that is always 0 changes no distance."""
        scaled = self.scaled(points)
        return scaled if scaled.shape[1] > 1 else np.column_stack([scaled, np.zeros(len(scaled))])

    def share_found(self, points: Front) -> float:
        return float(covered(self.front, points).mean())


def choose_reference(
    instance: Instance, runs: Sequence[Run], given: list[list[float]] | None
) -> Reference:
    found = pooled([run.front for run in runs])
    for front in (_bundled_front(instance), *(run.front for run in runs if run.proven)):
        if front is not None and covered(found, front).all():  # a run that beats a proof refutes it
            return _reference(instance, front, "proven")
    if given:
        return _reference(instance, pooled([np.array(given)]), "given")
    return _reference(instance, found, "pooled")


def _reference(
    instance: Instance, front: Front, kind: Literal["proven", "given", "pooled"]
) -> Reference:
    """Weighted sums run to millions, so a real shop's span is at least a share of its values, not just one unit."""
    return Reference(
        front, kind, 1 if instance.is_plain else np.maximum(LEAST_SHARE * front.min(axis=0), 1)
    )


def _bundled_front(instance: Instance) -> Front | None:
    """A proven front of the paper's three objectives also holds that of any one or two of them."""
    if instance.digest not in proven_fronts() or not set(instance.objectives) <= set(
        PAPER_OBJECTIVES
    ):
        return None
    return pooled(
        [
            proven_fronts()[instance.digest][
                :, list(map(PAPER_OBJECTIVES.index, instance.objectives))
            ]
        ]
    )


@cache
def proven_fronts() -> dict[str, Front]:
    """By the digest of the instance's contents."""
    fronts: dict[str, list[list[float]]] = {}
    for row in csv.DictReader((DATA / "proven_fronts.csv").read_text().splitlines()):
        fronts.setdefault(row["digest"], []).append([float(row[name]) for name in PAPER_OBJECTIVES])
    return {digest: np.array(sorted(points)) for digest, points in fronts.items()}
