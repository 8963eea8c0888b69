"""Marks closures, pauses, changeovers, late work, moves and the present in a Gantt chart."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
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
    "Breakdown or holiday": {
        "facecolor": "#fdecea",
        "edgecolor": "#d0675a",
        "hatch": "xxxx",
        "linewidth": 0,
        "zorder": 1.42,
    },
    "Past its due date": {"facecolor": "#c00000", "linewidth": 0, "zorder": 1.3},
    # On top of the closures, since it may have been done in one.
    "Finished": {"facecolor": "#d8dde3", "edgecolor": "#888", "linewidth": 0.5, "zorder": 1.44},
}


def add_marks(
    ax: Axes,
    instance: Instance,
    schedule: Schedule,
    rows: Rows,
    crew_pauses: Mapping[int, Sequence[Period]],
) -> None:
    """Draw the marks, and a key to the kinds that the schedule has."""
    exact = ExactSchedule.of(instance, schedule)
    machines = instance.values.machines
    marks = {
        "Changeover": _changeovers(exact, rows),
        "Closed": _closures(instance.closed, schedule, rows),
        "Breakdown or holiday": _closures([one.downtime for one in machines], schedule, rows),
        # Where the machine is closed as well, that mark lies on top.
        "Worker or tool away": _pauses(crew_pauses, rows),
        "Past its due date": _late_work(instance, schedule, rows),
        "Finished": _finished_work(exact, schedule, rows),
    }
    swatches: list[Artist] = []
    for name, boxes in marks.items():
        if corners := list(map(_corners, boxes)):
            ax.add_collection(PolyCollection(corners, label=name, **_STYLES[name]))
            swatches.append(Patch(label=name, **_STYLES[name]))
    swatches += _add_moves(ax, exact, rows)
    if instance.past:
        now = float(instance.past.now)
        swatches.append(ax.axvline(now, color="#1f3a5f", linewidth=1.5, label="Now", zorder=2.5))
    if swatches:
        _add_key(ax, swatches, 3.6 if instance.clock else 2.2)


def _add_moves(ax: Axes, exact: ExactSchedule, rows: Rows) -> list[Artist]:
    moved = exact.moved
    if not moved:
        return []
    tops = rows.middle[moved] - rows.height[moved] * BAR_HEIGHT / 2
    starts = exact.floats(exact.start[moved])
    style: dict[str, Any] = {"color": "#4b1fa8", "markeredgecolor": "white", "zorder": 3}
    return [*ax.plot(starts, tops, "v", markersize=9, label="Moved", **style)]


def _add_key(ax: Axes, swatches: list[Artist], distance: float) -> None:
    key = ax.legend(
        handles=swatches,
        ncols=len(swatches),
        fontsize=8,
        frameon=False,
        loc="upper right",
        bbox_to_anchor=(1, 0),
        borderaxespad=distance,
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


def _changeovers(exact: ExactSchedule, rows: Rows) -> Iterator[_Box]:
    """Yield each changeover as late as it can be, just before the operation that needs it."""
    if not any(exact.instance.changeover):
        return
    starts = exact.floats(exact.changeover_start)
    ends = exact.floats(exact.start)
    for operation in np.flatnonzero((exact.changeover > 0) & ~exact.has_begun).tolist():
        yield starts[operation], ends[operation], *_in_lane(rows, operation, -0.14, 0.14)


def _closures(
    by_machine: Sequence[Sequence[Any]], schedule: Schedule, rows: Rows
) -> Iterator[_Box]:
    first = min(0, schedule.start.min())
    last = schedule.end.max()
    for machine, periods in enumerate(by_machine):
        for since, until, *_ in periods:
            if since < last and until > first:
                yield since, until, *rows.extent(machine)


def _finished_work(exact: ExactSchedule, schedule: Schedule, rows: Rows) -> Iterator[_Box]:
    foot = BAR_HEIGHT / 2
    for operation in np.flatnonzero(exact.is_finished & (exact.start < exact.end)).tolist():
        lane = _in_lane(rows, operation, -foot, foot)
        yield schedule.start[operation], schedule.end[operation], *lane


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
