"""The front that runs are scored against."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Literal

import moocore
import numpy as np
from numpy.typing import NDArray

from dipso_core import Instance
from dipso_core.internal import PAPER_OBJECTIVES
from pipeline.store.run_file import Run

from .bundled import bundled_rows

Front = NDArray[np.float64]
ReferenceKind = Literal["proven", "given", "pooled"]
# Weighted sums run to millions, so a real shop's span is at least this share of its values.
LEAST_SPAN_SHARE = 0.1
REFERENCE_POINT = 1.1  # in each scaled objective


def pooled(fronts: Sequence[Front]) -> Front:
    """Return the non-dominated union of the fronts, sorted."""
    points = np.unique(np.concatenate(fronts), axis=0)
    if points.shape[1] == 1:
        return points[:1]
    return points[moocore.is_nondominated(points)]


def covered(points: Front, by: Front) -> NDArray[np.bool_]:
    """Tell, for each of `points`, whether a point of `by` is at least as good."""
    is_as_good = np.all(by[None] <= points[:, None], axis=2)
    return np.asarray(np.any(is_as_good, axis=1))


@dataclass(frozen=True, eq=False)
class Reference:
    """A reference front, with the indicators that score other fronts against it."""

    front: Front
    kind: ReferenceKind
    least_span: Front | float = 1  # of each objective, before scaling
    reference_point: Front | float = REFERENCE_POINT  # of hypervolumes, after scaling

    def taking_in(self, points: Front) -> "Reference":
        """Move the reference point beyond these points too, so that each has some hypervolume."""
        worst = np.maximum(self.scaled(points).max(axis=0), 1)
        return replace(self, reference_point=REFERENCE_POINT * worst)

    def scaled(self, points: Front) -> Front:
        """Scale points so that the reference front spans 0 to 1 in each objective.

        A span below `least_span` counts as that much.
        """
        return (points - self._ideal) / self._span

    def hypervolume_ratio(self, points: Front) -> float:
        if not len(points):
            return 0.0
        # Rounded, so that the order of summation cannot break a tie between equal fronts.
        return round(self._volume(points) / self._own_volume, 12)

    def igd_plus(self, points: Front) -> float:
        return moocore.igd_plus(self._for_moocore(points), ref=self._for_moocore(self.front))

    def epsilon(self, points: Front) -> float:
        reference = self._for_moocore(self.front)
        return moocore.epsilon_additive(self._for_moocore(points), ref=reference)

    def share_found(self, points: Front) -> float:
        return float(covered(self.front, points).mean())

    @cached_property
    def _ideal(self) -> Front:
        return self.front.min(axis=0)

    @cached_property
    def _span(self) -> Front:
        return np.maximum(np.ptp(self.front, axis=0), self.least_span)

    @cached_property
    def _own_volume(self) -> float:
        return self._volume(self.front)

    def _volume(self, points: Front) -> float:
        objectives = self.front.shape[1]
        if objectives == 1:
            # The front spans one unit, so a true hypervolume would be 0 for all but the best.
            return (1 + self.front.min()) / (1 + points.min())
        reference_point = self.reference_point * np.ones(objectives)
        return moocore.hypervolume(self.scaled(points), ref=reference_point)

    def _for_moocore(self, points: Front) -> Front:
        scaled = self.scaled(points)
        if scaled.shape[1] > 1:
            return scaled
        # moocore takes no single objective. A second one that is always 0 changes no distance.
        return np.column_stack([scaled, np.zeros(len(scaled))])


def choose_reference(
    instance: Instance, runs: Sequence[Run], given: list[list[float]] | None
) -> Reference:
    """Take a proven front, or else the given one, or else the pooled front of the runs."""
    found = pooled([run.front for run in runs])
    proofs = [_bundled_front(instance), *(run.front for run in runs if run.proven)]
    for front in proofs:
        # A run that beats a proof refutes it.
        if front is not None and covered(found, front).all():
            return _reference(instance, front, "proven")
    if given:
        return _reference(instance, pooled([np.array(given)]), "given")
    return _reference(instance, found, "pooled")


def _reference(instance: Instance, front: Front, kind: ReferenceKind) -> Reference:
    if instance.is_plain:
        return Reference(front, kind)
    return Reference(front, kind, least_span=np.maximum(LEAST_SPAN_SHARE * front.min(axis=0), 1))


def _bundled_front(instance: Instance) -> Front | None:
    """A proven front of the paper's three objectives also holds that of any one or two of them."""
    front = proven_fronts().get(instance.digest)
    has_papers_objectives = set(instance.objectives) <= set(PAPER_OBJECTIVES)
    if front is None or not has_papers_objectives:
        return None
    columns = [PAPER_OBJECTIVES.index(name) for name in instance.objectives]
    return pooled([front[:, columns]])


@cache
def proven_fronts() -> dict[str, Front]:
    """Return the bundled proven fronts, by the digest of the instance's contents."""
    fronts: dict[str, list[list[float]]] = {}
    for row in bundled_rows("proven_fronts.csv"):
        point = [float(row[name]) for name in PAPER_OBJECTIVES]
        fronts.setdefault(row["digest"], []).append(point)
    return {digest: np.array(sorted(points)) for digest, points in fronts.items()}
