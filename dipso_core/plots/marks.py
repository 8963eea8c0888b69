"""Marks closures, pauses, changeovers and late work in a Gantt chart."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from dipso_core.bars import Period
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule

from .rows import Rows

# An operation's bar is so high, where the machines' rows are 1 apart.
BAR_HEIGHT = 0.8

# The times from and until which a mark reaches, and its top and bottom.
_Box = tuple[Any, Any, float, float]
_STYLES: dict[str, dict[str, Any]] = {
    "Changeover": {"facecolor": "#333", "linewidth": 0, "zorder": 1.2},
    "Worker or tool away": {
        "facecolor": "white",
        "edgecolor": "#888",
        "hatch": "....",
        "linewidth": 0,
        "zorder": 1.35,
    },
    "Closed": {
        "facecolor": "#f4f4f4",
        "edgecolor": "#b0b0b0",
        "hatch": "////",
        "linewidth": 0,
        "zorder": 1.4,
    },
    "Past its due date": {"facecolor": "#c00000", "linewidth": 0, "zorder": 1.3},
}


def add_marks(
    ax: Axes,
    instance: Instance,
    schedule: Schedule,
    rows: Rows,
    crew_pauses: Mapping[int, Sequence[Period]],
) -> None:
    """Draw the marks, and a key to the kinds that the schedule has."""
    marks = {
        "Changeover": _changeovers(instance, schedule, rows),
        "Closed": _closures(instance, schedule.end.max(), rows),
        # Where the machine is closed as well, that mark lies on top.
        "Worker or tool away": _pauses(crew_pauses, rows),
        "Past its due date": _late_work(instance, schedule, rows),
    }
    swatches = []
    for name, boxes in marks.items():
        if corners := list(map(_corners, boxes)):
            ax.add_collection(PolyCollection(corners, label=name, **_STYLES[name]))
            swatches.append(Patch(label=name, **_STYLES[name]))
    if swatches:
        _add_key(ax, swatches)


def _add_key(ax: Axes, swatches: list[Patch]) -> None:
    key = ax.legend(
        handles=swatches,
        ncols=len(swatches),
        fontsize=8,
        frameon=False,
        loc="upper right",
        bbox_to_anchor=(1, 0),
        borderaxespad=2.2,
    )
    # As an artist of its own, it is not replaced by the key to the jobs.
    ax.add_artist(key)
    key.set_clip_on(False)


def _corners(box: _Box) -> list[tuple[float, float]]:
    since, until, top, bottom = map(float, box)
    return [(since, top), (until, top), (until, bottom), (since, bottom)]


def _in_lane(rows: Rows, operation: int, top: float, bottom: float) -> tuple[float, float]:
    """Place a top and a bottom that count from the middle of the operation's lane."""
    middle = rows.middle[operation]
    height = rows.height[operation]
    return middle + top * height, middle + bottom * height


def _changeovers(instance: Instance, schedule: Schedule, rows: Rows) -> Iterator[_Box]:
    """Yield each changeover as late as it can be, just before the operation that needs it."""
    if not any(instance.changeover):
        return
    exact = ExactSchedule.of(instance, schedule)
    starts = exact.floats(exact.changeover_start)
    for operation in exact.changeover.nonzero()[0].tolist():
        yield starts[operation], schedule.start[operation], *_in_lane(rows, operation, -0.14, 0.14)


def _closures(instance: Instance, makespan: float, rows: Rows) -> Iterator[_Box]:
    for machine, closed in enumerate(instance.closed):
        for since, until in closed:
            if since < makespan:
                yield since, until, *rows.extent(machine)


def _pauses(crew_pauses: Mapping[int, Sequence[Period]], rows: Rows) -> Iterator[_Box]:
    for operation, pauses in crew_pauses.items():
        for since, until in pauses:
            yield since, until, *_in_lane(rows, operation, -0.37, 0.37)


def _late_work(instance: Instance, schedule: Schedule, rows: Rows) -> Iterator[_Box]:
    foot = BAR_HEIGHT / 2
    for operation, job in enumerate(instance.job_of):
        due = instance.due[job]
        end = schedule.end[operation]
        if due is not None and end > float(due):
            since = max(schedule.start[operation], float(due))
            yield since, end, *_in_lane(rows, operation, foot - 0.15, foot)
