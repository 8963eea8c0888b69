"""The front of one or two of the paper's objectives, from a search on all three."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dipso_core.model.instance import Instance
from dipso_core.result import History, Progress, Result, discovery_type, unbeaten_so_far
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .team import Team
from .worker import Worker


def run_projected(
    search: Worker | Team, instance: Instance, stop: Stop, watch: Watcher | None
) -> Result:
    """Run the search, and show the watcher and the caller only the instance's objectives."""
    columns = [search.instance.objectives.index(name) for name in instance.objectives]
    result = search.run(stop, _projected_watcher(watch, columns) if watch else None)
    points = result.front[:, columns]
    rows = _front_rows(points)
    return replace(
        result,
        front=points[rows],
        schedules=tuple(result.schedules[row] for row in rows),
        history=_projected_history(result.history, instance, columns),
        instance=instance,
    )


def _front_rows(points: NDArray[Any]) -> NDArray[np.intp]:
    """Return the rows of the distinct non-dominated points, in sorted order."""
    rows = np.lexsort(points.T[::-1])
    return rows[unbeaten_so_far(points[rows])]


def _projected_watcher(watch: Watcher, columns: list[int]) -> Watcher:
    def projected(progress: Progress) -> bool | None:
        points = progress.front[:, columns]
        return watch(replace(progress, front=points[_front_rows(points)]))

    return projected


def _projected_history(history: History, instance: Instance, columns: list[int]) -> History:
    dtype = discovery_type(instance.objectives)
    discoveries = history.discoveries[unbeaten_so_far(history.points[:, columns])]
    return History(discoveries[list(dtype.names or ())].astype(dtype), history.samples)
