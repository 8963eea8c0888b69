"""Gantt charts for points of the pooled front."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from dipso_core import Instance, Schedule
from dipso_core.notable import notable
from dipso_core.plots import gantt_size
from dipso_core.plots.gantt import fill_with_gantt
from dipso_core.words import described
from pipeline.analysis.study import Case
from pipeline.report.picture import Picture
from pipeline.store.run_file import Run, schedules
from pipeline.store.store import Store

from .canvas import COLUMN_WIDTH, MAX_HEIGHT, PAGE_WIDTH, file_stem

CHARTED_OPERATIONS = 600  # in all of an instance's charts, if it has more than one
COLUMN_OPERATIONS = 60  # A chart of more takes the width of a page.


def gantt_charts(number: int, case: Case, store: Store, limit: int) -> Iterator[Picture]:
    instance = case.instance
    count = max(1, min(limit, CHARTED_OPERATIONS // len(instance.operations)))
    for row in notable(case.front, instance.objectives, count):
        point = case.front[row].tolist()
        method, run = _first_run_with(point, case)
        figure = _chart(instance, _stored_schedule(point, run, store))
        name = f"{file_stem('gantt', number, case.label)}_{row + 1}"
        caption = (
            f"A schedule of {case.label} with {described(instance.objectives, point)}: "
            f"point {row + 1} of the {len(case.front)} on the pooled front of all methods, "
            f"from {method} with seed {run.seed}."
        )
        yield Picture.of(figure, name, caption, case.label)


def _chart(instance: Instance, schedule: Schedule) -> Figure:
    _, screen_height = gantt_size(instance, schedule)
    fits_a_column = len(instance.operations) <= COLUMN_OPERATIONS and not instance.clock
    width = COLUMN_WIDTH if fits_a_column else PAGE_WIDTH
    height = screen_height * (0.5 if fits_a_column else 0.6)
    figure = Figure((width, min(height, MAX_HEIGHT)), layout="constrained")
    ax = fill_with_gantt(instance, schedule, figure.subplots())
    ax.tick_params(labelsize=7)
    return figure


def _first_run_with(point: list[float], case: Case) -> tuple[str, Run]:
    runs = ((method, run) for method, cell in case.cells.items() for run in cell.runs)
    return next((method, run) for method, run in runs if point in run.front.tolist())


def _stored_schedule(point: list[float], run: Run, store: Store) -> Schedule:
    row = run.front.tolist().index(point)
    table = store.table(store.file_of(run.id))
    return schedules(table.slice(row, 1))[0]
