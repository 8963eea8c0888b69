"""One or two of the paper's objectives, from a search on all three."""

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
    columns = [search.instance.objectives.index(name) for name in instance.objectives]

    def best_rows(front: NDArray[Any]) -> NDArray[np.intp]:
        rows = np.lexsort(front[:, columns].T[::-1])
        return rows[unbeaten_so_far(front[rows][:, columns])]

    def projected_watch(progress: Progress) -> bool | None:
        return (
            watch(replace(progress, front=progress.front[best_rows(progress.front)][:, columns]))
            if watch
            else None
        )

    result = search.run(stop, projected_watch if watch else None)
    rows, kind, found = best_rows(result.front), discovery_type(instance.objectives), result.history
    discoveries = found.discoveries[unbeaten_so_far(found.points[:, columns])][
        list(kind.names or ())
    ].astype(kind)
    front, schedules = result.front[rows][:, columns], tuple(result.schedules[row] for row in rows)
    return replace(
        result,
        front=front,
        schedules=schedules,
        history=History(discoveries, found.samples),
        instance=instance,
    )
