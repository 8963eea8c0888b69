"""Marks closures, changeovers and late work in a Gantt chart."""

from collections.abc import Iterable, Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule

# An operation's bar is so high, where the machines' rows are 1 apart.
BAR_HEIGHT = 0.8

# A machine, and the times from and until which it is marked.
_Span = tuple[int, Any, Any]
_STYLES: dict[str, dict[str, Any]] = {
    "Changeover": {"facecolor": "#333", "linewidth": 0, "zorder": 1.2},
    "Closed": {
        "facecolor": "#f4f4f4",
        "edgecolor": "#b0b0b0",
        "hatch": "////",
        "linewidth": 0,
        "zorder": 1.4,
    },
    "Past its due date": {"facecolor": "#c00000", "linewidth": 0, "zorder": 1.3},
}


def add_marks(ax: Axes, instance: Instance, schedule: Schedule) -> None:
    """Draw the marks, and a key to the kinds that the schedule has."""
    foot = BAR_HEIGHT / 2
    marks = {
        "Changeover": _boxes(_changeovers(instance, schedule), top=-0.14, bottom=0.14),
        "Closed": _boxes(_closures(instance, schedule.end.max()), top=-0.46, bottom=0.46),
        "Past its due date": _boxes(_late_work(instance, schedule), top=foot - 0.15, bottom=foot),
    }
    swatches = []
    for name, boxes in marks.items():
        if boxes:
            ax.add_collection(PolyCollection(boxes, label=name, **_STYLES[name]))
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


def _boxes(spans: Iterable[_Span], top: float, bottom: float) -> list[list[tuple[float, float]]]:
    """Return the corners of each span's box. Its top and bottom count from the row's middle."""
    boxes = []
    for machine, since, until in spans:
        corners = [(since, top), (until, top), (until, bottom), (since, bottom)]
        boxes.append([(float(time), machine + offset) for time, offset in corners])
    return boxes


def _changeovers(instance: Instance, schedule: Schedule) -> Iterator[_Span]:
    """Yield each changeover as late as it can be, just before the operation that needs it."""
    if not any(instance.changeover):
        return
    exact = ExactSchedule.of(instance, schedule)
    starts = exact.floats(exact.changeover_start)
    for row in exact.changeover.nonzero()[0]:
        yield schedule.machine[row], starts[row], schedule.start[row]


def _closures(instance: Instance, makespan: float) -> Iterator[_Span]:
    for machine, closed in enumerate(instance.closed):
        for since, until in closed:
            if since < makespan:
                yield machine, since, until


def _late_work(instance: Instance, schedule: Schedule) -> Iterator[_Span]:
    operations = zip(instance.job_of, schedule.machine, schedule.start, schedule.end, strict=True)
    for job, machine, start, end in operations:
        due = instance.due[job]
        if due is not None and end > float(due):
            yield machine, max(start, float(due)), end
