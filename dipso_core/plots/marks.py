"""What a Gantt chart shows of a real shop besides its operations: closures, changeovers and late jobs."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule

BAR_HEIGHT = 0.8
Span = tuple[int, Any, Any]  # machine, from, to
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


def add_marks(ax: Axes, instance: Instance, schedule: Schedule) -> list[Patch]:
    """Return a key to those that it has."""
    marks = {
        "Changeover": _boxes(_changeovers(instance, schedule), -0.14, 0.14),
        "Closed": _boxes(_closures(instance, schedule.end.max()), -0.46, 0.46),
        "Past its due date": _boxes(
            _late_work(instance, schedule), BAR_HEIGHT / 2 - 0.15, BAR_HEIGHT / 2
        ),
    }
    for name, boxes in marks.items():
        if boxes:
            ax.add_collection(PolyCollection(boxes, label=name, **_STYLES[name]))
    return [Patch(label=name, **_STYLES[name]) for name, boxes in marks.items() if boxes]


def _boxes(spans: Iterable[Span], top: float, bottom: float) -> list[list[tuple[float, float]]]:
    return [
        [(float(x), row + y) for x, y in ((a, top), (b, top), (b, bottom), (a, bottom))]
        for row, a, b in spans
    ]


def _changeovers(instance: Instance, schedule: Schedule) -> Iterable[Span]:
    """Each as late as it can be."""
    exact = ExactSchedule.of(instance, schedule)
    starts = exact.floats(exact.changeover_start)
    for row in exact.changeover.nonzero()[0]:
        yield schedule.machine[row], starts[row], schedule.start[row]


def _closures(instance: Instance, makespan: float) -> Iterable[Span]:
    return (
        (k, since, until)
        for k, closed in enumerate(instance.closed)
        for since, until in closed
        if since < makespan
    )


def _late_work(instance: Instance, schedule: Schedule) -> Iterable[Span]:
    for job, machine, start, end in zip(
        instance.job_of, schedule.machine, schedule.start, schedule.end, strict=True
    ):
        if (due := instance.due[job]) is not None and end > float(due):
            yield machine, max(start, float(due)), end
