"""Gantt charts for points of the pooled front."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from dipso_core import Schedule
from dipso_core.notable import notable
from dipso_core.plots import gantt_size, plot_gantt
from dipso_core.words import described
from pipeline.analysis.study import Case
from pipeline.store.run_file import schedules
from pipeline.store.store import Store

from .canvas import COLUMN, MAX_HEIGHT, PAGE, Picture, file_stem

CHARTED_OPERATIONS = 600
COLUMN_OPERATIONS = 60  # a chart of more takes the width of a page


def gantt_charts(number: int, case: Case, store: Store, limit: int) -> Iterator[Picture]:
    instance = case.instance
    rows = notable(
        case.front,
        instance.objectives,
        max(1, min(limit, CHARTED_OPERATIONS // len(instance.operations))),
    )
    for row in rows:
        method, seed, schedule = _find(case, case.front[row].tolist(), store)
        is_small = len(instance.operations) <= COLUMN_OPERATIONS and not instance.clock
        height = gantt_size(instance, schedule)[1] * (0.5 if is_small else 0.6)
        figure = Figure(
            (COLUMN if is_small else PAGE, min(height, MAX_HEIGHT)), layout="constrained"
        )
        plot_gantt(instance, schedule, figure.subplots()).tick_params(labelsize=7)
        caption = (
            f"A schedule of {case.label} with {described(instance.objectives, case.front[row])}: point {row + 1} of "
            f"the {len(case.front)} on the pooled front of all methods, from {method} with seed {seed}."
        )
        yield Picture.of(
            figure, f"{file_stem('gantt', number, case.label)}_{row + 1}", caption, case.label
        )


def _find(case: Case, point: list[float], store: Store) -> tuple[str, int, Schedule]:
    method, run = next(
        (m, run)
        for m, cell in case.cells.items()
        for run in cell.runs
        if point in run.front.tolist()
    )
    table = store.table(store.file_of(run.id)).slice(run.front.tolist().index(point), 1)
    return method, run.seed, schedules(table)[0]
